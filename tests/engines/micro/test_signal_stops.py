"""Trains run through at 20 m/s, so that braking to a stand loses 10 s and starting again 20 s.

Train 1 leaves at 240 s. It frees the first block at 276 s and the second at 326 s. Train 2 is due
at 300 s, and needs those 32 s and 47 s ahead: it can leave at 308 s, and pass the signal at 373 s.
"""

import json
from dataclasses import replace

import pytest

from solver import advance, check_plan
from solver.checking import plan_cost
from solver.engines.micro.layout.routed_timetable import blocking_of
from solver.engines.micro.operations import runs
from solver.io import parse_plan, plan_to_json
from tests.engines.micro.line import EIGHT, line, micro
from tests.engines.timetable.solving import assert_best, solve
from tests.railways import delay, edit_call, make_plan, speed_limit, train

NETWORK = line(
    train("1", "(A) 08:00, (B) 08:01:40"),
    train("2", "(A) 08:05, (B) 08:06:40"),
    acceleration=0.5,
    braking=1,
)
LATE = micro(delay("1", "A", 4, "07:50"))
FIRST = "A 08:04, B 08:05:40"


def follower(leaves, *times, signal_losses=True):
    """Train 2 at its departure, its two signals and its arrival, in seconds from 08:00."""
    plan = make_plan(
        NETWORK, LATE, {"1": "A 08:04 t1, B 08:05:40 t1", "2": "A 08:09 t2, B 08:11 t2"}
    )
    plan = replace(plan, calls=blocking_of(NETWORK, NETWORK.rules, plan.calls).plan)
    signals = tuple(EIGHT + time for time in times[:2])
    plan = edit_call(plan, "2", 0, departure=EIGHT + leaves, signals=signals)
    plan = edit_call(plan, "2", 1, arrival=EIGHT + times[2])
    blocking = blocking_of(NETWORK, NETWORK.rules, plan.calls).rows()
    cost = plan_cost(NETWORK, LATE, plan)
    return replace(plan, blocking=blocking, objective=cost, signal_losses=signal_losses)


def broken(plan, case=LATE):
    return [violation.rule for violation in check_plan(NETWORK, case, plan).violations]


def test_a_train_that_is_stopped_at_a_signal_loses_the_time_to_start():
    plan = assert_best(NETWORK, LATE, 9.27, {"1": FIRST, "2": "A 08:05:08, B 08:07:48"})
    assert plan.trains["2"][0].signals == (EIGHT + 373, EIGHT + 373 + 50 + 20)


def test_where_it_may_not_stop_it_leaves_later_and_loses_no_more_than_braking_would(monkeypatch):
    monkeypatch.setattr(runs, "_FEW_RUNS", 0)
    assert_best(NETWORK, LATE, 9.43, {"1": FIRST, "2": "A 08:05:38, B 08:07:28"})


@pytest.mark.parametrize(
    ("times", "rules"),
    [
        ((338, 373, 423, 448), []),  # 10 s lost by slowing down
        ((337, 373, 423, 448), ["signal_stop"]),
        ((337, 373, 442, 467), ["signal_stop"]),
        ((337, 373, 443, 468), []),
        ((337, 373, 453, 478), []),  # 20 s for starting and 10 s more are no second stop
        ((337, 373, 454, 479), ["signal_stop"]),
        ((337, 373, 454, 499), []),
    ],
)
def test_the_checker_knows_a_stop_by_the_time_lost_before_the_signal(times, rules):
    assert broken(follower(*times)) == rules


def test_the_message_names_the_signal_and_the_time_needed():
    (violation,) = check_plan(NETWORK, LATE, follower(308, 373, 423, 448)).violations
    assert violation.message == (
        "train 2 is stopped at the signal before block east until 08:06:13, and then runs through "
        "it in 50 s; from a stand it needs 70 s"
    )


def test_a_speed_limit_is_no_stop():
    plan = solve(NETWORK, micro(speed_limit("A", "B", 36, "07:50", "08:03")))
    assert plan.trains["1"][0].signals == (EIGHT + 50, EIGHT + 150)


def test_a_plan_of_an_earlier_version_is_judged_without_the_loss():
    document = json.loads(plan_to_json(follower(308, 373, 423, 448)))
    assert broken(parse_plan(json.dumps(document).encode(), "new.json")) == ["signal_stop"]
    del document["signal_losses"]
    assert broken(parse_plan(json.dumps(document).encode(), "old.json")) == []


@pytest.mark.parametrize(("clock", "arrives"), [("08:06:30", 468), ("08:07:10", 448)])
def test_the_clock_goes_on_from_such_a_plan_and_leaves_its_past_alone(clock, arrives):
    later = advance(NETWORK, LATE, follower(308, 373, 423, 448, signal_losses=False), clock)
    assert solve(NETWORK, later).trains["2"][1].arrival == EIGHT + arrives


def test_slots_leave_a_stopped_train_its_time_to_start():
    network = line(
        train("1", "A 08:00, B 08:01:40"),
        train("2", "A 08:05, B 08:06:40"),
        acceleration=2,
        braking=2,
    )
    plan = solve(network, micro(delay("1", "A", 4.5, "07:50"), flexibility={"threshold": 900}))
    call = plan.trains["2"][0]
    assert call.signals[0] - call.departure > 60
    assert call.earliest_signals[1] - call.earliest_signals[0] == call.signals[1] - call.signals[0]
