"""What a user types over a network's stations, sections, rules and trains, and what results.

The typed text goes through the same reader as a file does, so it is understood, and refused, alike.
"""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from components.services.cache import SharedCache
from components.services.import_report import ImportReport, Note
from components.services.library import Library
from solver.io import network_from_tables, network_tables
from solver.io.tables.columns import TABLES
from solver.io.tables.sheets import as_text
from solver.model.errors import InputError
from solver.model.network import Network, Section, Station
from solver.model.network.corrections import Place, corrected, find_place, same_stations
from solver.model.network.provenance import Source
from solver.model.network.rules import Rules
from solver.model.network.train_edits import edit_trains

Row = dict[str, str]
Edits = dict[str, dict[str, Row]]
"""The typed text, by table, row id and column."""
ID_COLUMNS = {"stations": ("station",), "sections": ("from", "to"), "rules": ("rule",)}
_REMOVED = "removed"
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
        self._origins = SharedCache[tuple[str, Edits]](256)

    def draft(self, base: str, typed: Edits | None) -> EditedNetwork:
        network, report = self._library.network(base), self._library.report(base)
        if not typed or not (edits := _real(network, typed)):
            return EditedNetwork(base, base, network, report, {})
        key = self.key_of(base, edits)
        if (draft := self._drafts.get(key)) is None:
            try:
                edited = _corrected(network, edits)
                notes = [*report["notes"], *_notes(network, edits)]
                draft = EditedNetwork(base, key, edited, {**report, "notes": notes}, edits)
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

    def key_of(self, base: str, typed: Edits) -> str:
        text = json.dumps([base, _real(self._library.network(base), typed)], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:32]

    def hold(self, draft: EditedNetwork) -> str:
        """Put a draft in the library, where it can be solved, and give its key."""
        network = self._library.as_titled(draft.base, draft.network)
        self._origins.put(draft.key, (draft.base, draft.edits))
        return self._library.hold(network, draft.report, draft.key, draft.base)

    def origin(self, key: str) -> tuple[str, Edits]:
        """The base and the edits of an unsaved draft. Any other network is its own base."""
        origin = None if self._library.is_kept(key) else self._origins.get(key)
        return origin if origin and self._library.has(origin[0]) else (key, {})


def as_edits(network: Network, place: Place, values: Mapping[str, Any]) -> Edits:
    """With any value that has to give way, as platforms do to fewer tracks."""
    if (record := find_place(network, place)) is None:
        raise InputError("That guess is about another network. Solve again.")
    after = corrected(record, values)
    moved = [name for name, value in record if name != "sources" and getattr(after, name) != value]
    cells = {name: as_text(getattr(after, name)) for name in (*values, *moved)}
    table, id_ = _row_of(record)
    return {table: {id_: cells}}


def train_edit(earlier: Edits, train: str, minutes: int | None) -> Edits:
    """It moves the train further than the `earlier` edits have or, with `None`, removes it."""
    moved = int(earlier.get("trains", {}).get(id_ := _as_id([train]), {}).get("minutes", 0))
    return {"trains": {id_: {"minutes": _REMOVED if minutes is None else str(moved + minutes)}}}


def _train_edits(network: Network, edits: Edits) -> dict[str, int | None]:
    typed = (
        (json.loads(id_)[0], at["minutes"]) for id_, at in edits.get("trains", {}).items() if at
    )
    return {
        train: None if text == _REMOVED else int(text)
        for train, text in typed
        if train in network.trains and text != "0"
    }


def carried_over(earlier: Network, typed: Edits, network: Network) -> Edits:
    """All corrections of an earlier import, saved or only `typed`, as edits to a new one.

    Those for stations that it lacks are kept, in case a later import has them again. What is
    corrected in the new one stands.
    """
    others = earlier.stations.keys() & network.stations.keys() - same_stations(network, earlier)
    edits: Edits = {}
    for table, rows in merged(_corrected_cells(earlier), typed).items():
        for id_, cells in rows.items():
            ends = json.loads(id_)
            if table == "rules" or others.isdisjoint(ends):
                section = table == "sections" and find_place(network, (ends[0], ends[1]))
                edits.setdefault(table, {})[_row_of(section)[1] if section else id_] = cells
    for table, rows in _corrected_cells(network).items():
        for id_, cells in rows.items():
            own = edits.get(table, {}).get(id_, {})
            edits.setdefault(table, {})[id_] = {key: own[key] for key in own.keys() - cells}
    return edits


def sources(network: Network, table: str, row: Row) -> Mapping[str, Source]:
    """By column, for the cells that were not simply given."""
    if table == "rules":
        return {"value": "corrected"} if row["rule"] in network.corrected_rules else {}
    record = find_place(
        network, row["station"] if table == "stations" else (row["from"], row["to"])
    )
    return dict(record.sources if record else ())


def merged(earlier: Edits, later: Edits) -> Edits:
    edits: Edits = {}
    for table, rows in (*earlier.items(), *later.items()):
        for id_, cells in rows.items():
            if cells:  # undoing leaves the row behind
                edits.setdefault(table, {}).setdefault(id_, {}).update(cells)
    return edits


def row_id(table: str, row: Row) -> str:
    """The row's stations, or its rule, as a browser writes that list in JSON."""
    return _as_id([row[column] for column in ID_COLUMNS[table]])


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


def _as_id(names: list[str]) -> str:
    return json.dumps(names, ensure_ascii=False, separators=(",", ":"))


def _row_of(record: Station | Section) -> tuple[str, str]:
    if isinstance(record, Station):
        return "stations", _as_id([record.id])
    return "sections", _as_id([record.origin, record.destination])


def _corrected_cells(network: Network) -> Edits:
    edits: Edits = {}
    for table, rows in sheets(network).items():
        for id_, row in rows.items():
            for column, source in sources(network, table, row).items():
                if source == "corrected" and column in row:
                    edits.setdefault(table, {}).setdefault(id_, {})[column] = row[column]
    return edits


@lru_cache(maxsize=2)
def _tables(network: Network) -> dict[str, list[list[str]]]:
    return network_tables(network)


def _changes(network: Network, edits: Edits) -> Iterator[tuple[str, str, str, str]]:
    """The table, row id, column and text of each edit that changes or confirms a cell here."""
    for table, rows in sheets(network).items():
        for id_, cells in edits.get(table, {}).items():
            for column, text in cells.items():
                if column in (row := rows.get(id_, {})):
                    is_open = sources(network, table, row).get(column) in ("guessed", "measured")
                    if is_open or row[column] != text:
                        yield table, id_, column, text


def _real(network: Network, typed: Edits) -> Edits:
    edits: Edits = {}
    for table, id_, column, text in _changes(network, typed):
        edits.setdefault(table, {}).setdefault(id_, {})[column] = text
    if trains := [_as_id([train]) for train in _train_edits(network, typed)]:
        edits["trains"] = {id_: typed["trains"][id_] for id_ in trains}
    return edits


def _corrected(network: Network, edits: Edits) -> Network:
    if trains := _train_edits(network, edits):
        others = {table: rows for table, rows in edits.items() if table != "trains"}
        return edit_trains(_corrected(network, others) if others else network, trains)
    tables = dict(_tables(network))
    for table, changed in edits.items():
        rows = [row | changed.get(id_, {}) for id_, row in sheets(network)[table].items()]
        tables[table] = [list(rows[0]), *(list(row.values()) for row in rows)]
    marks = [
        [table, *[*json.loads(id_), ""][:2], column, "corrected", ""]
        for table, id_, column, _ in _changes(network, edits)
    ]
    tables["provenance"] = [*tables.get("provenance", [list(TABLES["provenance"].known)]), *marks]
    return network_from_tables(tables, network.name)


def _notes(network: Network, edits: Edits) -> Iterator[Note]:
    for train, minutes in _train_edits(network, edits).items():
        change = "removed" if minutes is None else f"moved by {minutes:+} min"
        yield Note(kind="corrected", message=f"Train {train}: {change}.", subjects=[])
    for table, id_, column, text in _changes(network, edits):
        row = sheets(network)[table][id_]
        what = row_name(network, table, row) + ("" if table == "rules" else f", {column}")
        change = "confirmed" if text == row[column] else f"changed to {text or 'empty'}"
        yield Note(
            kind="corrected", message=f"{what}: {row[column] or 'empty'} {change}.", subjects=[]
        )


def _located(network: Network, problem: str) -> CellProblem:
    if (place := _PLACE.fullmatch(problem)) is None:
        return CellProblem(problem)
    table, number, column, finding = place.groups()
    id_, row = list(sheets(network)[table].items())[int(number) - FIRST_ROW]
    where = f"{table.capitalize()}, row {number} ({row_name(network, table, row)})"
    named = column and table != "rules"
    return CellProblem(f"{where}{f', {column}' if named else ''}: {finding}", table, id_, column)
