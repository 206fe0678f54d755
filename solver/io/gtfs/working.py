"""A train in the making: a trip laid over the sections."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from solver.io.gtfs.schedule import GtfsTrip
from solver.io.gtfs.stop_times import StopTime
from solver.model.network import Call, Train
from solver.model.network.feed import FeedStop, FeedTrip


class Twin(NamedTuple):
    """A further trip that a train stands for. `visits` has an entry for each call of that train."""

    trip: GtfsTrip
    start: int | None
    visits: list[StopTime | None]


class Wait(NamedTuple):
    """For a feeder. If they are `coupled`, it brings the train or a portion of it."""

    feeder: "Working"
    station: str
    seconds: int
    coupled: bool


@dataclass(eq=False)
class Working:
    """The lists have an entry a call. `visits` has `None` where the feed has no row.

    The times of calls that are not `published` are set by `place_passes`. `start` is the start
    time in `frequencies.txt`. A train has `begun` if it left before midnight, and then `came_from`
    a station that it no longer lists. A portion `splits` from another train at its first call, or
    `joins` one at its last.
    """

    id: str
    trip: GtfsTrip
    stations: list[str]
    visits: list[StopTime | None]
    published: list[bool]
    stops: list[bool]
    arrival: list[int]
    departure: list[int]
    line: str
    next: "Working | None" = None
    start: int | None = None
    twins: tuple[Twin, ...] = ()
    waits: tuple[Wait, ...] = field(default=(), repr=False)
    begun: bool = False
    came_from: str = ""
    splits: bool = False
    joins: bool = False

    def part(self, first: int, last: int) -> "Working":
        """From one call to another."""
        kept = slice(first, last + 1)
        twins = (twin._replace(visits=twin.visits[kept]) for twin in self.twins)
        return replace(
            self,
            stations=self.stations[kept],
            visits=self.visits[kept],
            published=self.published[kept],
            stops=self.stops[kept],
            arrival=self.arrival[kept],
            departure=self.departure[kept],
            twins=tuple(twin for twin in twins if any(twin.visits[1:])),
        )

    def train(self) -> Train:
        arrivals, departures = [None, *self.arrival[1:]], [*self.departure[:-1], None]
        calls = tuple(map(Call, self.stations, arrivals, departures, self.stops))
        following = None if self.next is None else self.next.id
        return Train(self.id, self.line, self.trip.route.category, calls, following)

    def feed_trips(self) -> list[FeedTrip]:
        """Its own trip, and then its twins."""
        return [
            FeedTrip(
                trip.id,
                trip.route.id,
                {at: FeedStop(row.stop_id, row.sequence) for at, row in enumerate(visits) if row},
                start,
                trip.date,
                self.begun,
            )
            for trip, start, visits in (Twin(self.trip, self.start, self.visits), *self.twins)
        ]
