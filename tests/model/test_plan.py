"""A plan is the same as columns and as calls."""

import pickle

import pytest

from solver.model.errors import InputError
from solver.model.plan import Plan, PlanCall, PlanTable

TRAINS = {
    "1": (
        PlanCall("A", None, 0, track=1, line_track=2),
        PlanCall("B", 300, 300, track=3, line_track=1, skipped=True),
        PlanCall("C", 600, None, track=2, turns_to="2", yard=True),
    ),
    "2": (PlanCall("C"), PlanCall("B")),
}
TABLE = PlanTable.from_trains(TRAINS)


def test_columns_give_the_calls_back():
    assert Plan(TABLE, 0).trains == TRAINS


def test_a_turn_to_an_unknown_train_is_bad_input():
    with pytest.raises(InputError, match="turns to '2', which the plan lacks"):
        PlanTable.from_trains({"1": TRAINS["1"]})


@pytest.mark.parametrize(
    ("objective", "bound", "gap"), [(200, 150, 0.25), (200, None, None), (0, 0, 0), (1, 1.001, 0)]
)
def test_the_gap_is_a_share_of_the_cost(objective, bound, gap):
    assert Plan(TABLE, objective, bound=bound).gap == gap


def test_a_plan_travels_between_processes_without_its_cached_calls():
    plan = Plan(TABLE, 12.5)
    lean = pickle.dumps(plan)
    assert plan.trains == pickle.loads(lean).trains
    assert pickle.dumps(plan) == lean
