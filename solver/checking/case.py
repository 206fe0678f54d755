"""A plan, with the scenario that it has to answer."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from solver.checking.movements import Movements
from solver.model.network import Network
from solver.model.network.call_table import Flags, Floats, Ints
from solver.model.plan import Plan
from solver.model.scenario import Scenario, Weights, closures
from solver.model.scenario.breakdown import failures_of, has_only_breakdowns, lost_runs
from solver.model.scenario.disruptions import Breakdown, Delay
from solver.model.scenario.packed_plan import whole_plan_in_force
from solver.model.scenario.pins import DivertPin, HoldPin, KeepPin
from solver.model.scenario.running import binding_pins, followed_plan, running_so_far
from solver.model.scenario.scenario import with_infrastructure
from solver.model.scenario.timeline import all_moments, recovery_start
from solver.model.scenario.validation import validate_scenario

NEVER = 2**40
"""The first start of a scenario without disruptions: the whole day lies before it."""


class Case(Movements):
    """What every rule is given."""

    def __init__(self, network: Network, scenario: Scenario, plan: Plan) -> None:
        validate_scenario(network, scenario)
        network, past = with_infrastructure(network.timetable, scenario), scenario.past
        self._plans = [plan.calls, *([whole_plan_in_force(network, past)] if past else ())]
        super().__init__(network, network.rules.overridden_by(scenario.rules), plan, self._plans)
        network = self.network
        self.scenario = scenario
        self.measures = scenario.measures
        self.disruptions = disruptions = scenario.disruptions
        self.pins = binding_pins(network, scenario)
        self.running = seen = running_so_far(network, scenario)
        # Observed events break no rule. Without observations, none of these flags is set.
        none = np.zeros_like(self.departs)
        self.seen_arriving: Flags = seen.arrived if seen else none
        self.seen_leaving: Flags = seen.departed if seen else none
        self.seen_run: Flags = np.roll(self.seen_arriving, -1)
        self.seen_call: Flags = self.seen_arriving | self.seen_leaving
        self.given_up: Flags = seen.cancelled if seen else none
        self.dropped_stop: Flags = seen.skipped if seen else none
        self.put_away: Flags = seen.put_away if seen else none
        self.facing: Flags = seen.facing if seen else none
        self.known_moments = all_moments(network, scenario)
        self.first_start = min(self.known_moments, default=NEVER)
        self.last_end = recovery_start(network, scenario, disruptions, NEVER)
        self.recovered = self.last_end + max(self.rules.recovery, plan.recovery)
        self.failures = failures_of(network, disruptions)
        self.fails: Flags = np.zeros_like(self.departs)
        self.fails[[failure.run for failure in self.failures]] = True
        self.lost = lost_runs(network, self.failures)
        # Where a spare takes over a failed unit's work, the train brings a unit of its own.
        for train in filter(None, (failure.spare_for for failure in self.failures)):
            relieved = self.planned.train == self.planned.train_ids.index(train)
            self.has_feeder = self.has_feeder & ~relieved

    @cached_property
    def may_exceed_max_delay(self) -> Flags:
        """Calls of trains that had left at a moment of decision, or are delayed, held or kept.

        Where nothing goes wrong but breakdowns, every train may wait for them.
        """
        waits = has_only_breakdowns(self.scenario) and self.measures.retiming
        exempt = np.full(len(self.planned.train_ids), waits)
        had_left = self.departs & (self.actual.departure < max(self.known_moments, default=0))
        exempt[self.planned.known_as[had_left]] = True
        for excuse in (*self.disruptions, *self.scenario.pins):
            if isinstance(excuse, Breakdown | Delay | HoldPin | KeepPin | DivertPin):
                exempt[self.planned.train_ids.index(excuse.train)] = True
        forecast = self.running.forecast_late if self.running else False
        return exempt[self.planned.known_as] | forecast

    @cached_property
    def in_force(self) -> Movements:
        """The plan that was followed up to the clock. Observations leave the tracks open."""
        followed, own = followed_plan(self.network, self.scenario), self.actual
        assert followed is not None
        if self.running is not None:
            yard = own.yard & (own.turns_to == followed.turns_to)
            followed = replace(followed, track=own.track, line_track=own.line_track, yard=yard)
        movements = Movements(self.network, self.rules, Plan(followed, 0.0), self._plans)
        movements.has_feeder = self.has_feeder
        return movements

    @cached_property
    def train_weight(self) -> Floats:
        """By call: the factor on all of its train's weights."""
        if not (given := self.scenario.train_weights):
            return np.ones(len(self.planned))
        return np.array([given.get(train, 1.0) for train in self.planned.train_ids])[
            self.planned.known_as
        ]

    @cached_property
    def slowed_time(self) -> Ints:
        """The time that speed limits impose on each run, or 0."""
        seconds = np.zeros_like(self.exit)
        for limit in closures.slowdowns(self.network, self.disruptions):
            hit = self.enters(limit.section, limit.start, limit.end)
            seconds[hit] = np.maximum(seconds[hit], limit.seconds)
        return seconds

    @cached_property
    def without_switches(self) -> Flags:
        plain = closures.stations_without_switches(self.network, self.disruptions)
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
