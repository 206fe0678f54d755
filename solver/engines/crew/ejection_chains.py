"""Quick repairs: a driver takes on an uncovered task, and what that drops goes to the next driver.

Each task has a price, which rises whenever it is dropped. So a chain does not go round in circles,
and a taxi is called only for a task that has proved hard to place.
"""

from collections.abc import Callable

import numpy as np

from solver.engines.crew.pricing import Column
from solver.engines.crew.schedule import LEAST_GAIN, Schedule

FIRST_PRICE = 0.05  # of the task's penalty
_RISE = 1.5
_DRIVERS_ASKED = 6
_IRRESISTIBLE = 1e10


class EjectionChains:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule = schedule
        self._prices = FIRST_PRICE * schedule.penalties

    def cover(self, task: int, steps: int, time_left: Callable[[], float]) -> None:
        """Pass work on for so many steps, and then undo the chain back to its cheapest point."""
        schedule, undo, waiting = self._schedule, dict[str, Column](), [task]
        least = schedule.cost
        for _ in range(steps):
            waiting = sorted(task for task in set(waiting) if not schedule.drivers[task])
            if not waiting or time_left() <= 0:
                break
            if (column := self._cheapest_taker(waiting.pop(0))) is None:
                continue
            undo.setdefault(column.duty, schedule.columns[column.duty])
            waiting += schedule.assign(column)
            if schedule.cost < least - LEAST_GAIN:
                least, undo = schedule.cost, {}
        schedule.restore(undo)

    def _cheapest_taker(self, task: int) -> Column | None:
        """The new day of the driver who gives up least for the task."""
        schedule, prices = self._schedule, self._prices
        prices[task] = min(prices[task] * _RISE, 4 * schedule.penalties[task])
        worth = np.where(schedule.drivers == 0, prices, 0.0)
        worth[task] = _IRRESISTIBLE
        offers: list[tuple[float, Column]] = []
        for key in schedule.nearest(task)[: 3 * _DRIVERS_ASKED]:
            own = schedule.left_to([key])
            worth[own] = prices[own]
            column = schedule.pricing.best(schedule.duties[key], worth)
            if task in column.tasks:
                offers.append((column.net(worth) - schedule.columns[key].net(worth), column))
            worth[own] = 0
            if len(offers) == _DRIVERS_ASKED:
                break
        return min(offers)[1] if offers else None
