"""Routes, slots and blocking times in plan files."""

import json

import pytest

from solver.io import parse_plan, plan_to_dict, plan_to_json
from solver.model.plan import Blocking, Plan, PlanCall, PlanTable
from tests.io.small_network import problems

SLOTS = {"latest_departure": 20, "earliest_signals": (55, 115), "latest_signals": (80, 140)}
TRAINS = {
    'é"1': (
        PlanCall("A", None, 0, 1, 1, route="A1-B2", signals=(60, 120), **SLOTS),
        PlanCall("B", 300, None, 2, earliest_arrival=0, latest_arrival=90_000),
    )
}
BLOCKING = (Blocking('é"1', 'é"1', "A.1", -142, 41), Blocking('é"1', "007", "B\\2", 230, 90_000))
PLAN = Plan(PlanTable.from_trains(TRAINS), 0.0, blocking=BLOCKING)


def test_they_survive_the_file():
    text = plan_to_json(PLAN)
    again = parse_plan(text.encode(), "p.json")
    assert (again.trains, again.blocking) == (TRAINS, BLOCKING)
    assert json.loads(text) == plan_to_dict(PLAN)


def test_a_blocking_time_has_one_line_and_may_start_before_the_day():
    first, second = plan_to_json(PLAN).splitlines()[-3:-1]
    assert first.endswith('"section": "A.1", "start": "-00:02:22", "end": "00:00:41"},')
    assert second.endswith('"start": "00:03:50", "end": "25:00:00"}')


def test_empty_keys_are_left_out():
    (_, last) = plan_to_dict(PLAN)["trains"]['é"1']
    assert set(last) - {"station", "arrival", "departure", "track"} == {
        "earliest_arrival",
        "latest_arrival",
    }
    assert "blocking" not in plan_to_json(Plan(PLAN.calls, 0.0))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"unit": "007", ', "", "blocking, row 2: unit is missing"),
        ('"A.1"', '""', "blocking, row 1: section is missing"),
        ('"-00:02:22"', "-142", "blocking, row 1: start is -142; use a time"),
        ('"blocking": [', '"blocking": [7,', "blocking, row 1: must be keys and values"),
        ('"blocking": [', '"blocking": 7, "other": [', "blocking must list its rows"),
        ('["00:01:00", "00:02:00"]', '"00:01:00"', 'call 1: signals is "00:01:00"; use a list'),
        ('["00:01:00"', "[60", "call 1: signals is [60, "),
    ],
)
def test_a_mistake_names_its_row(old, new, message):
    (problem,) = problems(parse_plan, plan_to_json(PLAN).replace(old, new).encode(), "p.json")
    assert message in problem
