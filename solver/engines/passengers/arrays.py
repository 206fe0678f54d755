"""Ways of working on whole columns that several steps of the assignment need."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from solver.model.network.call_table import ABSENT, Flags, Floats, Ints

TIME_BITS = 22


@dataclass(frozen=True, eq=False)
class Columns:
    """Arrays of one length. One with two dimensions is padded with `ABSENT` as needed."""

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def take(self, rows: Ints | Flags) -> Self:
        return replace(self, **{at.name: getattr(self, at.name)[rows] for at in fields(self)})

    @classmethod
    def joined(cls, *parts: Self) -> Self:
        return cls(*(_joined([getattr(part, at.name) for part in parts]) for at in fields(cls)))


def _joined(parts: list[Any]) -> Any:
    if parts[0].ndim == 2:
        width = max(part.shape[1] for part in parts)
        parts = [widened(part, width) for part in parts]
    return np.concatenate(parts)


def widened(table: Any, width: int) -> Any:
    return np.pad(table, ((0, 0), (0, width - table.shape[1])), constant_values=ABSENT)


def keyed(group: Ints, time: Ints | int) -> Ints:
    """One number that sorts by group and then by time."""
    return (group.astype(np.int64) << TIME_BITS) + np.clip(time, 0, (1 << TIME_BITS) - 1)


def unkeyed(key: Ints) -> tuple[Ints, Ints]:
    return key >> TIME_BITS, key & ((1 << TIME_BITS) - 1)


def total_by(group: Ints, values: Floats | Ints | Flags, groups: int) -> Floats:
    return np.bincount(group, values, groups).astype(np.float64)


def least_onward(group: Ints, values: Ints) -> Ints:
    """The least value from each row to the end of its sorted group. Values are times."""
    offset = group.astype(np.int64) << TIME_BITS
    return np.minimum.accumulate((values + offset)[::-1])[::-1] - offset
