"""The time windows that keep the MILP small."""

from collections import defaultdict
from heapq import heappop, heappush

from solver.engines.micro.dispatch.problem import FOREVER, DispatchProblem, Operation


class Windows:
    """For schedules that cost no more than `ceiling`.

    `starts` has the first and last start of each operation that can be used, and `events` those
    of each event.
    """

    def __init__(self, problem: DispatchProblem, ceiling: float) -> None:
        self.problem, self._ceiling = problem, ceiling
        self.sources = frozenset(problem.starts) - problem.ends
        self.starts = self._latest(self._earliest())
        self.events = self._events()

    def _earliest(self) -> dict[int, int]:
        """The operations that can be reached in time, each with its first start."""
        problem, queue = self.problem, sorted((-FOREVER, node) for node in self.sources)
        reached, first = set(), {}
        while queue:
            time, node = heappop(queue)
            if node in reached:
                continue
            reached.add(node)
            for index in problem.leaving[node]:
                operation = problem.operations[index]
                if (start := max(time, operation.opens)) <= operation.closes:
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
                last = min(-time - operation.least, self._last_start(operation))
                if first[index] <= last:
                    windows[index] = first[index], last
                    heappush(queue, (-last, operation.tail))
        return windows

    def _last_start(self, operation: Operation) -> int:
        last = operation.closes
        for due, weight, _ in operation.lateness:
            if weight and self._ceiling / weight < FOREVER:
                last = min(last, due + int(self._ceiling / weight) + 1)
        return last

    def _events(self) -> dict[int, tuple[int, int]]:
        problem, bounds = self.problem, dict[int, tuple[int, int]]()
        for index, (first, last) in self.starts.items():
            operation = problem.operations[index]
            spans = {operation.tail: (first, last)}
            if operation.head in problem.ends:
                spans[operation.head] = first + operation.least, last + operation.least
            for node, span in spans.items():
                low, high = bounds.get(problem.event[node], span)
                bounds[problem.event[node]] = min(low, span[0]), max(high, span[1])
        return bounds
