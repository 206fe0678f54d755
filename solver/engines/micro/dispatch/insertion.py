"""The cheapest way for one unit through the gaps that the others leave."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator
from heapq import heappop, heappush
from random import Random
from typing import Any

from solver.engines.micro.dispatch.bookings import BY_END, ResourceBookings
from solver.engines.micro.dispatch.paths import Path, path_of
from solver.engines.micro.dispatch.problem import DISLIKE, FOREVER, DispatchProblem, Operation

_NOISE = DISLIKE / 1000  # makes a random choice among equal ways

Trail = tuple[Any, int, int] | None
"""The trail before, an operation, and when it starts."""


class Inserter:
    """Safe-interval path planning. A label is a node, with the times at which it can be left."""

    def __init__(self, problem: DispatchProblem, chance: Random) -> None:
        self._problem, self._chance = problem, chance
        # With nothing to earn on the way, the first label to reach an end is good enough.
        self._hurries = not problem.tasks
        self._labels_a_node = 6 if self._hurries else 3
        self._to_go = _times_to_go(problem) if self._hurries else [0] * len(problem.event)
        self._fixed_cost = [
            DISLIKE * operation.dislike - sum(problem.rewards[task] for task in operation.tasks)
            for operation in problem.operations
        ]

    def finished(
        self,
        unit: int,
        path: Path,
        bookings: ResourceBookings,
        taken: Collection[int],
        overlap: int = 0,
    ) -> Path | None:
        """`path` goes on from the start of its last operation, doing no task that is `taken`.

        It may keep a resource `overlap` into the next booking, which then has to be retimed.
        """
        problem, kept = self._problem, path.operations[:-1]
        start = problem.operations[kept[-1]].head if kept else problem.starts[unit]
        window = (path.times[len(kept)],) * 2 if kept else (-FOREVER, FOREVER)
        taken = {*taken, *(task for at in kept for task in problem.operations[at].tasks)}
        trail, end = self._search(start, window, bookings, taken, overlap)
        steps = []
        while trail is not None:
            trail, index, time = trail
            steps.append((index, time))
        tasks = [task for index, _ in steps for task in problem.operations[index].tasks]
        if not steps or len(tasks) > len(set(tasks)):
            return None
        operations, times = zip(*reversed(steps), strict=True)
        return path_of(problem, (*kept, *operations), [*path.times[: len(kept)], *times, end])

    def _search(
        self,
        start: int,
        window: tuple[int, int],
        bookings: ResourceBookings,
        taken: set[int],
        overlap: int,
    ) -> tuple[Trail, int]:
        problem, to_go, random = self._problem, self._to_go, self._chance.random
        operations, event, fixed_cost = problem.operations, problem.event, self._fixed_cost
        seen: defaultdict[int, list[tuple[int, float]]] = defaultdict(list)
        best: tuple[float, Trail, int] = (float("inf"), None, 0)
        queue: list[Any] = [(0, 0.0, 0, start, *window, None, None)]
        count = 0
        while queue:
            _, cost, _, node, earliest, latest, deadline, trail = heappop(queue)
            if node in problem.ends:
                best = (cost, trail, earliest) if cost < best[0] else best
                if self._hurries:
                    break
            if not _is_new(seen[node], latest, cost, self._labels_a_node):
                continue
            for index in problem.leaving[node]:
                operation = operations[index]
                if operation.tasks and not taken.isdisjoint(operation.tasks):
                    continue
                head, price = operation.head, cost + fixed_cost[index] + _NOISE * random()
                for first, last, limit in _gaps(operation, earliest, latest, bookings, overlap):
                    due = deadline
                    if operation.deadline:
                        due = operation.deadline[0], last + operation.deadline[1]
                    limit = min(limit, last + operation.most, due[1] if due else FOREVER)
                    if (ends := first + operation.least) <= limit:
                        count += 1
                        due = None if due and due[0] == event[head] else due
                        label = (head, ends, limit, due, (trail, index, first))
                        total = price + operation.cost_at(first)
                        heappush(queue, (ends + to_go[head], total, count, *label))
        return best[1:]


def _is_new(labels: list[tuple[int, float]], latest: int, cost: float, most: int) -> bool:
    """Labels come in order of time, so a new one must last longer or cost less."""
    cheapest = True
    for until, paid in labels:
        if paid <= cost + DISLIKE / 2:
            if until >= latest:
                return False
            cheapest = False
    if cheapest or len(labels) < most:
        labels.append((latest, cost))
        return True
    return False


def _gaps(
    operation: Operation, earliest: int, latest: int, bookings: ResourceBookings, overlap: int
) -> Iterator[tuple[int, int, int]]:
    """For each gap, the first and last time to start the operation, and the last to end it."""
    time, latest = max(earliest, operation.opens), min(latest, operation.closes)
    while time <= latest:
        limit = change = FOREVER
        for resource, lead, release in operation.claims:
            own = bookings[resource]
            if (place := bisect_right(own, time - lead, key=BY_END)) < len(own):
                end, start, unit, _ = own[place]
                limit = min(limit, start - release + (overlap if unit >= 0 else 0))
                change = min(change, end + lead)
        if time + operation.least <= limit:
            yield time, min(latest, limit - operation.least), limit
        if change >= FOREVER:
            return
        time = change


def _times_to_go(problem: DispatchProblem) -> list[int]:
    """By node: the least time to an end."""
    coming: defaultdict[int, list[Operation]] = defaultdict(list)
    for operation in problem.operations:
        coming[operation.head].append(operation)
    to_go, queue = [FOREVER] * len(problem.event), sorted((0, end) for end in problem.ends)
    while queue:
        time, node = heappop(queue)
        if time < to_go[node]:
            to_go[node] = time
            for operation in coming[node]:
                heappush(queue, (time + operation.least, operation.tail))
    return to_go
