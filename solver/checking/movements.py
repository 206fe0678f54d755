"""What a plan has each train do, call by call, beside what was planned."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.checking.planned_calls import PlannedCalls
from solver.checking.row_order import in_timetable_order
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.network.rules import Rules
from solver.model.plan import Plan, PlanTable
from solver.model.plan.added_trains import with_added


class Turns(NamedTuple):
    """One entry a turn: the rows of its two calls, and what sort of turn it is."""

    arriving: Ints
    departing: Ints
    yard: Flags
    planned: Flags  # the timetable's own `next`, at the end of the route
    short: Flags  # either train is mid-route
    runs_on: Flags  # to or from an added train, without going back the way it came
    diverts: Flags  # a train leaves for its diversion, or comes back from it

    @property
    def new(self) -> Flags:
        """The unplanned reversals."""
        return ~self.planned & ~self.runs_on

    def where(self, chosen: Flags) -> list[tuple[int, int]]:
        """The (arriving, departing) rows of the chosen turns."""
        ends, starts = self.arriving[chosen].tolist(), self.departing[chosen].tolist()
        return list(zip(ends, starts, strict=True))


class Movements(PlannedCalls):
    """Raises `InputError` if the plan does not have the timetable's trains and calls.

    Its own `network` has the added trains of the plan, and of any that it is to be set `beside`.
    """

    def __init__(
        self, network: Network, rules: Rules, plan: Plan, beside: Sequence[Plan | PlanTable] = ()
    ) -> None:
        super().__init__(network := with_added(network, *(beside or [plan])), rules)
        self.plan = plan
        self.actual = actual = in_timetable_order(network, plan)
        self.arrives: Flags = actual.arrival != ABSENT
        self.departs: Flags = actual.departure != ABSENT
        self.exit: Ints = np.roll(actual.arrival, -1)
        self.through: Flags = self.arrives & self.departs
        self.ends: Flags = self.arrives & ~self.departs
        self.starts: Flags = self.departs & ~self.arrives
        self.diversions = [at for at in self.planned.diversions if self.departs[at.first]]
        self.bypassed: Flags = np.zeros_like(self.departs)
        for diversion in self.diversions:
            self.bypassed[diversion.leaves : diversion.rejoins] = True
        self.cancelled: Flags = ~(self.is_last | self.departs | self.bypassed | self.planned.added)
        self.stabled: Flags = self.ends & (actual.turns_to == ABSENT)
        self.names_unit: Flags = (actual.unit_of != ABSENT) | actual.spare
        self.extra_stop: Flags = (
            self.clear_pass & self.through & (actual.departure > actual.arrival)
        )
        self.arrival_delay: Ints = np.maximum(actual.arrival - self.planned.arrival, 0)
        self.departure_delay: Ints = np.maximum(actual.departure - self.planned.departure, 0)

    @cached_property
    def on_line_track(self) -> Flags:
        """Runs on a track that their section has."""
        track = self.actual.line_track
        return self.departs & (track >= 1) & (track <= self.section_tracks)

    @cached_property
    def on_station_track(self) -> Flags:
        """Calls on a track that their station has."""
        track = self.actual.track
        return (self.arrives | self.departs) & (track >= 1) & (track <= self.station_tracks)

    @cached_property
    def wrong_way(self) -> Flags:
        """Runs on a track of the other direction."""
        odd = self.actual.line_track % 2 == 1
        return self.on_line_track & (self.section_tracks > 1) & (odd != self.planned.forward)

    @cached_property
    def turns(self) -> Turns:
        """The turns whose second train does start where the first ends."""
        ends = np.flatnonzero(self.ends & ~self.stabled)
        starts = self._starts_fed_by(ends)
        ends, starts = ends[starts != ABSENT], starts[starts != ABSENT]
        added, known_as = self.planned.added, self.planned.known_as
        runs_on = (added[ends] | added[starts]) & (self.came_from[ends] != self.heads_to[starts])
        diverts = (added[ends] | added[starts]) & (known_as[ends] == known_as[starts])
        short = (~self.is_last[ends] | ~self.is_first[starts]) & ~diverts
        is_next = self.planned.next_train[self.planned.train[ends]] == self.planned.train[starts]
        return Turns(
            ends, starts, self.actual.yard[ends], is_next & ~short, short, runs_on, diverts
        )

    def _starts_fed_by(self, ends: Ints) -> Ints:
        # A plan names the train but not the call. A train that starts twice at one station takes
        # the unit at its first start after the arrival; failing that, at its last before.
        starts = np.flatnonzero(self.starts)
        if not len(starts):
            return np.full_like(ends, ABSENT)
        station, stations = self.planned.station, len(self.planned.station_ids)
        offered = self.planned.train[starts] * stations + station[starts]
        wanted = self.actual.turns_to[ends] * stations + station[ends]
        day = max(self.actual.arrival.max(), self.actual.departure.max()) + 1
        keys = offered * day + self.actual.departure[starts]
        order = np.argsort(keys)
        after = np.searchsorted(keys[order], wanted * day + self.actual.arrival[ends])
        later, earlier = order[np.minimum(after, len(order) - 1)], order[np.maximum(after - 1, 0)]
        found = np.where(offered[later] == wanted, later, earlier)
        return np.where(offered[found] == wanted, starts[found], ABSENT)

    @cached_property
    def enters_service(self) -> Ints:
        """By start: the train that its unit was to work first, if it is unused and no spare."""
        own = self.is_first & ~self.has_feeder & ~self.names_unit
        own[self.turns.departing] = False
        return np.where(self.starts, np.where(own, self.planned.train, self.actual.unit_of), ABSENT)

    @cached_property
    def takes_over_track(self) -> Flags:
        """Starts whose unit has stood on its track since it came in as another train."""
        found = np.zeros_like(self.starts)
        found[self.turns.departing[~self.turns.yard]] = True
        return found
