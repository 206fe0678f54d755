"""Each limit on a slot, on a case worked out on paper."""

from dataclasses import replace

import pytest

from solver.engines.slots.add_slots import OUT_OF_TIME, add_slots
from solver.io import parse_plan, plan_to_json
from solver.model.errors import InputError
from solver.model.plan import PlanTable
from tests.engines.slots.slotted import (
    NO_HOLDS,
    broken,
    following,
    junction,
    one_platform,
    slotted,
    widths,
    with_slots,
)
from tests.railways import (
    blockage,
    delay,
    make_plan,
    railway,
    scenario,
    speed_limit,
    station,
    train,
)

ALONE = railway("ABC", train("1", "A 08:00, B 08:10-08:11, C 08:21"), supplement=0.1)


def test_a_lone_train_has_its_supplement_early_and_the_threshold_late():
    plan = slotted(ALONE, scenario(flexibility={"threshold": 100}))
    assert widths(ALONE, plan) == {"1 A": (0, 0, 100), "1 B": (60, 100, 100), "1 C": (60, 100, 0)}


def test_the_threshold_counts_from_the_timetable():
    case = scenario(delay("1", "A", 4, "07:50"))
    plan = slotted(ALONE, case, {"1": "A 08:04, B 08:13-08:13:30, C 08:22:30"})
    # It leaves B 150 s late and reaches C 90 s late; before that it is at or beyond 180 s.
    assert widths(ALONE, plan) == {"1 B": (0, 0, 30), "1 C": (0, 90, 0)}


def test_only_a_departure_and_the_next_stop_have_slack():
    network = railway(
        "ABCDE",
        train("1", "(A) 08:00, B 08:05-08:06, (C) 08:11, D 08:16-08:17, (E) 08:22"),
        supplement=0.1,
    )
    plan = slotted(network, scenario())
    # The 30 s of dwell at D are all that a late arrival can use; each run before it adds 30 s.
    assert widths(network, plan) == {"1 B": (0, 0, 90), "1 D": (30, 30, 0)}
    first, _, passing, _, last = plan.trains["1"]
    assert passing.earliest_arrival == passing.arrival
    assert passing.latest_arrival == passing.latest_departure == passing.arrival + 60
    assert (first.earliest_arrival, first.latest_departure) == (None, first.departure)
    assert (last.latest_arrival, last.latest_departure) == (last.arrival, None)


@pytest.mark.parametrize(
    ("weight", "departure", "early"), [(1.1, 60, 0), (1, 60, 0), (0.9, 0, 60), (0, 0, 60)]
)
def test_the_weight_decides_who_gets_a_shared_buffer(weight, departure, early):
    network = one_platform()
    found = widths(network, slotted(network, scenario(flexibility={"departure_weight": weight})))
    assert (found["1 B"], found["2 B"]) == ((60, 180, departure), (early, 180, 180))


def test_a_following_train_shares_the_buffer_at_the_exit():
    network = following()
    found = widths(network, slotted(network, scenario()))
    assert (found["1 A"], found["1 B"], found["2 B"]) == ((0, 0, 120), (60, 120, 0), (0, 180, 0))


def test_a_gap_that_is_planned_too_short_leaves_nothing():
    network = following("08:02", "08:13")  # 120 s at entry, 180 s at exit
    found = widths(network, slotted(network, scenario()))
    assert found == {"1 B": (60, 0, 0), "2 A": (0, 0, 180), "2 B": (0, 180, 0)}


def test_a_single_track_is_cleared_for_the_opposing_train():
    network = railway(
        "AB", train("1", "A 08:00, B 08:10"), train("2", "B 08:12, A 08:22"), tracks=1, **NO_HOLDS
    )
    found = widths(network, slotted(network, scenario()))
    assert (found["1 A"], found["1 B"]) == ((0, 0, 60), (0, 60, 0))


def test_a_short_turn_hands_lateness_on_to_the_next_train():
    network = railway(
        "ABC",
        train("1", "A 08:00, (B) 08:10, C 08:20"),
        train("2", "C 08:06, (B) 08:16, A 08:26", next="3"),
        train("3", "A 10:00, B 10:10"),
        train("4", "B 08:20, A 08:30"),
        **NO_HOLDS,
    )
    case = scenario(blockage("B", "C", "07:50", "08:30"))
    plan = slotted(network, case, {"1": "A 08:00, B 08:10 >2", "2": "B 08:16, A 08:26"})
    found = widths(network, plan)
    # Train 4 leaves 60 s, and the turn has 60 s more. Train 3 starts after the recovery.
    assert (found["2 B"], found["1 B"], found["1 A"]) == ((0, 0, 60), (0, 120, 0), (0, 0, 120))
    assert "3 A" not in found


def test_a_turn_by_the_yard_keeps_its_shunting_time():
    network = railway(
        [station("A"), station("B", yard=True)],
        train("1", "A 08:00, B 08:10", next="2"),
        train("2", "(B) 08:18, A 08:28"),
    )
    plan = slotted(network, scenario(), {"1": "A 08:00, B 08:10 t1 >2 yard"})
    assert widths(network, plan)["1 B"] == (0, 60, 0)  # 480 s, less 120 + 180 + 120


@pytest.mark.parametrize(("strategy", "early"), [("combined", 20), ("foresight", 60)])
def test_nothing_before_the_last_decision_has_slack(strategy, early):
    held = delay("1", "B", 0, "08:05"), delay("1", "B", 0, "08:09:40")
    found = widths(ALONE, slotted(ALONE, scenario(*held, strategy=strategy)))
    assert found == {"1 B": (early, 180, 180), "1 C": (60, 180, 0)}


@pytest.mark.parametrize(
    ("later", "seconds"),
    [
        (blockage("B", "C", "08:12", "09:00"), 59),
        (blockage("B", "C", "08:12", "09:00", tracks=(2,)), 180),
        (speed_limit("B", "C", 20, "08:12", "09:00"), 59),
        (speed_limit("B", "C", 100, "08:12", "09:00"), 180),
    ],
)
def test_a_late_departure_stays_ahead_of_what_would_stop_it(later, seconds):
    case = scenario(delay("1", "A", 0, "07:00"), later, strategy="foresight")
    assert widths(ALONE, slotted(ALONE, case))["1 B"][2] == seconds


def test_an_early_arrival_keeps_a_speed_limit():
    case = scenario(speed_limit("A", "B", 31, "07:00", "09:00"))  # 5 km take 581 s
    assert widths(ALONE, slotted(ALONE, case))["1 B"][0] == 19


@pytest.mark.parametrize(("transfer_time", "late"), [(120, 120), (240, 0)])
def test_a_connection_that_is_made_holds_for_the_latest_arrival(transfer_time, late):
    network = junction(transfer_time=transfer_time)
    assert slotted(network, scenario()).trains["1"][1].latest_arrival == 8 * 3600 + 600 + late


def test_a_connection_that_is_missed_limits_nothing():
    network, case = junction(transfer_time=240), scenario(delay("1", "A", 1, "07:50"))
    assert widths(network, slotted(network, case, {"1": "A 08:01, B 08:11"}))["1 B"] == (0, 120, 0)


def test_at_micro_level_a_train_leaves_room_for_the_one_behind():
    network = following("08:04", "08:14")
    plan = slotted(network, scenario(level="micro", flexibility={"threshold": 900}))
    ahead, behind = plan.trains["1"][0], plan.trains["2"][0]
    assert 0 < ahead.latest_departure - ahead.departure < 240
    assert behind.latest_departure - behind.departure == 900
    for call in (ahead, behind):
        edges = zip(call.earliest_signals, call.signals, call.latest_signals, strict=True)
        assert call.signals and all(early <= time <= late for early, time, late in edges)


def test_the_plan_itself_stays_and_new_slots_replace_old_ones():
    network, narrow = one_platform(), scenario(flexibility={"threshold": 10})
    plan = make_plan(network, narrow, status="optimal", bound=0.0, notes=("kept",))
    flexible = with_slots(network, narrow, with_slots(network, scenario(), plan))
    assert flexible.trains == with_slots(network, narrow, plan).trains
    assert replace(flexible.calls, slots=None).to_trains() == plan.trains
    assert (flexible.objective, flexible.status, flexible.bound) == (0, "optimal", 0)
    assert parse_plan(plan_to_json(flexible).encode(), "plan").trains == flexible.trains


def test_the_order_of_a_plans_trains_does_not_matter():
    network = one_platform()
    plan = make_plan(network, scenario())
    backwards = replace(plan, calls=PlanTable.from_trains(dict(reversed(plan.trains.items()))))
    assert with_slots(network, scenario(), backwards).trains == slotted(network, scenario()).trains


def test_a_plan_in_which_nothing_runs_has_no_slack():
    network = railway("AB", train("1", "A 08:00, B 08:10"))
    plan = slotted(network, scenario(blockage("A", "B", "07:00", "09:00")), {"1": ""})
    assert widths(network, plan) == {}


def test_without_time_the_slots_are_safe_and_say_so():
    network, case = one_platform(), scenario(flexibility={"departure_weight": 0.5})
    hurried = add_slots(network, case, make_plan(network, case), time_limit=0)
    assert hurried.notes == (OUT_OF_TIME,)
    assert not broken(network, case, hurried)
    assert widths(network, hurried)["2 B"] == (0, 180, 180)
    assert add_slots(network, case, hurried).notes == ()


def test_a_plan_that_breaks_the_rules_is_refused():
    case = scenario(blockage("A", "B", "07:00", "09:00"))
    with pytest.raises(InputError, match="closed_track: train 1 enters"):
        add_slots(ALONE, case, make_plan(ALONE, case))
