"""Each of the checker's slot rules catches a slot that is a second too wide."""

from dataclasses import replace

import pytest

from solver.checking.slots import RULES
from solver.engines.micro.layout.routed_timetable import planned_blocking
from solver.pipeline.check import check_plan
from tests.engines.slots.slotted import (
    NO_HOLDS,
    broken,
    following,
    junction,
    one_platform,
    signalled,
    slotted,
    widened,
)
from tests.railways import (
    blockage,
    delay,
    edit_call,
    make_plan,
    railway,
    scenario,
    speed_limit,
    train,
)

ALONE = railway("ABC", train("1", "A 08:00, B 08:10-08:11, C 08:21"), supplement=0.1)
OPPOSED = railway(
    "AB", train("1", "A 08:00, B 08:10"), train("2", "B 08:12, A 08:22"), tracks=1, **NO_HOLDS
)
LEAVING = railway("ABC", train("1", "A 08:00, B 08:10-08:11, (C) 08:21"))
TURNING = railway("AB", train("1", "A 08:00, B 08:10", next="2"), train("2", "(B) 08:16, A 08:26"))
MICRO = scenario(level="micro", flexibility={"threshold": 900})


def foreseen(disruption):
    return scenario(delay("1", "A", 0, "07:00"), disruption, strategy="foresight")


CLOSING = foreseen(blockage("B", "C", "08:12", "09:00"))
SLOWING = foreseen(speed_limit("B", "C", 20, "08:12", "09:00"))
PARTING = railway("ABC", train("1", "B 08:00, A 08:10"), train("2", "B 08:01, C 08:11"), **NO_HOLDS)
IN_ORDER = scenario(pins=[{"kind": "order", "train": "1", "station": "B", "before": "2"}])
TOO_WIDE = [
    ("slot_pinned_order", PARTING, IN_ORDER, "1", 0, {"latest_departure": 1}),
    ("slot_threshold", ALONE, scenario(), "1", 2, {"latest_arrival": 1}),
    ("slot_threshold", ALONE, scenario(), "1", 0, {"latest_departure": 1}),
    ("slot_past", ALONE, scenario(delay("1", "B", 0, "08:05")), "1", 0, {"latest_departure": 1}),
    (
        "slot_past",
        ALONE,
        scenario(delay("1", "B", 0, "08:09:40")),
        "1",
        1,
        {"earliest_arrival": -1},
    ),
    ("slot_paths", ALONE, scenario(), "1", 1, {"earliest_arrival": -1}),
    ("slot_paths", LEAVING, scenario(), "1", 0, {"latest_departure": 1}),
    ("slot_paths", LEAVING, scenario(), "1", 1, {"latest_arrival": 1}),
    ("slot_paths", TURNING, scenario(), "1", 1, {"latest_arrival": 1}),
    ("slot_closed_track", ALONE, CLOSING, "1", 1, {"latest_departure": 1}),
    ("slot_speed_limit", ALONE, SLOWING, "1", 1, {"latest_departure": 1}),
    ("slot_headway", following(), scenario(), "1", 0, {"latest_departure": 1}),
    ("slot_headway", following(), scenario(), "2", 1, {"earliest_arrival": -1}),
    ("slot_crossing", OPPOSED, scenario(), "1", 1, {"latest_arrival": 1}),
    ("slot_platform_headway", one_platform(), scenario(), "1", 1, {"latest_departure": 1}),
    ("slot_platform_headway", one_platform(), scenario(), "2", 1, {"earliest_arrival": -1}),
    ("slot_blocking", following("08:04", "08:14"), MICRO, "1", 1, {"latest_arrival": 1}),
    ("slot_connection", junction(), scenario(), "1", 1, {"latest_arrival": 1}),
    ("slot_form", ALONE, scenario(), "1", 2, {"earliest_arrival": 61}),
]


@pytest.mark.parametrize(("rule", "network", "case", "number", "place", "seconds"), TOO_WIDE)
def test_one_more_second_is_caught(rule, network, case, number, place, seconds):
    plan = widened(slotted(network, case), number, place, **seconds)
    assert broken(network, case, plan) == {rule}


def test_every_rule_has_such_a_case():
    assert {case[0] for case in TOO_WIDE} == {rule.__name__ for rule in RULES}


def test_a_message_names_the_trains_the_place_and_the_times():
    network = one_platform()
    plan = widened(slotted(network, scenario()), "2", 1, earliest_arrival=-30)
    (violation,) = check_plan(network, scenario(), plan).violations
    assert violation.trains == ("1", "2")
    assert violation.message == (
        "train 2 may take track 1 of B at 08:18:30, "
        "but after train 1 it may not be free until 08:19"
    )


def test_an_event_without_a_slot_keeps_its_time():
    plan = make_plan(ALONE, scenario())
    assert not broken(ALONE, scenario(), edit_call(plan, "1", 0, latest_departure=8 * 3600 + 60))
    late = edit_call(plan, "1", 0, latest_departure=8 * 3600 + 61)
    assert broken(ALONE, scenario(), late) == {"slot_paths"}


def test_a_slot_needs_its_event():
    plan = edit_call(make_plan(ALONE, scenario()), "1", 0, latest_arrival=8 * 3600)
    assert broken(ALONE, scenario(), plan) == {"slot_form"}


def test_slots_at_signals_are_checked():
    plan = signalled(ALONE)
    signals = plan.trains["1"][0].signals

    def rules_for(case=MICRO, **slots):
        return broken(ALONE, case, edit_call(plan, "1", 0, **slots))

    assert rules_for(latest_signals=signals[1:]) == {"slot_form"}
    assert rules_for(latest_signals=(signals[0] - 1, *signals[1:])) == {"slot_form"}
    assert rules_for(latest_signals=(signals[1], *signals[1:])) == {"slot_paths"}
    later = scenario(delay("1", "B", 0, "08:10"), level="micro")
    assert rules_for(later, latest_signals=(signals[0] + 1, *signals[1:])) == {"slot_past"}


def test_a_conflict_of_the_timetable_is_borne_but_may_not_grow():
    roomy = following("08:04", "08:14")
    layout = planned_blocking(roomy, roomy.rules).paces.layout
    tight = replace(following("08:02", "08:12"), layout=layout)
    assert len(planned_blocking(tight, tight.rules).overlaps[0])
    plan = slotted(tight, MICRO)
    assert plan.trains["2"][1].latest_arrival == plan.trains["2"][1].arrival + 900
    ahead = plan.trains["1"][0]
    later = edit_call(plan, "1", 0, latest_signals=tuple(at + 1 for at in ahead.latest_signals))
    assert "slot_blocking" in broken(tight, MICRO, later)
