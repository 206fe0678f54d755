"""Where a plan has the passengers of failed trains get on and off."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.checking.case import Case
from solver.model.plan import NamedReassignment, Reassignment
from solver.model.scenario.breakdown import Failure


class Journey(NamedTuple):
    """`on` and `off` are rows."""

    entry: Reassignment | NamedReassignment
    failure: Failure
    on: int
    off: int


def journeys(case: Case) -> list[Journey]:
    """Those of the plan's reassignments that can be made."""
    found = (journey_of(case, entry) for entry in case.plan.reassigned if entry.passengers)
    return [journey for journey in found if journey is not None]


def failure_behind(case: Case, entry: Reassignment | NamedReassignment) -> Failure | None:
    """The failure that stranded these passengers. With several, the entry must name its train."""
    if entry.of is None:
        return case.failures[0] if len(case.failures) == 1 else None
    return next((at for at in case.failures if at.breakdown.train == entry.of), None)


def journey_of(case: Case, entry: Reassignment | NamedReassignment) -> Journey | None:
    if (failure := failure_behind(case, entry)) is None or entry.train not in case.network.trains:
        return None
    index, boarding = case.planned.train_ids.index(entry.train), None
    for row in range(case.planned.first[index], case.planned.first[index + 1]):
        if boarding is not None and case.station(row) == entry.to:
            return Journey(entry, failure, boarding, row)
        if not case.departs[row]:
            boarding = None
        elif case.station(row) == failure.transfer:
            is_to_come = case.actual.departure[row] >= failure.breakdown.start
            boarding = row if is_to_come else boarding
    return None


def left_behind(case: Case) -> Iterator[tuple[Failure, str, int]]:
    """How many of each failure's passengers for each station have no seat."""
    for failure in case.failures:
        own = [entry for entry in case.plan.reassigned if failure_behind(case, entry) is failure]
        for to, size in failure.breakdown.groups.items():
            if count := size - sum(entry.passengers for entry in own if entry.to == to):
                yield failure, to, count


def planned_end(case: Case, failure: Failure, to: str) -> int:
    """The row at which the failed train was to set down its passengers for a station."""
    ahead = range(failure.run + 2, case.planned.first[case.planned.train[failure.run] + 1])
    return next(row for row in ahead if case.station(row) == to)
