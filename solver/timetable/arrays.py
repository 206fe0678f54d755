"""Array idioms that the engines share."""

import numpy as np

from solver.model.call_table import Ints


def spans(first: Ints, end: Ints) -> tuple[Ints, Ints]:
    """Every index in the ranges `first[k]:end[k]`, after the `k` that it belongs to."""
    count = np.maximum(end - first, 0)
    owner = np.repeat(np.arange(len(count)), count)
    return owner, np.arange(len(owner)) + (first + count - np.cumsum(count))[owner]


def look_up(keys: Ints, wanted: Ints) -> Ints:
    """Where each of `wanted` stands in the sorted `keys`, or -1."""
    if not len(keys):
        return np.full(len(wanted), -1)
    at = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[at] == wanted, at, -1)
