"""An existing contingency plan, as a CSV table."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from solver.io.files import read_file
from solver.io.problems import ProblemLog
from solver.io.tables import cells
from solver.io.tables.columns import TableColumns
from solver.io.tables.read_csv import parse_csv
from solver.io.tables.rows import Row, Table, make_table
from solver.model.error_messages import suggestion
from solver.model.errors import InputError
from solver.model.network import Network
from solver.workflows.book.turn_table import LineTurn

COLUMNS = TableColumns(("line", "station"), ("action", "track", "arrives", "leaves"))
_MINUTE = re.compile(r"(?:(?:xx|XX|00?)?:)?([0-5]?[0-9])(?:\.0)?")


def read_turns(path: str | Path, network: Network) -> list[LineTurn]:
    """An existing contingency plan from a CSV table of turns, for `try_turns`.

    Args:
        path: The file to read.
        network: The network whose lines and stations the table names.
    """
    return parse_turns(read_file(path), str(path), network)


def parse_turns(data: bytes, source: str, network: Network) -> list[LineTurn]:
    return _turns(parse_csv(data, source, COLUMNS, ProblemLog()), network)


def typed_turns(rows: Iterable[Mapping[str, object]], network: Network) -> list[LineTurn]:
    """From the cells of an editor, whose first row is row 1."""
    typed = ([_text(row.get(column)) for column in COLUMNS.known] for row in rows)
    grid = enumerate([list(COLUMNS.known), *typed])
    return _turns(make_table("Table", grid, COLUMNS, ProblemLog(), delimited=False), network)


def _text(cell: object) -> str:
    return "" if cell is None else str(cell)


def _turns(table: Table, network: Network) -> list[LineTurn]:
    lines = {train.line for train in network.trains.values()}
    turns = [_turn(row, network, lines) for row in table]
    if table.report:
        raise table.report.error()
    if table.report.warnings:  # a misspelt column would silently test another plan
        raise InputError(table.report.warnings)
    if not turns:
        raise InputError(f"{table.source}: has no rows; add one for each line and turning station")
    return turns


def _turn(row: Row, network: Network, lines: set[str]) -> LineTurn:
    if (line := row.required("line", str)) is not None and line not in lines:
        fix = suggestion(line, lines, "use a line from the trains table")
        row.complain("line", f"no train is of line {line!r}; {fix}")
    if row.optional("action", _action) == "cancel":
        for field in ("station", "track", "arrives", "leaves"):
            if row.text(field):
                row.complain(field, "has no meaning for a line that is cancelled; empty it")
        return LineTurn(line or "", None, place=row.place)
    station = row.required("station", lambda text: station_named(network, text))
    track = row.optional("track", cells.whole_number)
    if station and track is not None and not 1 <= track <= network.stations[station].tracks:
        most = network.stations[station].tracks
        row.complain("track", f"there is no track {track} at {station}; use 1 to {most}")
    if row.text("leaves") and not row.text("arrives"):
        row.complain("arrives", "is empty; fill it in, to say which train leaves at that minute")
    minutes = row.optional("arrives", _minute), row.optional("leaves", _minute)
    return LineTurn(line or "", station, track, *minutes, row.place)


def _action(text: str) -> str:
    if (action := text.casefold()) not in ("turn", "cancel"):
        raise ValueError(f"{text!r} is not an action; use turn or cancel")
    return action


def station_named(network: Network, text: str) -> str:
    """By its code, or by a name that no other has."""
    named = [key for key, at in network.stations.items() if at.name.casefold() == text.casefold()]
    if text in network.stations or len(named) == 1:
        return text if text in network.stations else named[0]
    known = [*network.stations, *(at.name for at in network.stations.values() if not named)]
    fix = suggestion(text, known, "use a code from the stations table")
    raise ValueError(f"{text!r} is not one station of {network.name}; {fix}")


def _minute(text: str) -> int:
    if not (found := _MINUTE.fullmatch(text)):
        raise ValueError(f"{text!r} is not a minute past the hour; use 0 to 59, such as 16 or :16")
    return int(found[1])
