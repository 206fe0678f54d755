"""When trains pass the signals of their routes, given their departures and arrivals."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.model.network.block_times import LegTable, Paces, spread_each, sums
from solver.model.network.call_table import Ints
from solver.model.network.layout_columns import members
from solver.model.plan import PlanTable, Routing


def passing_times(plan: PlanTable, runs: Ints, legs: LegTable) -> tuple[Ints, Ints]:
    """The departure, signals and arrival of one run after another, and where each run's begin."""
    departure = plan.departure[runs]
    alike, kind = np.unique((legs.way << 32) + plan.arrival[runs + 1] - departure, False, True)
    own, first = members(legs.first, alike >> 32)
    durations = _durations(legs.planned[own], legs.least[own], first, alike & 0xFFFFFFFF)
    elapsed = np.cumsum(np.insert(durations, first[:-1], 0))
    first = first + np.arange(len(first))
    elapsed -= np.repeat(elapsed[first[:-1]], np.diff(first))
    moments, begins = members(first, kind)
    return elapsed[moments] + np.repeat(departure, np.diff(begins)), begins


def _durations(planned: Ints, least: Ints, first: Ints, seconds: Ints) -> Ints:
    """Time is made up where there is slack, and lost between the two stations' throats."""
    planned, count = np.maximum(planned, least), np.diff(first)
    slow, possible = (np.repeat(seconds >= sums(at, first), count) for at in (planned, least))
    on_the_line = planned.copy()
    on_the_line[np.append(first[:-1][count > 2], first[1:][count > 2] - 1)] = 0
    base = np.where(slow, planned, least)
    weights = np.where(slow, on_the_line, np.where(possible, planned - least, least))
    return base + spread_each(seconds - sums(base, first), weights, first)


def with_routes(paces: Paces, plan: PlanTable, runs: Ints, routes: Sequence[str]) -> PlanTable:
    """Each of `runs` takes its route. The others keep what they have."""
    legs = paces.table(runs, paces.columns.numbers_of(routes))
    return routed(plan, runs, routes, *passing_times(plan, runs, legs))


def routed(
    plan: PlanTable, runs: Ints, routes: Sequence[str], times: Ints, begins: Ints
) -> PlanTable:
    """The same, with the `passing_times` given."""
    routing = list(plan.routing or [Routing()] * len(plan.station))
    listed, bounds = tuple(times.tolist()), begins.tolist()
    for row, route, first, end in zip(runs.tolist(), routes, bounds, bounds[1:], strict=False):
        routing[row] = Routing(route, listed[first + 1 : end - 1])
    return replace(plan, routing=tuple(routing))
