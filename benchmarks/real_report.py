"""The tables of the benchmark on real railways, in Markdown. All seeds count."""

import math
from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

from benchmarks.measuring import Run
from benchmarks.report import show, table, target_table
from benchmarks.results import middle
from benchmarks.targets import Target, worst

_METROS = ("bart", "saopaulo")
_TO_PROVE = ("netherlands-leiden", "netherlands-boxtel")
_NEAR = 0.03


class Measured(NamedTuple):
    """`now` has a run for each seed. `alone` is `textbook` on the hit lines alone."""

    name: str
    now: list[Run]
    before: Run | None
    alone: Run | None
    best_known: float | None

    @property
    def costs(self) -> list[float]:
        return [math.inf if run.cost is None else run.cost for run in self.now]

    @property
    def spread(self) -> float:
        return max(self.costs) / min(self.costs) - 1 if min(self.costs) else max(self.costs)


def report(cases: list[Measured], long: dict[str, Run], machine: str) -> str:
    """`long` has the runs with single-track working that had more time."""
    targets = [*_speed(cases), *_quality(cases), *_bounds(cases, long)]
    parts = [
        f"{machine}. {len(cases)} cases with {len(cases[0].now)} seeds each.",
        "## Targets",
        target_table(targets),
        "## Cases",
        "Times are seconds, and a dash means no plan or no bound. The first plan is that of the "
        "slowest seed. The bound, the gap and the end are medians; the end is bold with a proof.",
        table(
            [
                *("Case", "First plan", "Best cost", "Worst cost", "Bound", "Gap", "Ends"),
                *("Best known", "Before: cost", "Before: bound", "Alone: cost", "Alone: bound"),
            ],
            map(_row, cases),
        ),
    ]
    return "\n\n".join(parts)


def _row(case: Measured) -> list[str]:
    runs, ends = case.now, show(middle(run.seconds for run in case.now), ".1f")
    # Without a bound, `textbook` has found nothing, and its plan is only the last resort.
    alone = case.alone if case.alone and case.alone.bound is not None else None
    others = [(run.cost, run.bound) if run else (None, None) for run in (case.before, alone)]
    return [
        f"`{case.name}`",
        show(worst(run.first_plan for run in runs), ".1f"),
        *(show(cost, ",.0f") for cost in (min(case.costs), max(case.costs))),
        show(middle(run.bound for run in runs), ",.0f"),
        show(middle(run.gap for run in runs), ".1%"),
        f"**{ends}**" if 2 * sum(run.optimal for run in runs) > len(runs) else ends,
        *(show(figure, ",.0f") for figure in (case.best_known, *others[0], *others[1])),
    ]


def _speed(cases: list[Measured]) -> Iterator[Target]:
    for is_metro, name, allowed in ((False, "First plan", 2), (True, "First plan on a metro", 5)):
        own = [case for case in cases if case.name.startswith(_METROS) == is_metro]
        slowest = worst(run.first_plan for case in own for run in case.now)
        yield Target(name, f"{allowed} s", f"{slowest:.1f} s at worst", slowest <= allowed)
    times = [
        middle(run.reaches(math.inf if cost is None else cost) for run in case.now)
        for case in cases
        if case.before is not None
        for cost in [case.before.cost]
    ]
    if times:
        typical, missed = worst([middle(times)]), times.count(None)
        measured = f"{typical:.1f} s in the median; not reached in {missed} cases"
        yield Target("Reaching the cost that it had before", "5 s", measured, typical <= 5)


def _quality(cases: list[Measured]) -> Iterator[Target]:
    above = [cost / case.best_known - 1 for case in cases if case.best_known for cost in case.costs]
    measured = f"{max(above):.1%} at worst; {sum(at <= _NEAR for at in above)} of {len(above)} runs"
    yield Target("Above the best known cost", f"{_NEAR:.0%}", measured, max(above) <= _NEAR)
    alike = sum(case.spread <= _NEAR for case in cases)
    measured = f"{alike} of {len(cases)} cases, {alike / len(cases):.0%}"
    yield Target(f"Seeds within {_NEAR:.0%}", "90%", measured, alike >= 0.9 * len(cases))


def _bounds(cases: list[Measured], long: dict[str, Run]) -> Iterator[Target]:
    gap = median(worst([run.gap]) for case in cases for run in case.now)
    yield Target("Median gap", "5%", f"{gap:.1%}", gap < 0.05)
    weaker = [
        case.name
        for case in cases
        if case.alone is not None
        and any((run.bound or 0) < (case.alone.bound or 0) - 0.01 for run in case.now)
    ]
    measured = ", ".join(f"`{name}`" for name in weaker) or "none"
    yield Target("Bounds below that of the hit lines alone", "none", measured, not weaker)
    for case in cases:
        if case.name in _TO_PROVE:
            slowest = worst(run.seconds if run.optimal else None for run in case.now)
            proven = sum(run.optimal for run in case.now)
            measured = f"{slowest:.1f} s at worst" if slowest < math.inf else f"on {proven} seeds"
            yield Target(f"`{case.name}` proven", "10 s", measured, slowest <= 10)
    for name, run in long.items():
        gap = worst([run.gap])
        yield Target(f"Gap of `{name}` at {run.seconds:.0f} s", "15%", f"{gap:.1%}", gap < 0.15)
