"""What passengers are told, and when. Nothing in an announcement comes from a later one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.engines.passengers.buses import (
    Bus,
    bus_service,
    planned_trips,
    replacement_buses,
    shut_runs,
)
from solver.engines.passengers.service import Service, plan_service, planned_service
from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Ints
from solver.model.network.demand import RouteChoice
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.scenario.closures import held_departures
from solver.model.scenario.disruptions import Disruption, known_times
from solver.model.scenario.packed_plan import whole_plan_in_force

NEVER = 10**9
InForce = tuple[int, Scenario, Plan]
"""The moment at which a plan came into force, its scenario, and the plan."""


class Announcement(NamedTuple):
    moment: int
    service: Service


class Announcements(NamedTuple):
    """`usual` and each of `changes` have rows for all of `buses`."""

    usual: Service
    changes: list[Announcement]
    buses: list[Bus]


class _Outlook(NamedTuple):
    moment: int
    trains: Service
    known: Sequence[Disruption]  # those that get assumed buses
    trips: set[Bus]  # the plan's own


def announcements(
    network: Network, scenario: Scenario, plan: Plan, earlier: Sequence[InForce]
) -> Announcements:
    earlier = earlier or recalled(network, scenario)
    outlooks = list(_outlooks(network, [*earlier, (_since(scenario, earlier), scenario, plan)]))
    fleets = _fleets(network, outlooks, scenario.passengers)
    buses = sorted(set().union(*fleets))

    def with_buses(trains: Service, running: set[Bus]) -> Service:
        return Service.joined(trains, bus_service(network, buses, running))

    usual, changes = with_buses(planned_service(network), set()), list[Announcement]()
    for outlook, running in zip(outlooks, fleets, strict=True):
        service = with_buses(outlook.trains, running)
        if service.differs_from(changes[-1].service if changes else usual).any():
            changes.append(Announcement(outlook.moment, service))
    return Announcements(usual, changes, buses)


def recalled(network: Network, scenario: Scenario) -> list[InForce]:
    """A scenario with a past carries the plan that was followed up to its clock.

    Observations rewrite that plan, so passengers are then taken to know the day as it turns out.
    """
    if (past := scenario.past) is None or scenario.is_observed:
        return []
    then = scenario.model_copy(update={"disruptions": past.disruptions})
    moment = min([past.until, *known_times(past.disruptions)])
    return [(moment, then, Plan(whole_plan_in_force(network, past), 0.0, buses=past.buses))]


def _since(scenario: Scenario, earlier: Sequence[InForce]) -> int:
    """When the last plan came into force."""
    starts = known_times(scenario.disruptions)
    if not earlier:
        return min(starts, default=NEVER)
    moment, before, _ = earlier[-1]
    clock = ABSENT if scenario.clock is None else scenario.clock
    if clock > moment:
        return clock
    known = set(known_times(before.disruptions))
    if new := [start for start in starts if start >= moment and start not in known]:
        return min(new)
    if clock == moment:
        return clock
    raise InputError(
        "the scenario does not say when its plan replaced the earlier one; "
        "make it with advance(), or give it a disruption that starts later"
    )


def _outlooks(network: Network, plans: Sequence[InForce]) -> Iterator[_Outlook]:
    services = [plan_service(network, scenario, plan) for _, scenario, plan in plans]
    moments = [int(moment) for moment, _, _ in plans]
    # A pin or an edit may change a train before any disruption, and is then known by that time.
    moments[0] = min(moments[0], _first_difference(planned_service(network), services[0]))
    _check_succession(moments, services)
    spans = pairwise([*moments, NEVER + 1])
    for (start, end), trains, (_, scenario, plan) in zip(spans, services, plans, strict=True):
        news = _news(scenario)
        later = sorted({moment for moment in news.values() if moment > start})
        for moment, following in pairwise([start, *later, NEVER]):
            known = [each for at, each in enumerate(scenario.disruptions) if news[at] <= moment]
            if moment < end:
                seen = trains if following == NEVER else _interim(network, trains, known, following)
                trips = {trip for trip in planned_trips(plan) if trip.departure < following}
                yield _Outlook(moment, seen, () if scenario.measures.buses else known, trips)


def _news(scenario: Scenario) -> dict[int, int]:
    """When each disruption becomes known, by its index."""
    starts = known_times(scenario.disruptions)
    foreseen = scenario.strategy == "foresight"
    return {at: min(starts) if foreseen else start for at, start in enumerate(starts)}


def _first_difference(one: Service, other: Service) -> int:
    times = np.stack([one.arrival, other.arrival, one.departure, other.departure])
    differ = np.repeat([times[0] != times[1], times[2] != times[3]], 2, axis=0)
    return int(times[differ & (times != ABSENT)].min(initial=NEVER))


def _check_succession(moments: Sequence[int], services: Sequence[Service]) -> None:
    if sorted(moments) != list(moments):
        raise InputError("the earlier plans are out of order; list them from first to last")
    for moment, (before, after) in zip(moments[1:], pairwise(services), strict=True):
        if (first := _first_difference(before, after)) < moment:
            raise InputError(
                f"the plan in force from {short_clock(moment)} changes what happened at "
                f"{short_clock(first)}; solve it with the past fixed by advance()"
            )


def _interim(network: Network, final: Service, known: Sequence[Disruption], until: int) -> Service:
    """What passengers can expect before the news at `until`, which `final` already answers.

    Up to then, trains run as in `final`. After it they keep the delay that they have, and only
    the runs that the `known` disruptions shut out are cancelled.
    """
    planned, calls = planned_service(network), network.calls
    due = np.stack([planned.arrival, planned.departure], axis=1)
    actual = np.stack([final.arrival, final.departure], axis=1)
    held, times = held_departures(network, known), due.copy()
    for train in np.unique(calls.train[final.differs_from(planned)]).tolist():
        rows = slice(calls.first[train], calls.first[train + 1])
        holds = [held.get(row, 0) for row in range(rows.start, rows.stop)]
        times[rows] = _expected(due[rows], actual[rows], holds, until)
    for disruption in known:
        shut = np.flatnonzero(shut_runs(network, disruption, times[:, 1]) & (times[:, 1] >= until))
        times[shut, 1] = times[shut + 1, 0] = ABSENT
    is_over = (times != ABSENT).any(axis=1) & (times < until).all(axis=1)
    ends = (times[:, 0] == ABSENT) != (times[:, 1] == ABSENT)
    doors = np.where(is_over, final.doors, planned.doors) | (ends & (due != ABSENT).all(axis=1))
    return replace(planned, arrival=times[:, 0], departure=times[:, 1], doors=doors)


def _expected(due: Ints, actual: Ints, holds: Sequence[int], until: int) -> Ints:
    """One train's arrivals and departures."""
    times, delay = np.full_like(due, ABSENT), 0
    for at in range(len(due) - 1):
        if actual[at, 1] == ABSENT and due[at, 1] < until:
            delay = 0
            continue
        for event in ((at, 1), (at + 1, 0)):
            if 0 <= actual[event] < until:
                delay = actual[event] - due[event]
            else:
                delay = max(delay, until - due[event], holds[at] if event[1] else 0)
            times[event] = due[event] + delay
    return times


def _fleets(network: Network, outlooks: Sequence[_Outlook], choice: RouteChoice) -> list[set[Bus]]:
    """The buses of each outlook. Those that have left stay as they were."""
    fleets: list[set[Bus]] = [set()]
    for moment, trains, known, trips in outlooks:
        wanted = trips | replacement_buses(network, known, trains, choice)
        gone = {bus for bus in fleets[-1] if bus.departure < moment}
        fleets.append(gone | {bus for bus in wanted if bus.departure >= moment})
    return fleets[1:]
