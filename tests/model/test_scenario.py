"""Clock times, and scenarios as users write them."""

import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.model.clock import format_clock, parse_clock, short_clock
from solver.model.errors import InputError
from solver.model.network.rules import Rules
from solver.model.scenario import Scenario
from tests.railways import delay, random_case

BLOCKAGE = {"kind": "blockage", "between": ["A", "B"], "start": "08:00", "end": "09:00"}


@pytest.mark.parametrize(("text", "seconds"), [("8:06", 29160), (" 24:30:05 ", 88205)])
def test_clock_times_may_pass_midnight(text, seconds):
    assert parse_clock(text) == seconds


@pytest.mark.parametrize("text", ["", "806", "08:60", "08:06:60", "72:00", "-1:00", "08.06"])
def test_other_text_is_not_a_time(text):
    with pytest.raises(ValueError, match="write HH:MM"):
        parse_clock(text)


@settings(derandomize=True, database=None)
@given(st.integers(0, 72 * 3600 - 1))
def test_a_written_time_reads_back(seconds):
    assert parse_clock(format_clock(seconds)) == parse_clock(short_clock(seconds)) == seconds


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"weights": {"cancel": -1}}, "weights.cancel is -1; use 0 or more"),
        ({"weights": {"cancel": True}}, "must be a number"),
        ({"weights": {"cancel": float("nan")}}, "use a number"),
        ({"weights": {"cancle": 1}}, "did you mean 'cancel'?"),
        ({"rules": {"supplement": 1}}, "use less than 1"),
        ({"strategy": "best"}, "use 'combined', 'sequential' or 'foresight'"),
        ({"format": 2}, "reads format 1, not 2"),
        ({"disruptions": [{**BLOCKAGE, "end": "08:00"}]}, "is not after the start"),
        ({"disruptions": [{**BLOCKAGE, "start": 806}]}, "disruption 1 (blockage), start"),
        ({"disruptions": [{**BLOCKAGE, "between": ["A", "A"]}]}, "two different stations"),
        ({"disruptions": [{**BLOCKAGE, "between": "AB"}]}, "name two stations"),
        ({"disruptions": [BLOCKAGE, {"kind": "flood"}]}, "disruption 2 has the unknown kind"),
    ],
)
def test_one_mistake_gives_one_message_with_its_fix(fields, message):
    with pytest.raises(InputError) as caught:
        Scenario(**fields)
    (problem,) = caught.value.problems
    assert message in problem


def test_all_mistakes_come_together_and_survive_a_trip_between_processes():
    with pytest.raises(InputError) as caught:
        Scenario(weights={"cancel": -1}, rules={"headway": "soon"})
    assert len(pickle.loads(pickle.dumps(caught.value)).problems) == 2


def test_overrides_change_only_what_they_name():
    case = Scenario(weights={"arrival": 3}, category_weights={"IC": {"cancel": 200}})
    assert (case.weights_for("IC").cancel, case.weights_for("IC").arrival) == (200, 3)
    assert case.weights_for("SPR").cancel == 100
    rules = Rules(headway=90, turn_time=600).overridden_by(Rules(turn_time=300))
    assert (rules.headway, rules.turn_time) == (90, 300)


def test_a_delay_ends_when_it_has_been_served():
    held = delay(821, "A", 1.5, "08:00")
    assert (held.train, held.seconds, held.end) == ("821", 90, parse_clock("08:01:30"))


@pytest.mark.parametrize("seed", range(8))
def test_a_scenario_reads_back_with_the_same_overrides(seed):
    network, case = random_case(seed)
    again = Scenario(**case.to_dict())
    assert again.disruptions == case.disruptions
    assert again.weights_for("IC") == case.weights_for("IC")
    assert network.rules.overridden_by(again.rules) == network.rules.overridden_by(case.rules)
