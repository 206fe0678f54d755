"""The connections table as records."""

from collections.abc import Collection

from solver.io.tables import cells
from solver.io.tables.rows import Row, Table
from solver.model.clock import LAST_HOUR
from solver.model.network.connection import Connection
from solver.model.network.connection_consistency import connection_name

DEFAULT_MAX_WAIT = 180
NO_LIMIT = (LAST_HOUR + 1) * 3600
"""As `max_feeder_delay`: longer than any delay can be."""


def read_connections(
    table: Table, stations: Collection[str] | None, trains: Collection[str] | None
) -> dict[Connection, Row]:
    """The connections whose cells are sound, each with its row."""
    connections = {}
    seen: dict[str, Row] = {}
    for row in table:
        if (connection := _connection(row, stations, trains)) is None:
            continue
        if (first := seen.setdefault(connection_name(connection), row)) is row:
            connections[connection] = row
        else:
            row.complain("station", f"row {first.number} has this connection too; remove one")
    return connections


def _connection(
    row: Row, stations: Collection[str] | None, trains: Collection[str] | None
) -> Connection | None:
    known = [row.refers_to(field, trains, "trains") for field in ("feeder", "waiting")]
    known.append(row.refers_to("station", stations, "stations"))
    transfer_time = row.required("transfer_time", cells.whole_number)
    measured_at = row.optional("measured_at", str) or row.text("station")
    limit = row.optional("max_feeder_delay", cells.whole_number)
    wait = row.optional("max_wait", cells.whole_number)
    coupled = bool(row.optional("coupled", cells.yes_or_no))
    if not all(known) or transfer_time is None:
        return None
    return Connection(
        feeder=row.text("feeder"),
        waiting=row.text("waiting"),
        station=row.text("station"),
        transfer_time=transfer_time,
        measured_at=measured_at,
        max_feeder_delay=NO_LIMIT if limit is None else limit,
        max_wait=(NO_LIMIT if coupled else DEFAULT_MAX_WAIT) if wait is None else wait,
        coupled=coupled,
    )
