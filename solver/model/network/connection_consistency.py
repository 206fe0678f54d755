"""What must hold between a connection and the planned timetable."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

from solver.model.network.connection import Connection

if TYPE_CHECKING:
    from solver.model.network.network import Train


def connection_name(connection: Connection) -> str:
    return f"{connection.feeder} to {connection.waiting} at {connection.station}"


def connection_problems(
    connections: Iterable[Connection], trains: Mapping[str, Train]
) -> Iterator[str]:
    seen = set()
    for connection in connections:
        name = connection_name(connection)
        problems = ["is listed twice; remove one"] if name in seen else _check(connection, trains)
        yield from (f"connections, {name}: {problem}" for problem in problems)
        seen.add(name)


def _check(connection: Connection, trains: Mapping[str, Train]) -> list[str]:
    problems = [
        f"{field} is {value}; use 0 or more"
        for field in ("transfer_time", "max_feeder_delay", "max_wait")
        if (value := getattr(connection, field)) < 0
    ]
    ends = (connection.feeder, connection.waiting)
    if unknown := [train for train in ends if train not in trains]:
        return problems + [f"train {train!r} is unknown; correct it" for train in unknown]
    if connection.feeder == connection.waiting:
        return [*problems, "joins a train to itself; name two trains"]
    return [*problems, *_timetable_problems(connection, *(trains[train] for train in ends))]


def _timetable_problems(connection: Connection, feeder: Train, waiting: Train) -> Iterator[str]:
    station = connection.station
    arrivals = {
        index: call.arrival
        for index, call in enumerate(feeder.calls)
        if call.station == station and call.stop and call.arrival is not None
    }
    departures = [
        call.departure
        for call in waiting.calls
        if call.station == station and call.stop and call.departure is not None
    ]
    if not arrivals:
        yield f"{feeder.id} does not arrive and stop at {station}; correct the feeder or station"
    if not departures:
        yield f"{waiting.id} does not stop at and leave {station}; correct the train or station"
    if not arrivals or not departures:
        return
    if (gap := min(departures) - max(arrivals.values())) < 0:
        yield f"{waiting.id} leaves before {feeder.id} arrives; swap them, or remove the connection"
    elif gap < connection.transfer_time:
        yield (
            f"the timetable leaves {gap} s for a transfer of {connection.transfer_time} s; "
            "shorten transfer_time, or remove the connection"
        )
    way = [call.station for call in feeder.calls[: max(arrivals) + 1]]
    if connection.measured_at not in way:
        yield (
            f"measured_at {connection.measured_at!r} is not on the way of {feeder.id} up to "
            f"{station}; use one of {', '.join(way)}"
        )
