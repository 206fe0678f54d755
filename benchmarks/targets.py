"""Each target of speed, with what was measured against it. All seeds count."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from benchmarks.measuring import SECONDS, TEXTBOOK_SECONDS
from benchmarks.results import Results


class Target(NamedTuple):
    measure: str
    target: str
    measured: str
    met: bool


def targets(results: Results) -> Iterator[Target]:
    for group in (
        _against_textbook,
        _first_plan,
        _best_known,
        _proofs,
        _again,
        _scaling,
        _stopping,
    ):
        yield from group(results)


def worst(values: Iterable[float | None]) -> float:
    return max(math.inf if value is None else value for value in values)


def _against_textbook(results: Results) -> Iterator[Target]:
    highest = worst(
        run.reaches(min(rival.cost or math.inf for rival in case.textbook))
        for case in results.samples
        for run in case.default
    )
    allowed = TEXTBOOK_SECONDS / 50
    measure = f"Reaching the cost that `textbook` has after {TEXTBOOK_SECONDS} s"
    yield Target(measure, f"{allowed:g} s", f"{highest:.2f} s at worst", highest < allowed)


def _first_plan(results: Results) -> Iterator[Target]:
    highest = worst(
        run.first_plan for case in (*results.samples, *results.generated) for run in case.default
    )
    yield Target(
        "First checked plan, any scenario", "1 s", f"{highest:.2f} s at worst", highest <= 1
    )


def _best_known(results: Results) -> Iterator[Target]:
    for seconds, allowed in ((5, 0.02), (SECONDS, 0.005)):
        highest = worst(
            (run.cost_at(seconds) or math.inf) / results.best_known[case.name] - 1
            for case in results.samples
            if case.name in results.best_known
            for run in case.default
        )
        measure = f"Above the best known cost at {seconds} s"
        yield Target(measure, f"{allowed:.1%}", f"{highest:.2%} at worst", highest <= allowed)


def _proofs(results: Results) -> Iterator[Target]:
    blockages = [case for case in results.singles if "closure" not in case.name]
    runs = [run for case in blockages for run in case.default]
    quick = [run.optimal and run.seconds <= 2 for run in runs]
    close = [run.gap is not None and run.gap < 0.03 for run in runs]
    for measure, share, counts in (
        ("Single blockages proven optimal in 2 s", 0.5, quick),
        (f"Single blockages with a gap under 3% at {SECONDS} s", 0.9, close),
    ):
        measured = f"{sum(counts)} of {len(counts)} runs, {sum(counts) / len(counts):.1%}"
        yield Target(measure, f"{share:.0%}", measured, sum(counts) >= share * len(counts))


def _again(results: Results) -> Iterator[Target]:
    highest = worst(row["first"] for row in results.again)
    yield Target("New plan after a change", "0.5 s", f"{highest:.2f} s at worst", highest <= 0.5)


def _scaling(results: Results) -> Iterator[Target]:
    def span(ratios: list[float]) -> str:
        return f"{min(ratios):.1f} to {max(ratios):.1f} times" if ratios else "not reached"

    for measure, name in (
        ("first", "first plan"),
        ("near", "within 2% of the best"),
        ("proven", "proof"),
    ):
        ratios = results.ratios(measure, (10, None), (1, None))
        met = bool(ratios) and max(ratios) <= 2
        yield Target(f"Ten times the network: {name}", "2 times", span(ratios), met)
    memory = worst(row["megabytes"] for row in results.scaling if row["copies"] > 1)
    yield Target("Ten times the network: memory", "1 GB", f"{memory:.0f} MB", memory < 1000)
    ratios = results.ratios("first", (1, 8), (1, 2))
    yield Target("8 hours instead of 2: first plan", "6 times", span(ratios), max(ratios) <= 6)


def _stopping(results: Results) -> Iterator[Target]:
    cases = (*results.samples, *results.generated)
    overrun = max(0, *(run.seconds - SECONDS for case in cases for run in case.default))
    for measure, highest in (
        ("Past the time limit", overrun),
        ("After a stop", max(results.stopping)),
    ):
        yield Target(measure, "0.5 s", f"{highest:.2f} s at worst", highest <= 0.5)
