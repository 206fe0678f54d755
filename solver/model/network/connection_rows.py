"""Where a connection lies in the timetable."""

from typing import NamedTuple

from solver.model.network.connection import Connection
from solver.model.network.network import Network


class Transfer(NamedTuple):
    """Rows of `network.calls`: the feeder at its two stations, and the waiting train."""

    measured: int
    arrives: int
    leaves: int


def transfer_rows(network: Network, connection: Connection) -> Transfer:
    return Transfer(
        _calls_at(network, connection.feeder, connection.measured_at)[-1],
        _calls_at(network, connection.feeder, connection.station)[-1],
        _calls_at(network, connection.waiting, connection.station)[0],
    )


def _calls_at(network: Network, train: str, station: str) -> list[int]:
    first = network.calls.first.item(network.calls.train_ids.index(train))
    calls = enumerate(network.trains[train].calls, start=first)
    return [row for row, call in calls if call.station == station]
