"""The part of a problem that one MILP decides, with the time windows that keep it small."""

from collections import defaultdict
from collections.abc import Collection
from heapq import heappop, heappush
from typing import NamedTuple

from solver.engines.micro.dispatch.paths import Path
from solver.engines.micro.dispatch.problem import FOREVER, Operation
from solver.engines.micro.dispatch.schedule import Schedule


class Neighbourhood(NamedTuple):
    """From `start` to `end`, the `free` units choose their paths and orders anew.

    They, and the `movable` ones, may be up to `slack` later from `start` on. All else is fixed.
    """

    free: Collection[int]
    movable: Collection[int] = ()
    start: int = -FOREVER
    end: int = FOREVER
    slack: int = FOREVER


class Area:
    """Operations are `fixed`, `kept` with a time to be chosen, or to be chosen themselves.

    `windows` has the first and last start of those that are not fixed. `bounds` has each event's.
    """

    def __init__(self, schedule: Schedule, around: Neighbourhood, ceiling: float) -> None:
        self.schedule, self.problem = schedule, schedule.problem
        self._around, self._ceiling = around, ceiling
        self.fixed: dict[int, tuple[int, int]] = {}  # each with its present start and end
        self.kept: dict[int, tuple[int, int]] = {}
        self.sources: dict[int, int | None] = {}  # where units come in, and when if that is fixed
        self._present: dict[int, int] = {}
        for unit, path in enumerate(schedule.paths):
            self._divide(unit, path)
        operations = self.problem.operations
        self.taken = {task for at in (*self.fixed, *self.kept) for task in operations[at].tasks}
        self.is_exact = around.slack >= FOREVER
        self.windows = self._latest(self._earliest())
        self.bounds = self._bounds()

    def _divide(self, unit: int, path: Path) -> None:
        problem, around = self.problem, self._around
        moves, free = unit in around.movable or unit in around.free, unit in around.free
        source: tuple[int, int | None] = problem.starts[unit], None
        for index, start, end in zip(path.operations, path.times, path.times[1:], strict=False):
            operation = problem.operations[index]
            if not moves or end < around.start:
                self.fixed[index], source = (start, end), (operation.head, end)
                continue
            self._present[problem.event[operation.tail]] = start
            if not free or start > around.end:
                self.kept[index] = start, end
        if moves and source[0] not in problem.ends:
            self.sources[source[0]] = source[1]

    def _earliest(self) -> dict[int, int]:
        """The operations that can be reached in time, each with its first start."""
        problem, horizon = self.problem, self._around.end + self._around.slack
        kept_from = {problem.operations[index].tail: index for index in self.kept}
        queue = sorted((-FOREVER if at is None else at, node) for node, at in self.sources.items())
        reached, first = set(), {}
        while queue:
            time, node = heappop(queue)
            if node in reached:
                continue
            reached.add(node)
            for index in [kept_from[node]] if node in kept_from else problem.leaving[node]:
                operation = problem.operations[index]
                start = max(time, operation.opens)
                if index in self.kept or (
                    start <= min(operation.closes, horizon)
                    and self.taken.isdisjoint(operation.tasks)
                ):
                    first[index] = start
                    heappush(queue, (start + operation.least, operation.head))
        return first

    def _latest(self, first: dict[int, int]) -> dict[int, tuple[int, int]]:
        """Of those, the ones that also lead to an end in time."""
        problem, coming = self.problem, defaultdict(list)
        for index in first:
            coming[problem.operations[index].head].append(index)
        queue = sorted((-FOREVER, node) for node in problem.ends.intersection(coming))
        reached, windows = set(), {}
        while queue:
            time, node = heappop(queue)
            if node in reached:
                continue
            reached.add(node)
            for index in coming[node]:
                operation = problem.operations[index]
                last = min(-time - operation.least, self._last_start(operation, first[index]))
                if first[index] <= last:
                    windows[index] = first[index], last
                    heappush(queue, (-last, operation.tail))
        return windows

    def _last_start(self, operation: Operation, first: int) -> int:
        last = operation.closes
        if (pinned := self.sources.get(operation.tail)) is not None:
            last = min(last, pinned)
        if (present := self._present.get(self.problem.event[operation.tail])) is not None:
            last = min(last, max(present, first) + self._around.slack)
        for due, weight, _ in operation.lateness:
            if weight and self._ceiling / weight < FOREVER:
                last = min(last, due + int(self._ceiling / weight) + 1)
        return last

    def _bounds(self) -> dict[int, tuple[int, int]]:
        problem, bounds = self.problem, dict[int, tuple[int, int]]()
        for index, (first, last) in self.windows.items():
            operation = problem.operations[index]
            spans = {operation.tail: (first, last)}
            if operation.head in problem.ends:
                spans[operation.head] = first + operation.least, last + operation.least
            for node, span in spans.items():
                low, high = bounds.get(problem.event[node], span)
                bounds[problem.event[node]] = min(low, span[0]), max(high, span[1])
        return bounds
