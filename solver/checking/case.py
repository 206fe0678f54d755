"""A plan, with the scenario that it has to answer."""

from functools import cached_property

import numpy as np

from solver.checking.movements import Movements
from solver.model import situation
from solver.model.call_table import Flags, Ints
from solver.model.disruptions import Delay
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario, Weights

NEVER = 2**40
"""The first start of a scenario without disruptions: the whole day lies before it."""


class Case(Movements):
    """What every rule is given."""

    def __init__(self, network: Network, scenario: Scenario, plan: Plan) -> None:
        situation.validate_scenario(network, scenario)
        super().__init__(network, network.rules.overridden_by(scenario.rules), plan)
        self.scenario = scenario
        self.measures = scenario.measures
        self.disruptions = disruptions = scenario.disruptions
        starts = sorted({disruption.start for disruption in disruptions})
        self.known_moments = starts[:1] if scenario.strategy == "foresight" else starts
        self.first_start = min(starts, default=NEVER)
        self.last_end = max((disruption.end for disruption in disruptions), default=NEVER)
        self.recovered = self.last_end + max(self.rules.recovery, plan.recovery)

    @cached_property
    def may_exceed_max_delay(self) -> Flags:
        """Calls of trains that had left when a disruption became known, or were given a delay."""
        exempt = np.zeros(len(self.planned.train_ids), dtype=np.bool_)
        had_left = self.departs & (self.actual.departure < max(self.known_moments, default=0))
        exempt[self.planned.train[had_left]] = True
        for delay in self.disruptions:
            if isinstance(delay, Delay):
                exempt[self.planned.train_ids.index(delay.train)] = True
        return exempt[self.planned.train]

    @cached_property
    def slowed_time(self) -> Ints:
        """The time that speed limits impose on each run, or 0."""
        seconds = np.zeros_like(self.exit)
        for limit in situation.slowdowns(self.network, self.disruptions):
            hit = self.enters(limit.section, limit.start, limit.end)
            seconds[hit] = np.maximum(seconds[hit], limit.seconds)
        return seconds

    @cached_property
    def without_switches(self) -> Flags:
        plain = situation.stations_without_switches(self.network, self.disruptions)
        return self.by_station(station in plain for station in self.network.stations) > 0

    @cached_property
    def categories(self) -> tuple[list[str], Ints]:
        """The categories' names, and each call's index in them."""
        return list(self.planned.categories), self.planned.category[self.planned.train]

    @cached_property
    def weights(self) -> list[Weights]:
        """The weights of each of `categories`."""
        return [self.scenario.weights_for(category) for category in self.categories[0]]

    def enters(self, section: int, start: int, end: int) -> Flags:
        """The runs that enter a section from `start` up to `end`."""
        entry = self.actual.departure
        return (self.planned.section == section) & (entry >= start) & (entry < end)
