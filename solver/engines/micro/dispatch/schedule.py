"""A path for each unit, and what they cost together."""

from collections.abc import Sequence
from functools import cached_property

from solver.engines.micro.dispatch.bookings import Meeting, ResourceBookings
from solver.engines.micro.dispatch.paths import Path
from solver.engines.micro.dispatch.problem import DISLIKE, NONE, Booking, DispatchProblem


class Schedule:
    """`like` gives bookings with their paths, most of them these, to save making them anew."""

    def __init__(
        self,
        problem: DispatchProblem,
        paths: Sequence[Path],
        like: tuple[ResourceBookings, Sequence[Path]] | None = None,
    ) -> None:
        self.problem, self.paths, self._like = problem, paths, like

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
    def score(self) -> float:
        """What the search lowers."""
        dislike = sum(path.dislike for path in self.paths)
        return self.cost + DISLIKE * dislike + self.problem.fault * self.faults

    @cached_property
    def bookings(self) -> ResourceBookings:
        """To read only."""
        if self._like is None:
            return ResourceBookings.of(self.problem, self.paths)
        return self._like[0].changed(self._like[1], self.paths)

    @cached_property
    def conflicts(self) -> list[Meeting]:
        return sorted(self.bookings.meetings(0), key=lambda meeting: meeting.time)

    def train_of(self, booking: Booking) -> int:
        _, _, unit, hold = booking
        if unit == NONE:
            return hold[1]
        return self.problem.operations[self.paths[unit].operations[hold[1]]].train
