"""What crowded lines need, on railways that are small enough for paper."""

import threading
from dataclasses import replace

import pytest

from solver import NoPlanError, check_plan, reschedule
from solver.engines.timetable.graph.build import build_graph
from solver.engines.timetable.graph.records import TURN
from solver.engines.timetable.last_resort import last_resort
from solver.engines.timetable.problem.baseline import baseline
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.model.clock import short_clock
from tests.engines.timetable.solving import solve
from tests.railways import blockage, halt, railway, scenario, station, train


def problem_of(network, case):
    tracks, planned = baseline(network, network.rules)
    start = case.disruptions[0].start
    return DecisionProblem(
        network, case, network.rules, tracks, start, planned, network.rules.recovery
    )


def metro():
    """A train every two minutes each way from 07:50 to 09:50, and nowhere to turn on the way."""
    trains = [
        train(
            f"{way}{at}",
            ", ".join(
                f"{code} {short_clock(28200 + 120 * (at + step))}" for step, code in enumerate(way)
            ),
        )
        for at in range(60)
        for way in ("ABCD", "DCBA")
    ]
    stations = [station("A", 6, yard=True), halt("B"), halt("C"), station("D", 6, yard=True)]
    return railway(stations, *trains, headway=60, platform_headway=60, shunt_time=60, recovery=600)


SHUT = scenario(blockage("C", "D", "08:01", "08:31"))


def test_in_the_last_resort_trains_wait_where_they_are_for_as_long_as_the_closure():
    plan = last_resort(problem_of(metro(), SHUT))
    assert check_plan(metro(), SHUT, plan).ok
    assert short_clock(plan.trains["ABCD4"][2].departure) == "08:32"  # due at 08:02
    assert plan.trains["ABCD6"][0].departure is None
    assert "wait where they are" in plan.notes[0]


def test_a_solve_with_no_time_to_search_still_has_an_answer():
    plan = reschedule(metro(), SHUT, time_limit=0.001)
    assert check_plan(metro(), SHUT, plan).ok
    assert (plan.status, plan.bound) == ("feasible", None)


def test_the_search_does_better_than_the_last_resort():
    plan = solve(metro(), SHUT, engine="search", work_limit=2)
    assert plan.objective < last_resort(problem_of(metro(), SHUT)).objective
    assert plan.trains["ABCD4"][3].arrival >= 8 * 3600 + 33 * 60


def test_a_unit_on_a_dense_line_is_offered_few_departures():
    # Over 40 are within reach: nine when it is ready, nine at the reopening, and a tenth.
    network = metro()
    network = replace(network, stations={**network.stations, "B": station("B", 2)})
    graph = build_graph(problem_of(network, scenario(blockage("C", "D", "08:01", "09:31"))))
    tails = graph.links["tail"][graph.links["kind"] == TURN].tolist()
    assert 0 < max(map(tails.count, tails)) <= 2 * 9 + 6


def test_a_stop_before_the_first_plan_is_reported_as_that(limburg):
    stop, case = threading.Event(), scenario(blockage("Bk", "Lut", "08:00", "10:00"))
    stop.set()
    with pytest.raises(NoPlanError, match="Stopped before"):
        reschedule(limburg, case, stop=stop)
