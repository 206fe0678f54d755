"""The benchmark's saved measurements, and the figures that follow from them."""

import csv
import math
from collections.abc import Iterable
from pathlib import Path
from statistics import median_high
from typing import Any, NamedTuple

from benchmarks.measuring import Run


class Case(NamedTuple):
    """One scenario, with each engine's runs by seed and its peak memory."""

    name: str
    default: list[Run]
    default_megabytes: float | None
    textbook: list[Run]
    textbook_megabytes: float | None

    @property
    def lowest_cost(self) -> float:
        return min(run.cost for run in (*self.default, *self.textbook) if run.cost is not None)


class Results:
    def __init__(self, saved: dict[str, Any]) -> None:
        self.machine: str = saved["machine"]
        self.again: list[dict[str, Any]] = [row for rows in saved["again"] for row in rows]
        self.scaling: list[dict[str, Any]] = saved["scaling"]
        self.stopping: list[float] = saved["stopping"]
        cases = [
            Case(name, *_runs(saved["default"][name]), *_runs(saved["textbook"][name]))
            for name in saved["default"]
        ]
        self.samples = [case for case in cases if case.name in saved["samples"]]
        self.generated = [case for case in cases if case.name not in saved["samples"]]
        self.singles = [case for case in self.generated if "+" not in case.name]
        with Path(__file__).with_name("best_known.csv").open(encoding="utf-8") as table:
            self.best_known = {
                row["scenario"]: float(row["best_known"]) for row in csv.DictReader(table)
            }

    def ratios(
        self, measure: str, larger: tuple[int, int | None], base: tuple[int, int | None]
    ) -> list[float]:
        """By scenario, a time at one size, in copies and hours, over that at another."""
        rows = {
            (row["scenario"], row["copies"], row["hours"]): row[measure] for row in self.scaling
        }
        pairs = [
            (rows[name, *larger], rows[name, *base])
            for name in dict.fromkeys(row["scenario"] for row in self.scaling)
        ]
        return [one / other for one, other in pairs if one is not None and other is not None]


def middle(values: Iterable[float | None]) -> float | None:
    """The median run, where having nothing to show counts as worst."""
    value = median_high(math.inf if value is None else value for value in values)
    return None if value == math.inf else value


def _runs(saved: list[Any]) -> tuple[list[Run], float | None]:
    return [Run(*run) for run in saved[0]], saved[1]
