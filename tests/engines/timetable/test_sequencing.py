"""The best order on one track, against paper and against trying every order."""

from itertools import permutations

import numpy as np
import pytest

from solver.engines.timetable.ddd.single_track.best_sequence import Labels, Queue, best_sequence

LABELS = Labels.new()


def best(queue, prize):
    slot = np.zeros(len(prize), dtype=np.int64)
    return best_sequence(queue, np.array(prize, dtype=float), LABELS, slot), slot.tolist()


def earned(queue, prize, order):
    ready, total = [-(10**9)] * 2, 0
    for train in order:
        own = queue.direction[train]
        time = max(ready[own], queue.earliest[train])
        cleared = max(ready[1 - own] + queue.trails[train], time + queue.clears[train])
        ready[own], ready[1 - own] = time + queue.follows[train], cleared
        slot = (time - queue.earliest[train]) // queue.slot_length
        total += prize[train, min(slot, queue.slots[train])]
    return total


def test_two_trains_of_one_direction_go_together():
    # All are ready at 0. The second follows after 2, and the third enters when that clears at 7.
    columns = [0, 1, 0], [0] * 3, [2] * 3, [5] * 3, [2] * 3, [10] * 3
    prize = [list(range(10, -1, -1))] * 3
    most, slots = best(Queue(*map(np.array, columns), 1), prize)
    assert (most, sorted(slots), slots[1]) == (10 + 8 + 3, [0, 2, 7], 7)


@pytest.mark.parametrize("seed", range(40))
def test_no_order_of_any_of_the_trains_earns_more(seed):
    rng, trains = np.random.default_rng(seed), 6
    direction, earliest, follows, clears, trails, slots = (
        rng.integers(low, high, trains)
        for low, high in ((0, 2), (0, 20), (0, 4), (4, 9), (0, 4), (1, 6))
    )
    queue = Queue(direction, earliest, follows, clears, trails, slots, 3)
    steps = rng.integers(0, 4, (trains, 6)) * (np.arange(6) < slots[:, None])
    prize = steps[:, ::-1].cumsum(axis=1)[:, ::-1]
    orders = (order for size in range(trains + 1) for order in permutations(range(trains), size))
    most, slot = best(queue, prize)
    assert most == max(earned(queue, prize, order) for order in orders)
    assert most == prize[np.arange(trains), slot].sum()
