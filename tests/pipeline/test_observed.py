"""Observed times are facts, forecasts are earliest times, and the plan goes on from both."""

import pytest

from solver import (
    InputError,
    advance,
    check_plan,
    explain_delay,
    list_changes,
    make_drill,
    optimiser_orders,
    replan,
)
from solver.model.clock import parse_clock
from solver.model.scenario.running import running_so_far
from solver.model.scenario.scenario import varied
from solver.workflows.training.give_orders import rehearse
from tests.engines.timetable.solving import ENGINES, assert_best, changed_trains, solve
from tests.railways import (
    blockage,
    broken_rules,
    edit_call,
    halt,
    one_unit_line,
    railway,
    scenario,
    station,
    train,
)

LINE = railway(
    "ABC",
    train("1", "A 08:00, B 08:10-08:11, C 08:20"),
    train("2", "A 08:10, B 08:20-08:21, C 08:30"),
    min_dwell=60,
)


def seen(number, code, arrival=None, departure=None, **more):
    return {"train": number, "station": code, "arrival": arrival, "departure": departure, **more}


def at(now, *observed, **more):
    return scenario(*more.pop("disruptions", ()), now=now, observed=observed, **more)


@pytest.mark.parametrize("engine", ENGINES)
def test_an_early_train_has_left_and_costs_nothing(engine):
    case = at("08:05", seen("1", "A", departure="07:58"))
    assert_best(LINE, case, 0, {"1": "A 07:58, B 08:10-08:11, C 08:20"}, engine=engine)


@pytest.mark.parametrize("engine", ENGINES)
def test_trains_that_are_too_close_draw_apart(engine):
    """1 is 9 minutes late at four events. 2 falls back to 3 behind, and is 2 late at three."""
    case = at("08:12", seen("1", "A", departure="08:09"), seen("2", "A", departure="08:10"))
    later = {"1": "A 08:09, B 08:19-08:20, C 08:29", "2": "A 08:10, B 08:22-08:23, C 08:32"}
    assert_best(LINE, case, 4 * 9 + 3 * 2, later, engine=engine)
    assert "headway" in broken_rules(LINE, case, {"1": later["1"]})


@pytest.mark.parametrize("engine", ENGINES)
def test_a_train_may_have_passed_another_on_one_track(engine):
    case = at(
        "08:22",
        seen("1", "A", departure="08:00"),
        seen("1", "B", "08:30"),
        seen("2", "B", "08:20", "08:21"),
    )
    assert_best(LINE, case, 3 * 20, {"1": "A 08:00, B 08:30-08:31, C 08:40"}, engine=engine)


def test_a_forecast_is_an_earliest_time_and_frees_its_train_of_the_longest_delay():
    case = at("07:00", seen("2", "A", departure="08:40"), weights={"cancel": 1000})
    assert_best(LINE, case, 4 * 30, {"2": "A 08:40, B 08:50-08:51, C 09:00"})
    assert broken_rules(LINE, case) == {"forecast"}
    assert_best(LINE, at("07:00", seen("2", "B", "08:15")), 0)


def test_the_checker_holds_a_plan_to_the_facts():
    case = at("08:05", seen("1", "A", departure="08:02"))
    plan = edit_call(solve(LINE, case), "1", 0, departure=parse_clock("08:00"))
    assert "past_times" in {violation.rule for violation in check_plan(LINE, case, plan).violations}


def test_what_the_operator_has_cancelled_or_dropped_stays_so():
    case = at("07:00", {"train": "1", "cancelled": True}, seen("2", "B", skipped=True))
    plan = solve(LINE, case)
    assert plan.objective == 200 and plan.trains["2"][1].skipped
    assert broken_rules(LINE, case) == {"announced_change"}


def test_a_cancelled_train_is_put_away_where_it_is():
    network = railway(
        [station("A"), halt("B"), station("C")], train("1", "A 08:00, B 08:10, C 08:20")
    )
    case = at("08:05", seen("1", "A", departure="08:00"), {"train": "1", "cancelled": True})
    assert_best(network, case, 100, {"1": "A 08:00, B 08:10"})


def test_a_train_that_left_before_its_unit_came_had_another():
    case = at("08:25", seen("1", "B", "08:40"), seen("2", "B", departure="08:20"))
    plan = solve(one_unit_line(), case)
    assert (plan.objective, plan.trains["1"][-1].turns_to) == (30, None)


def test_a_train_that_nobody_saw_has_waited_for_its_unit():
    case = at("08:25", seen("1", "A", departure="08:00"), seen("1", "B", "08:30"))
    assert_best(
        one_unit_line(), case, 20 + 2 * 15, {"1": "A 08:00, B 08:30", "2": "B 08:35, A 08:45"}
    )


def test_nor_has_it_entered_a_closed_line():
    case = at("08:15", disruptions=[blockage("B", "C", "08:05", "08:18")])
    assert_best(LINE, case, 2 * 7, {"1": "A 08:00, B 08:10-08:18, C 08:27"})


def test_between_two_observations_the_delay_grows_evenly():
    network = railway("ABCD", train("1", "A 08:00, (B) 08:10, (C) 08:20, D 08:30"))
    table = running_so_far(network, at("08:50", seen("1", "D", "08:36"))).table
    assert (table.arrival[1:] - network.calls.arrival[1:]).tolist() == [120, 240, 360]


@pytest.mark.parametrize("engine", ENGINES)
def test_more_trains_stand_at_a_station_than_it_has_tracks(engine):
    network = railway([station("A"), station("B", 1), station("C")], *LINE.trains.values())
    case = at("08:25", seen("1", "B", "08:10", "08:26"), seen("2", "B", "08:20", "08:30"))
    assert solve(network, case, engine=engine).objective == 2 * 15 + 2 * 9


@pytest.mark.parametrize("engine", ENGINES)
def test_trains_that_face_each_other_on_single_track_pass_with_a_note(engine):
    network = railway(
        [station("A"), halt("B", 1), station("C")],
        train("1", "A 08:00, B 08:05, C 08:10"),
        train("2", "C 08:15, B 08:20, A 08:25"),
        tracks=1,
    )
    case = at("08:16", seen("1", "A", departure="08:14"), seen("2", "C", departure="08:15"))
    plan = solve(network, case, engine=engine)
    assert plan.objective == 4 * 14
    assert any(note.startswith("Trains 1, 2 face others") for note in plan.notes)


def test_without_a_clock_observations_are_facts_up_to_the_first_disruption():
    observed = [seen("1", "A", departure="08:02"), seen("1", "B", "08:14")]
    assert scenario(observed=observed).clock == parse_clock("08:14:01")
    case = scenario(blockage("A", "B", "08:05", "08:06"), observed=observed)
    assert case.clock == parse_clock("08:05")
    assert any("has no clock" in note for note in solve(LINE, case).notes)


def test_the_clock_goes_on_and_the_plan_takes_the_place_of_the_forecasts():
    case = at("08:05", seen("1", "A", departure="07:59"), seen("2", "A", departure="08:12"))
    later = advance(LINE, case, plan := solve(LINE, case), "08:15")
    assert [each.train for each in later.observed] == ["1"]
    assert changed_trains(LINE, solve(LINE, later)) == changed_trains(LINE, plan)


def test_a_pin_that_events_have_overtaken_is_said_to_be_so():
    pins = [{"kind": "cancel", "train": "1"}, {"kind": "cancel", "train": "2"}]
    plan = solve(LINE, at("08:15", seen("1", "A", departure="08:00"), pins=pins))
    assert changed_trains(LINE, plan) == {"2": ""}
    assert plan.notes == ("Pin 1 has been overtaken by events: Cancel 1.",)


def test_an_explanation_ends_at_what_was_observed():
    case = at("08:12", seen("1", "A", departure="08:09"), seen("2", "A", departure="08:10"))
    why = explain_delay(LINE, case, solve(LINE, case), "2")
    assert why.origin == "observed"
    assert why.links[-1].text == "1 was 9 min late at A, going by what has been observed."


@pytest.mark.parametrize(
    ("observed", "words"),
    [
        ([seen("9", "A", departure="08:00")], "observed 1: train '9' is not in"),
        ([seen("1", "X", "08:00")], "does not call at 'X'; use one of A, B, C"),
        ([seen("1", "A", "08:00")], "has no arrival there"),
        ([seen("1", "C", departure="08:30")], "does not leave from there"),
        ([seen("1", "C", skipped=True)], "cancel the run instead"),
        ([seen("1", "B", "00:10")], "too far from 00:10"),
        ([seen("1", "B", "08:10", visit=2)], "lower its visit"),
        ([seen("1", "B", "08:10"), seen("1", "B", "08:11")], "observed 2: .* a second arrival"),
        ([seen("1", "B")], "give an arrival or a departure"),
        ([{"train": "1", "arrival": "08:00"}], "name the station"),
    ],
)
def test_an_observation_that_cannot_be_is_refused(observed, words):
    with pytest.raises(InputError, match=words):
        solve(LINE, at("08:00", *observed))


def test_blocking_times_cannot_go_on_from_observations():
    with pytest.raises(InputError, match="set the level to macro"):
        solve(LINE, at("08:00", level="micro"))


def forecast_late(minutes):
    """Running costs 4 for each minute late, and cancelling 200."""
    return at("07:00", seen("2", "A", departure=f"09:{minutes - 50:02}"))


def test_a_decision_is_changed_only_for_a_real_gain():
    running = solve(LINE, varied(forecast_late(50), weights={"cancel": 1000}))
    assert changed_trains(LINE, solve(LINE, forecast_late(55))) != changed_trains(LINE, running)
    kept = replan(LINE, forecast_late(55), running, work_limit=5, time_limit=60)
    assert (kept.objective, kept.status) == (220, "feasible")
    assert kept.bound < 220 and "would save only" in kept.notes[-1]
    assert list_changes(LINE, forecast_late(55), running, kept) == []

    case = forecast_late(100)
    changed = replan(LINE, case, kept, work_limit=5, time_limit=60)
    assert (changed.objective, changed.status) == (200, "optimal")
    [change] = list_changes(LINE, case, kept, changed)
    assert (change.trains, change.one, change.other) == (("2",), "Runs", "Cancelled")


def test_a_drill_begins_at_the_clock_with_the_trains_as_late_as_they_were():
    case = at("08:12", seen("1", "A", departure="08:09"))
    drill = make_drill(case, "From life", network=LINE)
    [late] = drill.scenario.disruptions
    assert (late.train, late.station, late.minutes) == ("1", "A", 9)
    assert drill.moments() == [drill.start] == [parse_clock("08:12")]
    rehearse(LINE, drill)
    assert all(order.at >= drill.start for order in optimiser_orders(LINE, drill, time_limit=60))
