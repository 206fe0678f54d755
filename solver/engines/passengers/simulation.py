"""Follows the passengers whom a plan can touch, from each announcement to the next."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.engines.passengers.announcements import Announcement, Announcements
from solver.engines.passengers.arrays import keyed
from solver.engines.passengers.cohorts import Cohorts
from solver.engines.passengers.full_buses import seated
from solver.engines.passengers.reroute import Aims, Change
from solver.engines.passengers.routes import END_OF_TIME, Planner, Routes
from solver.engines.passengers.travellers import Travellers, matched, setting_out
from solver.engines.passengers.usual_day import UsualDay, choose, last_arrivals
from solver.model.network.call_table import Ints


class Outcome(NamedTuple):
    """The `passengers` who may travel in `period`. All others do as on a usual day."""

    period: tuple[int, int]
    passengers: float
    travellers: Travellers
    aims: Aims
    unseated: float  # on the bus that they would choose


def simulate(planner: Planner, day: UsualDay, told: Announcements) -> Outcome:
    choice, (start, end) = planner.choice, _period(told)
    touched = (day.arrived_by >= start) & (day.cohorts.start < end)
    planned = list(_new_routes(planner, day, told.changes, end))
    cohorts = _refined(day.cohorts.take(touched), told.changes, planned, end)
    before = choose(cohorts, day.routes, choice)
    deadline = last_arrivals(cohorts, day.routes, before) + choice.max_lateness
    ends = day.origin[cohorts.pair], day.destination[cohorts.pair]
    aims = Aims(*ends, cohorts.middle, deadline, day.routes.arrives)

    # Whoever turns up at the very moment of an announcement hears it.
    moments, unseated = [moment for moment, _ in told.changes], 0.0
    heard = np.searchsorted(moments, cohorts.start, "right")
    early = before.take(heard[before.cohort] == 0)
    travellers, was = setting_out(day.routes.take(early.route), *early), told.usual
    for number, ((moment, now), routes) in enumerate(zip(told.changes, planned, strict=True), 1):
        travellers = Change(planner, aims, moment, was, now).reroute(travellers)
        own = np.flatnonzero(heard == number)
        after = choose(cohorts.take(own), routes, choice, deadline[own])
        after = after._replace(cohort=own[after.cohort])
        newcomers = matched(before.take(heard[before.cohort] == number), day.routes, after, routes)
        travellers, was = Travellers.joined(travellers, newcomers), now
        period = moment, [*moments, END_OF_TIME][number]
        travellers, more = seated(planner, aims, period, now, told.buses, travellers)
        unseated += more
    return Outcome((start, end), float(cohorts.passengers.sum()), travellers, aims, unseated)


def _period(told: Announcements) -> tuple[int, int]:
    """From the first announcement to the last event that any of them changes."""
    if not told.changes:
        return 0, 0
    last = max(
        int(times[service.differs_from(told.usual)].max(initial=0))
        for _, service in told.changes
        for times in (service.arrival, service.departure, told.usual.arrival, told.usual.departure)
    )
    return told.changes[0].moment, last


def _new_routes(
    planner: Planner, day: UsualDay, changes: Sequence[Announcement], end: int
) -> Iterator[Routes]:
    """For each announcement, those of use to whoever turns up before the next."""
    following = [*(moment for moment, _ in changes[1:]), end]
    for (moment, service), until in zip(changes, following, strict=False):
        last = int(day.arrived_by[day.cohorts.start < until].max(initial=0))
        period = moment, last + planner.choice.max_lateness
        yield planner.routes(service, day.origin, day.destination, period)


def _refined(
    cohorts: Cohorts, changes: Sequence[Announcement], planned: Sequence[Routes], end: int
) -> Cohorts:
    """Split at each announcement, and at each departure while it is the latest."""
    pairs, moments = np.unique(cohorts.pair), [moment for moment, _ in changes]
    cuts: list[Ints] = [keyed(pairs, time) for time in (*moments, end)]
    for routes, following in zip(planned, [*moments[1:], END_OF_TIME], strict=False):
        cuts.append(routes.keys[routes.departs < following])
    cohorts = cohorts.split(np.concatenate(cuts))
    return cohorts.take(cohorts.start < end)
