"""Who holds each resource when, and in which order."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from solver.engines.micro.dispatch.paths import Path
from solver.engines.micro.dispatch.problem import NONE, Booking, DispatchProblem

BY_END = itemgetter(0)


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


class ResourceBookings(dict[int, list[Booking]]):
    """By resource, in the order in which it is held. Copies share lists, so none is changed."""

    def __missing__(self, resource: int) -> list[Booking]:
        return []

    @classmethod
    def of(cls, problem: DispatchProblem, paths: Sequence[Path]) -> "ResourceBookings":
        found = cls({resource: list(own) for resource, own in problem.reserved_bookings.items()})
        for unit, path in enumerate(paths):
            for booking in path.bookings(unit):
                found.setdefault(booking[3][0], []).append(booking)
        for bookings in found.values():
            bookings.sort(key=lambda booking: booking[0] + booking[1])
        return found

    def changed(self, before: Sequence[Path], after: Sequence[Path]) -> "ResourceBookings":
        copy = ResourceBookings(self)
        units = [unit for unit, path in enumerate(after) if path is not before[unit]]
        for unit in units:
            copy.remove(unit, before[unit])
        for unit in units:
            copy.add(unit, after[unit])
        return copy

    def add(self, unit: int, path: Path) -> None:
        """Each hold goes before all others' that end after it starts."""
        places = [
            (bisect_right(self[booking[3][0]], booking[1], key=BY_END), booking)
            for booking in path.bookings(unit)
        ]
        for place, booking in sorted(places, reverse=True):
            own = self[booking[3][0]]
            self[booking[3][0]] = [*own[:place], booking, *own[place:]]

    def remove(self, unit: int, path: Path) -> None:
        for booking in path.bookings(unit):
            own = self[booking[3][0]] = self[booking[3][0]].copy()
            own.remove(booking)

    def meetings(self, within: int) -> Iterator[Meeting]:
        """The neighbours that are less than `within` apart. With 0, those are the conflicts."""
        for bookings in self.values():
            longest = None  # a long hold can reach past its neighbour
            for booking in bookings:
                if longest and booking[1] - longest[0] < within and booking[2] != longest[2]:
                    yield Meeting(longest, booking)
                if not longest or booking[0] > longest[0]:
                    longest = booking
