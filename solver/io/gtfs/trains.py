"""Trains in the making: each trip laid over the sections, once for every time that it runs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from solver.io.gtfs import limits
from solver.io.gtfs.findings import Findings
from solver.io.gtfs.schedule import GtfsTrip
from solver.io.gtfs.stop_times import StopTime, TimedTrip
from solver.io.gtfs.topology import Topology
from solver.model.clock import LAST_HOUR, short_clock
from solver.model.errors import InputError
from solver.model.network import Call, Train
from solver.model.network.feed import FeedStop, FeedTrip

_READABLE_ID = 12


@dataclass(eq=False)
class Working:
    """The lists have an entry a call. `visits` has `None` where the feed has no row.

    The times of calls that are not `published` are set by `place_passes`.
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

    def train(self) -> Train:
        arrivals, departures = [None, *self.arrival[1:]], [*self.departure[:-1], None]
        calls = tuple(map(Call, self.stations, arrivals, departures, self.stops))
        following = None if self.next is None else self.next.id
        return Train(self.id, self.line, self.trip.route.category, calls, following)

    def feed_trip(self) -> FeedTrip:
        stops = {
            at: FeedStop(row.stop_id, row.sequence) for at, row in enumerate(self.visits) if row
        }
        start = self.departure[0] if self.trip.starts else None
        return FeedTrip(self.trip.id, self.trip.route.id, stops, start)


def make_workings(
    journeys: list[TimedTrip], topology: Topology, window: range, findings: Findings
) -> list[Working]:
    """In order of departure."""
    workings, calls = [], 0
    for journey in _distinct(journeys, findings):
        if topology.is_bus(journey):
            cause = "Trips that seem to be buses: slow, and across country between two lines."
            findings.add("dropped", cause, [journey.trip.id])
            continue
        for working in _each_time(_laid_out(journey, topology)):
            if working.arrival[-1] >= (LAST_HOUR + 1) * 3600:
                cause = f"Trips that run until after {LAST_HOUR}:59."
                findings.add("dropped", cause, [journey.trip.id])
            elif working.departure[0] < window.stop and working.arrival[-1] >= window.start:
                workings.append(working)
                calls += len(working.stations)
                _check_calls(calls)
    workings.sort(key=lambda working: (working.departure[0], working.id))
    _number(workings)
    findings.add(
        "assumed",
        "Trips in frequencies.txt run exactly at their headway, from the start of each period.",
        (working.trip.id for working in workings if working.trip.starts),
    )
    return workings


def _distinct(journeys: list[TimedTrip], findings: Findings) -> Iterator[TimedTrip]:
    """Calendars that overlap by mistake list a train twice. Portions differ in some way."""
    seen = set()
    for trip, visits in journeys:
        calls = tuple((visit.stop_id, visit.arrival, visit.departure) for visit in visits)
        key = (trip.route.id, trip.number, trip.starts, calls)
        if key in seen:
            findings.add(
                "dropped", "Trips that repeat another in route, stops and times.", [trip.id]
            )
        else:
            seen.add(key)
            yield TimedTrip(trip, visits)


def _laid_out(journey: TimedTrip, topology: Topology) -> Working:
    trip, listed = journey
    stations, visits = [listed[0].station], list[StopTime | None](listed[:1])
    for here, there in pairwise(listed):
        way = topology.way(trip.route.mode, here.station, there.station)
        stations += way[1:]
        visits += [*[None] * (len(way) - 2), there]
    return Working(
        id=trip.id,
        trip=trip,
        stations=stations,
        visits=visits,
        published=[visit is not None and visit.arrival is not None for visit in visits],
        stops=[True, *(visit is not None and visit.stops for visit in visits[1:-1]), True],
        arrival=[(visit and visit.arrival) or 0 for visit in visits],
        departure=[(visit and visit.departure) or 0 for visit in visits],
        line=trip.route.name,
    )


def _each_time(model: Working) -> Iterator[Working]:
    if not model.trip.starts:
        yield model
    for start in sorted({start for period in model.trip.starts for start in period}):
        shift = start - model.departure[0]
        yield replace(
            model,
            id=f"{model.id}@{short_clock(start)}",
            arrival=[time + shift for time in model.arrival],
            departure=[time + shift for time in model.departure],
        )


def _check_calls(calls: int) -> None:
    if calls > limits.MAX_CALLS:
        raise InputError(
            f"the day has more than the limit of {limits.MAX_CALLS:,} calls; "
            "choose some routes or agencies, or a time window"
        )


def _number(workings: list[Working]) -> None:
    """Where the feed's ids are too long for a diagram, its train numbers stand in for them."""
    wordy = any(len(working.trip.id) > _READABLE_ID for working in workings)
    numbered = wordy and all(working.trip.number for working in workings)
    taken: set[str] = set()
    for working in workings:
        name = working.trip.number if numbered and not working.trip.starts else working.id
        # A number that is used by many trains is a brand, such as "IC".
        free = (at for at in (name, f"{name}b", f"{name}c", working.id) if at not in taken)
        working.id = next(free, working.id)
        while working.id in taken:
            working.id += "'"
        taken.add(working.id)
