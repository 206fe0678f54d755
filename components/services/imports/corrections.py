"""What a user types over a network's stations, sections and rules, and the network that results.

The typed text goes through the same reader as a file does, so it is understood, and refused, alike.
"""

import hashlib
import json
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from components.services.cache import SharedCache
from components.services.import_report import ImportReport, Note
from components.services.library import Library
from solver.io import network_from_tables, network_tables
from solver.io.tables.columns import TABLES
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.rules import Rules

Row = dict[str, str]
Edits = dict[str, dict[str, Row]]
"""The typed text, by table, row id and column."""
ID_COLUMNS = {"stations": ("station",), "sections": ("from", "to"), "rules": ("rule",)}
FIRST_ROW = 2
"""Rows are numbered as in the downloaded tables, whose first is the header."""
_PLACE = re.compile(
    r"(stations|sections|rules)(?:\.csv)?, row (\d+)(?:, (\w+)| \(.*?\))?: (.*)", re.S
)


class CellProblem(NamedTuple):
    """`table`, `row` (an id) and `column` are as much of its place as the grids can show."""

    message: str
    table: str | None = None
    row: str | None = None
    column: str | None = None


class EditedNetwork(NamedTuple):
    """The network at `base` with the edits. If they have `problems`, it is without them."""

    base: str
    key: str
    network: Network
    report: ImportReport
    edits: Edits
    problems: tuple[CellProblem, ...] = ()


class Corrections:
    """Only the tab keeps its edits. The network for them can be made again at any time."""

    def __init__(self, library: Library) -> None:
        self._library = library
        self._drafts = SharedCache[EditedNetwork](8)

    def draft(self, base: str, typed: Edits | None) -> EditedNetwork:
        network, report = self._library.network(base), self._library.report(base)
        if not typed or not (edits := _real(network, typed)):
            return EditedNetwork(base, base, network, report, {})
        key = hashlib.sha256(json.dumps([base, edits], sort_keys=True).encode()).hexdigest()[:32]
        if (draft := self._drafts.get(key)) is None:
            try:
                corrected = _corrected(network, edits)
                notes = [*report["notes"], *_notes(network, edits)]
                draft = EditedNetwork(base, key, corrected, {**report, "notes": notes}, edits)
            except InputError as error:
                problems = tuple(_located(network, problem) for problem in error.problems)
                draft = EditedNetwork(base, base, network, report, edits, problems)
            self._drafts.put(key, draft)
        return draft

    def sound_draft(self, base: str, typed: Edits | None) -> EditedNetwork:
        """Nothing is saved, downloaded or solved with some of the edits silently left out."""
        if (draft := self.draft(base, typed)).problems:
            lead = "Correct this first, or undo your changes."
            raise InputError([lead, *(problem.message for problem in draft.problems)])
        return draft


def merged(earlier: Edits, later: Edits) -> Edits:
    edits: Edits = {}
    for table, rows in (*earlier.items(), *later.items()):
        for id_, cells in rows.items():
            edits.setdefault(table, {}).setdefault(id_, {}).update(cells)
    return edits


def row_id(table: str, row: Row) -> str:
    """The row's stations, or its rule, as a browser writes that list in JSON."""
    return json.dumps(
        [row[column] for column in ID_COLUMNS[table]], ensure_ascii=False, separators=(",", ":")
    )


@lru_cache(maxsize=4)
def sheets(network: Network) -> dict[str, dict[str, Row]]:
    """The tables that can be corrected, by row id, with every column and every rule."""
    found = {}
    for table in ID_COLUMNS:
        header, *lines = _tables(network).get(table) or [[]]
        blank = dict.fromkeys(TABLES[table].known, "")
        rows = [blank | dict(zip(header, line, strict=False)) for line in lines]
        if table == "rules":
            listed = {row["rule"] for row in rows}
            rows += [blank | {"rule": rule} for rule in Rules.model_fields if rule not in listed]
        found[table] = {row_id(table, row): row for row in rows}
    return found


def row_name(network: Network, table: str, row: Row) -> str:
    if table == "rules":
        return row["rule"]
    return " – ".join(network.stations[row[column]].name for column in ID_COLUMNS[table])


@lru_cache(maxsize=2)
def _tables(network: Network) -> dict[str, list[list[str]]]:
    return network_tables(network)


def _changes(network: Network, edits: Edits) -> Iterator[tuple[str, str, str, str]]:
    """The table, row id, column and text of each edit that has a cell here, and changes it."""
    for table, rows in sheets(network).items():
        for id_, cells in edits.get(table, {}).items():
            for column, text in cells.items():
                if rows.get(id_, {}).get(column, text) != text:
                    yield table, id_, column, text


def _real(network: Network, typed: Edits) -> Edits:
    edits: Edits = {}
    for table, id_, column, text in _changes(network, typed):
        edits.setdefault(table, {}).setdefault(id_, {})[column] = text
    return edits


def _corrected(network: Network, edits: Edits) -> Network:
    tables = dict(_tables(network))
    for table, changed in edits.items():
        rows = [row | changed.get(id_, {}) for id_, row in sheets(network)[table].items()]
        tables[table] = [list(rows[0]), *(list(row.values()) for row in rows)]
    return network_from_tables(tables, network.name)


def _notes(network: Network, edits: Edits) -> Iterator[Note]:
    for table, id_, column, text in _changes(network, edits):
        row = sheets(network)[table][id_]
        what = row_name(network, table, row) + ("" if table == "rules" else f", {column}")
        change = f"{row[column] or 'empty'} changed to {text or 'empty'}"
        yield Note(kind="corrected", message=f"{what}: {change}.", subjects=[])


def _located(network: Network, problem: str) -> CellProblem:
    if (place := _PLACE.fullmatch(problem)) is None:
        return CellProblem(problem)
    table, number, column, finding = place.groups()
    id_, row = list(sheets(network)[table].items())[int(number) - FIRST_ROW]
    where = f"{table.capitalize()}, row {number} ({row_name(network, table, row)})"
    named = column and table != "rules"
    return CellProblem(f"{where}{f', {column}' if named else ''}: {finding}", table, id_, column)
