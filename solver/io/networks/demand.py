"""The demand table as records, and back."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from solver.io.tables import cells
from solver.io.tables.rows import Row, Table
from solver.io.tables.sheets import Time, Value, as_text
from solver.model.network.demand import Demand, demand_faults

_TWO_WAYS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
MEANINGS = {
    "origin": "The station where the passengers set out.",
    "destination": "The station that they want to reach.",
    "start": "From when they turn up at the origin.",
    "end": "Until when. They come at an even rate, and rows that overlap add up.",
    "passengers": "How many in that time. It may have a fraction.",
    "assumed": "Optional. yes marks every figure that comes of this table as assumed.",
}


def read_demand(table: Table, stations: Collection[str] | None) -> tuple[Demand, ...]:
    """The rows whose cells are sound."""
    return tuple(demand for row in table if (demand := _demand(row, stations)))


def demand_rows(demand: Iterable[Demand]) -> Iterator[Sequence[Value]]:
    for row in demand:
        times = (Time(row.start), Time(row.end))
        yield row.origin, row.destination, *times, _unmistakable(row.passengers), bool(row.assumed)


def _demand(row: Row, stations: Collection[str] | None) -> Demand | None:
    ends = ("origin", "destination")
    known = [row.refers_to(field, stations, "stations") for field in ends]
    start, end = row.required("start", cells.time), row.required("end", cells.time)
    passengers = row.required("passengers", _passengers)
    assumed = bool(row.optional("assumed", cells.yes_or_no))
    if not all(known) or start is None or end is None or passengers is None:
        return None
    demand = Demand(row.text("origin"), row.text("destination"), start, end, passengers, assumed)
    faults = list(demand_faults(demand))
    for field, fault in faults:
        row.complain(field, fault)
    return None if faults else demand


def _passengers(text: str) -> float:
    if _TWO_WAYS.fullmatch(text) and not isinstance(text, cells.PlainNumber):
        raise ValueError(f"{text!r} can be read in two ways; write it as 1200 or 1.2")
    return cells.number(text)


def _unmistakable(passengers: float) -> Value:
    """A fourth decimal keeps 12.345 from being read in two ways."""
    text = as_text(float(passengers))
    return f"{text}0" if _TWO_WAYS.fullmatch(text) else float(passengers)
