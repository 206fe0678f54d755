"""Finds the trains and calls that a feed's ids stand for."""

import datetime
from collections import defaultdict
from contextlib import suppress
from typing import Any, NamedTuple

from solver.io.exports.trips import day_zero, trip_ids, zone_of
from solver.model.clock import parse_clock
from solver.model.network import Call, Network

DAY = datetime.timedelta(days=1)
_AFTER_THE_LAST_TRAIN = 2 * 3600


class TripStop(NamedTuple):
    """A stop of the feed is the call `place` of `train`. A twin's shares that with another trip."""

    sequence: int
    stop_id: str
    train: str
    place: int
    call: Call
    is_twin: bool


class FeedTripStops(NamedTuple):
    """`days` counts from the network's service day to the trip's own, which may be earlier."""

    route_id: str
    start_time: int
    days: int
    stops: list[TripStop]


class TripIndex:
    def __init__(self, network: Network) -> None:
        self._network, feed = network, network.feed
        trips: dict[tuple[str, int | None, int], FeedTripStops] = {}
        self.stations = {station: station for station in network.stations}
        for train, ids in trip_ids(network):
            calls = network.trains[train].calls
            days = (ids.start_date - feed.date).days if feed and ids.start_date else 0
            is_twin = bool(feed and feed.trips.get(train, ids) is not ids)
            start = calls[min(ids.stops, default=0)].departure or 0
            start = start if ids.start_time is None else ids.start_time
            key, new = (ids.trip_id, ids.start_time, days), (ids.route_id, start, days)
            stops = trips.setdefault(key, FeedTripStops(*new, [])).stops
            for place, (stop_id, sequence) in ids.stops.items():
                stops.append(TripStop(sequence, stop_id, train, place, calls[place], is_twin))
                self.stations[stop_id] = calls[place].station
        self._by_id, self._by_start = defaultdict(list), defaultdict(list)
        for (trip_id, _, _), trip in trips.items():
            trip.stops.sort(key=lambda stop: (stop.sequence, stop.call.arrival is None))
            if trip.stops:
                self._by_id[trip_id].append(trip)
                self._by_start[trip.route_id, trip.start_time].append(trip)

    @classmethod
    def of(cls, network: Network) -> "TripIndex":
        if __name__ not in network.derived:
            network.derived[__name__] = cls(network)
        index: TripIndex = network.derived[__name__]
        return index

    def service_day(self, stamp: int) -> datetime.date:
        """The day to which a moment belongs. The small hours may still be the day before's."""
        network, calls = self._network, self._network.calls
        today = datetime.datetime.fromtimestamp(stamp, zone_of(network)).date()
        if network.feed and network.feed.date == today:
            return today
        late = stamp - day_zero(network, today - DAY)
        has_begun = stamp - day_zero(network, today) >= calls.departure[calls.first[:-1]].min()
        is_imported = network.feed and network.feed.date == today - DAY
        goes_on = late <= calls.arrival.max() + _AFTER_THE_LAST_TRAIN
        return today - DAY if goes_on and (is_imported or not has_begun) else today

    def trip(self, descriptor: Any, day: datetime.date, clock: int) -> FeedTripStops | str:
        """The trip that a message names, or else why there is none."""
        start = None
        with suppress(ValueError):
            start = parse_clock(str(descriptor.start_time))
        found = self._by_id.get(descriptor.trip_id)
        if not descriptor.trip_id and start is not None:
            found = self._by_start.get((descriptor.route_id, start))
            if found and len(found) > 1:
                return "several trains of its route start then"
        if not found:
            return "not in the timetable"
        if descriptor.start_date:
            found = [at for at in found if f"{day + at.days * DAY:%Y%m%d}" == descriptor.start_date]
        if start is not None and len({at.start_time for at in found if not at.days}) > 1:
            found = [at for at in found if at.start_time == start]
        if not found:
            return "of another day or start time"
        return min(found, key=lambda trip: _distance(trip, clock))


def _distance(trip: FeedTripStops, clock: int) -> int:
    first, last = trip.stops[0].call, trip.stops[-1].call
    return max((first.departure or 0) - clock, clock - (last.arrival or 0))
