"""A plan from a file may say anything. It gets violations, never a crash."""

import math
from dataclasses import replace

import pytest

from solver.checking import plan_cost
from solver.model.errors import InputError
from solver.model.plan import PlanTable
from solver.pipeline.check import check_plan
from tests.railways import blockage, broken_rules, edit_call, make_plan, railway, scenario, train

NETWORK = railway(
    "ABC",
    train("1", "A 08:00, B 08:05-08:06, C 08:11", next="2"),
    train("2", "C 08:20, (B) 08:25, A 08:30"),
)
CASE = scenario(blockage("A", "B", "07:50", "07:55"), weights={"skip_stop": 0})
LATE = {"2": "C 08:20, B 08:25, A 08:32"}  # costs 2
PLAN = make_plan(NETWORK, CASE, LATE)
ONE, TWO = PLAN.trains.values()


def with_trains(trains):
    return replace(PLAN, calls=PlanTable.from_trains(trains))


def found(plan):
    return [(one.rule, one.trains) for one in check_plan(NETWORK, CASE, plan).violations]


def test_the_order_of_trains_does_not_matter():
    verdict = check_plan(NETWORK, CASE, with_trains({"2": TWO, "1": ONE}))
    assert (verdict.ok, verdict.objective) == (True, 2)


@pytest.mark.parametrize(
    ("trains", "culprits"),
    [
        ({"2": TWO}, "1"),
        ({}, "12"),
        ({"1": ONE, "2": TWO, "9": TWO}, "9"),
        ({"1": ONE, "2": ()}, "2"),
        ({"1": ONE, "2": TWO[::2]}, "2"),
        ({"1": ONE, "2": TWO[::-1]}, "2"),
        ({"1": ONE, "2": (TWO[0]._replace(station="Z"), *TWO[1:])}, "2"),
    ],
)
def test_a_plan_for_another_timetable_has_no_cost(trains, culprits):
    plan = with_trains(trains)
    assert found(plan) == [("planned_calls", (number,)) for number in culprits]
    assert check_plan(NETWORK, CASE, plan).objective is None
    with pytest.raises(InputError, match=f"train {culprits[0]}"):
        plan_cost(NETWORK, CASE, plan)


@pytest.mark.parametrize(
    ("number", "place", "change", "rule"),
    [
        ("1", 1, {"arrival": None}, "whole_runs"),
        ("1", 1, {"departure": None}, "whole_runs"),
        ("2", 0, {"arrival": 30000}, "whole_runs"),
        ("2", 2, {"departure": 32000}, "whole_runs"),
        ("1", 1, {"turns_to": "2"}, "call_flags"),
        ("2", 2, {"yard": True}, "call_flags"),
        ("2", 1, {"skipped": True}, "call_flags"),
        ("2", 2, {"skipped": True}, "call_flags"),
        ("1", 1, {"track": None}, "station_track"),
        ("1", 1, {"track": 0}, "station_track"),
        ("1", 1, {"line_track": None}, "line_track"),
        ("1", 1, {"line_track": 10**15}, "line_track"),
    ],
)
def test_a_senseless_call_breaks_one_rule(number, place, change, rule):
    assert found(edit_call(PLAN, number, place, **change)) == [(rule, (number,))]


@pytest.mark.parametrize(
    ("claims", "broken"),
    [
        ({"objective": 2.05}, set()),
        ({"objective": 2.06}, {"stated_objective"}),
        ({"objective": 1.94}, {"stated_objective"}),
        ({"objective": math.nan}, {"stated_objective"}),
        ({"bound": 0.0}, set()),
        ({"bound": 2.02}, {"stated_bound"}),
        ({"status": "optimal", "bound": 1.99}, set()),
        ({"status": "optimal", "bound": 1.98}, {"stated_bound"}),
        ({"status": "optimal"}, {"stated_bound"}),
    ],
)
def test_what_a_plan_claims_is_true(claims, broken):
    assert broken_rules(NETWORK, CASE, LATE, **claims) == broken


def test_a_scenario_for_another_network_is_bad_input():
    with pytest.raises(InputError, match="'Z' is not in"):
        check_plan(NETWORK, scenario(blockage("A", "Z", "08:00", "09:00")), PLAN)
