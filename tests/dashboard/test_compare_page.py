"""The Compare page and the Recovery chart, on a tiny railway whose every name holds HTML."""

import io
import re
import zipfile
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from solver import write_network
from tests.analysis.shuttle import BLOCKED, NETWORK
from tests.dashboard.screen import box_of

TAG = "<b id=x>"
CHART = "document.querySelector('#compare-chart .js-plotly-plot')"


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    stations = {
        code: place.model_copy(update={"name": TAG + code})
        for code, place in NETWORK.stations.items()
    }
    trains = [one._replace(id=TAG + one.id, line=TAG + "L") for one in NETWORK.trains.values()]
    folder, packed = tmp_path_factory.mktemp("network") / "line", io.BytesIO()
    write_network(
        replace(NETWORK, stations=stations, trains={one.id: one for one in trains}), folder
    )
    with zipfile.ZipFile(packed, "w") as tables:
        for table in folder.glob("*.csv"):
            tables.write(table, table.name)
    return packed.getvalue()


@pytest.fixture
def solved(screen, archive, request):
    """A tab with its own network, and a plan for the blockage."""
    name = request.node.name[:30]
    screen.upload("network-file", f"{name}.zip", archive)
    expect(screen.page.locator("#network-menu > button")).to_have_text(name)
    open_and_solve(screen, BLOCKED)
    yield screen
    expect(screen.page.locator("#x")).to_have_count(0)


def open_and_solve(screen, case):
    screen.upload("scenario-file", "case.json", case.to_dict())
    expect(screen.cards).to_have_count(len(case.disruptions))
    expect(screen.status).to_contain_text("Not solved")
    screen.click("Solve")
    screen.wait_until_solved()


def wait_for_chart(screen, condition):
    screen.page.wait_for_function(
        f"() => {{ const plot = {CHART}; return plot?.data && ({condition}); }}"
    )


def open_tab(screen, title):
    screen.page.locator("#compare-tabs").get_by_text(title).click()


def run_study(screen, title, cases):
    screen.page.get_by_role("button", name=title).click()
    expect(screen.page.locator("#study-status")).to_contain_text(f"Done: {cases} of {cases} cases")
    expect(screen.page.locator("#study-cases li > button:first-child")).to_have_count(cases)


def click_on(page, mark):
    """Plotly's own layer lies over its marks, and reacts once the pointer has rested there."""
    label = page.locator("#study-chart .hovertext")
    for nudge in range(100):  # a redraw moves the mark, and takes the label away
        if box := mark.bounding_box():
            page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2 + nudge % 2)
        page.wait_for_timeout(300)
        if label.count():
            break
    expect(label).to_contain_text("Click to see this plan")
    page.mouse.down()
    page.mouse.up()


def test_saving_plans_and_comparing_them(solved):
    screen, page, name = solved, solved.page, TAG + "first"
    page.locator("#chart-kind").get_by_text("Recovery").click()
    expect(page.locator("#diagram")).to_contain_text(re.compile("Stable ?58 min"))
    expect(page.locator("#legend")).to_contain_text(TAG + "L")

    screen.go_to("Compare")
    expect(page.locator("#compare-hint")).to_contain_text("For a second plan")
    screen.click("Save…")
    screen.field("Name").fill(name)
    screen.click("Save")
    screen.click("Close")
    expect(page.locator("#compare-chart")).to_contain_text(f"A · {name}")
    screen.field("Cancelled run").fill("5")
    screen.field("Cancelled run").blur()
    screen.click("Solve")
    open_tab(screen, "Differences")
    cost, figures = (
        page.locator("#compare-figures tbody tr", has_text="Cost").first,
        page.locator("#compare-figures"),
    )
    expect(cost.locator("td")).to_have_text(["430", "600", "+170"])
    expect(figures).to_contain_text("A's weights: 100 a cancelled run")
    screen.click("Swap A and B")
    expect(cost.locator("td")).to_have_text(["30", "50", "+20"])
    expect(figures).to_contain_text("A's weights: 5 a cancelled run")

    before = page.evaluate(f"{CHART}._fullLayout.xaxis.range")
    area = box_of(page.locator("#compare-chart .nsewdrag").last)
    screen.drag((area["x"] + 200, area["y"] + 8), (area["x"] + 120, area["y"] + 8))
    ranges = "`${plot._fullLayout.xaxis.range}` === `${plot._fullLayout.xaxis2.range}`"
    wait_for_chart(screen, f"{ranges} && plot._fullLayout.xaxis.range[0] > {before[0]}")

    page.locator("#compare-mode").get_by_text("Overlaid").click()
    wait_for_chart(screen, "plot.data.some(trace => trace.meta === 'other')")
    page.locator("#compare-differences").get_by_text(f"Becomes {TAG}w3 at {TAG}B").click()
    wait_for_chart(screen, "plot.data.some(trace => trace.meta === 'selected')")
    expect(page.locator("#chart-train")).to_contain_text(TAG + "e3")
    page.keyboard.press("Escape")
    page.locator("#compare-mode").get_by_text("Recovery").click()
    wait_for_chart(screen, "plot.data.filter(trace => trace.meta === 'level').length === 2")

    screen.check_accessibility()

    page.reload()
    expect(page.locator("#compare-b option:checked")).to_have_text(name)
    page.locator("#compare-open-b").click()
    expect(screen.field("Cancelled run")).to_have_value("100")
    expect(page.locator("#solver-figures b").last).to_have_text("430.00")


def test_a_study_is_one_click_and_its_points_open(solved):
    screen, page = solved, solved.page
    chart = page.locator("#compare-chart")
    screen.go_to("Compare")
    page.get_by_role("button", name="Combined against sequential").click()
    expect(screen.alerts).to_contain_text("add one that starts at another time")

    run_study(screen, "Against rules of thumb", 3)
    expect(chart).to_contain_text("B · Wait until it is over")
    page.locator("#study-cases").get_by_text("Turn everything at the last station").click()
    expect(chart).to_contain_text("B · Turn everything")
    expect(page.locator("#study-cases")).to_contain_text(f"only at {TAG}B, {TAG}C")
    screen.check_accessibility()

    run_study(screen, "Start and length", 13)
    click_on(page, page.locator("#study-chart .x2y .trace").first.locator(".point").last)
    expect(chart).to_contain_text("B · 08:03 to 09:40")
    page.locator("#compare-open-b").click()
    expect(screen.cards).to_contain_text(["08:03 – 09:40"])
    expect(screen.status).to_contain_text("Optimal plan")
