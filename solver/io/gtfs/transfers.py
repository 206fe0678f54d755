"""`transfers.txt`: which trips one vehicle works in turn, and which trains wait for others."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from solver.io.gtfs.findings import Findings
from solver.io.gtfs.tables import Tables, number
from solver.io.gtfs.working import Wait, Working
from solver.io.networks.connections import DEFAULT_MAX_WAIT, NO_LIMIT
from solver.model.errors import InputError
from solver.model.network import Train
from solver.model.network.connection import Connection
from solver.model.network.connection_consistency import connection_name, connection_problems

TIMED, IN_SEAT, SAME_VEHICLE = "1", "4", "5"
_COLUMNS = (
    "transfer_type from_stop_id? from_route_id? from_trip_id? "
    "to_stop_id? to_route_id? to_trip_id? min_transfer_time?"
)
_USUAL_TRANSFER, _LONGEST_TIMED, _LONGEST_NAMED = 120, 900, 12 * 3600
Carriers = Mapping[Working, list[Working]]
"""For each whole trip, the trains that carry it."""


class Side(NamedTuple):
    """What is left empty fits any."""

    stop: str
    route: str
    trip: str


class Transfer(NamedTuple):
    kind: str
    origin: Side
    destination: Side
    seconds: int


class _Stop(NamedTuple):
    time: int
    trip: Working
    at: int


def read_transfers(tables: Tables, findings: Findings) -> list[Transfer]:
    """The other kinds only advise journey planners."""
    try:
        rows = tables.rows("transfers", _COLUMNS, (TIMED, IN_SEAT, SAME_VEHICLE))
    except InputError as error:
        findings.add("dropped", "Transfers that cannot be read.", error.problems)
        return []
    return [
        Transfer(kind, Side(*ends[:3]), Side(*ends[3:]), _transfer_time(seconds))
        for kind, *ends, seconds in dict.fromkeys(rows)
    ]


def _transfer_time(text: str) -> int:
    return _USUAL_TRANSFER if (seconds := number(text)) is None else max(int(seconds), 0)


def same_vehicle(
    transfers: Sequence[Transfer], trips: Iterable[Working]
) -> Iterator[tuple[Working, Working, Transfer]]:
    """The second trip may be the next day's."""
    by_id = defaultdict(list)
    for trip in sorted(trips, key=lambda trip: trip.departure[0]):
        by_id[trip.trip.id].append(trip)
    for transfer in (at for at in transfers if at.kind != TIMED):
        for one in by_id.get(transfer.origin.trip, ()):
            later = (
                other
                for other in by_id.get(transfer.destination.trip, ())
                if one.arrival[-1] <= other.arrival[-1] or one.departure[0] <= other.departure[0]
            )
            other = next((at for at in later if at is not one), None)
            if other and other.departure[0] - one.arrival[-1] <= _LONGEST_NAMED:
                yield one, other, transfer


def wait_for(
    carriers: Carriers, feeder: Working, waiting: Working, station: str, wait: tuple[int, bool]
) -> bool:
    """Makes the train that carries one trip wait at a station for that of another."""
    brings = next((at for at in carriers[feeder][::-1] if station in at.stations[1:]), None)
    takes = next((at for at in carriers[waiting] if station in at.stations[:-1]), None)
    if brings is None or takes is None or brings is takes:
        return False
    takes.waits += (Wait(brings, station, *wait),)
    return True


def time_transfers(transfers: Sequence[Transfer], carriers: Carriers, findings: Findings) -> None:
    """Unless a row names both trips, a feeder is met by the first train to each next stop."""
    timed = [at for at in transfers if at.kind == TIMED]
    arrivals, departures = _stops(timed, carriers)
    for _, origin, destination, seconds in timed:
        onward, named = departures.get(destination, []), origin.trip and destination.trip
        for time, feeder, at in arrivals.get(origin, ()):
            # Nobody changes to go back, or to a later train over the feeder's own stops.
            station, served = feeder.stations[at], {_next_stop(feeder, at)}
            since = bisect_left(onward, time if named else time + seconds, key=_time)
            until = time + (_LONGEST_NAMED if named else _LONGEST_TIMED)
            for _, waiting, call in onward[since : bisect_right(onward, until, key=_time)]:
                towards = _next_stop(waiting, call)
                back = waiting.stations[call + 1] == feeder.stations[at - 1]
                if waiting.stations[call] != station:
                    cause = "Timed transfers between two different stations."
                    ends = f"{origin.stop} → {destination.stop}"
                    findings.add(
                        "dropped", cause, [ends] if origin.stop and destination.stop else []
                    )
                elif named or not (back or towards in served):
                    served.add(towards)
                    wait_for(carriers, feeder, waiting, station, (seconds, False))


def _next_stop(trip: Working, call: int) -> str | None:
    later = range(call + 1, len(trip.stations))
    return next((trip.stations[at] for at in later if trip.stops[at]), None)


def _time(stop: _Stop) -> int:
    return stop.time


def _stops(
    transfers: Sequence[Transfer], trips: Iterable[Working]
) -> tuple[dict[Side, list[_Stop]], dict[Side, list[_Stop]]]:
    """The arrivals that fit each origin and the departures that fit each destination, in order."""
    arrivals: dict[Side, list[_Stop]] = {at.origin: [] for at in transfers if any(at.origin)}
    departures: dict[Side, list[_Stop]] = {at.destination: [] for at in transfers}
    stops = {side.stop for side in (*arrivals, *departures)}
    for trip in trips if transfers else ():
        route, last = trip.trip.route.id, len(trip.stations) - 1
        for at, visit in enumerate(trip.visits):
            if visit is None or not trip.stops[at] or not trip.published[at]:
                continue
            for side in (
                Side(stop, *rest)
                for stop in stops & {visit.stop_id, visit.station, ""}
                for rest in ((route, trip.trip.id), ("", trip.trip.id), (route, ""), ("", ""))
            ):
                if at > 0 and side in arrivals:
                    arrivals[side].append(_Stop(trip.arrival[at], trip, at))
                if at < last and side in departures:
                    departures[side].append(_Stop(trip.departure[at], trip, at))
    for found in (*arrivals.values(), *departures.values()):
        found.sort(key=_time)
    return arrivals, departures


def connections(
    workings: list[Working], trains: Mapping[str, Train], findings: Findings
) -> tuple[Connection, ...]:
    """None asks for more time than the timetable leaves."""
    found: dict[str, Connection] = {}
    present = set(workings)
    for working in workings:
        for feeder, station, seconds, coupled in sorted(working.waits, key=lambda at: not at[3]):
            arrivals = (
                at for at in range(1, len(feeder.stations)) if feeder.stations[at] == station
            )
            arrives = max((feeder.arrival[at] for at in arrivals), default=None)
            if feeder not in present or arrives is None or station not in working.stations:
                continue
            gap = working.departure[working.stations.index(station)] - arrives
            wait = NO_LIMIT if coupled else DEFAULT_MAX_WAIT
            ends = feeder.id, working.id, station
            link = Connection(*ends, min(seconds, max(gap, 0)), station, NO_LIMIT, wait, coupled)
            if any(connection_problems([link], trains)):
                cause = (
                    "Connections that the timetable does not keep, or at a station called twice."
                )
                findings.add("dropped", cause, [connection_name(link)])
            else:
                found.setdefault(connection_name(link), link)
    findings.add(
        "assumed",
        f"Timed transfers are connections, which are waited for up to {DEFAULT_MAX_WAIT} s in a "
        "plan with blocking times.",
        (name for name, link in found.items() if not link.coupled),
    )
    return tuple(found.values())
