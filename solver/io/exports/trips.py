"""A plan in the terms of a GTFS feed: trips, their stops, and a service day."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise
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
Ids = Sequence[tuple[str, FeedTrip]]
"""Trains with their trips. A train may stand for several, and several may make up one."""


class ServiceDay(NamedTuple):
    """`zero` is the Unix time from which the day's clock times count.

    The export is `moved` by so many days from the one that was imported.
    """

    date: datetime.date
    zero: int
    moved: datetime.timedelta


class RealtimeStop(NamedTuple):
    """`calls` has the train and the place of each that it stands for.

    It is `cut_off` if no train runs through to it from the stop before.
    """

    ids: FeedStop
    planned: Call
    new: PlanCall
    calls: tuple[tuple[str, int], ...]
    cut_off: bool

    @property
    def served(self) -> bool:
        return not self.new.skipped and (self.new.arrival, self.new.departure) != (None, None)


class RealtimeTrip(NamedTuple):
    """Mostly one train; several for a portion, or where a user has cut it into parts.

    It `is_timed` unless it only keeps a headway.
    """

    key: str
    descriptor: Message
    trains: tuple[str, ...]
    stops: list[RealtimeStop]
    cancelled: bool
    is_timed: bool


def service_day(subject: CheckedPlan) -> ServiceDay:
    feed = subject.network.feed
    date = subject.date or (feed.date if feed else datetime.date.today())
    if not 1971 <= date.year <= 2999:
        raise InputError(f"the date {date} is out of range; use one from 1971 to 2999")
    return ServiceDay(date, day_zero(subject.network, date), date - (feed.date if feed else date))


def day_zero(network: Network, date: datetime.date) -> int:
    """GTFS counts from noon less twelve hours, which is not midnight when the clocks change."""
    noon = datetime.datetime.combine(date, datetime.time(12), zone_of(network))
    return round(noon.timestamp()) - 12 * 3600


def zone_of(network: Network) -> ZoneInfo | None:
    """`None` stands for this computer's own."""
    name = network.feed.timezone if network.feed else ""
    try:
        return ZoneInfo(name) if name else None
    except (KeyError, OSError, ValueError):
        raise InputError(
            f"gtfs_feed, timezone: {name!r} is unknown; use one such as Europe/Amsterdam"
        ) from None


def trip_ids(network: Network) -> Ids:
    """A train that the feed never had is left out, as no reader could match it."""
    if network.feed and network.feed.trips:
        known = (*network.feed.trips.items(), *network.feed.twins)
        return [(key, ids) for key, ids in known if key in network.trains]
    return [(key, _own_ids(train)) for key, train in network.trains.items()]


def _own_ids(train: Train) -> FeedTrip:
    stops = {at: FeedStop(call.station, at + 1) for at, call in enumerate(train.calls) if call.stop}
    return FeedTrip(train.id, train.line, stops)


def descriptor(ids: FeedTrip, day: ServiceDay) -> Message:
    return {
        "trip_id": ids.trip_id,
        "route_id": ids.route_id or None,
        "start_date": f"{ids.start_date + day.moved if ids.start_date else day.date:%Y%m%d}",
        "start_time": None if ids.start_time is None else format_clock(ids.start_time),
    }


def list_trips(subject: CheckedPlan, ids: Ids, day: ServiceDay) -> list[RealtimeTrip]:
    parts = defaultdict(list)
    for train, trip in ids:
        parts[trip.trip_id, trip.start_time, trip.start_date].append((train, trip))
    trips, named = [], Counter[str]()
    for own in parts.values():
        named[train := own[0][0]] += 1
        key = train if named[train] == 1 else f"{train}+{named[train]}"
        trips.append(_trip(subject, own, key, day))
    return trips


def refuse_other_days(network: Network, trips: Sequence[RealtimeTrip], day: ServiceDay) -> None:
    """Readers ignore an update for a trip that does not run. Older imports kept no calendar."""
    if not (day.moved and network.feed):
        return
    for trip in trips:
        trip_id, start = trip.descriptor["trip_id"], trip.descriptor["start_date"]
        service = network.feed.services.get(trip_id)
        if service and not service.runs_on(datetime.date.fromisoformat(start)):
            raise InputError(
                f"trip {trip_id} does not run on {day.date}; use {network.feed.date}, "
                "or import the feed for that date and solve again"
            )


def _trip(subject: CheckedPlan, parts: Ids, key: str, day: ServiceDay) -> RealtimeTrip:
    planned, new, feed = subject.network.trains, subject.plan.trains, subject.network.feed
    stops: dict[int, RealtimeStop] = {}
    for train, ids in sorted(parts, key=lambda part: _sequences(part[1])):
        is_twin = feed and ids.stops and feed.trips.get(train, ids) is not ids
        first, last = (min(ids.stops), max(ids.stops)) if is_twin else (0, len(new[train]) - 1)
        for previous, index in pairwise([first, *sorted(ids.stops)]):
            # The train may come from further away than its twin, and go further.
            lacks: dict[str, Any] = {"arrival": None} if index == first and not ids.begun else {}
            lacks |= {"departure": None} if index == last else {}
            stop = RealtimeStop(
                ids.stops[index],
                planned[train].calls[index]._replace(**lacks),
                new[train][index]._replace(**lacks),
                ((train, index),),
                cut_off=any(call.departure is None for call in new[train][previous:index]),
            )
            before = stops.get(sequence := stop.ids.stop_sequence)
            stops[sequence] = _joined(before, stop) if before else stop
    own, trains = parts[0][1], tuple(train for train, _ in parts)
    in_order = _up_to_the_cut([stops[sequence] for sequence in sorted(stops)], own.begun)
    runs = any(stop.served for stop in in_order) if stops else new[trains[0]][0].departure
    service = feed and feed.services.get(own.trip_id)
    is_timed = own.start_time is None or bool(service and service.exact_times)
    return RealtimeTrip(
        key, descriptor(own, day), trains, in_order, not (runs or own.begun), is_timed
    )


def _up_to_the_cut(stops: list[RealtimeStop], has_begun: bool) -> list[RealtimeStop]:
    """A trip keeps the first stretch that can be ridden. A reader would ride through any gap."""
    part = list(accumulate(stop.cut_off for stop in stops))
    served = Counter(own for own, stop in zip(part, stops, strict=True) if stop.served)
    kept = 0 if has_begun else next((own for own, count in served.items() if count > 1), None)
    return [
        stop if own == kept else stop._replace(new=PlanCall(stop.new.station))
        for own, stop in zip(part, stops, strict=True)
    ]


def _sequences(ids: FeedTrip) -> list[int]:
    return sorted(stop.stop_sequence for stop in ids.stops.values())


def _joined(end: RealtimeStop, start: RealtimeStop) -> RealtimeStop:
    """The stop at which one train of a trip ends and the next one starts."""
    planned = end.planned._replace(departure=start.planned.departure)
    new = end.new._replace(departure=start.new.departure)
    return end._replace(planned=planned, new=new, calls=end.calls + start.calls)
