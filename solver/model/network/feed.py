"""The ids that an imported network had in its GTFS feed, for exports that refer back to it."""

import datetime
from collections.abc import Mapping
from typing import NamedTuple


class FeedStop(NamedTuple):
    stop_id: str
    stop_sequence: int


class FeedTrip(NamedTuple):
    """`stops` is keyed by a call's index in its train, and lacks the calls that were inferred.

    `start_time` tells apart the trains of one trip in `frequencies.txt`. A trip of an earlier
    day has its own `start_date`, and has `begun` if its train is only the part after midnight.
    """

    trip_id: str
    route_id: str
    stops: Mapping[int, FeedStop]
    start_time: int | None = None
    start_date: datetime.date | None = None
    begun: bool = False


class FeedService(NamedTuple):
    """When a trip runs. `days` has an x for each such day from `first` on, and else a dot."""

    service_id: str
    first: datetime.date
    days: str
    exact_times: bool = False  # as in `frequencies.txt`

    def runs_on(self, date: datetime.date) -> bool:
        return 0 <= (day := (date - self.first).days) < len(self.days) and self.days[day] == "x"


class Feed(NamedTuple):
    """`trips` is keyed by train. `timezone` is the agency's, such as `Europe/Amsterdam`.

    `twins` has the further trips that a train stands for, over some or all of its way.
    `services` is keyed by trip id.
    """

    date: datetime.date
    timezone: str
    trips: Mapping[str, FeedTrip]
    twins: tuple[tuple[str, FeedTrip], ...] = ()
    services: Mapping[str, FeedService] = {}
