"""Which duties are rescheduled: the broken ones, and more near each task that stays uncovered."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np

from solver.engines.crew.pricing import Column, Pricing
from solver.engines.crew.set_covering import Covering
from solver.engines.crew.tasks import DrivingTask
from solver.model.network.crew import Duty

_FIRST_NEIGHBOURS = 2
_SMALLEST_CORE = 12
_MORE_NEIGHBOURS = 6
_FRUITLESS_GROWTHS = 2
_FAR = 4 * 3600
"""How far off a driver counts who is not planned to come by, or may not drive the task."""


class Core:
    """`penalties` has the penalty of each task that needs a driver, by its number."""

    def __init__(
        self, pricing: Pricing, penalties: dict[int, float], time_left: Callable[[], float]
    ) -> None:
        self._pricing, self._penalties, self._time_left = pricing, penalties, time_left
        self._work = work = pricing.work
        self._all = work.crew.duties
        self._kept: dict[str, Column] = {}
        """The duties outside the core, which stay as planned."""
        self._duties: dict[str, Duty] = {}
        self._pool: list[Column] = []
        for duty in self._all.values():
            if column := pricing.as_planned(duty):
                self._kept[duty.id] = column
            else:
                self._admit(duty)
        self._waits = self._planned_waits()

    def __len__(self) -> int:
        return len(self._duties)

    def solve(self) -> tuple[dict[str, Column], list[int]]:
        """A column for every duty, and the tasks that none of them covers."""
        if self._duties or self._open():
            self._start()
        if not self._duties:
            return self._kept, list(self._open())
        neighbours, fewest, fruitless = _MORE_NEIGHBOURS, np.inf, 0
        while True:
            covering = Covering(
                self._pricing,
                list(self._duties.values()),
                self._open(),
                self._pool,
                self._time_left,
            )
            short, self._pool = covering.relax(), covering.columns
            fruitless = 0 if len(short) < fewest else fruitless + 1
            fewest = min(fewest, len(short))
            may_grow = fruitless < _FRUITLESS_GROWTHS and self._time_left() > 0
            if not (may_grow and self._grow(short, neighbours)):
                chosen = self._kept | {column.duty: column for column in covering.choose()}
                uncovered = self._uncovered(chosen.values())
                grown = may_grow and self._grow(uncovered, neighbours)
                if not grown and not self._bar_rides(uncovered, chosen.values()):
                    return chosen, uncovered
            neighbours *= 2

    def _start(self) -> None:
        """Beside the broken duties: the reserves that could help, and the nearest other duties."""
        tasks = list(self._open())
        for key in list(self._kept):
            duty = self._all[key]
            if duty.is_reserve and any(
                self._could_drive(duty, self._work.tasks[at]) for at in tasks
            ):
                self._admit(duty)
        self._grow(tasks, _FIRST_NEIGHBOURS)
        for key in [key for key in self._kept if self._all[key].end > self._work.now]:
            if len(self._duties) < _SMALLEST_CORE:
                self._admit(self._all[key])

    def _open(self) -> dict[int, float]:
        return {task: self._penalties[task] for task in self._uncovered(self._kept.values())}

    def _uncovered(self, columns: Iterable[Column]) -> list[int]:
        covered = {task for column in columns for task in column.tasks}
        return [task for task in self._penalties if task not in covered]

    def _admit(self, duty: Duty) -> None:
        """A driver for whom no duty keeps the rules is sent straight home."""
        self._kept.pop(duty.id, None)
        self._duties[duty.id] = duty
        found = self._pricing.cheapest(duty, np.zeros(len(self._work.tasks)))
        if planned := self._pricing.as_planned(duty):
            self._pool.append(planned)
        self._pool.append(self._pricing.column(duty, found.tasks if found else ()))

    def _grow(self, tasks: Iterable[int], neighbours: int) -> bool:
        before = len(self._duties)
        near = [self._nearest(self._work.tasks[task], neighbours) for task in tasks]
        for key in dict.fromkeys(key for keys in near for key in keys):
            self._admit(self._all[key])
        return len(self._duties) > before

    def _nearest(self, task: DrivingTask, count: int) -> list[str]:
        """The duties outside the core that come by the task's origin closest to its departure."""
        apart: dict[str, int] = {}
        for key, since, until in self._waits[self._work.ends(task)[0]]:
            gap = max(since - task.departure, task.departure - until, 0)
            apart[key] = min(apart.get(key, _FAR), gap)

        def distance(key: str) -> int:
            return apart.get(key, _FAR) + (0 if self._could_drive(self._all[key], task) else _FAR)

        working = (
            key
            for key in self._kept
            if self._all[key].start < task.arrival
            and self._all[key].end > max(task.departure - _FAR, self._work.now)
        )
        return heapq.nsmallest(count, working, key=distance)

    def _could_drive(self, duty: Duty, task: DrivingTask) -> bool:
        in_hours = duty.start <= task.departure and task.arrival <= duty.end
        return in_hours and self._work.may_drive(duty, task.spans)

    def _planned_waits(self) -> dict[str, list[tuple[str, int, int]]]:
        """By station, when each unbroken duty is there between two tasks."""
        waits = defaultdict(list)
        for key, column in self._kept.items():
            duty, roster = self._all[key], self._work.roster
            station, since = duty.base, duty.start
            for span in self._pricing.spans(key, column.tasks):
                waits[station].append((key, since, roster.departure[span.first]))
                station, since = roster.station[span.last], roster.arrival[span.last]
            waits[station].append((key, since, duty.end))
        return waits

    def _bar_rides(self, uncovered: list[int], chosen: Iterable[Column]) -> bool:
        """Nobody can ride on a train that has no driver. Returns whether anyone was going to."""
        tasks = self._work.tasks
        idle = {row for at in uncovered for span in tasks[at].spans for row in span.runs}
        rides = {
            at
            for at, task in enumerate(tasks)
            if task.role == "passenger" and task.spans[0].first in idle
        }
        if all(rides.isdisjoint(column.tasks) for column in chosen):
            return False
        self._pricing.bar(rides)
        self._pool = [column for column in self._pool if rides.isdisjoint(column.tasks)]
        riders = [key for key, column in self._kept.items() if not rides.isdisjoint(column.tasks)]
        for key in [*self._duties, *riders]:
            self._admit(self._all[key])
        return True
