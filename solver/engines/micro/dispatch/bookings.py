"""Who holds each resource when, and in which order."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver.engines.micro.dispatch.paths import Path
from solver.engines.micro.dispatch.problem import NONE, DispatchProblem


class Booking(NamedTuple):
    """A reservation has unit NONE."""

    end: int
    start: int
    unit: int
    train: int


class Meeting(NamedTuple):
    """Two bookings of one resource, of which `behind` has it after `ahead`, or should."""

    ahead: Booking
    behind: Booking


class ResourceBookings:
    def __init__(self, problem: DispatchProblem, paths: Sequence[Path]) -> None:
        self._by_resource: defaultdict[int, list[Booking]] = defaultdict(list)
        for unit, path in enumerate(paths):
            for index, start, end in zip(path.operations, path.times, path.times[1:], strict=False):
                operation = problem.operations[index]
                for resource, lead, release in operation.claims:
                    booking = Booking(end + release, start - lead, unit, operation.train)
                    self._by_resource[resource].append(booking)
        for resource, own in self._by_resource.items():
            reserved = problem.reserved.get(resource, ())
            own += [Booking(end, start, NONE, train) for _, start, end, train in reserved]
            own.sort(key=lambda booking: (booking.start, booking.end))

    def meetings(self, within: int) -> Iterator[Meeting]:
        """The neighbours that are less than `within` apart. With 0, those are the conflicts."""
        for bookings in self._by_resource.values():
            longest = bookings[0]  # a long booking can reach past its neighbour
            for booking in bookings:
                if booking.start - longest.end < within and booking.unit != longest.unit:
                    yield Meeting(longest, booking)
                if booking.end > longest.end:
                    longest = booking
