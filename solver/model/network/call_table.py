"""A timetable as columns: one row a call, train after train."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from solver.model.network.network import Network

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

ABSENT = -1
"""Stands in a column where there is no time, track, section or train."""


def freeze_columns(table: Any) -> None:
    """Make a dataclass's arrays read-only, so that tables can be shared."""
    for column in fields(table):
        if isinstance(values := getattr(table, column.name), np.ndarray):
            values.flags.writeable = False


AddedKind = Literal["diversion", "shuttle", "empty", "extra"]


class AddedRows(NamedTuple):
    """A train outside the timetable. It may replace the runs of the train `of` between two rows."""

    kind: AddedKind
    first: int
    last: int
    of: int
    leaves: int
    rejoins: int


@dataclass(frozen=True, eq=False)
class CallTable:
    """Train `k` has the rows `first[k]:first[k + 1]`. A run has the row of its departure."""

    train_ids: tuple[str, ...]
    station_ids: tuple[str, ...]
    first: Ints
    categories: tuple[str, ...]
    category: Ints  # this and the next two are by train; the other columns are by row
    line: Ints
    next_train: Ints
    train: Ints
    station: Ints
    arrival: Ints
    departure: Ints
    stop: Flags
    section: Ints
    forward: Flags  # the run goes from its section's origin to its destination
    lines: tuple[str, ...]
    additions: tuple[AddedRows, ...] = ()  # the last trains

    def __post_init__(self) -> None:
        freeze_columns(self)

    def __len__(self) -> int:
        return len(self.train)

    @cached_property
    def added(self) -> Flags:
        """The rows of the trains that are not in the timetable."""
        return np.arange(len(self)) >= (self.additions[0].first if self.additions else len(self))

    @property
    def diversions(self) -> list[AddedRows]:
        return [rows for rows in self.additions if rows.kind == "diversion"]

    def of_kind(self, *kinds: AddedKind) -> Flags:
        """The rows of the added trains of these kinds."""
        found = np.zeros(len(self), dtype=np.bool_)
        for rows in self.additions:
            found[rows.first : rows.last + 1] = rows.kind in kinds
        return found

    @cached_property
    def known_as(self) -> Ints:
        """By row: its train or, on a diversion, the one that is diverted."""
        train = self.train.copy()
        for rows in self.diversions:
            train[rows.first : rows.last + 1] = rows.of
        return train

    def planned_turns(self) -> dict[int, int]:
        """The row of each train's last call, to that of its `next` train's first."""
        linked = np.flatnonzero(self.next_train != ABSENT)
        last, first = self.first[linked + 1] - 1, self.first[self.next_train[linked]]
        return dict(zip(last.tolist(), first.tolist(), strict=True))


def tabulate(network: Network) -> CallTable:
    """The planned timetable of `network`, in the order of its trains."""
    train_index, station_index = _numbered(network.trains), _numbered(network.stations)
    trains = list(network.trains.values())
    categories = _numbered(train.category for train in trains)
    lines = _numbered(train.line for train in trains)
    calls = [call for train in trains for call in train.calls]
    lengths = [len(train.calls) for train in trains]
    sections = [
        ABSENT
        if call.departure is None
        else network.neighbours[call.station][calls[row + 1].station]
        for row, call in enumerate(calls)
    ]
    return CallTable(
        train_ids=tuple(network.trains),
        station_ids=tuple(network.stations),
        first=np.cumsum([0, *lengths], dtype=np.int64),
        categories=tuple(categories),
        lines=tuple(lines),
        category=column([categories[train.category] for train in trains]),
        line=column([lines[train.line] for train in trains]),
        next_train=column([train_index.get(train.next or "") for train in trains]),
        train=np.repeat(np.arange(len(trains), dtype=np.int64), lengths),
        station=column([station_index[call.station] for call in calls]),
        arrival=column([call.arrival for call in calls]),
        departure=column([call.departure for call in calls]),
        stop=np.array([call.stop for call in calls], dtype=np.bool_),
        section=np.array(sections, dtype=np.int64),
        forward=np.array(
            [
                section != ABSENT and network.sections[section].origin == call.station
                for call, section in zip(calls, sections, strict=True)
            ],
            dtype=np.bool_,
        ),
    )


def _numbered(names: Iterable[str]) -> dict[str, int]:
    return {name: index for index, name in enumerate(dict.fromkeys(names))}


def column(values: list[int | None]) -> Ints:
    """Whole numbers as a column, with `ABSENT` for `None`."""
    return np.array([ABSENT if value is None else value for value in values], dtype=np.int64)
