"""Pins, alternatives, the clock and a breakdown's front, without a browser."""

import pytest

from components.dashboard.state.commands import set_value, undo
from components.dashboard.what_if import seats, solve_controls, sweeps
from components.dashboard.what_if.disruption_list import remove_disruption
from components.dashboard.what_if.solve_controls import solve
from components.dashboard.what_if.steering import pin_prices
from components.dashboard.what_if.steering.alternatives import (
    adopt_alternative,
    price_alternatives_of,
)
from components.dashboard.what_if.steering.clock import advance_clock, reset_clock, shift_end
from components.dashboard.what_if.steering.pin_buttons import hold_until_typed, pin_call
from components.dashboard.what_if.steering.pins import clashing, remove_pins
from components.figures.pareto import point_labels
from solver import check_plan
from solver.io import read_scenario, samples
from tests.railways import blockage, railway, scenario, station, train

LINE = railway(
    ["A", station("B", 3), "C"],
    train("1", "A 08:00, B 08:10-08:11, C 08:20", next="2"),
    train("2", "C 08:30, B 08:40-08:41, A 08:50"),
    train("3", "A 09:00, B 09:10-09:11, C 09:20", line="M"),
)
# Turning at B cancels two runs, for 20. Running through costs 123.
BLOCKED = scenario(blockage("B", "C", "08:05", "08:35"), weights={"cancel": 10})
CANCEL = ["case", "settings", "weights", "cancel"]
HOLD = {"kind": "hold", "train": "3", "station": "B", "until": "09:14"}  # 3 minutes, twice
KEEP = {"kind": "keep", "train": "2"}


@pytest.fixture
def tab(tab_on):
    return tab_on(LINE, BLOCKED).send(solve).solved()


def job_of(tab, name):
    return tab.workspace.job(tab.get("jobs", name, "id"))


def run_task(tab, name):
    job = job_of(tab, name)
    request = job.request
    found = request.task.function(request.network, request.scenario, **request.task.options)
    points = tuple(found) if isinstance(found, list) else ()
    tab.workspace.pool.update(job.id, state="done", result=found, points=points)
    return job.id


def is_current(tab):
    return tab.result.answers(tab.case.scenario)


def prices(tab):
    found = pin_prices.prices(tab.workspace, tab.case, job_of(tab, "solve"), tab.get("solved"))
    return [price and price.replace("about ", "") for price in found.values()]


def test_a_pin_set_by_hand_shows_its_price_while_the_plan_is_current(tab):
    assert prices(tab.send(pin_call, pin=HOLD, place=1)) == []
    assert prices(tab.send(solve).solved()) == ["Costs 6 more"]
    tab.send(pin_call, pin=KEEP, place=0).send(solve).solved()
    assert prices(tab) == [None, "Costs 103 more"]
    tab.send(pin_prices.price_pin, key=next(iter(tab.case.pins)))
    tab.workspace.pool.finish(job_of(tab, "pin-price").id)
    assert prices(tab) == ["Costs 6 more", "Costs 103 more"]
    assert prices(tab.send(set_value, path=CANCEL, value=11)) == []


def test_a_second_hold_replaces_the_first_and_a_bad_time_is_explained(tab):
    tab.send(pin_call, pin=HOLD, place=1).send(set_value, path=["hold_until"], value="nine")
    assert "'nine' is not a time" in tab.send(hold_until_typed, pin=HOLD, place=1).problem
    tab.send(set_value, path=["hold_until"], value="09:20").send(
        hold_until_typed, pin=HOLD, place=1
    )
    assert [pin.until for pin in tab.case.pins.values()] == [9 * 3600 + 1200]


def test_no_plan_and_its_clash_go_with_their_cause(tab):
    for pin in (KEEP, {"kind": "cancel", "train": "2"}, HOLD):
        tab.send(pin_call, pin=pin, place=0)
    asked = tab.send(solve).get("jobs", "solve")
    tab.workspace.pool.update(asked["id"], state="failed", problem="They clash", result=(0, 1))
    failed, ids = job_of(tab, "solve"), list(tab.case.pins)
    said, since = solve_controls.report(tab.workspace, asked, failed).status
    assert ("No plan" in str(said), said.className) == (True, "if-current")
    assert getattr(said, "data-made-for") == tab.case.fingerprint
    assert ("No plan" in str(since), since.className) == (False, "if-outdated")
    assert len(clashing(tab.send(remove_pins, ids=ids[2:]).case, failed)) == 2
    assert clashing(tab.send(remove_pins, ids=ids[:1]).case, failed) == []
    tab.send(undo).send(remove_disruption, key=next(iter(tab.case.disruptions)))
    assert clashing(tab.case, failed) == []


def test_an_alternative_is_priced_and_adopted_only_against_a_current_plan(tab):
    tab.send(set_value, path=CANCEL, value=11).send(price_alternatives_of, train="2")
    assert tab.problem.startswith("Solve first")
    job = run_task(tab.send(undo).send(price_alternatives_of, train="2"), "alternatives")
    tab.send(set_value, path=CANCEL, value=11).send(adopt_alternative, job_id=job, index=0)
    assert tab.problem.startswith("Solve first")
    tab.send(undo).send(adopt_alternative, job_id=job, index=0)
    assert (tab.result.plan.objective, is_current(tab)) == (123, True)
    assert prices(tab) == ["Costs 103 more"]


@pytest.mark.parametrize("level", ["macro", "micro"])
def test_a_plan_with_flexible_paths_stays_current_as_the_clock_advances(tab_on, level):
    tab = tab_on(LINE, scenario(*BLOCKED.disruptions, flexibility={}, level=level))
    tab.send(solve).solved()
    for to in ("08:20", "08:45", "09:05"):
        assert tab.send(advance_clock, to=to).problem is None
        assert is_current(tab)
        assert check_plan(*tab.result).ok
    last = tab.result.plan.trains["3"][-1]
    assert last.latest_arrival > last.arrival


def test_the_clock_needs_a_current_plan_and_an_end_stops_at_it(tab):
    first, id_ = tab.case.fingerprint, next(iter(tab.case.disruptions))
    tab.send(advance_clock).send(shift_end, key=id_, minutes=-30)
    assert tab.case.disruptions[id_].end == tab.case.clock == 8 * 3600 + 1200
    assert tab.send(advance_clock).problem.startswith("Solve first")
    assert tab.send(undo).send(reset_clock).case.fingerprint == first


def test_a_front_holds_for_every_alpha_and_goes_with_its_breakdown(tab_on):
    [example, *_] = samples()["four-passengers"].scenarios.values()
    tab = tab_on("four-passengers", read_scenario(example)).send(seats.trace_front)
    run_task(tab, "front")
    tab.send(seats.open_front_plan, chosen=2)
    assert sum(at.passengers for at in tab.result.plan.reassigned) == 2
    assert is_current(tab)
    assert seats.is_for(job_of(tab, "front"), tab.case.network, tab.case.scenario)
    tab.send(shift_end, key=next(iter(tab.case.disruptions)), minutes=1)
    assert not seats.is_for(job_of(tab, "front"), tab.case.network, tab.case.scenario)
    assert not is_current(tab.send(seats.open_front_plan, chosen=4))


def test_a_sweep_opens_its_tab_and_starts_only_from_a_current_plan(tab):
    assert job_of(tab.send(sweeps.run_sweep), "sweep").request.start_from is tab.result.plan
    assert tab.get("view", "tab") == sweeps.TAB
    tab.send(set_value, path=CANCEL, value=11).send(sweeps.run_sweep)
    assert job_of(tab, "sweep").request.start_from is None
    assert tab.send(sweeps.close_sweep).get("jobs", "sweep") is None


def test_near_points_of_a_front_do_not_write_over_each_other():
    assert point_labels([400, 520, 636, 640]) == ["400", "520", "", "640"]
