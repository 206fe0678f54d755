"""Each trip's rows of `stop_times.txt`, in order and with times that never run backwards."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import NamedTuple

from solver.io.gtfs.findings import Findings
from solver.io.gtfs.modes import ON_TRACKS
from solver.io.gtfs.places import StationPlace, Stops
from solver.io.gtfs.positions import Timed, check_positions, place_between
from solver.io.gtfs.schedule import GtfsTrip, parse_time
from solver.io.gtfs.tables import Row, Tables, number

_COLUMNS = (
    "trip_id stop_sequence stop_id arrival_time departure_time "
    "pickup_type? drop_off_type? shape_dist_traveled?"
)
_DAY = 24 * 3600


class StopTime(NamedTuple):
    """A row of a trip. It has both times or neither. `distance` is in the feed's own unit."""

    station: str
    stop_id: str
    sequence: int
    arrival: int | None
    departure: int | None
    stops: bool
    distance: float | None


class TimedTrip(NamedTuple):
    trip: GtfsTrip
    visits: list[StopTime]


class _UnusableError(Exception):
    """Its message is the cause, in the words of the report."""


def read_journeys(
    tables: Tables,
    trips: list[GtfsTrip],
    others: list[GtfsTrip],
    findings: Findings,
    on_progress: Callable[[float], None],
) -> tuple[list[TimedTrip], dict[str, StationPlace]]:
    """The usable trips and their stations, by id. Faults of `others` are not reported."""
    stops, unheard = Stops(tables), Findings()
    reports = {trip.id: findings for trip in trips} | {trip.id: unheard for trip in others}
    rows: defaultdict[str, list[Row]] = defaultdict(list)
    for row in tables.rows("stop_times", _COLUMNS, reports, on_progress):
        rows[row[0]].append(row)
    for key, own in rows.items():
        rows[key] = [row for row in own if row[2] in stops]
        if len(rows[key]) < len(own):
            cause = "Calls at stops that are not in stops.txt were left out of these trips."
            reports[key].add("repaired", cause, [key])

    listed = {}
    for trip in (*trips, *others):
        try:
            listed[trip] = _visits(rows.pop(trip.id, []))
        except _UnusableError as cause:
            reports[trip.id].add("dropped", str(cause), [trip.id])
    patterns = {(trip.route, tuple(at.stop_id for at in own)) for trip, own in listed.items()}
    lost = check_positions(stops, map(_timed, listed.values()), findings)
    stations = stops.stations(patterns, findings)
    bus_stops = {stop for stop in stations if stops.is_for_buses(stop)}
    journeys = []
    for trip, visits in listed.items():
        try:
            at_bus_stops = sum(visit.stop_id in bus_stops for visit in visits)
            if trip.route.mode in ON_TRACKS and 2 * at_bus_stops > len(visits):
                raise _UnusableError("Trips that are buses, as most of their stops are bus stops.")
            visits = _repaired(_at_stations(visits, stations), trip.id, reports[trip.id])
            journeys.append(TimedTrip(trip, visits))
        except _UnusableError as cause:
            reports[trip.id].add("dropped", str(cause), [trip.id])
    places = {place.id: place for place in stations.values()}
    place_between(places, lost, (_timed(visits) for _, visits in journeys))
    return journeys, places


def _timed(visits: list[StopTime]) -> list[Timed]:
    return [(visit.station, visit.arrival, visit.departure) for visit in visits]


def _visits(rows: list[Row]) -> list[StopTime]:
    visits: dict[int, StopTime] = {}
    for _, order, stop, arrives, leaves, pickup, drop_off, distance in rows:
        arrival, departure = parse_time(arrives or leaves), parse_time(leaves or arrives)
        if (arrives or leaves) and (arrival is None or departure is None):
            raise _UnusableError("Trips with a time that cannot be read; write HH:MM:SS.")
        if (sequence := number(order)) is None or sequence < 0 or sequence % 1:
            raise _UnusableError("Trips with a stop_sequence that is not a whole number.")
        stops, along = (pickup, drop_off) != ("1", "1"), number(distance) if distance else None
        visit = StopTime(stop, stop, int(sequence), arrival, departure, stops, along)
        if visits.setdefault(visit.sequence, visit) != visit:
            raise _UnusableError("Trips with two different rows for one stop_sequence.")
    return [visits[sequence] for sequence in sorted(visits)]


def _at_stations(visits: list[StopTime], stations: Mapping[str, StationPlace]) -> list[StopTime]:
    """Rows in a row at one station, such as one to arrive and one to depart, become one."""
    merged: list[StopTime] = []
    for visit in visits:
        station = stations[visit.stop_id].id
        if not merged or merged[-1].station != station:
            merged.append(visit if station == visit.station else StopTime(station, *visit[1:]))
            continue
        first = merged[-1]
        merged[-1] = first._replace(
            arrival=visit.arrival if first.arrival is None else first.arrival,
            departure=first.departure if visit.departure is None else visit.departure,
            stops=first.stops or visit.stops,
        )
    return merged


def _repaired(visits: list[StopTime], trip: str, findings: Findings) -> list[StopTime]:
    if len(visits) < 2:
        raise _UnusableError("Trips that call at fewer than two known stations.")
    # Nothing arrives at the first stop or leaves the last, whatever those cells say.
    visits[0] = visits[0]._replace(arrival=visits[0].departure)
    visits[-1] = visits[-1]._replace(departure=visits[-1].arrival)
    repairs = []
    if _runs_backwards(visits):
        visits, before = _past_midnight(visits), visits
        if visits != before:
            repairs.append("Times that start again from 00:00 were continued past 24:00.")
    if _runs_backwards(visits):
        visits = _without_misfits(visits)
        repairs.append("Times that run backwards were replaced, keeping as many others as can be.")
    timed = [index for index, visit in enumerate(visits) if visit.arrival is not None]
    if len({visits[index].station for index in timed}) < 2:
        raise _UnusableError("Trips with usable times at fewer than two stations.")
    if timed[0] > 0 or timed[-1] < len(visits) - 1:
        repairs.append("Trips were cut back to their first and last usable time.")
    for repair in repairs:
        findings.add("repaired", repair, [trip])
    if len(timed) <= timed[-1] - timed[0]:
        findings.add("assumed", "Stops without a time were given one by distance.", [trip])
    return visits[timed[0] : timed[-1] + 1]


def _times(visits: list[StopTime]) -> list[int]:
    return [time for at in visits for time in (at.arrival, at.departure) if time is not None]


def _runs_backwards(visits: list[StopTime]) -> bool:
    return any(later < earlier for earlier, later in pairwise(_times(visits)))


def _with_times(visits: list[StopTime], times: list[int | None]) -> list[StopTime]:
    """`times` stands for `_times(visits)`. A call that keeps one time uses it for both."""
    pairs, changed = zip(times[::2], times[1::2], strict=True), []
    for visit in visits:
        kept = [] if visit.arrival is None else [at for at in next(pairs) if at is not None]
        changed.append(
            visit._replace(arrival=min(kept, default=None), departure=max(kept, default=None))
        )
    return changed


def _past_midnight(visits: list[StopTime]) -> list[StopTime]:
    times = _times(visits)
    for index in range(1, len(times)):
        if times[index] < times[index - 1] - _DAY // 2:
            times[index] += _DAY * round((times[index - 1] - times[index]) / _DAY)
    return visits if times == _times(visits) else _with_times(visits, list(times))


def _without_misfits(visits: list[StopTime]) -> list[StopTime]:
    """Keeps the longest series of times that are in order."""
    times = _times(visits)
    ends: list[int] = []  # by length, where the series with the earliest last time ends
    before: list[int | None] = []
    for index, time in enumerate(times):
        length = bisect_right(ends, time, key=times.__getitem__)
        before.append(ends[length - 1] if length else None)
        ends[length : length + 1] = [index]
    if 2 * len(ends) <= len(times):
        raise _UnusableError("Trips whose times mostly run backwards.")
    kept: list[int | None] = [None] * len(times)
    at: int | None = ends[-1]
    while at is not None:
        kept[at], at = times[at], before[at]
    return _with_times(visits, kept)
