"""The whole plans that the loop has made, as cancelling a trip can leave more uncovered."""

from collections.abc import Mapping
from typing import NamedTuple

from solver.model.plan import Plan
from solver.model.plan.resources import Resource, Uncovered
from solver.model.resource_stage import Cover
from solver.pipeline.resources.step_log import Bookmark

_PATIENCE = 3


class Attempt(NamedTuple):
    """A timetable with a sound schedule for every resource, and what it takes to go back to it."""

    plan: Plan
    covers: Mapping[Resource, Cover]
    given_up: tuple[Uncovered, ...]
    bookmark: Bookmark


class Attempts:
    """The best leaves the fewest trips uncovered, and then has the cheapest timetable."""

    def __init__(self) -> None:
        self.best: Attempt | None = None
        self.worse_since = 0

    def add(self, attempt: Attempt) -> None:
        if self.best is None or _rank(attempt) <= _rank(self.best):
            self.best, self.worse_since = attempt, 0
        else:
            self.worse_since += 1

    @property
    def lead_nowhere(self) -> bool:
        return self.worse_since >= _PATIENCE


def _rank(attempt: Attempt) -> tuple[int, float]:
    return len(attempt.plan.uncovered), attempt.plan.objective
