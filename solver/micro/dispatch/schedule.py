"""Each unit's operations with their times, and who holds each resource when."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from solver.micro.dispatch.problem import DISLIKE, NONE, Problem

Hold = tuple[int, int, int, int, int]
"""A resource, the step that takes it and its lead, and the step that frees it and its release."""

Booking = tuple[int, int, int, Hold]
"""The end and start of a hold, and its unit. A reservation has unit NONE, and its train as step."""


class Path(NamedTuple):
    """Operation `k` lasts from `times[k]` to `times[k + 1]`. It may stop short of an end."""

    operations: tuple[int, ...]
    times: Sequence[int]
    holds: tuple[Hold, ...]

    def bookings(self, unit: int) -> Iterator[Booking]:
        times = self.times
        return ((times[h[3]] + h[4], times[h[1]] - h[2], unit, h) for h in self.holds)


def path_of(problem: Problem, operations: Iterable[int], times: Sequence[int]) -> Path:
    """What consecutive operations claim of one resource is one hold."""
    operations, holds = tuple(operations), list[Hold]()
    latest: dict[int, int] = {}
    for step, index in enumerate(operations):
        operation = problem.operations[index]
        for resource, lead, release in operation.claims:
            if (place := latest.get(resource)) is not None:
                _, taken, first_lead, freed, last_release = holds[place]
                if (
                    freed == step
                    and lead <= first_lead
                    and release + operation.least >= last_release
                ):
                    holds[place] = resource, taken, first_lead, step + 1, release
                    continue
            latest[resource] = len(holds)
            holds.append((resource, step, lead, step + 1, release))
    return Path(operations, times, tuple(holds))


def cut(problem: Problem, path: Path, time: int) -> Path:
    """Up to the operation that is under way at `time`, keeping those that cannot be changed."""
    steps = max(1, bisect_left(path.times, time))
    while steps < len(path.operations):
        onward = problem.operations[path.operations[steps]]
        if onward.opens < onward.closes or not onward.claims or onward.tasks:
            break
        steps += 1
    if steps >= len(path.operations):
        return path
    return path_of(problem, path.operations[:steps], path.times[: steps + 1])


class Meeting(NamedTuple):
    """Two bookings of one resource, of which `behind` has it after `ahead`, or should."""

    ahead: Booking
    behind: Booking

    @property
    def time(self) -> int:
        return self.behind[1]

    @property
    def units(self) -> set[int]:
        return {self.ahead[2], self.behind[2]} - {NONE}


class Bookings(defaultdict[int, list[Booking]]):
    """By resource, in the order in which it is held."""

    def __init__(self, problem: Problem, paths: Sequence[Path]) -> None:
        super().__init__(list)
        for unit, path in enumerate(paths):
            for booking in path.bookings(unit):
                self[booking[3][0]].append(booking)
        for resource, reservations in problem.reserved.items():
            self[resource] += [
                (end, start, NONE, (resource, train, 0, 0, 0))
                for _, start, end, train in reservations
            ]
        for bookings in self.values():
            bookings.sort(key=lambda booking: booking[0] + booking[1])

    def add(self, unit: int, path: Path) -> None:
        """Each hold goes before all that end after it starts."""
        places = [
            (bisect_right(self[booking[3][0]], booking[1], key=_end), booking)
            for booking in path.bookings(unit)
        ]
        for place, booking in sorted(places, reverse=True):
            self[booking[3][0]].insert(place, booking)

    def remove(self, unit: int, path: Path) -> None:
        for resource in {hold[0] for hold in path.holds}:
            self[resource] = [booking for booking in self[resource] if booking[2] != unit]

    def meetings(self, within: int) -> Iterator[Meeting]:
        """The neighbours that are less than `within` apart. With 0, those are the conflicts."""
        for bookings in self.values():
            longest = None  # a long hold can reach past its neighbour
            for booking in bookings:
                if longest and booking[1] - longest[0] < within and booking[2] != longest[2]:
                    yield Meeting(longest, booking)
                if not longest or booking[0] > longest[0]:
                    longest = booking


def _end(booking: Booking) -> int:
    return booking[0]


class Schedule:
    """`cost` leaves out required tasks that nobody does, and `score` is what the search lowers."""

    def __init__(self, problem: Problem, paths: Sequence[Path]) -> None:
        self.problem, self.paths = problem, paths

    @cached_property
    def tasks_done(self) -> set[int]:
        operations = self.problem.operations
        return {
            task for path in self.paths for at in path.operations for task in operations[at].tasks
        }

    @cached_property
    def cost(self) -> float:
        operations, done = self.problem.operations, self.tasks_done
        own = sum(
            operations[index].cost_at(time)
            for path in self.paths
            for index, time in zip(path.operations, path.times, strict=False)
        )
        return own + sum(
            task.penalty for at, task in enumerate(self.problem.tasks) if at not in done
        )

    @cached_property
    def undone(self) -> list[int]:
        tasks, done = self.problem.tasks, self.tasks_done
        return [at for at, task in enumerate(tasks) if task.required and at not in done]

    @cached_property
    def unfinished(self) -> list[int]:
        problem = self.problem
        return [
            unit
            for unit, path in enumerate(self.paths)
            if not path.operations
            or problem.operations[path.operations[-1]].head not in problem.ends
        ]

    @property
    def is_whole(self) -> bool:
        return not self.undone and not self.unfinished

    @cached_property
    def score(self) -> float:
        operations = self.problem.operations
        dislike = sum(operations[at].dislike for path in self.paths for at in path.operations)
        faults = len(self.undone) + len(self.unfinished)
        return self.cost + DISLIKE * dislike + self.problem.fault * faults

    @cached_property
    def bookings(self) -> Bookings:
        """To read only."""
        return Bookings(self.problem, self.paths)

    @cached_property
    def conflicts(self) -> list[Meeting]:
        return sorted(self.bookings.meetings(0), key=lambda meeting: meeting.time)

    def train_of(self, booking: Booking) -> int:
        _, _, unit, hold = booking
        if unit == NONE:
            return hold[1]
        return self.problem.operations[self.paths[unit].operations[hold[1]]].train
