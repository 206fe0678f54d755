"""What crowded lines need, on railways that are small enough for paper."""

import threading
from dataclasses import replace

import pytest

from solver import NoPlanError, reschedule
from solver.model.clock import short_clock
from solver.timetable import guided_search
from solver.timetable.baseline import baseline
from solver.timetable.graph.build import build_graph
from solver.timetable.graph.records import TURN
from solver.timetable.stage import Stage
from solver.timetable.standstill import standstill
from tests.railways import blockage, halt, railway, scenario, station, train
from tests.timetable.solving import solve


def stage_of(network, case):
    tracks, planned = baseline(network, network.rules)
    start = case.disruptions[0].start
    return Stage(network, case, network.rules, tracks, start, planned, network.rules.recovery)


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


def test_in_a_standstill_trains_bound_for_the_closure_wait_it_out():
    trains = standstill(stage_of(metro(), SHUT)).to_trains()
    assert short_clock(trains["ABCD4"][2].departure) == "08:32"  # due at 08:02
    assert short_clock(trains["DCBA5"][3].arrival) == "08:06"  # past the closure
    assert trains["ABCD6"][0].departure is None


def test_a_search_that_starts_from_a_standstill_ends_with_a_plan(monkeypatch):
    monkeypatch.setattr(guided_search, "_MANY_FAULTS", -1)
    plan = solve(metro(), SHUT, engine="search", work_limit=1)
    assert plan.trains["ABCD4"][3].arrival >= 8 * 3600 + 33 * 60


def test_a_unit_on_a_dense_line_is_offered_few_departures():
    # Over 40 are within reach: nine when it is ready, nine at the reopening, and a tenth.
    network = metro()
    network = replace(network, stations={**network.stations, "B": station("B", 2)})
    graph = build_graph(stage_of(network, scenario(blockage("C", "D", "08:01", "09:31"))))
    tails = graph.links["tail"][graph.links["kind"] == TURN].tolist()
    assert 0 < max(map(tails.count, tails)) <= 2 * 9 + 6


def test_a_stop_before_the_first_plan_is_reported_as_that(limburg):
    stop, case = threading.Event(), scenario(blockage("Bk", "Lut", "08:00", "10:00"))
    stop.set()
    with pytest.raises(NoPlanError, match="Stopped before"):
        reschedule(limburg, case, stop=stop)
