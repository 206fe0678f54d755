"""A column for every duty, the tasks that they leave uncovered, and who is near to a task."""

from collections.abc import Iterable, Mapping

import numpy as np

from solver.engines.crew.pricing import Column, Pricing
from solver.model.network.call_table import Floats, Ints

LEAST_GAIN = 1e-3
_TRAIN_OVER_TAXI = 0.5
"""No train is taken to need less than this share of a taxi's time."""
_NEVER = 2**40


class Schedule:
    """`penalties` is by task, and 0 for a ride. A duty without a column covers nothing yet."""

    def __init__(self, pricing: Pricing, penalties: Floats) -> None:
        self.pricing, self.penalties = pricing, penalties
        self.duties = pricing.work.crew.duties
        self.columns: dict[str, Column] = {}
        self.drivers: Ints = np.zeros(len(penalties), dtype=np.int64)  # how many, by task
        self.cost = float(penalties.sum())
        self._keys = list(self.duties)
        self._known = [pricing.known_to(duty) for duty in self.duties.values()]
        self._hours = np.array([duty[2:4] for duty in self.duties.values()]).reshape(-1, 2)
        self._waits: dict[str, Ints] = {}

    def assign(self, column: Column) -> list[int]:
        """Returns the tasks that lose their last driver."""
        before = self.columns.get(column.duty) or Column(column.duty, (), 0.0)
        old, new = (self.driven(one) for one in (before, column))
        self.cost += column.cost - before.cost - self.penalties[new][self.drivers[new] == 0].sum()
        self.drivers[new] += 1
        self.drivers[old] -= 1
        dropped = old[self.drivers[old] == 0]
        self.cost += self.penalties[dropped].sum()
        self.columns[column.duty] = column
        self._waits.pop(column.duty, None)
        return list(map(int, dropped))

    def restore(self, columns: Mapping[str, Column]) -> None:
        for column in columns.values():
            self.assign(column)

    def driven(self, column: Column) -> Ints:
        tasks = np.array(column.tasks, dtype=np.int64)
        return tasks[self.pricing.driven[tasks]]

    def uncovered(self) -> list[int]:
        return list(map(int, np.flatnonzero(self.pricing.driven & (self.drivers == 0))))

    def left_to(self, duties: Iterable[str]) -> Ints:
        """The tasks that these duties drive, and no other."""
        driven = np.concatenate([self.driven(self.columns[key]) for key in duties])
        tasks, counts = np.unique(driven, return_counts=True)
        return tasks[self.drivers[tasks] == counts]

    def nearest(self, task: int) -> list[str]:
        """The duties that could drive the task, first those that would give up least for it."""
        board, names = self.pricing.board, self.pricing.work.network.calls.station_ids
        leaves, arrives = board.departure[task], board.arrival[task]
        on_duty = (self._hours[:, 0] <= leaves) & (arrives <= self._hours[:, 1])
        keys = [self._keys[at] for at in np.flatnonzero(on_duty).tolist() if self._known[at][task]]
        if not keys:
            return []
        waits = [self._waits_of(key) for key in keys]
        firsts = np.cumsum([0, *map(len, waits[:-1])])
        station, since, until, driven = np.concatenate(waits).T
        there, back = (
            _TRAIN_OVER_TAXI * self.pricing.taxi_times(names[end[task]])[station]
            for end in (board.origin, board.destination)
        )
        setting_off = np.where(since + there <= leaves, there - driven, _NEVER)
        rejoining = np.where(arrives + back <= until, back + driven, _NEVER)
        lost = np.minimum.reduceat(setting_off, firsts) + np.minimum.reduceat(rejoining, firsts)
        return [keys[at] for at in np.argsort(lost, kind="stable") if lost[at] < _NEVER / 2]

    def _waits_of(self, key: str) -> Ints:
        """A row for each wait between tasks: station, from, until, and the driving before it."""
        if key not in self._waits:
            board, driver = self.pricing.board, self.pricing.driver(self.duties[key])
            tasks = np.array(self.columns[key].tasks, dtype=np.int64)
            seconds = (board.arrival[tasks] - board.departure[tasks]) * self.pricing.driven[tasks]
            self._waits[key] = waits = np.zeros((len(tasks) + 2, 4), dtype=np.int64)
            waits[0, :2], waits[-1, :2] = (driver.station, driver.since), (driver.base, _NEVER)
            waits[1:-1, 0], waits[1:-1, 1] = board.destination[tasks], board.arrival[tasks]
            waits[:-2, 2], waits[-2:, 2] = board.departure[tasks], (0, driver.end)
            waits[1:-1, 3], waits[-1, 3] = np.cumsum(seconds), seconds.sum()
        return self._waits[key]
