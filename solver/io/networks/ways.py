"""The ways table: the points by which a section runs from one station to the other."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial

from solver.io.tables import cells
from solver.io.tables.rows import Row
from solver.io.tables.sheets import Value
from solver.model.network import Section


def way_rows(sections: Iterable[Section]) -> Iterator[tuple[Value, ...]]:
    return ((at.origin, at.destination, *point) for at in sections for point in at.way)


def with_ways(sections: Iterable[Section], rows: Iterable[Row]) -> tuple[Section, ...]:
    """The rows of a section that has since been removed are passed over."""
    ways = defaultdict(list)
    for row in rows:
        ends = row.required("from", str), row.required("to", str)
        lat = row.required("lat", partial(_degrees, most=90))
        lon = row.required("lon", partial(_degrees, most=180))
        ways[ends].append((lat, lon))

    def way(at: Section) -> tuple[tuple[float | None, float | None], ...]:
        return tuple(ways[at.origin, at.destination] or ways[at.destination, at.origin][::-1])

    return tuple(at.model_copy(update={"way": way(at)}) for at in sections)


def _degrees(text: str, most: int) -> float:
    if abs(value := cells.number(text)) > most:
        raise ValueError(f"{text!r} is not a position; write degrees, from -{most} to {most}")
    return value
