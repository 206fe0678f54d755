"""The stations, sections and rules tables as records."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from typing import Any, TypeVar

from solver.io.tables import cells
from solver.io.tables.columns import fold
from solver.io.tables.rows import Row, Table, rows_by_id
from solver.model.error_messages import suggestion
from solver.model.network import MAX_SPARES, Section, Station
from solver.model.network.rules import Rules

R = TypeVar("R")
_RULE_READERS: Mapping[str, Callable[[str], object]] = {
    **{rule: cells.number for rule, at in Rules.model_fields.items() if at.annotation is float},
    "supplement": cells.share,
    "turn_between": str.casefold,
}


def read_stations(rows: Mapping[str, Row]) -> dict[str, Station]:
    """The stations whose rows are sound."""
    return {key: station for key, row in rows.items() if (station := _station(key, row))}


def read_sections(table: Table, stations: Collection[str] | None) -> tuple[Section, ...]:
    """The sections whose rows are sound."""
    sections = []
    seen: dict[frozenset[str], Row] = {}
    for row in table:
        ends = frozenset({row.text("from"), row.text("to")})
        if all([row.refers_to(end, stations, "stations") for end in ("from", "to")]):  # noqa: C419
            if len(ends) == 1:
                row.complain("to", "is the same station as from; name two stations")
            elif (first := seen.setdefault(ends, row)) is not row:
                row.complain("to", f"row {first.number} joins these stations both ways; remove one")
        if section := _section(row):
            sections.append(section)
    return tuple(sections)


def read_rules(table: Table) -> Rules:
    """A rule without a value keeps its default."""
    rules = Rules()
    for rule, row in rows_by_id(table, "rule", fold).items():
        if rule not in Rules.model_fields:
            fix = suggestion(rule, Rules.model_fields, f"use {', '.join(Rules.model_fields)}")
            row.complain("rule", f"{row.text('rule')!r} is not a rule; {fix}")
            continue
        value = row.optional("value", _RULE_READERS.get(rule, cells.whole_number))
        if value is not None and (own := _record(Rules, row, {rule: value})):
            rules = rules.overridden_by(own)
    return rules


def _station(key: str, row: Row) -> Station | None:
    needed = {
        "id": key,
        "name": row.optional("name", str) or key,
        "tracks": row.required("tracks", cells.whole_number),
        "platforms": row.required("platforms", cells.whole_number),
        "turn": row.optional("turn", cells.yes_or_no) or False,
        "yard": row.optional("yard", cells.yes_or_no) or False,
    }
    return _record(
        Station,
        row,
        needed,
        switches=row.optional("switches", cells.yes_or_no),
        headway=row.optional("headway", cells.whole_number),
        lat=row.optional("lat", cells.number),
        lon=row.optional("lon", cells.number),
        spares=row.optional("spares", _spares) or 0,
    )


def _spares(text: str) -> int:
    with suppress(ValueError):
        if 0 <= (count := cells.whole_number(text)) <= MAX_SPARES:
            return count
    raise ValueError(f"{text!r} is not a number of spare units; use 0 to {MAX_SPARES}")


def _section(row: Row) -> Section | None:
    needed = {
        "origin": row.text("from") or None,
        "destination": row.text("to") or None,
        "km": row.required("km", cells.number),
        "tracks": row.required("tracks", cells.whole_number),
    }
    headway, kmh = row.optional("headway", cells.whole_number), row.optional("kmh", cells.number)
    return _record(Section, row, needed, headway=headway, kmh=kmh)


def _record(kind: Callable[..., R], row: Row, needed: dict[str, Any], **optional: Any) -> R | None:
    """The record, unless a `needed` field was unreadable or the model refuses a value."""
    if None not in needed.values():
        with row.table.report.catching(row.table.source, f"{row.place}: "):
            return kind(**needed, **optional)
    return None
