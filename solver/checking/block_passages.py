"""Every block that a plan's trains run through, and the signals at which they are stopped."""

from functools import cached_property

import numpy as np

from solver.checking.case import Case
from solver.checking.timing import shortest_runs
from solver.model.network.block_times import Paces, sums
from solver.model.network.call_table import Flags, Ints
from solver.model.network.layout_columns import members
from solver.model.plan import PlanTable


class Passages:
    """Columns with one entry for each block of each run. Every run must have a fitting route."""

    def __init__(self, case: Case, paces: Paces) -> None:
        self._case, self.paces = case, paces
        self.runs = np.flatnonzero(case.departs)
        routes = paces.columns.numbers_of([at.route for at in case.actual.routing or ()])
        self.legs = paces.table(self.runs, routes[self.runs])
        self.leg, self.first = members(self.legs.first, self.legs.way)
        self.run = np.repeat(np.arange(len(self.runs)), np.diff(self.first))
        self.row: Ints = self.runs[self.run]
        self._own_times = self._times(case.actual)

    def times(self, plan: PlanTable) -> tuple[Ints, Ints]:
        """When each is entered and left, in a plan with the same routes."""
        return self._own_times if plan is self._case.actual else self._times(plan)

    def _times(self, plan: PlanTable) -> tuple[Ints, Ints]:
        moments, entering = plan.moments()[0], np.arange(len(self.run)) + self.run
        return moments[entering], moments[entering + 1]

    def block(self, entry: int) -> str:
        return self.paces.columns.block_ids[self.legs.block[self.leg[entry]]]

    @cached_property
    def least(self) -> Ints:
        """The block's share of the least running time, less what skipped stops save."""
        skipped, rules = self._case.actual.skipped, self._case.rules
        saved = skipped * rules.start_loss + np.roll(skipped, -1) * rules.brake_loss
        return np.maximum(0, self.legs.least[self.leg] - saved[self.row])

    @property
    def restarting(self) -> Ints:
        """What each takes longer because the train sets off from a stand at its signal."""
        return self._stops[0]

    @property
    def longest_without_a_stop(self) -> Ints:
        return self._stops[1]

    @cached_property
    def _stops(self) -> tuple[Ints, Ints]:
        """A train that loses more in a block than braking to a stand takes has been stopped."""
        case, (enters, leaves) = self._case, self._own_times
        usual, length = self._usual(), self.paces.columns.block_length[self.legs.block[self.leg]]
        speed = length / np.maximum(usual, 1)
        braking = np.rint(speed / (2 * case.rules.braking)).astype(np.int64)
        starting = np.rint(speed / (2 * case.rules.acceleration)).astype(np.int64)
        starting[self.first[:-1]] = 0
        restarting = np.zeros_like(usual)
        stopped: Flags = (leaves - enters > usual + braking) & case.plan.signal_losses
        stopped &= ~case.planned.added[self.row]  # which may be slow without being stopped
        # In order, since the time lost by starting is no sign of another stop.
        for at in np.flatnonzero(stopped[:-1]).tolist():
            if leaves[at] - enters[at] > usual[at] + braking[at] + restarting[at]:
                restarting[at + 1] = starting[at + 1]
        return restarting, usual + braking + restarting

    def _usual(self) -> Ints:
        """The planned time, or the block's share of a run that has to take longer."""
        case, least = self._case, self.legs.least[self.leg]
        shortest = np.maximum(shortest_runs(case), case.slowed_time)[self.row]
        whole = sums(least, self.first)[self.run]
        share = -(-least * np.maximum(shortest, whole) // np.maximum(whole, 1))
        return np.maximum(self.legs.planned[self.leg], share)
