"""The trains of the days before that are still running on the day that is imported."""

import datetime
from collections.abc import Callable, Collection, Iterable
from itertools import pairwise
from zoneinfo import ZoneInfo

from solver.io.gtfs.findings import Findings
from solver.io.gtfs.schedule import GtfsSchedule, GtfsTrip
from solver.io.gtfs.stop_times import StopTime, TimedTrip
from solver.io.gtfs.working import Working
from solver.model.clock import LAST_HOUR
from solver.model.network.plausibility import is_too_fast

_LONG_UNSEEN = 1800


def earlier_trips(
    schedule: GtfsSchedule, date: datetime.date, routes: Collection[str]
) -> list[GtfsTrip]:
    """Each with its own `date`, and the seconds by which its clock is `ahead`."""
    trips: list[GtfsTrip] = []
    for days in range(1, LAST_HOUR // 24 + 1):
        day = date - datetime.timedelta(days)
        ahead = round(_noon(date, schedule.timezone) - _noon(day, schedule.timezone))
        own = (trip for trip in schedule.on(day) if trip.route.id in routes)
        trips += (trip._replace(date=day, ahead=ahead) for trip in own)
    return trips


def _noon(day: datetime.date, timezone: str) -> float:
    """A feed's times count from noon, so a day on which the clocks change is not 24 hours."""
    try:
        zone: datetime.tzinfo = ZoneInfo(timezone)
    except (KeyError, OSError, ValueError):
        zone = datetime.UTC
    return datetime.datetime.combine(day, datetime.time(12), zone).timestamp()


def journeys_of(trips: Iterable[GtfsTrip], journeys: list[TimedTrip]) -> list[TimedTrip]:
    """Without the trips of earlier days that have ended before this one."""
    visits = {trip.id: own for trip, own in journeys}
    return [
        TimedTrip(trip, own)
        for trip in trips
        if (own := visits.get(trip.id)) and (not trip.date or _end(trip, own) > trip.ahead)
    ]


def _end(trip: GtfsTrip, visits: list[StopTime]) -> int:
    leaves, arrives = visits[0].departure or 0, visits[-1].arrival or 0
    return arrives - leaves + max((period[-1] for period in trip.starts), default=leaves)


def cut_at_midnight(
    workings: Iterable[Working], km: Callable[[list[str]], float], findings: Findings
) -> list[Working]:
    """A network has no time before 00:00, so a train that is under way then starts on its way."""
    kept = []
    for working in workings:
        if working.departure[0] < 0:
            _time_passes(working, km)
            if (first := _first_call(working, km)) is None:
                cause = "Night trains that are about to end at 00:00 are left out."
                findings.add("assumed", cause, [working.id])
                continue
            working.came_from = working.stations[first - 1] if first else ""
            # It is changed in place, as other trains refer to it.
            vars(working).update(vars(working.part(first, len(working.stations) - 1)), begun=True)
            working.published[0] = True
            if working.departure[0] < 0:
                working.departure[0], working.visits[0] = 0, None
                for twin in working.twins:
                    twin.visits[0] = None
        kept.append(working)
    findings.add(
        "assumed",
        "Trains of the day before run on after midnight, with their day after their number. One "
        "that is under way at 00:00 starts where it is then.",
        (working.id for working in kept if working.trip.date),
    )
    return kept


def _time_passes(working: Working, km: Callable[[list[str]], float]) -> None:
    """At a steady speed, which is near enough to tell where the train is at midnight."""
    for first, last in pairwise(at for at, known in enumerate(working.published) if known):
        way, leaves = working.stations[first : last + 1], working.departure[first]
        for at in range(first + 1, last):
            share = km(way[: at - first + 1]) / km(way)
            time = leaves + round(share * (working.arrival[last] - leaves))
            working.arrival[at] = working.departure[at] = time


def _first_call(working: Working, km: Callable[[list[str]], float]) -> int | None:
    """The first that is left after midnight, or the one before if that run is mostly still ahead.

    Such a run is taken to leave at 00:00, so only if it is long or else the train would be lost.
    """
    last = len(working.stations) - 1
    first = next((at for at in range(last) if working.departure[at] >= 0), last)
    ahead, length = working.arrival[first], km(working.stations[first - 1 : first + 1])
    worth = ahead >= max(_LONG_UNSEEN * (first < last), -working.departure[first - 1])
    if worth and not is_too_fast(length, ahead):
        return first - 1
    return first if first < last else None
