"""The provenance table: the source of each value, beside the value as it was written.

A value that no longer matches has been edited by hand since, and so counts as corrected.
"""

from collections.abc import Iterable
from contextlib import suppress
from math import isclose
from typing import TypeVar

from solver.io.tables import cells
from solver.io.tables.columns import TABLES, fold
from solver.io.tables.rows import Row
from solver.io.tables.sheets import Value, as_text
from solver.model.network import Network, Section, Station
from solver.model.network.provenance import SOURCES, Source
from solver.model.network.rules import Rules

Place = TypeVar("Place", Station, Section)
_COLUMNS = {
    table: [column for column in TABLES[table].known if column in kind.model_fields]
    for table, kind in (("stations", Station), ("sections", Section))
}


def provenance_rows(network: Network) -> list[tuple[str, ...]]:
    """No rows if all is given, so that such a network is written as it always was."""
    places: list[Station | Section] = [*network.stations.values(), *network.sections]
    rows: list[tuple[str, ...]] = [
        ("trains", train, "", "times", "corrected", "") for train in sorted(network.retimed_trains)
    ]
    if not network.corrected_rules and not any(place.sources for place in places):
        return rows
    for place in places:
        table, one, other = _key(place)
        rows += [
            (table, one, other, column, place.source(column), as_text(getattr(place, column)))
            for column in _COLUMNS[table]
        ]
    usual = "guessed" if network.feed else "given"
    for rule, value in network.rules:
        source = "corrected" if rule in network.corrected_rules else usual
        rows.append(("rules", rule, "", "value", source, as_text(value)))
    return rows


class Provenance:
    """Rows about stations and sections that have since been removed are passed over."""

    def __init__(self, rows: Iterable[Row]) -> None:
        self._written: dict[tuple[str, str, str], dict[str, tuple[Source, str]]] = {}
        for row in rows:
            if source := row.required("source", _source):
                cells_ = self._written.setdefault(
                    (row.text("table").casefold(), row.text("id"), row.text("to")), {}
                )
                cells_[row.text("column").casefold()] = source, row.text("value")

    def marked(self, place: Place) -> Place:
        table, one, other = _key(place)
        written = self._written.get((table, one, other)) or self._written.get((table, other, one))
        if not written:
            return place
        sources = {
            column: _now(*written[column], getattr(place, column))
            for column in _COLUMNS[table]
            if column in written
        }
        return place.model_validate(dict(place) | {"sources": sources})

    def retimed_trains(self) -> frozenset[str]:
        return frozenset(train for table, train, _ in self._written if table == "trains")

    def corrected_rules(self, rules: Rules) -> frozenset[str]:
        return frozenset(
            rule
            for rule, value in rules
            if (written := self._written.get(("rules", rule, ""), {}).get("value"))
            and _now(*written, value) == "corrected"
        )


def _key(place: Station | Section) -> tuple[str, str, str]:
    if isinstance(place, Station):
        return "stations", place.id, ""
    return "sections", place.origin, place.destination


def _source(text: str) -> Source:
    word = "corrected" if fold(text) == "confirmed" else fold(text)
    for source in SOURCES:
        if source == word:
            return source
    raise ValueError(f"{text!r} is not a source; write {', '.join(SOURCES)} or confirmed")


def _now(source: Source, written: str, value: Value) -> Source:
    return source if _is_same(written, value) else "corrected"


def _is_same(written: str, value: Value) -> bool:
    """A spreadsheet may have saved either in its own way: 6,1 for 6.1, or with fewer decimals."""
    if written == as_text(value):
        return True
    with suppress(ValueError):
        if isinstance(value, bool):
            return cells.yes_or_no(written) == value
        if isinstance(value, int | float):
            return isclose(cells.number(written), value, abs_tol=1e-6)
    return isinstance(value, str) and written.split() == value.split()
