"""Which planned connections passengers make, and why they miss the others."""

from dataclasses import dataclass

from solver.checking.movements import Movements
from solver.model.network import Network
from solver.model.network.connection import Connection
from solver.model.network.connection_rows import Transfer, transfer_rows
from solver.model.plan import Plan


@dataclass(frozen=True)
class ConnectionOutcome:
    """It is `kept` if passengers have time to change, whether or not the train had to wait."""

    connection: Connection
    kept: bool
    reason: str


def list_connections(network: Network, plan: Plan) -> tuple[ConnectionOutcome, ...]:
    """What becomes of each of the network's connections, in the network's order.

    Args:
        network: The railway and its planned timetable.
        plan: A plan for that network.
    """
    if not network.connections:
        return ()
    moves = Movements(network, network.rules, plan)
    return tuple(_outcome(moves, connection) for connection in network.connections)


def _outcome(moves: Movements, connection: Connection) -> ConnectionOutcome:
    at, actual = transfer_rows(moves.network, connection), moves.actual
    for row, made in ((at.arrives, moves.arrives), (at.leaves, moves.departs)):
        if not made[row] or actual.skipped[row]:
            reason = f"train {moves.train(row)} does not call at {connection.station}"
            return ConnectionOutcome(connection, False, reason)
    ready = actual.arrival.item(at.arrives) + connection.transfer_time
    spare = actual.departure.item(at.leaves) - ready
    wait = ready - moves.planned.departure.item(at.leaves)
    excuse = _beyond_a_threshold(moves, connection, at, wait)
    if spare < 0:
        otherwise = "trains wait for their feeders only at micro level"
        return ConnectionOutcome(connection, False, f"missed by {-spare} s: {excuse or otherwise}")
    if excuse:
        reason = f"{spare} s to spare, though it is no longer waited for: {excuse}"
    elif wait > 0 and not spare:
        reason = f"train {connection.waiting} waits {wait} s"
    else:
        reason = f"{spare} s to spare"
    return ConnectionOutcome(connection, True, reason)


def _beyond_a_threshold(
    moves: Movements, connection: Connection, at: Transfer, wait: int
) -> str | None:
    delays = moves.departure_delay if moves.is_first[at.measured] else moves.arrival_delay
    if (delay := delays.item(at.measured)) > connection.max_feeder_delay:
        return (
            f"train {connection.feeder} is {delay} s late at {connection.measured_at}, "
            f"and the limit is {connection.max_feeder_delay} s"
        )
    if wait > connection.max_wait:
        return (
            f"it takes a wait of {wait} s by train {connection.waiting}, "
            f"and the limit is {connection.max_wait} s"
        )
    return None
