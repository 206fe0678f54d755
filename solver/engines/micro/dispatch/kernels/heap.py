"""A priority queue, by rank and then by key."""

from typing import Any

from solver.engines.micro.dispatch.kernels.state import State
from solver.runtime.compiled import kernel


@kernel
def push(state: State, rank: int, key: float, item: int) -> None:
    queue, status = state.queue, state.status[0]
    at = status.queued
    status.queued += 1
    while at:
        above = queue[(at - 1) >> 1]
        if above.rank < rank or (above.rank == rank and above.key < key):
            break
        queue[at] = above
        at = (at - 1) >> 1
    queue[at].rank, queue[at].key, queue[at].item = rank, key, item


@kernel
def pop(state: State) -> int:
    queue, status = state.queue, state.status[0]
    status.queued -= 1
    status.effort += 1
    size, item, at = status.queued, queue[0].item, 0
    last = queue[size]
    while 2 * at + 1 < size:
        below = 2 * at + 1
        if below + 1 < size and _precedes(queue[below + 1], queue[below]):
            below += 1
        if not _precedes(queue[below], last):
            break
        queue[at] = queue[below]
        at = below
    queue[at] = last
    return item


@kernel
def _precedes(one: Any, other: Any) -> bool:
    return one.rank < other.rank or (one.rank == other.rank and one.key < other.key)
