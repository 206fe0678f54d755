"""What the form, the settings and the status say."""

from dataclasses import replace

import pytest

from components.dashboard.what_if import disruption_fields
from components.dashboard.what_if.entry_delays import with_drawn_delays
from components.dashboard.what_if.sweeps import read_sweep
from components.services.workspace import Result
from components.text.glossary import FLEXIBILITY, MEASURES, RULES, SIGNALLING, WEIGHTS
from components.text.status import gap_text, status_of
from components.text.words import track_names
from solver.jobs import Job, PoolStatus, Request
from solver.model.errors import InputError
from solver.model.network.rules import Rules
from solver.model.progress import Progress
from solver.model.scenario import Flexibility, Measures, Weights
from tests.railways import (
    blockage,
    delay,
    make_plan,
    railway,
    scenario,
    speed_limit,
    station_closure,
    train,
)

LINE = railway("ABC", train("1", "A 08:00, B 08:05-08:06, C 08:11"))
KINDS = [
    blockage("A", "C", "08:00", "25:00:30", [2]),
    station_closure("B", "08:00", "09:00"),
    delay("1", "B", 2.5, "08:01"),
    speed_limit("A", "B", 40, "08:00", "09:00"),
]
READY = PoolStatus(ready=1, queued=0)


def form_of(disruption, **changes):
    return disruption_fields.to_form(LINE, disruption) | changes


@pytest.mark.parametrize("disruption", KINDS)
def test_the_form_gives_back_what_it_was_filled_with(disruption):
    assert disruption_fields.from_form(LINE, form_of(disruption)) == disruption


def test_a_delay_is_known_at_the_departure_unless_the_form_says():
    assert disruption_fields.from_form(LINE, form_of(KINDS[2], known="")) == delay(
        "1", "B", 2.5, "08:06"
    )


@pytest.mark.parametrize(
    ("kind", "changes", "words"),
    [
        (0, {"end": "07:00"}, "The end, 07:00, is not after the start"),
        (0, {"origin": "Q"}, "Station 'Q' is not in"),
        (0, {"start": "noon", "end": "later"}, "Start: 'noon' is not a time"),
        (1, {"station": None}, "“Station” is empty"),
        (2, {"known": "soon"}, "Known at: 'soon' is not a time"),
        (3, {"kmh": "0"}, "The speed is 0; use 1 or more"),
    ],
)
def test_the_form_gives_one_message(kind, changes, words):
    with pytest.raises(InputError) as raised:
        disruption_fields.from_form(LINE, form_of(KINDS[kind], **changes))
    [problem] = raised.value.problems
    assert problem.startswith(words)


def test_tracks_are_named_by_their_direction(limburg):
    expected = {1: "Track 1, towards Echt", 2: "Track 2, towards Roermond"}
    assert track_names(limburg, "Rm", "Ec") == track_names(limburg, "Ec", "Rm") == expected
    assert track_names(limburg, "Vl", "Tg") == {1: "Track 1, both ways"}


def test_every_setting_has_a_control():
    assert set(WEIGHTS) == set(Weights.model_fields)
    assert set(MEASURES) == set(Measures.model_fields)
    assert {*RULES, *SIGNALLING, "turn_between"} == set(Rules.model_fields)
    assert set(FLEXIBILITY) == set(Flexibility.model_fields)


def test_drawn_delays_replace_only_those_at_first_stations():
    before = scenario(delay("1", "A", 99, "07:00"), *KINDS)
    *kept, drawn = with_drawn_delays(LINE, before, " 7", "07:30", "09:00").disruptions
    assert kept == KINDS
    assert (drawn.train, drawn.station, drawn.start) == ("1", "A", 7.5 * 3600)
    with pytest.raises(InputError, match="the seed is “1,5”; use a whole number"):
        with_drawn_delays(LINE, before, "1,5", "07:30", "09:00")


def test_a_sweep_takes_typed_values_and_says_what_it_lacks():
    assert read_sweep("threshold", "120, 0 60", scenario(), None).values == (0, 60, 120)
    for parameter, typed, words in [
        ("entry_delay", "", "Select the train"),
        ("threshold", "a few", "write numbers"),
        ("threshold", "nan", "whole seconds"),
    ]:
        with pytest.raises(InputError, match=words):
            read_sweep(parameter, typed, scenario(), None)


def test_a_plan_is_out_of_date_only_if_the_inputs_mean_something_else():
    result = Result(LINE, scenario(), make_plan(LINE, scenario()))
    assert result.answers(scenario(name="renamed", weights={"cancel": 100}))
    assert not result.answers(scenario(weights={"cancel": 99}))
    assert not result.answers(scenario(rules={"headway": 180}))  # it overrides the network's
    assert not result.answers(None)


@pytest.mark.parametrize(
    ("bound", "text"),
    [(None, "no bound, gap unknown"), (989.9, "gap at most 1.1%"), (1000, "gap at most 0.1%")],
)
def test_the_gap_never_flatters(bound, text):
    assert gap_text(1000, bound) == text


def job(state, progress=None, **fields):
    plan = make_plan(LINE, scenario(), objective=100.0, **fields)
    return Job("id", Request(LINE, scenario()), state, plan=plan, progress=progress)


def test_only_the_plan_can_say_that_it_is_optimal():
    assert status_of(job("done", bound=100.0), READY).headline == "Best plan found"
    assert status_of(job("done", bound=100.0, status="optimal"), READY).headline == "Optimal plan"


def test_a_newer_bound_counts_only_for_the_plan_on_display():
    assert "5.0%" in status_of(job("running", Progress(1, "", 100.0, 95.0)), READY).detail
    assert "No bound" in status_of(job("running", Progress(1, "", 96.0, 95.0)), READY).detail


def test_a_bound_that_takes_earlier_decisions_as_given_says_so():
    stepwise = replace(job("done", bound=90.0), request=Request(LINE, scenario(*KINDS)))
    assert "gap at most 10.0% (last decision)" in status_of(stepwise, READY).detail


def test_a_plan_at_micro_level_without_a_bound_claims_none():
    micro = replace(job("done"), request=Request(LINE, scenario(level="micro")))
    assert status_of(micro, READY)[1:3] == (
        "Best plan found",
        "Checked at micro level · no bound, gap unknown · 0.0 s",
    )


def test_a_cold_start_is_announced():
    assert status_of(None, PoolStatus(ready=0, queued=0)).headline == "Preparing the solver"
