"""Pins that cannot all hold are named, and no others."""

import pickle

import pytest

from solver import NoPlanError, PinClashError
from tests.engines.timetable.lines import one_train, there_and_back
from tests.engines.timetable.solving import solve
from tests.pipeline.drawing import cancel, hold, keep, order, track, turn
from tests.railways import blockage, delay, halt, railway, scenario, station, train

HARMLESS = track("2", "D", 1)


def clash_of(network, case, **options):
    with pytest.raises(PinClashError) as refusal:
        solve(network, case, **options)
    return refusal.value


@pytest.mark.parametrize(
    ("pins", "reason"),
    [
        ([keep("1"), cancel("1", "B", "C")], "both to run from B to C and not to"),
        ([hold("1", "B", "08:10"), turn("1", "B", "2")], "both to run from B to C and not to"),
        ([track("1", "B", 1), track("1", "B", 2)], "only one track at B"),
        ([track("1", "B", 1), cancel("1")], "both to call at B and not to"),
        ([order("1", "B", "2"), order("2", "B", "1")], "in a circle"),
        ([order("1", "B", "2"), hold("1", "A", "08:50")], "before 08:55:31, after train 1"),
        ([turn("1", "B", "2"), track("1", "B", 1), track("2", "B", 2)], "there is no yard"),
    ],
)
def test_a_plain_contradiction_comes_with_its_reason(pins, reason):
    clash = clash_of(there_and_back(), scenario(pins=[HARMLESS, *pins]))
    assert (clash.pins, clash.proven) == (tuple(range(1, len(pins) + 1)), True)
    assert reason in str(clash)
    assert "- Pin 2: " in str(clash)
    assert "- Pin 1: " not in str(clash)


@pytest.mark.parametrize(
    ("network", "fields", "reason"),
    [
        (there_and_back(["A", halt("B"), "C", "D"]), {}, "no unit can reverse at B"),
        (there_and_back(line_back="M"), {}, "not of the same line"),
        (there_and_back(), {"measures": {"short_turning": False}}, "short-turning is switched off"),
        (there_and_back(), {"measures": {"cancelling": False}}, "cancelling is switched off"),
        (there_and_back(), {"turn_stations": {"SPR": ["C"]}}, "SPR trains may not turn at B"),
    ],
)
def test_a_pin_lifts_no_rule_on_turning(network, fields, reason):
    clash = clash_of(network, scenario(pins=[turn("1", "B", "2")], **fields))
    assert str(clash).startswith("Pin 1 cannot hold: ")
    assert reason in str(clash)


@pytest.mark.parametrize(
    ("middle", "pins", "reason"),
    [
        (station("B", 2, 1), [track("1", "B", 2)], "has no platform"),
        (halt("B"), [track("1", "B", 2)], "for trains in the other direction"),
        (halt("B"), [keep("1", "A", "B"), cancel("1", "B", "C")], "neither turn nor be stabled"),
        (halt("B", yard=True), [cancel("1", "A", "B"), keep("1", "B", "C")], "have to start at B"),
    ],
)
def test_what_a_station_cannot_do(middle, pins, reason):
    assert reason in str(clash_of(one_train(middle), scenario(pins=pins)))


def test_a_closed_line_is_given_as_the_reason():
    case = scenario(blockage("A", "B", "07:00", "10:00"), pins=[turn("1", "B", "2")])
    assert "cannot leave A before 10:00, as the line to B is closed" in str(
        clash_of(there_and_back(), case)
    )


@pytest.mark.parametrize(
    "pin", [cancel("1"), hold("1", "A", "08:01"), track("1", "A", 1), order("2", "B", "1")]
)
def test_a_pin_on_the_past_must_agree_with_it(pin):
    case = scenario(delay("2", "D", 1, "08:08"), pins=[keep("1", "A", "B"), pin])
    clash = clash_of(there_and_back(), case)
    assert clash.pins == (1,)
    assert "everything before 08:08 is past, and train 1 " in str(clash)


def one_unit_for_two_trains():
    return railway(
        "AB",
        train("1", "A 08:00, B 08:05", next="2"),
        train("2", "B 08:15, A 08:20"),
        train("3", "A 08:30, B 08:35", line="M"),
    )


@pytest.mark.parametrize("engine", ["auto", "search"])
def test_a_hidden_clash_is_found_by_solving_and_proven(engine):
    pins = [cancel("1"), hold("3", "A", "08:31"), keep("2"), track("3", "B", 2)]
    clash = clash_of(one_unit_for_two_trains(), scenario(pins=pins), engine=engine)
    assert (clash.pins, clash.proven) == ((0, 2), True)
    assert str(clash).splitlines() == [
        "Pins 1 and 3 cannot both hold: no plan keeps the rules, however long the recovery.",
        "- Pin 1: Cancel 1",
        "- Pin 3: Keep 2",
    ]
    copy = pickle.loads(pickle.dumps(clash))
    assert (str(copy), copy.pins, copy.proven) == (str(clash), (0, 2), True)


def test_without_a_proof_it_does_not_say_cannot():
    delays = delay("3", "A", 1, "07:00"), delay("3", "A", 2, "07:10")
    clash = clash_of(one_unit_for_two_trains(), scenario(*delays, pins=[cancel("1"), keep("2")]))
    assert not clash.proven
    assert str(clash).startswith("No plan was found with pins 1 and 2;")


def test_pins_are_not_blamed_for_a_scenario_that_has_no_plan_anyway():
    shut, off = blockage("A", "B", "07:00", "10:00"), {"cancelling": False}
    with pytest.raises(NoPlanError) as refusal:
        solve(one_train(), scenario(shut, measures=off, pins=[track("1", "B", 1)]))
    assert not isinstance(refusal.value, PinClashError)
