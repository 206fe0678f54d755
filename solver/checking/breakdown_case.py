"""A plan that answers a breakdown: what the ordinary rules excuse, and what it costs."""

from functools import cached_property

import numpy as np

from solver.checking.case import Case
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.call_table import Flags, Ints
from solver.model.plan import Plan, Reassignment
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import breakdown_of, delay_weights, failure_of, passenger_price


class BreakdownCase(Case):
    def __init__(self, network: Network, scenario: Scenario, plan: Plan) -> None:
        super().__init__(network, scenario, plan)
        if (breakdown := breakdown_of(scenario)) is None:
            raise InputError("the scenario has no breakdown; add one")
        self.failure = failure_of(network, breakdown)
        self.last_boarding = breakdown.end + self.rules.recovery
        self.lost: Flags = np.isin(np.arange(len(self.planned)), list(self.failure.lost))
        self.dwell: Ints = (self.actual.departure - self.actual.arrival) * self.through
        # No train is given up, so none has a limit to its delay.
        self.may_exceed_max_delay = np.ones_like(self.lost)
        # The failed unit is put away wherever it comes in, and a spare may finish its day.
        self.has_yard = self.has_yard.copy()
        self.has_yard[self.failure.run + 1] = True
        if self.failure.spare_for is not None:
            relieved = self.planned.train_ids.index(self.failure.spare_for)
            self.has_feeder = self.has_feeder & (self.planned.train != relieved)

    @cached_property
    def queues(self) -> Flags:
        """Calls that lie before the blocked section, on trains that have yet to enter it."""
        planned, found = self.planned, np.zeros_like(self.lost)
        on_it = planned.section == planned.section[self.failure.run]
        for row in np.flatnonzero(on_it & (planned.departure >= self.first_start)):
            found[planned.first[planned.train[row]] : row + 1] = True
        return found

    @cached_property
    def journeys(self) -> list[tuple[Reassignment, tuple[int, int] | None]]:
        """Each reassignment, with the rows at which its passengers get on and off."""
        return [(entry, self._calls(entry)) for entry in self.plan.reassigned if entry.passengers]

    def _calls(self, entry: Reassignment) -> tuple[int, int] | None:
        if entry.train not in self.network.trains:
            return None
        index = self.planned.train_ids.index(entry.train)
        boarding = None
        for row in range(self.planned.first[index], self.planned.first[index + 1]):
            if boarding is not None and self.station(row) == entry.to and self.arrives[row]:
                return boarding, row
            is_due = self.departs[row] and self.planned.departure[row] >= self.first_start
            if is_due and self.station(row) == self.failure.transfer:
                boarding = row
        return None

    @cached_property
    def saved(self) -> int:
        return sum(entry.passengers for entry in self.plan.reassigned)

    @cached_property
    def final_delay(self) -> Ints:
        """By train, in seconds at its last station. The failed train has none."""
        seconds = self.arrival_delay[self.planned.first[1:] - 1]
        seconds[self.planned.train[self.failure.run]] = 0
        return seconds

    @cached_property
    def delay(self) -> float:
        """Weighted minutes."""
        weights = delay_weights(self.network, self.scenario, self.failure)
        return float(weights @ self.final_delay) / 60

    @cached_property
    def cost(self) -> float:
        """The weighted delay, and the price of each passenger that the ideal saves besides."""
        if (ideal := self.plan.ideal) is None:
            return round(self.delay, 2)
        price = passenger_price(self.scenario.alpha, ideal)
        return round(self.delay + price * (ideal.saved - self.saved), 2)
