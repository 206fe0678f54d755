"""Spare units in a real browser: typed into a network, priced, planned with and ordered."""

from playwright.sync_api import expect

from solver import Drill
from solver.io import network_bytes
from tests.dashboard.networks_screen import NetworksScreen
from tests.railways import delay, one_unit_line, scenario

HELD = scenario(delay("2", "B", 40, "08:05"))


def test_a_spare_is_typed_in_priced_and_shown_in_the_plan(screen):
    page = screen.page
    screen.unfold("Advanced")
    screen.unfold("More weights")
    expect(screen.field("Skipped stop")).to_be_visible()
    expect(page.get_by_label("Spare unit", exact=True)).to_have_count(0)

    networks = NetworksScreen(screen)
    networks.upload({"standby.zip": network_bytes(one_unit_line(), "zip")})
    expect(networks.name).to_have_text("standby")
    networks.type_in("stations", 0, "spares", "21")
    expect(screen.alerts).to_contain_text(["(A), spares: '21' is not a number of spare units"])
    networks.type_in("stations", 0, "spares", "1")
    expect(page.locator("#edit-problems")).to_be_empty()
    networks.answer("Save", "Save", "Standby")
    expect(networks.standing).to_contain_text("Saved")

    screen.click("Open in what-if")
    expect(page.locator("#network-menu > button")).to_have_text("Standby")
    screen.upload("scenario-file", "held.json", HELD.to_dict())
    expect(screen.cards).to_have_count(1)
    screen.unfold("More weights")
    screen.field("Spare unit").fill("10")
    screen.start_solving(240)
    screen.wait_until_solved()
    assert screen.download("Download plan")["objective"] == 90
    page.get_by_role("tab", name="Changed trains").click()
    page.locator("#changes").get_by_text("Takes a spare unit at A").click()
    expect(page.locator(".unit")).to_contain_text("A spare at A, becomes 4 at B")


def test_a_trainee_calls_out_a_spare(screen):
    page = screen.page
    screen.upload("network-file", "spare.zip", network_bytes(one_unit_line(spares=1), "zip"))
    expect(page.locator("#network-menu > button")).to_have_text("spare")
    screen.go_to("Training")
    drill = Drill(name="Late unit", start="08:05", scenario=HELD)
    screen.upload("making-file", "own.json", drill.to_dict())
    page.locator("#drill-cards article", has_text="Late unit").get_by_text("Start").click()
    screen.pick("order-train", "3 · A")
    page.locator("#order-form").get_by_text("Unit", exact=True).click()
    page.get_by_label("It starts there with").select_option(label="A spare unit")
    screen.click("Give the order")
    expect(page.locator("#orders-standing")).to_contain_text("Start 3 at A with a spare unit")
