"""A path for each unit, and what they cost together."""

from collections.abc import Sequence
from functools import cached_property

from solver.engines.micro.dispatch.bookings import Meeting, ResourceBookings
from solver.engines.micro.dispatch.paths import Path
from solver.engines.micro.dispatch.problem import DispatchProblem


class Schedule:
    def __init__(self, problem: DispatchProblem, paths: Sequence[Path]) -> None:
        self.problem, self.paths = problem, paths

    @cached_property
    def tasks_done(self) -> frozenset[int]:
        return frozenset().union(*(path.tasks for path in self.paths))

    @cached_property
    def cost(self) -> float:
        return self.problem.penalties + sum(path.cost for path in self.paths)

    @cached_property
    def unfinished(self) -> list[int]:
        operations, ends = self.problem.operations, self.problem.ends
        return [
            unit
            for unit, path in enumerate(self.paths)
            if not path.operations or operations[path.operations[-1]].head not in ends
        ]

    @cached_property
    def faults(self) -> int:
        """Units that do not reach an end, and required tasks that nobody does."""
        return len(self.unfinished) + len(self.problem.required - self.tasks_done)

    @cached_property
    def dislike(self) -> int:
        return sum(path.dislike for path in self.paths)

    @cached_property
    def bookings(self) -> ResourceBookings:
        return ResourceBookings(self.problem, self.paths)

    @cached_property
    def conflicts(self) -> list[Meeting]:
        return list(self.bookings.meetings(0))
