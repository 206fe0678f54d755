"""Each rule of duties, broken alone."""

from dataclasses import replace

import pytest

from solver import check_plan
from solver.model.clock import parse_clock
from solver.model.network.crew import LocalTask
from tests.engines.crew.shuttle import (
    FROM_A,
    FROM_C,
    SHORT_TURN,
    TRAINS,
    checked_cost,
    duty,
    legs,
    situation,
    staffed,
    violations,
)
from tests.railways import blockage, train

EARLY = blockage("B", "C", "07:00", "07:10")
RESERVE = duty("r", "A", "07:50-09:30")


def broken(network, changes=None, disruption=EARLY, **duties):
    given = {**network.crew.planned, **{key: legs(text) for key, text in duties.items()}}
    return {one.rule for one in violations(*situation(network, changes, disruption), given)}


@pytest.mark.parametrize(
    ("duties", "rules"),
    [
        ({}, set()),
        ({"a": "1 A C taxi", "c": "3 C A, 4 A C"}, {"one_driver"}),
        ({"r": "1 A C taxi"}, {"one_driver"}),
        ({"r": "1 A C passenger taxi"}, set()),
        ({"r": "1 A C passenger"}, {"duty_base"}),
        ({"a": "1 A C, 2 C A taxi"}, {"duty_base"}),
        ({"r": "2 C A passenger"}, {"duty_joins"}),
        ({"r": "1 A B passenger, 3 B A passenger"}, {"transfer_time"}),
        ({"r": "1 A B passenger, 2 B A", "a": "1 A C, 2 C B taxi"}, {"relief_station"}),
        ({"r": "1 C A passenger"}, {"duty_form"}),
        ({"r": "99 A C passenger taxi"}, {"duty_form"}),
        ({"nobody": ""}, {"duty_form"}),
    ],
)
def test_one_fault_breaks_one_rule(duties, rules):
    assert broken(staffed(FROM_A, FROM_C, RESERVE), **duties) == rules


def test_a_relief_station_allows_the_handover():
    network = staffed(FROM_A, FROM_C, RESERVE, relief="ABC")
    assert broken(network, r="1 A B passenger, 2 B A", a="1 A C, 2 C B taxi") == set()


def test_the_past_stands():
    network, swap = staffed(FROM_A, FROM_C, RESERVE), {"r": "1 A C, 2 C A", "a": ""}
    assert broken(network, None, blockage("B", "C", "08:00", "08:01"), **swap) == set()
    assert broken(network, None, blockage("B", "C", "08:00:01", "08:01"), **swap) == {"duty_past"}


@pytest.mark.parametrize(
    ("hours", "rules"),
    [("08:00-08:34", set()), ("08:01-08:34", {"duty_hours"}), ("08:00-08:33", {"duty_hours"})],
)
def test_the_taxi_counts_towards_the_hours(hours, rules):
    network = staffed(FROM_A, FROM_C, duty("r", "A", hours))
    assert broken(network, r="1 A C passenger taxi") == rules


@pytest.mark.parametrize(("canteens", "rules"), [("AC", set()), ("A", {"meal_break"})])
def test_a_break_needs_a_canteen(canteens, rules):
    long_day = duty("r", "A", "07:55-09:30")
    short = [one._replace(start=parse_clock("08:00")) for one in (FROM_A, FROM_C)]
    network = staffed(*short, long_day, canteens=canteens, max_work=3000, break_time=600)
    assert broken(network, r="1 A C passenger, 2 C A passenger") == rules


@pytest.mark.parametrize("knowledge", [{"routes": ("M",)}, {"stock": ("IC",)}])
def test_only_a_driver_needs_to_know_the_route_and_the_stock(knowledge):
    other = train("9", "A 06:00, B 06:10", line="M", category="IC")
    stranger = duty("r", "A", "05:50-09:30", "9 A B taxi", **knowledge)
    network = staffed(
        FROM_A,
        FROM_C,
        stranger,
        duty("s", "A", "07:50-09:30", **knowledge),
        trains=(*TRAINS, other),
    )
    assert broken(network, s="1 A C passenger taxi") == set()
    assert broken(network, s="1 A C, 2 C A", a="") == {"duty_knowledge"}


def test_nobody_gets_off_a_passing_train():
    trains = (train("1", "A 08:00, (B) 08:10, C 08:20", next="2"), *TRAINS[1:])
    network = staffed(FROM_A, FROM_C, RESERVE, trains=trains)
    assert broken(network, r="1 A B passenger taxi") == {"duty_joins"}


def test_check_plan_asks_for_duties_that_fit_the_new_timetable():
    network, case, plan = situation(staffed(), SHORT_TURN)
    for duties in {}, network.crew.planned:
        verdict = check_plan(network, case, replace(plan, duties=duties))
        assert "duty_form" in {one.rule for one in verdict.violations}
    sound = {"a": legs("1 A B, 2 B A"), "c": legs("3 C A, 4 A B taxi")}
    assert check_plan(network, case, replace(plan, duties=sound)).ok


def test_each_penalty_is_counted():
    course = LocalTask("A", parse_clock("08:10"), parse_clock("08:40"))
    network = staffed(FROM_A, FROM_C, RESERVE._replace(local_tasks=(course,)), relief="ABC")
    duties = {**network.crew.planned, "r": legs("1 A C passenger, 2 C B passenger taxi")}
    assert checked_cost(*situation(network, None, EARLY), duties) == 400 + 3 * 50 + 3000 + 250
