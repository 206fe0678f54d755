"""The trips that a stage left uncovered, as a plan lists them: each with why it still runs."""

from collections.abc import Collection, Iterator

from solver.model.errors import NoPlanError
from solver.model.network import Network
from solver.model.network.call_table import ABSENT
from solver.model.network.duty_calls import LegRows, first_rows, legs_of
from solver.model.plan import Plan
from solver.model.plan.resources import Reason, Resource, Trip, Uncovered
from solver.model.scenario import Scenario
from solver.pipeline.resources.reuse_schedule import covered_runs
from solver.rules.cancellation import Cancellability

UNTRIED: Reason = "out_of_time"
"""What a trip is listed with until the timetable has been tried without it."""


def listed(
    network: Network,
    scenario: Scenario,
    plan: Plan,
    resource: Resource,
    trips: Collection[Trip],
    needed: Collection[int],
) -> list[Uncovered]:
    """In order of departure. No timetable was found without the `needed` runs, given by row."""
    if not trips:
        return []
    cancellability, found = Cancellability(network, scenario, plan), []
    taken = covered_runs(network, plan, resource)
    for trip in trips:
        if not (spans := list(_running(network, plan, trip))):
            name = f"{trip[0]} {trip[1]}–{trip[2]}"
            raise NoPlanError(f"The {resource} stage left {name} uncovered, which is no trip.")
        span = next((span for span in spans if taken.isdisjoint(span.runs)), spans[0])
        taken.update(span.runs)
        reason = cancellability.obstacle(span.first, span.last)
        found.append((span, reason or ("no_timetable" if span.first in needed else UNTRIED)))
    found.sort(key=lambda each: plan.calls.departure[each[0].first])
    return [
        Uncovered(*leg[:3], resource, reason, leg.visit)
        for span, reason in found
        for leg in legs_of(network, span)
    ]


def _running(network: Network, plan: Plan, trip: Trip) -> Iterator[LegRows]:
    """Each time that the train goes that way, which is once unless it calls somewhere twice."""
    train, origin, destination = trip
    route = (
        [call.station for call in network.trains[train].calls] if train in network.trains else []
    )
    for start in (at for at, station in enumerate(route) if station == origin):
        if destination in route[start + 1 :]:
            offset = first_rows(network)[train]
            span = LegRows(offset + start, offset + route.index(destination, start + 1))
            if (plan.calls.departure[span.first : span.last] != ABSENT).all():
                yield span
