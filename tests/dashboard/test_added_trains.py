"""Diversions, buses and extra trains in a real browser."""

from playwright.sync_api import expect

from components.dashboard.state.commands import set_value
from components.dashboard.what_if import extra_trains
from tests.pipeline.test_added_trains import SHUT, UP, with_loop
from tests.railways import scenario


def test_a_diversion_is_listed_leads_to_its_corridor_and_is_explained(screen):
    page = screen.page
    screen.send("open_example", network="lakeside", example="every-measure")
    screen.start_solving(240)
    screen.wait_until_solved()
    expect(page.locator("#key-figures")).to_contain_text("and 7 diversions")
    page.get_by_role("tab", name="Diversions, added trains, buses").click()
    page.locator("#added").get_by_text("Goes round by Northmoor and Airport").first.click()
    screen.wait_for_traces("added")
    assert "Ap" in screen.document()["frame"]["corridor"]
    expect(page.locator("#train-card")).to_contain_text("Diverted from Westgate to Eastgate")
    screen.check_accessibility()


def test_an_extra_train_is_typed_in_and_gets_a_path(screen):
    page = screen.page
    screen.send("open_example", network="lakeside", example="short-turns-only")
    screen.unfold("Advanced")
    screen.unfold("Extra trains")
    for key, station in (("origin", "Harbour"), ("destination", "Airport")):
        screen.pick(f"extra-train-{key}", station)
    screen.field("Leaves from").fill("8:40")
    screen.click("Find it a path")
    expect(page.locator("#extra-trains")).to_contain_text("X1 · Harbour – Airport, 08:40")
    page.get_by_role("tab", name="Diversions, added trains, buses").click()
    expect(page.locator("#added")).to_contain_text("Runs at your request")


def test_an_extra_train_needs_its_ends_and_can_be_removed(tab_on):
    tab = tab_on(with_loop(UP), scenario(SHUT))
    tab.send(extra_trains.add_extra_train)
    assert tab.case.scenario.extra_trains == ()
    form = {"origin": "A", "destination": "E", "via": "X", "departure": "09:00"}
    for key, value in form.items():
        tab.send(set_value, path=extra_trains.FORM / key, value=value)
    [asked] = tab.send(extra_trains.add_extra_train).case.scenario.extra_trains
    assert (asked.train, asked.between, asked.via) == ("X1", ("A", "E"), ("X",))
    assert tab.send(extra_trains.remove_extra_train, train="X1").case.scenario.extra_trains == ()
