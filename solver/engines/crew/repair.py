"""The order of work: mend the broken duties, find drivers for what is left, and then save costs."""

from collections.abc import Callable

import numpy as np

from solver.engines.crew.core_duties import core_around, exchanging_with, reschedule_core
from solver.engines.crew.ejection_chains import FIRST_PRICE, EjectionChains
from solver.engines.crew.schedule import Schedule
from solver.model.network.crew import Duty
from solver.runtime.budget import Budget

_SHORT_CHAINS, _LONG_CHAIN = (1, 5, 15), 40
_CORES = (16, 32, 32)
"""The size of the core in each round of looking for drivers. The last is used while it helps."""
_EXCHANGING, _CORE_TO_SAVE = 14, 20
_UNTIL_COVERED, _UNTIL_SAVED = 0.45, 0.6
"""Shares of the time. Only the short chains, which gain most, may leave none for another round."""


class Repair:
    """Only broken duties change, and those that are near to a task without a driver."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._pricing = schedule, schedule.pricing

    def run(self, budget: Budget) -> None:
        covering, saving = (
            _time_left(budget.part(share * budget.size)) for share in (_UNTIL_COVERED, _UNTIL_SAVED)
        )
        chains = EjectionChains(self._schedule)
        self._start()
        self._follow_short_chains(chains, _time_left(budget))
        self._cover_the_rest(chains, covering)
        self._bar_rides(chains, _time_left(budget))
        self._save(saving)
        self._bar_rides(chains, _time_left(budget))

    def _start(self) -> None:
        schedule, pricing, broken = self._schedule, self._pricing, []
        for key, duty in schedule.duties.items():
            is_changed = (latest := pricing.work.latest[key]) != pricing.work.planned[key]
            if (
                column := pricing.following(duty, latest)
                if is_changed
                else pricing.as_planned(duty)
            ):
                schedule.assign(column)
            else:
                broken.append(duty)
        for duty in broken:
            self._mend(duty, pricing.tasks_on(pricing.work.latest[duty.id], "driver"))

    def _mend(self, duty: Duty, own: list[int]) -> None:
        """The driver keeps what can be kept of these tasks, and takes on no others."""
        schedule, worth = self._schedule, np.zeros(len(self._pricing.driven))
        worth[own] = FIRST_PRICE * schedule.penalties[own]
        schedule.assign(self._pricing.best(duty, worth))

    def _follow_short_chains(self, chains: EjectionChains, time_left: Callable[[], float]) -> None:
        for steps in _SHORT_CHAINS:
            for task in self._schedule.uncovered():
                chains.cover(task, steps, time_left)

    def _cover_the_rest(self, chains: EjectionChains, time_left: Callable[[], float]) -> None:
        schedule, sizes = self._schedule, list(_CORES)
        while sizes and (uncovered := schedule.uncovered()):
            size, tried = sizes.pop(0), set[str]()
            for task in uncovered:
                chains.cover(task, _LONG_CHAIN, time_left)
            for task in schedule.uncovered():
                if time_left() <= 0:
                    return
                # Tasks that lie close together get the same drivers, and need only one try.
                if not schedule.drivers[task] and not tried.issuperset(schedule.nearest(task)[:3]):
                    tried.update(core := core_around(schedule, [task], size))
                    reschedule_core(schedule, core, time_left)
            if not sizes and len(schedule.uncovered()) < len(uncovered):
                sizes.append(size)

    def _save(self, time_left: Callable[[], float]) -> None:
        """Each changed duty is in a core once more, the dearest first."""
        schedule, done = self._schedule, set[str]()
        for key in sorted(schedule.columns, key=lambda key: -schedule.columns[key].cost):
            if key not in done and schedule.columns[key].cost and time_left() > 0:
                group = exchanging_with(schedule, key, _EXCHANGING)
                tasks = schedule.driven(schedule.columns[key]).tolist()
                done.update(core := core_around(schedule, tasks, _CORE_TO_SAVE, group))
                reschedule_core(schedule, core, time_left)

    def _bar_rides(self, chains: EjectionChains, time_left: Callable[[], float]) -> None:
        """Nobody can ride on a train that has no driver."""
        schedule, pricing = self._schedule, self._pricing
        while True:
            idle = (span for at in schedule.uncovered() for span in pricing.work.tasks[at].spans)
            if rides := set(pricing.tasks_on(idle, "passenger")):
                pricing.bar(rides)
            riders = [one for one in schedule.columns.values() if not rides.isdisjoint(one.tasks)]
            if not riders:
                return
            for column in riders:
                self._mend(schedule.duties[column.duty], schedule.driven(column).tolist())
            self._follow_short_chains(chains, time_left)


def _time_left(budget: Budget) -> Callable[[], float]:
    return lambda: 0.0 if budget.is_over else budget.seconds_left
