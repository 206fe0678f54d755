"""Conflicts that the planned timetable has are a warning, and never stop a solve."""

import random
from dataclasses import replace

import pytest

from solver import check_network
from solver.engines.timetable.problem.baseline import baseline
from solver.engines.timetable.problem.shared_tracks import sharing
from solver.model.scenario import Measures
from tests.engines.timetable.solving import ENGINES, assert_best, changed_trains, solve
from tests.engines.timetable.test_generated import CENT, is_one_decision, textbook_optimum
from tests.railways import (
    blockage,
    delay,
    halt,
    railway,
    random_case,
    scenario,
    station,
    station_closure,
    train,
)

EAST, WEST = "A 08:00, B 08:05-08:06, C 08:11", "C 08:00, B 08:05-08:06, A 08:11"


def line(middle, first, second, turns=False, **more):
    """Trains 41 and 42 on A–B–C, and three that have nothing to do with them on C–D."""
    return railway(
        [station("A", 4), middle, station("C", 6), station("D", 4)],
        train("41", first, next="43" if turns else None),
        train("42", second),
        *[train("43", "B 08:30, A 08:35")] * turns,
        *(train(str(hour), f"C {hour:02}:20, D {hour:02}:25", line="M") for hour in (5, 7, 11)),
        **more,
    )


KINDS = {
    "overtaking": line("B", "A 08:00, B 08:10", "A 08:01, B 08:06"),
    "head on": line("B", "A 08:00, B 08:05", "B 08:02, A 08:07", tracks=1),
    "tracks": line(station("B", 1), EAST, WEST),
    "platforms": line(station("B", 3, 1), EAST, WEST),
    "one side": line(halt("B"), EAST, "A 08:01, B 08:06-08:07, C 08:12"),
    "platform headway": line(station("B", 1), EAST, "C 08:03, B 08:08-08:09, A 08:14"),
    "turn": line(station("B", 1), "A 07:50, B 07:55", WEST, turns=True),
    "no platform that side": line(halt("B", 2, 1), EAST, WEST),
}


@pytest.mark.parametrize("kind", KINDS)
def test_without_disruptions_the_timetable_comes_back_with_a_warning(kind):
    plan = solve(KINDS[kind], scenario())
    assert changed_trains(KINDS[kind], plan) == {}
    (note,) = plan.notes
    assert note.startswith(
        "The planned timetable has a conflict, which the plan may keep: train 42"
    )


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("hour", [5, 7, 11], ids=["after the recovery", "within", "in the past"])
def test_a_conflict_that_the_disruption_does_not_touch_costs_nothing(kind, hour):
    case = scenario(delay(str(hour), "C", 4, f"{hour:02}:10"))
    late = {str(hour): f"C {hour:02}:24, D {hour:02}:29"}
    assert len(assert_best(KINDS[kind], case, 8, late).notes) == 1


@pytest.mark.parametrize("engine", ENGINES)
def test_a_late_train_does_not_stretch_a_shared_platform(engine):
    # Train 41 would overlap with 42 for longer if it came on time and left late, or the reverse.
    # Alone, it has the platform from 08:09: 4 + 4 + 3.5 + 3.5.
    case = scenario(delay("41", "A", 2, "07:50"), rules={"max_extra_run": 0})
    changes = {"41": "A 08:04, B 08:09-08:09:30, C 08:14:30"}
    assert_best(KINDS["tracks"], case, 15, changes, engine=engine)


@pytest.mark.parametrize("engine", ENGINES)
def test_an_overtaking_moves_with_the_train_that_is_overtaken(engine):
    # Both a minute late: 2 + 2. For train 42 to go first, 41 would wait until 08:04: 4 + 4.
    changes = {"41": "A 08:01, B 08:11", "42": "A 08:02, B 08:07"}
    case = scenario(delay("41", "A", 1, "07:50"))
    assert_best(KINDS["overtaking"], case, 4, changes, engine=engine)


def test_a_third_train_stays_behind_the_one_that_is_overtaken():
    network = railway(
        [station("A", 6), station("B", 6)],
        train("1", "A 08:00, B 08:20"),
        train("2", "A 08:01, B 08:04"),
        train("3", "A 08:08, B 08:11"),
        train("4", "A 07:50, B 07:53"),
        max_extra_run=0,
    )
    assert_best(network, scenario(delay("4", "A", 22, "07:45")), 60, {"4": "A 08:20, B 08:23"})


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.slow
def test_two_units_that_are_shut_in_on_one_track_stay_there(engine):
    case = scenario(station_closure("B", "08:05:30", "08:16"))
    changes = {"41": "A 08:00, B 08:05-08:16, C 08:21", "42": "C 08:00, B 08:05-08:16, A 08:21"}
    assert_best(KINDS["tracks"], case, 40, changes, engine=engine)


def test_a_scenarios_rule_causes_conflicts_all_day(limburg):
    case = scenario(blockage("Hm", "Hmbh", "09:00", "09:30"), rules={"platform_headway": 420})
    (note,) = solve(limburg, case, work_limit=1).notes
    count = len(check_network(limburg, limburg.rules.overridden_by(case.rules)))
    assert f"{count:,} conflicts under this scenario's rules" in note
    assert note.endswith(f"and {count - 3:,} more.")


def test_a_shortage_that_no_count_shows_is_found():
    # The first pass must leave the platform to train 1, and the second to train 4.
    times = {"1": "B 08:00", "2": "(B) 08:02", "3": "(B) 08:04", "4": "B 08:06"}
    trains = [train(key, f"A 07:5{key}, {call}, C 08:1{key}") for key, call in times.items()]
    network = railway([station("A", 6), station("B", 2, 1), station("C", 6)], *trains)
    assert [conflict.trains for conflict in check_network(network)] == [("3", "4")]
    assert changed_trains(network, solve(network, scenario())) == {}


def squeezed(seed):
    """A generated case with tracks taken away, trains moved together, or a longer headway."""
    (network, case), rng = random_case(seed), random.Random(seed)
    stations = {}
    for key, at in network.stations.items():
        tracks = rng.randint(1, at.tracks)
        platforms = rng.randint(1, min(tracks, at.platforms))
        stations[key] = at.model_copy(update={"tracks": tracks, "platforms": platforms})
    sections = tuple(
        at.model_copy(update={"tracks": rng.randint(1, at.tracks)}) for at in network.sections
    )
    copies = {
        f"{key}x": _shifted(one, 60 * rng.randint(-4, 4))
        for key, one in network.trains.items()
        if rng.random() < 0.2
    }
    network = replace(
        network, stations=stations, sections=sections, trains={**network.trains, **copies}
    )
    blockable = [
        one.model_copy(update={"tracks": None}) if getattr(one, "tracks", None) else one
        for one in case.disruptions
    ]
    rules = {"platform_headway": rng.choice([0, 120, 180, 420])}
    fields = {"strategy": case.strategy, "weights": case.weights, "measures": Measures()}
    return network, scenario(*blockable, rules=rules, **fields)


def _shifted(one, seconds):
    calls = tuple(
        call._replace(
            arrival=call.arrival and call.arrival + seconds,
            departure=call.departure and call.departure + seconds,
        )
        for call in one.calls
    )
    return one._replace(id=f"{one.id}x", calls=calls, next=None)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_a_squeezed_railway_gets_a_checked_plan_and_a_true_bound(seed):
    network, case = squeezed(seed)
    rules = network.rules.overridden_by(case.rules)
    assert changed_trains(network, solve(network, scenario(rules=case.rules))) == {}
    plan = solve(network, case)
    assert any("conflict" in note for note in plan.notes) == bool(check_network(network, rules))
    first_start = min(at.start for at in case.disruptions)
    bound = sharing(*baseline(network, rules), first_start, moved=None).committed
    if len(network.calls) <= 24 and is_one_decision(case) and not bound.any():
        optimum = textbook_optimum(network, case, plan.recovery)
        assert (plan.bound or 0) - CENT <= optimum <= plan.objective + CENT
