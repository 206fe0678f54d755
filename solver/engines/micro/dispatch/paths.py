"""One unit's operations, with their times."""

from collections.abc import Iterable
from typing import NamedTuple

from solver.engines.micro.dispatch.problem import DispatchProblem


class Path(NamedTuple):
    """Operation `k` lasts from `times[k]` to `times[k + 1]`. It may stop short of an end.

    `cost` is net of the penalties that its tasks save.
    """

    operations: tuple[int, ...]
    times: list[int]
    tasks: frozenset[int]
    dislike: int
    cost: float


def path_of(problem: DispatchProblem, indices: Iterable[int], times: Iterable[int]) -> Path:
    indices, times = tuple(indices), list(times)
    operations = [problem.operations[index] for index in indices]
    tasks = frozenset(task for operation in operations for task in operation.tasks)
    priced = zip(operations, times, strict=False)
    cost = sum(at.cost_at(time) for at, time in priced if at.lateness or at.cost)
    cost -= sum(problem.tasks[task].penalty for task in tasks)
    return Path(indices, times, tasks, sum(operation.dislike for operation in operations), cost)
