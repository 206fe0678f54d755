"""The trains and timetable tables as trains with all of their calls."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise

from solver.io import limits
from solver.io.networks.calls import CallReader
from solver.io.networks.passes import Lines
from solver.io.tables import cells
from solver.io.tables.rows import Row, Table
from solver.model.errors import InputError
from solver.model.network import Call, Train

Calls = dict[str, tuple[Call, ...]]


def read_trains(rows: Mapping[str, Row], calls: Calls | None) -> dict[str, Train]:
    """The trains whose rows are sound. `calls` is `None` if the timetable was unreadable."""
    trains = {}
    for key, row in rows.items():
        line, category = row.required("line", str), row.required("category", str)
        following = _next_train(row, rows)
        seats = [row.optional(field, _people) for field in ("free_seats", "passengers")]
        if calls is not None and key not in calls:
            row.complain("train", f"{key} has no calls in the timetable; add them, or remove it")
        elif line and category and calls and calls[key]:
            trains[key] = Train(key, line, category, calls[key], following, seats[0], seats[1])
    return trains


def _people(text: str) -> int:
    if not 0 <= (count := cells.whole_number(text)) <= 100_000:
        raise ValueError(f"{text!r} is not a number of people on a train; use 0 to 100000")
    return count


def _next_train(row: Row, trains: Mapping[str, Row]) -> str | None:
    name = row.text("next")
    # Data frames turn a column of numbers with gaps into floats, and save 820 as 820.0.
    for candidate in (name, name.removesuffix(".0")):
        if candidate in trains:
            return candidate
    if name:
        row.refers_to("next", trains, "trains")
    return None


def read_calls(
    timetable: Table, trains: Mapping[str, Row] | None, reader: CallReader, lines: Lines | None
) -> Calls:
    """The calls of every train that the timetable names; none where its rows have a problem."""
    calls: Calls = {}
    total = 0
    for train, rows in _rows_by_train(timetable).items():
        known_problems = len(timetable.report)
        rows[0].refers_to("train", trains, "trains")
        calls[train] = ()
        if len(rows) == 1:
            rows[0].complain("train", f"{train} has only this call; add the others, or remove it")
            continue
        listed = reader.read(rows)
        is_sound = len(timetable.report) == known_problems
        if lines and is_sound and _is_connected(rows, listed, lines):
            calls[train] = lines.with_passes(listed)
        if (total := total + len(calls[train])) > limits.MAX_ROWS:
            raise InputError(
                f"{timetable.source}: has over {limits.MAX_ROWS:,} calls with the passed stations; "
                "keep to one service day"
            )
    timetable.report.warnings += reader.warnings()
    return calls


def _rows_by_train(timetable: Table) -> dict[str, list[Row]]:
    rows = defaultdict(list)
    train = cell = None
    for row in timetable:
        if not train or row.cells.get("train") != cell:
            train, cell = row.required("train", str), row.cells.get("train")
        if train:
            rows[train].append(row)
    return rows


def _is_connected(rows: list[Row], calls: list[Call], lines: Lines) -> bool:
    for row, (here, there) in zip(rows[1:], pairwise(call.station for call in calls), strict=True):
        if lines.path(here, there) is None:
            row.complain("station", f"no line leads from {here} to {there}; add the sections")
            return False
    return True
