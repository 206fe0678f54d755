"""A plan's train paths as a graph: its moments, and the time to spare between them."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.engines.micro.layout.blocking_times import BlockingTimes
from solver.engines.micro.layout.routed_timetable import blocking_of
from solver.engines.micro.layout.signal_stops import starting_losses
from solver.model.network import Network
from solver.model.network.added_trains import fastest_runs
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.network.layout_columns import members
from solver.model.plan import PlanTable, stops
from solver.model.plan.plan import turn_rows
from solver.model.scenario import Scenario
from solver.model.scenario.closures import slowdowns
from solver.model.scenario.timeline import all_moments
from solver.rules.headways import platform_headways
from solver.rules.minimum_times import least_dwells, least_runs, least_turns, least_yard_turns

UNBOUNDED = 2**40


class SlackArcs(NamedTuple):
    """The plan has `spare` seconds more from each moment `tail` to its `head` than is needed."""

    tail: Ints
    head: Ints
    spare: Ints

    @classmethod
    def joined(cls, *parts: "SlackArcs") -> "SlackArcs":
        return cls(*(np.concatenate(column) for column in zip(*parts, strict=True)))

    def where(self, chosen: Flags) -> "SlackArcs":
        return SlackArcs(*(column[chosen] for column in self))

    def backwards(self) -> "SlackArcs":
        return SlackArcs(self.head, self.tail, self.spare)

    def carry(self, most: Ints) -> Ints:
        """The greatest values up to `most` in which no head exceeds its tail by more than spare."""
        most = most.copy()
        while (tight := (reach := most[self.tail] + self.spare) < most[self.head]).any():
            np.minimum.at(most, self.head[tight], reach[tight])
        return most


class Paths:
    """A moment is a departure, an arrival or, at micro level, the passing of a signal.

    Moments are numbered as in `BlockingTimes`. `leaves` and `reaches` give them by row of
    `network.calls`, and mean nothing where the plan has no such event.
    """

    def __init__(self, network: Network, scenario: Scenario, plan: PlanTable) -> None:
        self.network, self.scenario, self.plan = network, scenario, plan
        self.rules = network.rules.overridden_by(scenario.rules)
        self.arrives: Flags = plan.arrival != ABSENT
        self.departs: Flags = plan.departure != ABSENT
        self.runs: Ints = np.flatnonzero(self.departs)
        self.onward = turn_rows(plan)
        self.blocking: BlockingTimes | None = None
        if scenario.level == "micro":
            self.blocking = blocking_of(network, self.rules, plan)
            first, self.time = self.blocking.first, self.blocking.moments
        else:
            first = np.concatenate([[0], np.cumsum(2 * self.departs)])
            self.time = np.ravel([plan.departure[self.runs], plan.arrival[self.runs + 1]], "F")
        self.leaves: Ints = first[:-1]
        self.reaches: Ints = first[:-1] - 1
        self.row: Ints = np.repeat(np.arange(len(self.departs)), np.diff(first))  # of the run
        self._stops = stops(network.calls, plan)

    @cached_property
    def pairs(self) -> tuple[Ints, Ints]:
        """Each departure from a stop that has another stop ahead, and the arrival there."""
        rows = np.flatnonzero(self._stops)
        train = self.network.calls.train[rows]
        paired = self.departs[rows[:-1]] & (train[:-1] == train[1:])
        return self.leaves[rows[:-1][paired]], self.reaches[rows[1:][paired]]

    @cached_property
    def pair(self) -> Ints:
        """By moment: the pair that it lies in, or `ABSENT`."""
        departure, arrival = self.pairs
        moments = np.arange(len(self.time))
        begun = np.searchsorted(departure, moments, side="right")
        return np.where(begun > np.searchsorted(arrival, moments), begun - 1, ABSENT)

    @cached_property
    def arcs(self) -> SlackArcs:
        """All that ties one moment of a unit to another."""
        return SlackArcs.joined(
            self._running(), self._blocks(), self.dwells, self._passes(), self.turns
        )

    @cached_property
    def dwells(self) -> SlackArcs:
        calls, rows = self.network.calls, np.flatnonzero(self.arrives & self.departs)
        least = least_dwells(calls, self.rules) * self._stops
        return self._arcs(self.reaches[rows], self.leaves[rows], least[rows])

    @cached_property
    def turns(self) -> SlackArcs:
        calls, rules = self.network.calls, self.rules
        ends = np.flatnonzero(self.onward != ABSENT)
        starts, planned = self.onward[ends], calls.planned_turns()
        as_planned = [planned.get(end, ABSENT) for end in ends.tolist()] == starts
        least = least_turns(rules, calls.departure[starts] - calls.arrival[ends], as_planned)
        by_yard = least_yard_turns(rules, self.platform_headway[ends]) * self.plan.yard[ends]
        least = np.maximum(least, by_yard)
        return self._arcs(self.reaches[ends], self.leaves[starts], least)

    @cached_property
    def platform_headway(self) -> Ints:
        """By row."""
        return platform_headways(self.network, self.rules)[self.network.calls.station]

    @cached_property
    def least_running(self) -> Ints:
        """By row. The plan's own waits, skipped stops and speed limits are taken to stay."""
        calls, rules, plan = self.network.calls, self.rules, self.plan
        least = least_runs(calls, rules)
        stands = ~calls.stop & (calls.arrival == calls.departure) & (plan.arrival != plan.departure)
        change = 1 * stands - plan.skipped
        losses = change * rules.start_loss + np.roll(change, -1) * rules.brake_loss
        first_start = min(all_moments(self.network, self.scenario), default=UNBOUNDED)
        least += np.where(calls.departure < first_start, losses.clip(max=0), losses)
        if calls.additions:
            least = np.where(
                calls.added, np.array(fastest_runs(self.network))[calls.section], least
            )
        for limit in slowdowns(self.network, self.scenario.disruptions):
            during = (plan.departure >= limit.start) & (plan.departure < limit.end)
            least = np.maximum(least, limit.seconds * (during & (calls.section == limit.section)))
        return least.clip(min=0)

    def _running(self) -> SlackArcs:
        runs = self.runs
        return self._arcs(self.leaves[runs], self.reaches[runs + 1], self.least_running[runs])

    def _blocks(self) -> SlackArcs:
        if self.blocking is None or self.plan.routing is None:
            return SlackArcs(*np.zeros((3, 0), dtype=np.int64))
        paces, routing, skipped = self.blocking.paces, self.plan.routing, self.plan.skipped
        routes = paces.columns.numbers_of([routing[row].route for row in self.runs.tolist()])
        table = paces.table(self.runs, routes)
        legs, _ = members(table.first, table.way)
        enters = np.flatnonzero(self.row[:-1] == self.row[1:])
        saved = skipped * self.rules.start_loss + np.roll(skipped, -1) * self.rules.brake_loss
        least = (table.least[legs] - saved[self.row[enters]]).clip(min=0)
        # A train that the plan stops at a signal is taken to stop there on any path.
        slow = np.diff(self.time)[enters] > table.planned[legs]
        for row in np.unique(self.row[enters[slow]]).tolist():
            own = paces.legs(row, routing[row].route or "")
            first, at = self.leaves[row], enters.searchsorted(self.leaves[row])
            moments = self.time[first : first + len(own) + 1].tolist()
            losses = starting_losses(paces, own, self.least_running.item(row), moments)
            least[at : at + len(own)] += losses
        # A plan of an earlier version may not have the time for that.
        return self._arcs(enters, enters + 1, np.minimum(least, np.diff(self.time)[enters]))

    def _passes(self) -> SlackArcs:
        """A second arc, the other way, keeps a train that runs through from coming to a stand."""
        plan = self.plan
        rows = np.flatnonzero(self.arrives & (plan.arrival == plan.departure) & ~self._stops)
        return self._arcs(self.leaves[rows], self.reaches[rows], 0)

    def _arcs(self, tail: Ints, head: Ints, least: Ints | int) -> SlackArcs:
        # What was observed may have taken less time than is needed.
        return SlackArcs(tail, head, (self.time[head] - self.time[tail] - least).clip(min=0))
