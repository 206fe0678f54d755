"""One unit's operations, with their times."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from solver.engines.micro.dispatch.problem import Booking, DispatchProblem, Hold


class Path(NamedTuple):
    """Operation `k` lasts from `times[k]` to `times[k + 1]`. It may stop short of an end.

    `cost` is net of the penalties that its tasks save.
    """

    operations: tuple[int, ...]
    times: list[int]
    holds: tuple[Hold, ...]
    tasks: frozenset[int]
    dislike: int
    cost: float = 0.0

    def bookings(self, unit: int) -> Iterator[Booking]:
        times = self.times
        return ((times[h[3]] + h[4], times[h[1]] - h[2], unit, h) for h in self.holds)

    def at(self, problem: DispatchProblem, times: list[int]) -> "Path":
        """The same operations at other times."""
        operations, cost = problem.operations, 0.0
        for index, time in zip(self.operations, times, strict=False):
            if (operation := operations[index]).lateness or operation.cost:
                cost += operation.cost_at(time)
        saved = sum(problem.tasks[task].penalty for task in self.tasks)
        return self._replace(times=times, cost=cost - saved)


def path_of(problem: DispatchProblem, indices: Iterable[int], times: Sequence[int]) -> Path:
    """What consecutive operations claim of one resource is one hold."""
    indices, holds, latest = tuple(indices), list[Hold](), dict[int, int]()
    operations = [problem.operations[index] for index in indices]
    for step, operation in enumerate(operations):
        for resource, lead, release in operation.claims:
            if (place := latest.get(resource)) is not None:
                _, taken, first_lead, freed, last_release = holds[place]
                outlasts = release + operation.least >= last_release
                if freed == step and lead <= first_lead and outlasts:
                    holds[place] = resource, taken, first_lead, step + 1, release
                    continue
            latest[resource] = len(holds)
            holds.append((resource, step, lead, step + 1, release))
    tasks = frozenset(task for operation in operations for task in operation.tasks)
    dislike = sum(operation.dislike for operation in operations)
    return Path(indices, [], tuple(holds), tasks, dislike).at(problem, list(times))


def cut(problem: DispatchProblem, path: Path, time: int) -> Path:
    """Up to the operation that is under way at `time`, keeping those that are already past."""
    steps = max(1, bisect_left(path.times, time))
    while steps < len(path.operations):
        onward = problem.operations[path.operations[steps]]
        if onward.opens < onward.closes or not onward.claims or onward.tasks:
            break
        steps += 1
    if steps >= len(path.operations):
        return path
    return path_of(problem, path.operations[:steps], path.times[: steps + 1])
