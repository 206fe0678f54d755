"""The loop of timetable, stock and crew, with the real engine."""

import re
import threading
from dataclasses import replace
from pathlib import Path

import pytest

from solver import Cover, InputError, Measures, NoPlanError, Trip, advance, check_plan, reschedule
from solver.analysis.iterations import cancelled_for_want, iteration_count
from solver.analysis.stock import unit_days
from solver.checking.stock import stock_cost
from solver.engines.crew.reschedule import reschedule_crew
from solver.engines.stock.reschedule import reschedule_stock
from solver.model.plan.resources import Cancellation
from tests.engines.stock.shuttles import formed, one_unit, random_stock, shuttle
from tests.railways import blockage, delay, random_case, scenario

LATE = delay("2", "C", 10, "08:20")
"""It costs 40: ten minutes at each of four events."""


def solved(network, case, **options):
    plan = reschedule(network, case, **{"work_limit": 1, "time_limit": 120, **options})
    assert check_plan(network, case, plan).violations == ()
    return plan


def steps(plan):
    return [(step.iteration, step.stage + "*" * step.skipped) for step in plan.iterations]


def held(**fields):
    rules = {"min_dwell": 240, "recovery": 7200}
    return scenario(LATE, **{"resources": ["stock"], "rules": rules, **fields})


def test_one_iteration_keeps_the_timetables_proof():
    plan = solved(one_unit({"A": "L S"}), held())
    assert steps(plan) == [(1, "timetable"), (1, "stock")]
    assert (plan.objective, plan.status, plan.iterations[1].cost) == (40, "optimal", 20_000)


def test_uncovered_trips_go_back_to_the_engine_and_the_redundant_step_is_skipped():
    shown, progress = [], []
    plan = solved(one_unit(), held(), on_plan=shown.append, on_progress=progress.append)
    assert steps(plan) == [(1, "timetable"), (1, "stock"), (2, "timetable"), (2, "stock*")]
    assert plan.iterations[2].cancelled == (
        Cancellation("3", "A", "C", 1440, "stock"),
        Cancellation("4", "C", "A", 1440, "stock"),
    )
    assert (plan.objective, plan.bound, plan.status) == (440, 40, "feasible")
    assert shown[-1] is plan
    assert all(
        "only a timetable" in one.notes[0] and one.status == "feasible" for one in shown[:-1]
    )
    assert "Finding units" in [one.activity for one in progress]


def test_a_trip_after_the_recovery_lengthens_it():
    plan = solved(one_unit(), held(rules={"min_dwell": 240, "recovery": 900}))
    assert cancelled_for_want(plan)["stock"] == (2, 48)
    assert plan.recovery > 900 and plan.bound is None
    assert any("recovery was lengthened" in note for note in plan.notes)


def test_a_scenario_with_only_pins_gets_units_too():
    pin = {"kind": "hold", "train": "2", "station": "C", "until": "08:40"}
    plan = solved(one_unit(), scenario(pins=[pin], resources=["stock"]))
    assert cancelled_for_want(plan)["stock"] == (2, 48)


def test_the_clock_fixes_the_units_that_have_left():
    network, case = one_unit({"A": "L S S"}), held()
    plan = solved(network, case)
    assert plan.compositions["3"][0].units == ("S", "S")
    cheap = {"missing_carriage": 1}  # which would now favour one S
    for clock, units in (("08:59", ("S",)), ("09:01", ("S", "S"))):
        later = advance(network, case, plan, clock)
        later = type(later)(**later.to_dict() | {"stock_penalties": cheap})
        assert solved(network, later).compositions["3"][0].units == units
    single = plan.compositions | formed(network, {"3": "S", "4": "S"})
    found = check_plan(network, later, replace(plan, compositions=single)).violations
    assert [violation.rule for violation in found] == ["past_units"]


def without_a_driver_for_3(network, case, plan, **limits):
    if plan.trains["3"][0].departure is None:
        return reschedule_crew(network, case, plan, **limits)
    return Cover({}, 0, (Trip("3", "A", "C"),))


def test_the_engine_finds_the_best_way_round_an_uncovered_trip():
    # Without 3, train 4 has no unit. It takes that of the late 2, which saves the delay.
    case = held(resources=["stock", "crew"])
    plan = solved(one_unit({"A": "L S"}), case, stages={"crew": without_a_driver_for_3})
    assert steps(plan)[2:] == [(1, "crew"), (2, "timetable"), (2, "stock"), (2, "crew")]
    assert [(trip.train, trip.want) for trip in plan.iterations[3].cancelled] == [
        ("2", "crew"),
        ("3", "crew"),
    ]
    assert (plan.objective, plan.trains["1"][-1].turns_to) == (400, "4")


@pytest.mark.parametrize("order", [["stock", "crew"], ["crew", "stock"], ["crew"]])
def test_the_resources_are_solved_in_the_order_given(order):
    case = scenario(blockage("B", "C", "08:05", "08:45"), resources=order)
    plan = solved(shuttle(), case)
    assert [step.stage for step in plan.iterations] == ["timetable", *order]
    assert (bool(plan.compositions), bool(plan.duties)) == ("stock" in order, True)
    assert cancelled_for_want(plan)["track"] == (2, 20)


def test_a_stage_that_cheats_is_refused():
    def as_planned(network, *_, **__):
        return Cover(network.stock.compositions, 0)

    with pytest.raises(NoPlanError, match=r"stock stage:\n- train 3 needs 1 of type L"):
        solved(one_unit(), held(), stages={"stock": as_planned})
    with pytest.raises(InputError, match="no stage named 'units'"):
        solved(one_unit(), held(), stages={"units": as_planned})


def test_a_stop_gives_a_whole_plan_or_lists_what_is_uncovered():
    def stopping(*given, **limits):
        stop.set()
        return reschedule_stock(*given, **limits)

    stop = threading.Event()
    assert solved(
        one_unit({"A": "L S"}), held(), stages={"stock": stopping}, stop=stop
    ).compositions
    stop.clear()
    plan = solved(one_unit(), held(), stages={"stock": stopping}, stop=stop)
    assert [(trip.train, trip.reason) for trip in plan.uncovered] == [
        ("3", "stopped"),
        ("4", "stopped"),
    ]


@pytest.mark.parametrize("further", [{"level": "micro"}, {"flexibility": {}}])
def test_the_other_stages_of_a_timetable_come_along(further):
    plan = solved(one_unit(), held(**further))
    assert (plan.blocking or plan.calls.slots) and iteration_count(plan) == 2


@pytest.mark.parametrize("seed", range(12))
def test_generated_railways_get_units_at_the_cost_that_the_checker_finds(seed):
    network, case = random_case(seed)
    network = random_stock(network, seed)
    order = [("stock",), ("stock", "crew"), ("crew", "stock")][seed % 3]
    case = case.model_copy(update={"resources": order, "measures": Measures()})
    plan = solved(network, case)
    last = [step for step in plan.iterations if step.stage == "stock"][-1]
    assert last.cost == stock_cost(network, case, plan)
    worked = {leg.train for day in unit_days(network, plan) for leg in day.legs}
    assert worked == set(plan.compositions)


def test_the_example_of_a_stage_runs(capsys):
    page = (Path(__file__).parents[2] / "docs/reference/python.md").read_text(encoding="utf-8")
    exec(re.search(r"## Your own stage.*?```python\n(.*?)```", page, re.DOTALL)[1], {})
    assert re.search(r"stock.*\n.*crew", capsys.readouterr().out)
