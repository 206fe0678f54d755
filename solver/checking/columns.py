"""Two ways of picking rows out of columns."""

import numpy as np

from solver.model.network.call_table import Flags, Ints


def rows(chosen: Flags) -> list[int]:
    """The positions that are set."""
    return np.flatnonzero(chosen).tolist()


def overlapping_pairs(group: Ints, start: Ints, end: Ints) -> tuple[Ints, Ints]:
    """All pairs in one group of which the second starts before the first has ended.

    The first never starts after the second. The work grows with the pairs that are found,
    not with the square of the group.
    """
    if not len(group):
        return group, group
    # Each group gets its own stretch of one long time axis, so one search serves them all.
    shift = group * (max(start.max(), end.max()) - min(start.min(), end.min()) + 1)
    order = np.argsort(2 * (start + shift) + (end > start))  # what takes no time goes first
    following = np.arange(1, len(order) + 1)
    reach = np.searchsorted((start + shift)[order], (end + shift)[order])
    counts = np.maximum(reach - following, 0)
    steps = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    return np.repeat(order, counts), order[np.repeat(following, counts) + steps]
