"""A plan's blocking times. A national network has a million, so they are held as columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, overload

import numpy as np

from solver.model.network.call_table import Ints

_ROWS_AT_ONCE = 10_000


class Blocking(NamedTuple):
    """A track section is kept for `train` from `start` up to `end`.

    A `unit` is named after the first train that it works.
    """

    train: str
    unit: str
    section: str
    start: int
    end: int


@dataclass(frozen=True, eq=False, repr=False)
class BlockingTable(Sequence[Blocking]):
    """It reads, compares and joins like a tuple of its rows.

    `columns` has one array for each field. The first three count in `trains`, `units` and
    `sections`, none of which has a name twice.
    """

    trains: tuple[str, ...]
    units: tuple[str, ...]
    sections: tuple[str, ...]
    columns: tuple[Ints, ...]

    def __post_init__(self) -> None:
        # Plans travel between processes, and the server keeps many.
        object.__setattr__(self, "columns", tuple(at.astype(np.int32) for at in self.columns))

    def __len__(self) -> int:
        return len(self.columns[0])

    @overload
    def __getitem__(self, index: int) -> Blocking: ...

    @overload
    def __getitem__(self, index: slice) -> tuple[Blocking, ...]: ...

    def __getitem__(self, index: int | slice) -> Blocking | tuple[Blocking, ...]:
        if not isinstance(index, slice):
            train, unit, section, start, end = (at.item(index) for at in self.columns)
            return Blocking(
                self.trains[train], self.units[unit], self.sections[section], start, end
            )
        *numbers, start, end = (at[index].tolist() for at in self.columns)
        names = (map(own.__getitem__, at) for own, at in zip(self._names, numbers, strict=True))
        return tuple(map(Blocking._make, zip(*names, start, end, strict=True)))

    def __iter__(self) -> Iterator[Blocking]:
        for first in range(0, len(self), _ROWS_AT_ONCE):
            yield from self[first : first + _ROWS_AT_ONCE]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BlockingTable):
            return isinstance(other, tuple) and len(other) == len(self) and self[:] == other
        theirs = list(other.columns)
        for at, (own, names) in enumerate(zip(self._names, other._names, strict=True)):
            number = {name: place for place, name in enumerate(own)}
            theirs[at] = np.array([number.get(name, -1) for name in names])[theirs[at]]
        return all(map(np.array_equal, self.columns, theirs))

    def __hash__(self) -> int:
        return hash(self[:])

    def __add__(self, other: Sequence[Blocking]) -> tuple[Blocking, ...]:
        return (*self, *other)

    def __radd__(self, other: Sequence[Blocking]) -> tuple[Blocking, ...]:
        return (*other, *self)

    def __repr__(self) -> str:
        return repr(self[:])

    @property
    def _names(self) -> tuple[tuple[str, ...], ...]:
        return self.trains, self.units, self.sections
