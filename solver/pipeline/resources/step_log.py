"""The steps that the loop has taken, and the step at which each run was given up."""

import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby

import numpy as np

from solver.model.network import Network
from solver.model.network.call_table import ABSENT
from solver.model.plan import Plan
from solver.model.plan.resources import Cancellation, LoopStep, Resource, Want
from solver.model.resource_stage import Cover

Run = tuple[str, int]
"""A train, and the index of the call that it leaves."""
Bookmark = tuple[int, dict[Run, tuple[int, Want]]]


class LoopRecord:
    """As in the paper, no stage is solved twice in an iteration, and the last one ends it."""

    def __init__(self, network: Network, order: tuple[Resource, ...]) -> None:
        self._network, self._last_stage = network, order[-1]
        self._steps: list[LoopStep] = []
        self._causes: dict[Run, tuple[int, Want]] = {}
        self._iteration, self._solved = 1, set[Resource]()
        self._since = time.monotonic()

    def timetable(self, plan: Plan, want: Want, uncovered: int = 0) -> None:
        """Whatever the engine gives up along with an uncovered trip has the same cause."""
        if want == self._last_stage:
            self._next_iteration()
        cause = len(self._steps), want
        self._causes = {run: self._causes.get(run, cause) for run in cancelled_runs(plan)}
        step = LoopStep(self._iteration, "timetable", self._lap(), plan.objective)
        self._steps.append(step._replace(uncovered=uncovered))

    def solved(self, resource: Resource, cover: Cover) -> None:
        if resource in self._solved:
            self._next_iteration()
        self._solved.add(resource)
        step = LoopStep(self._iteration, resource, self._lap(), float(cover.cost))
        self._steps.append(step._replace(uncovered=len(cover.uncovered)))

    def skipped(self, resource: Resource, cost: float) -> None:
        self._steps.append(LoopStep(self._iteration, resource, self._lap(), cost, skipped=True))

    def bookmark(self) -> Bookmark:
        return len(self._steps), self._causes

    def undo_since(self, bookmark: Bookmark) -> None:
        """The later steps stay on record, without what they cancelled."""
        count, self._causes = bookmark
        self._steps[count:] = [
            step._replace(undone=True) if step.stage == "timetable" and not step.uncovered else step
            for step in self._steps[count:]
        ]

    def steps(self) -> tuple[LoopStep, ...]:
        by_cause = defaultdict(list)
        for run, cause in self._causes.items():
            by_cause[cause].append(run)
        steps = list(self._steps)
        for (number, want), runs in by_cause.items():
            steps[number] = steps[number]._replace(cancelled=tuple(self._trips(runs, want)))
        return tuple(steps)

    def _trips(self, runs: list[Run], want: Want) -> Iterator[Cancellation]:
        for train, first, last in stretches(runs):
            calls = self._network.trains[train].calls
            seconds = (calls[last].arrival or 0) - (calls[first].departure or 0)
            yield Cancellation(train, calls[first].station, calls[last].station, seconds, want)

    def _next_iteration(self) -> None:
        self._iteration, self._solved = self._iteration + 1, set()

    def _lap(self) -> float:
        before, self._since = self._since, time.monotonic()
        return round(self._since - before, 2)


def cancelled_runs(plan: Plan) -> list[Run]:
    calls = plan.calls
    is_cancelled = calls.departure == ABSENT
    is_cancelled[calls.first[1:] - 1] = False
    rows = np.flatnonzero(is_cancelled)
    trains = np.searchsorted(calls.first, rows, side="right") - 1
    places = zip(trains.tolist(), (rows - calls.first[trains]).tolist(), strict=True)
    return [(calls.train_ids[train], at) for train, at in places]


def stretches(runs: Iterable[Run]) -> Iterator[tuple[str, int, int]]:
    """Runs that follow each other, as their train and their first and last call."""
    numbered = enumerate(runs)
    for (train, _), group in groupby(numbered, lambda item: (item[1][0], item[1][1] - item[0])):
        calls = [at for _, (_, at) in group]
        yield train, calls[0], calls[-1] + 1
