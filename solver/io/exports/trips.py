"""A plan in the terms of a GTFS feed: trips, their stops, and a service day."""

import datetime
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from solver.io.exports.checked_plan import CheckedPlan
from solver.model.clock import format_clock
from solver.model.errors import InputError
from solver.model.network import Call, Network, Train
from solver.model.network.feed import FeedStop, FeedTrip
from solver.model.plan import PlanCall

Message = dict[str, Any]
"""The fields of a protocol buffer."""


class ServiceDay(NamedTuple):
    """`zero` is the Unix time from which the day's clock times count."""

    date: datetime.date
    zero: int


class RealtimeStop(NamedTuple):
    ids: FeedStop
    planned: Call
    new: PlanCall

    @property
    def served(self) -> bool:
        return not self.new.skipped and (self.new.arrival, self.new.departure) != (None, None)


class RealtimeTrip(NamedTuple):
    """Mostly one train; several where a user has cut it into parts."""

    descriptor: Message
    trains: tuple[str, ...]
    stops: list[RealtimeStop]
    cancelled: bool


def service_day(subject: CheckedPlan) -> ServiceDay:
    """GTFS counts from noon less twelve hours, which is not midnight when the clocks change."""
    feed = subject.network.feed
    date = subject.date or (feed.date if feed else datetime.date.today())
    if not 1971 <= date.year <= 2999:
        raise InputError(f"the date {date} is out of range; use one from 1971 to 2999")
    noon = datetime.datetime.combine(date, datetime.time(12), _zone(feed.timezone if feed else ""))
    return ServiceDay(date, round(noon.timestamp()) - 12 * 3600)


def _zone(name: str) -> ZoneInfo | None:
    """`None` stands for this computer's own."""
    try:
        return ZoneInfo(name) if name else None
    except (KeyError, OSError, ValueError):
        raise InputError(
            f"gtfs_feed, timezone: {name!r} is unknown; use one such as Europe/Amsterdam"
        ) from None


def trip_ids(network: Network) -> Mapping[str, FeedTrip]:
    """By train. One that the feed never had is left out, as no reader could match it."""
    if network.feed and network.feed.trips:
        return {key: ids for key, ids in network.feed.trips.items() if key in network.trains}
    return {key: _own_ids(train) for key, train in network.trains.items()}


def _own_ids(train: Train) -> FeedTrip:
    stops = {at: FeedStop(call.station, at + 1) for at, call in enumerate(train.calls) if call.stop}
    return FeedTrip(train.id, train.line, stops)


def descriptor(ids: FeedTrip, day: ServiceDay) -> Message:
    return {
        "trip_id": ids.trip_id,
        "route_id": ids.route_id or None,
        "start_date": f"{day.date:%Y%m%d}",
        "start_time": None if ids.start_time is None else format_clock(ids.start_time),
    }


def list_trips(
    subject: CheckedPlan, ids: Mapping[str, FeedTrip], day: ServiceDay
) -> list[RealtimeTrip]:
    parts = defaultdict(list)
    for train, trip in ids.items():
        parts[trip.trip_id, trip.start_time].append(train)
    return [_trip(subject, ids, trains, day) for trains in parts.values()]


def _trip(
    subject: CheckedPlan, ids: Mapping[str, FeedTrip], trains: list[str], day: ServiceDay
) -> RealtimeTrip:
    planned, new = subject.network.trains, subject.plan.trains
    stops: dict[int, RealtimeStop] = {}
    for train in sorted(trains, key=lambda train: planned[train].calls[0].departure or 0):
        for index, at in ids[train].stops.items():
            stop = RealtimeStop(at, planned[train].calls[index], new[train][index])
            before = stops.get(at.stop_sequence)
            stops[at.stop_sequence] = _joined(before, stop) if before else stop
    cancelled = all(call.departure is None for train in trains for call in new[train])
    in_order = [stops[sequence] for sequence in sorted(stops)]
    return RealtimeTrip(descriptor(ids[trains[0]], day), tuple(trains), in_order, cancelled)


def _joined(end: RealtimeStop, start: RealtimeStop) -> RealtimeStop:
    """The stop at which one train of a trip ends and the next one starts."""
    planned = end.planned._replace(departure=start.planned.departure)
    return RealtimeStop(end.ids, planned, end.new._replace(departure=start.new.departure))
