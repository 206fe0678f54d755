"""The most that trains can earn by sharing one track in both directions, by dynamic programming.

A train earns a prize that falls with the slot of time in which it enters. It may also stay out.
"""

from typing import NamedTuple

import numpy as np

from solver.engines.timetable.graph.records import FOREVER, NONE
from solver.model.network.call_table import Floats, Ints
from solver.runtime.compiled import entry_point, kernel

MOST_TRAINS = 60  # each is a bit
_MOST_LABELS, _BUCKETS = 30_000, 4093
# A label is a sequence so far: the trains that are done with, and when each direction may enter.
_DONE, _READY, _TRAIN, _SLOT, _BEFORE, _IN_BUCKET, _IN_LAYER = 0, 1, 3, 4, 5, 6, 7


class Queue(NamedTuple):
    """By train. Another may enter `follows` after it has or, the other way, `clears` after.

    A train that catches up with the one ahead clears the track `trails` after that one.
    """

    direction: Ints
    earliest: Ints
    follows: Ints
    clears: Ints
    trails: Ints
    slots: Ints  # from its earliest, in which it may enter
    slot_length: int

    def part(self, first: int, end: int) -> "Queue":
        direction, earliest, follows, clears, trails, slots = (at[first:end] for at in self[:-1])
        return Queue(direction, earliest, follows, clears, trails, slots, self.slot_length)


class Labels(NamedTuple):
    """Room to work in."""

    table: Ints
    earned: Floats
    bucket: Ints
    layer: Ints

    @classmethod
    def new(cls) -> "Labels":
        table = np.zeros((_MOST_LABELS, _IN_LAYER + 1), dtype=np.int64)
        bucket, layer = (np.zeros(size, dtype=np.int64) for size in (_BUCKETS, MOST_TRAINS + 1))
        return cls(table, np.zeros(_MOST_LABELS), bucket, layer)


@entry_point
def best_sequence(queue: Queue, prize: Floats, labels: Labels, slot: Ints) -> float:
    """The most that can be earned, with the `slot` of each entry. Infinite if it is too hard.

    `prize` is by train and slot, and is zero from each train's `slots` on.
    """
    table, earned, trains = labels.table, labels.earned, len(slot)
    for at in range(_BUCKETS):
        labels.bucket[at] = NONE
    for at in range(trains + 1):
        labels.layer[at] = NONE
    table[0, _DONE], table[0, _READY], table[0, _READY + 1], earned[0] = 0, -FOREVER, -FOREVER, 0
    table[0, _IN_LAYER], labels.layer[0], count, best = NONE, 0, 1, 0
    for layer in range(trains + 1):
        label = labels.layer[layer]
        while label != NONE:
            if earned[label] > earned[best]:
                best = label
            if count + trains > _MOST_LABELS:
                return np.inf
            if earned[label] >= 0:
                count = _extend(queue, prize, labels, label, count)
            label = table[label, _IN_LAYER]
    for train in range(trains):
        slot[train] = queue.slots[train]
    most: float = earned[best]
    while best:
        slot[table[best, _TRAIN]], best = table[best, _SLOT], table[best, _BEFORE]
    return most


@kernel
def _entry(queue: Queue, table: Ints, label: int, train: int) -> tuple[int, int]:
    time = max(table[label, _READY + queue.direction[train]], queue.earliest[train])
    return time, min((time - queue.earliest[train]) // queue.slot_length, queue.slots[train])


@kernel
def _cleared(queue: Queue, table: Ints, label: int, train: int, time: int) -> int:
    ahead = table[label, _READY + 1 - queue.direction[train]]
    return int(max(ahead + queue.trails[train], time + queue.clears[train]))


@kernel
def _extend(queue: Queue, prize: Floats, labels: Labels, label: int, count: int) -> int:
    """Add a label for each train that may go next. Return how many labels there are then."""
    table, trains, too_late = labels.table, len(prize), FOREVER
    # No train goes next if another could go before it without holding it up.
    for train in range(trains):
        time, slot = _entry(queue, table, label, train)
        if not table[label, _DONE] >> train & 1 and prize[train, slot] > 0:
            too_late = min(too_late, max(_cleared(queue, table, label, train, time), time + 1))
    for train in range(trains):
        time, slot = _entry(queue, table, label, train)
        if table[label, _DONE] >> train & 1 or prize[train, slot] <= 0 or time >= too_late:
            continue
        own, other = _READY + queue.direction[train], _READY + 1 - queue.direction[train]
        table[count, own] = time + queue.follows[train]
        table[count, other] = _cleared(queue, table, label, train, time)
        table[count, _TRAIN], table[count, _SLOT], table[count, _BEFORE] = train, slot, label
        labels.earned[count] = labels.earned[label] + prize[train, slot]
        done, layer = table[label, _DONE] | 1 << train, 0
        for rest in range(trains):
            if done >> rest & 1 or prize[rest, _entry(queue, table, count, rest)[1]] <= 0:
                done, layer = done | 1 << rest, layer + 1
        table[count, _DONE] = done
        if _is_kept(labels, count):
            table[count, _IN_LAYER], labels.layer[layer] = labels.layer[layer], count
            count += 1
    return count


@kernel
def _is_kept(labels: Labels, new: int) -> bool:
    """File a label unless another is as good, and strike out those that it beats."""
    table, earned = labels.table, labels.earned
    bucket = table[new, _DONE] % _BUCKETS
    old = labels.bucket[bucket]
    while old != NONE:
        if table[old, _DONE] == table[new, _DONE] and earned[old] >= 0:
            one = table[old, _READY] - table[new, _READY]
            other = table[old, _READY + 1] - table[new, _READY + 1]
            if one <= 0 and other <= 0 and earned[old] >= earned[new]:
                return False
            if one >= 0 and other >= 0 and earned[old] <= earned[new]:
                earned[old] = -1
        old = table[old, _IN_BUCKET]
    table[new, _IN_BUCKET], labels.bucket[bucket] = labels.bucket[bucket], new
    return True
