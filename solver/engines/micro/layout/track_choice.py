"""Station tracks for a macroscopic plan, with as few changes as will do.

The macroscopic solve hands out tracks as units come, which passes changes on to later trains.
At micro level those would all need new routes, and trains after the recovery cannot have them.
"""

from dataclasses import replace
from heapq import heapify, heappop, heappush

import numpy as np

from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.plan import PlanTable


def with_few_track_changes(problem: DecisionProblem, plan: PlanTable) -> PlanTable:
    """Each unit stays in its pool. Where it finds no room there, a conflict remains."""
    choice, track = _Choice(problem, plan), plan.track.copy()
    choice.place_all()
    for rows in (choice.holds.arrival_row, choice.holds.departure_row):
        track[rows[rows != ABSENT]] = choice.track[rows != ABSENT]
    return replace(plan, track=track)


class _Choice:
    """Arrays are by hold."""

    def __init__(self, problem: DecisionProblem, plan: PlanTable) -> None:
        self._members, earlier = problem.tracks.members, problem.earlier
        self.holds = holds = problem.tracks.holds(plan)
        comes, goes = holds.row, np.where(holds.departure_row == ABSENT, *holds[:2])
        settled = problem.arrived | problem.departed | problem.frozen | running_in(problem)
        usual = earlier.track[np.where(settled[goes] & ~settled[comes], goes, comes)]
        fits = (usual != ABSENT) & (
            problem.tracks.pool_of(plan.station[comes], usual) == holds.pool
        )
        self.track: Ints = np.where(fits, usual, plan.track[comes])
        self._fixed = fits & (settled[comes] | settled[goes])
        same = (plan.arrival == earlier.arrival) & (plan.departure == earlier.departure)
        same &= (plan.turns_to == earlier.turns_to) & (plan.yard == earlier.yard)
        changed = ~(fits & same[comes] & same[goes])
        self._placed = ~changed | self._fixed
        self._queue = list(
            zip(holds.start[changed].tolist(), np.flatnonzero(changed).tolist(), strict=True)
        )
        self._order = np.argsort(holds.pool, kind="stable")
        self._first = holds.pool[self._order].searchsorted(np.arange(len(self._members) + 1))

    def place_all(self) -> None:
        heapify(self._queue)
        while self._queue:
            self._place(heappop(self._queue)[1])

    def _place(self, hold: int) -> None:
        """It may take the track of units that come later, which are then placed in turn."""
        holds, pool, wanted = self.holds, self.holds.pool[hold], self.track.item(hold)
        start, end = holds.start[hold], holds.end[hold]
        others = self._order[self._first[pool] : self._first[pool + 1]]
        others = others[(holds.start[others] < end) & (holds.end[others] > start)]
        others = others[self._placed[others] & (others != hold)]
        movable = ~self._fixed[others] & ((holds.start[others] > start) | self._fixed[hold])
        overlap = np.minimum(holds.end[others], end) - np.maximum(holds.start[others], start)

        def harm(track: int) -> tuple[int, int, bool, bool, int]:
            there = self.track[others] == track
            clashes = int(overlap[there & ~movable].sum()), int(there.sum())
            return *clashes, track != wanted, track % 2 != wanted % 2, abs(track - wanted)

        if not self._fixed[hold]:
            self.track[hold] = min(self._members[pool] or [wanted], key=harm)
        self._placed[hold] = True
        for other in others[movable & (self.track[others] == self.track[hold])].tolist():
            self._placed[other] = False
            heappush(self._queue, (holds.start.item(other), other))


def running_in(problem: DecisionProblem) -> Flags:
    """The calls whose train has passed the last signal before them, and not yet arrived."""
    found, routing = np.zeros_like(problem.arrived), problem.earlier.routing or ()
    for row in np.flatnonzero(problem.departed & problem.open_runs).tolist():
        found[row + 1] = all(time < problem.now for time in routing[row].signals)
    return found
