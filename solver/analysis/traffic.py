"""The level of traffic through the day: the curve that a disruption gives a bathtub's shape."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from solver.analysis.figures import PUNCTUAL_UNDER
from solver.checking.movements import Movements
from solver.model.network import Network
from solver.model.network.call_table import Flags, Floats, Ints
from solver.model.plan import Plan
from solver.model.plan.added_trains import with_added
from solver.model.scenario import Scenario
from solver.model.scenario.closures import held_departures, sections_of

PERIOD = 1800
"""The seconds that a level looks back over. Many timetables repeat in this time."""


class TrafficLevel(NamedTuple):
    """At each of `times`, the shares of the runs due in the last `PERIOD` on `lines`."""

    times: Ints
    running: Floats
    on_time: Floats
    lines: tuple[str, ...]


def traffic_level(
    network: Network, scenario: Scenario, plan: Plan, lines: Collection[str] = ()
) -> TrafficLevel:
    """On `lines`, or else those that the disruptions touch, or all if they touch none.

    The lines do not depend on the plan, so that two plans' curves can be compared.
    """
    network = with_added(network, plan)
    moves = Movements(network, network.rules, plan)
    runs = _runs_of(network, lines) if lines else _runs_of_hit_lines(network, scenario)
    due = moves.planned.departure
    last = int(due[runs].max(initial=0))
    times = np.arange(due[runs].min(initial=last) // 60 * 60, last + 120, 60, dtype=np.int64)
    late = np.maximum(moves.departure_delay, np.roll(moves.arrival_delay, -1)) >= PUNCTUAL_UNDER
    planned, running, on_time = (
        _recent(due[runs & chosen], times)
        for chosen in (runs, moves.departs, moves.departs & ~late)
    )
    trains = np.unique(moves.planned.train[runs]).tolist()
    named = dict.fromkeys(network.trains[moves.planned.train_ids[at]].line for at in trains)
    some = planned > 0
    return TrafficLevel(
        times[some], running[some] / planned[some], on_time[some] / planned[some], tuple(named)
    )


def _runs_of(network: Network, lines: Collection[str]) -> Flags:
    chosen = np.array([train.line in lines for train in network.trains.values()], dtype=np.bool_)
    return chosen[network.calls.train] & (network.calls.departure >= 0)


def _runs_of_hit_lines(network: Network, scenario: Scenario) -> Flags:
    calls = network.calls
    sections = [at for each in scenario.disruptions for at in sections_of(network, each)]
    hit = np.isin(calls.section, sections)
    hit[list(held_departures(network, scenario.disruptions))] = True
    line, runs = calls.line[calls.train], calls.departure >= 0
    return runs & np.isin(line, line[hit]) if hit.any() else runs


def _recent(events: Ints, times: Ints) -> Ints:
    events = np.sort(events)
    return np.searchsorted(events, times, "right") - np.searchsorted(
        events, times - PERIOD, "right"
    )
