"""Diversions, buses and extra trains in a real browser."""

from base64 import b64encode

from playwright.sync_api import expect

from components.dashboard.state.commands import set_value, undo
from components.dashboard.what_if import extra_trains, pattern
from components.dashboard.what_if.steering import timetable_edits
from components.text.status import status_of
from tests.pipeline.test_added_trains import SHUT, UP, with_loop
from tests.railways import railway, scenario, train


def test_a_diversion_is_listed_leads_to_its_corridor_and_is_explained(screen):
    page = screen.page
    screen.send("open_example", network="lakeside", example="every-measure")
    screen.start_solving(240)
    screen.wait_until_solved()
    expect(page.locator("#key-figures")).to_contain_text("7 diverted")
    page.get_by_role("tab", name="Added").click()
    page.locator("#added").get_by_text("Goes round by Northmoor and Airport").first.click()
    screen.wait_for_traces("added")
    assert "Ap" in screen.document()["frame"]["corridor"]
    expect(page.locator("#train-card")).to_contain_text("Diverted from Westgate to Eastgate")
    screen.check_accessibility()


def test_an_extra_train_is_typed_in_and_gets_a_path(screen):
    page = screen.page
    screen.send("open_example", network="lakeside", example="short-turns-only")
    screen.unfold("Advanced")
    screen.unfold("Extra trains and buses")
    for key, station in (("origin", "Harbour"), ("destination", "Airport")):
        screen.pick(f"extra-train-{key}", station)
    screen.field("Leaves from").fill("8:40")
    screen.click("Fit it in")
    expect(page.locator("#extra-trains")).to_contain_text("X1 · Harbour – Airport, 08:40")
    page.get_by_role("tab", name="Added").click()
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


def test_an_extra_train_is_drawn(screen):
    screen.send("open_example", network="lakeside", example="short-turns-only")
    expect(screen.page.locator("#diagram")).to_contain_text("Eastgate")
    screen.page.locator("#diagram-mode").get_by_text("Add train").click()
    screen.wait_for_plot("plot.layout.dragmode === 'drawline'")
    screen.drag(screen.point("09:00", "Eastgate"), screen.point("09:20", "Lakeside"))
    screen.wait_for_traces("added")
    [drawn] = screen.document()["case"]["settings"]["extra_trains"]
    assert (drawn["between"], drawn["departure"]) == (["Eg", "Ls"], "09:00")


def test_a_bus_is_ordered_and_called_off(tab_on):
    tab = tab_on(with_loop(UP), scenario(SHUT))
    form = {"kind": "bus", "origin": "B", "destination": "D", "departure": "8:30", "vehicles": "2"}
    tab.send(set_value, path=extra_trains.FORM.path, value=form).send(extra_trains.add_extra_train)
    assert [trip.calls[0] for trip in tab.solved().result.plan.buses] == [("B", None, 30600)] * 2
    [order] = tab.get(*extra_trains.BUSES)
    assert tab.send(extra_trains.remove_bus_order, order=order).case.scenario.buses.ordered == ()


def test_a_table_of_turns_becomes_the_starting_rule(tab_on):
    tab, table = tab_on(with_loop(UP), scenario(SHUT)), b"line,station\nL,B\nL,D\n"
    tab.send(pattern.open_pattern, contents=f",{b64encode(table).decode()}", name="turns.csv")
    assert tab.case.scenario.pattern == {"L": ("B", "D")}


def test_the_status_names_a_conflict_that_retiming_makes_until_it_is_gone(tab_on):
    network = railway("AB", train("1", "A 08:00, B 08:05"), train("2", "A 08:10, B 08:15"))
    tab = tab_on(network, scenario())

    def moved_by(minutes):
        tab.send(set_value, path=timetable_edits.MINUTES, value=minutes)
        tab.send(timetable_edits.retime_train, train="1").solved()
        pool = tab.workspace.pool
        return status_of(pool.poll(tab.get("jobs", "solve", "id")), pool.status())

    assert moved_by("+8").detail == "1 and 2 are too close on A – B at 08:10 · otherwise checked"
    assert moved_by("-1").detail.startswith("Checked")
    assert tab.case.network.trains["1"].calls[0].departure == 8 * 3600 + 7 * 60
    assert list(tab.send(timetable_edits.remove_train, train="2").case.network.trains) == ["1"]
    assert list(tab.send(undo).case.network.trains) == ["1", "2"]
