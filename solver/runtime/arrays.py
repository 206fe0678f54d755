"""Array idioms that the engines share."""

from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from solver.model.network.call_table import Ints


def spans(first: Ints, end: Ints) -> tuple[Ints, Ints]:
    """Every index in the ranges `first[k]:end[k]`, after the `k` that it belongs to."""
    count = np.maximum(end - first, 0)
    owner = np.repeat(np.arange(len(count)), count)
    return owner, np.arange(len(owner)) + (first + count - np.cumsum(count))[owner]


def by_field(records: np.ndarray) -> dict[str, Any]:
    """Contiguous columns, which NumPy gathers from many times faster."""
    return {name: np.ascontiguousarray(records[name]) for name in records.dtype.names or ()}


def components(count: int, one: Ints, other: Ints) -> Ints:
    """A number for each of `count` things, shared by those that these pairs join."""
    pairs = coo_array((np.ones(len(one)), (one, other)), shape=(count, count))
    return connected_components(pairs, directed=False)[1].astype(np.int64)


def look_up(keys: Ints, wanted: Ints) -> Ints:
    """Where each of `wanted` stands in the sorted `keys`, or -1."""
    if not len(keys):
        return np.full(len(wanted), -1)
    at = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[at] == wanted, at, -1)


def distinct(values: Ints) -> Ints:
    """The different values, in order. Several times faster than `np.unique`, which hashes."""
    values = np.sort(values)
    return values[np.append(True, values[1:] != values[:-1])[: len(values)]]


def grouped(groups: Ints, values: Ints, count: int) -> tuple[Ints, Ints]:
    """Where each group starts, and the different values of one group after another."""
    pairs = distinct((groups.astype(np.int64) << 32) + values)
    return np.searchsorted(pairs >> 32, np.arange(count + 1)).astype(np.int64), pairs & 0xFFFFFFFF


def overlaps(group: Ints, start: Ints, end: Ints) -> tuple[Ints, Ints]:
    """The pairs in one group of which the second starts with or after the first, before it ends."""
    starts = (group << 32) + start
    order = np.argsort(starts, kind="stable")
    reach = np.searchsorted(starts[order], ((group << 32) + end)[order])
    one, other = spans(np.arange(len(order)) + 1, reach)
    return order[one], order[other]
