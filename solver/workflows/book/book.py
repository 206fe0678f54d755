"""A book and its entries."""

from dataclasses import dataclass
from typing import NamedTuple

from solver.analysis.figures import KeyFigures
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.workflows.book.pattern import Pattern
from solver.workflows.book.stretches import Stretch


class BookCase(NamedTuple):
    """One blockage. `name` suits a file. Times are seconds after midnight."""

    name: str
    stretch: Stretch
    start: int
    end: int
    scenario: Scenario


@dataclass(frozen=True)
class BookEntry:
    """It has a checked plan with its figures and pattern, or else a `problem`.

    A `resumed` plan is from an earlier run. A blockage `affects_trains` unless none is due then.
    """

    case: BookCase
    plan: Plan | None = None
    figures: KeyFigures | None = None
    pattern: Pattern | None = None
    problem: str | None = None
    resumed: bool = False
    affects_trains: bool = True


class Harm(NamedTuple):
    """The mean `cost` of a stretch's entries. It is `None` if any of them has no plan."""

    stretch: Stretch
    cost: float | None
    entries: tuple[BookEntry, ...]


@dataclass(frozen=True)
class Book:
    """A run that was stopped has fewer `entries` than `cases`."""

    cases: tuple[BookCase, ...]
    entries: tuple[BookEntry, ...]

    def of_stretch(self, stretch: Stretch) -> "Book":
        """A book with only that stretch, for `book_report`."""
        cases = tuple(case for case in self.cases if case.stretch == stretch)
        return Book(cases, tuple(each for each in self.entries if each.case.stretch == stretch))

    def ranking(self) -> list[Harm]:
        """The most harmful stretch first, and those without a cost last."""
        by_stretch: dict[Stretch, list[BookEntry]] = {}
        for entry in sorted(self.entries, key=lambda each: (each.case.start, each.case.end)):
            by_stretch.setdefault(entry.case.stretch, []).append(entry)
        harms = [Harm(key, _mean_cost(own), tuple(own)) for key, own in by_stretch.items()]
        return sorted(harms, key=lambda harm: (harm.cost is None, -(harm.cost or 0), harm.stretch))


def _mean_cost(entries: list[BookEntry]) -> float | None:
    costs = [entry.figures.cost for entry in entries if entry.figures]
    return sum(costs) / len(costs) if len(costs) == len(entries) else None
