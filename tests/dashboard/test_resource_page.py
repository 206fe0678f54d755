from playwright.sync_api import expect

from solver.io import network_bytes
from tests.dashboard.screen import box_of
from tests.engines.stock.shuttles import one_unit
from tests.pipeline.test_resource_loop import held
from tests.pipeline.test_uncovered_trips import KEEP_3
from tests.railways import blockage, half_hourly, scenario


def test_units_and_duties_are_planned_shown_linked_and_printed(screen):
    page, case = screen.page, scenario(blockage("B", "C", "08:35", "09:35"))
    screen.upload("network-file", "line.zip", network_bytes(half_hourly(4), "zip"))
    expect(page.locator("#network-menu > button")).to_have_text("line")
    screen.upload("scenario-file", "case.json", case.to_dict())
    screen.go_to("Stock & crew")
    status, tabs = page.locator("#resource-status"), page.locator(".resource-tabs")
    expect(status).to_contain_text("as planned")
    for resource in ("Rolling stock", "Crew"):
        page.locator(".planned").get_by_text(resource).click()
    screen.start_solving(30)
    expect(status).to_contain_text("duties changed")
    expect(status).to_contain_text("Assumed")
    # It is as high as its rows, which it never gets to be while it draws itself over and over.
    expect(page.locator("#resource-room[style*=height]")).to_be_visible()

    box = box_of(page.locator("#resource-chart .textpoint").get_by_text("3", exact=True).last)
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    expect(page.locator("#resource-chart .hovertext")).to_be_visible()
    page.mouse.down()
    page.mouse.up()
    page.wait_for_function("dash_clientside.commands.valueAt(['frame', 'selected']) == '3'")
    screen.check_accessibility()

    for tab, said in {"Units": "units changed", "Yards": "inventories"}.items():
        tabs.get_by_text(tab).click()
        expect(status).to_contain_text(said)
    tabs.get_by_text("Iterations").click()
    expect(page.locator("#cancelled-trips")).to_contain_text("Track")
    tabs.get_by_text("Changed duties").click()
    assert screen.file_from("Download to print")[1].startswith(b"<!")


def test_an_incomplete_plan_says_so_and_lists_its_trips(screen):
    page, case = screen.page, held(pins=KEEP_3)
    screen.upload("network-file", "line.zip", network_bytes(one_unit(), "zip"))
    expect(page.locator("#network-menu > button")).to_have_text("line")
    screen.upload("scenario-file", "case.json", case.to_dict())
    screen.go_to("Stock & crew")
    screen.start_solving(30)
    expect(page.locator(".status.bad")).to_contain_text("1 trip has no units")
    page.locator(".resource-tabs").get_by_text("Units").click()
    expect(page.locator("#resource-status")).to_contain_text("1 trip has no units")
    page.locator(".resource-tabs").get_by_text("Iterations").click()
    expect(page.locator("#uncovered-trips")).to_contain_text("it is pinned to run")
    expect(page.locator("#cancelled-trips")).to_contain_text("Stock")
