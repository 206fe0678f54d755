"""Solves one goal: the MILP proposes, the dispatcher makes it sound, and conflicts are added."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from random import Random
from typing import NamedTuple

from pyomo.common.errors import InfeasibleConstraintException

from solver.engines.seats.conflicts import KnownConflicts
from solver.engines.seats.dispatcher import ConflictResolver, Draft, SeatSolution
from solver.engines.seats.milp import Milp
from solver.engines.seats.model import TOLERANCE, Goal, SeatModel
from solver.engines.seats.seat_assignment import Seating
from solver.engines.seats.track_claims import Pair, TrackClaims
from solver.runtime.budget import MOVES_A_WORK_UNIT, Budget

_ROUNDS_A_WORK_UNIT = 4
_LEAST_PATIENCE, _SECONDS_A_NEIGHBOURHOOD, _GRACE = 3.0, 1.0, 0.4


class GoalResult(NamedTuple):
    """With `is_proven` and no solution, there is none."""

    best: SeatSolution | None
    bound: float
    is_proven: bool


class GoalSolver:
    """Keeps what it has learnt from goal to goal: every solution, and the conflicts that matter.

    `is_sound` has the last word on each solution. `on_news` is called as the work goes on.
    """

    def __init__(
        self, occupation: TrackClaims, seed: int, is_sound: Callable[[SeatSolution], bool]
    ) -> None:
        self.problem, self._seed, self._is_sound = occupation.problem, seed, is_sound
        self.occupation = occupation
        self.seating = Seating(self.occupation)
        self.dispatcher = ConflictResolver(self.occupation, self.seating)
        self.solutions: list[SeatSolution] = []
        self.on_news: Callable[[Goal, GoalResult], None] = lambda *_: None
        self.ran_out = False  # of time, in the last solve
        self._earliest = self.dispatcher.earliest()
        self._known = KnownConflicts(occupation, {offer.train for offer in self.seating.offers})
        self._known.add((), self._earliest)
        self._chance = Random(seed)

    def cost(self, goal: Goal, solution: SeatSolution | None) -> float:
        return math.inf if solution is None else goal.cost(solution, self.seating.most)

    def best(self, goal: Goal) -> SeatSolution | None:
        """Of equally good ones, that with the least delay, and then the latest."""
        fitting = [at for at in reversed(self.solutions) if self.cost(goal, at) < math.inf]
        return min(
            fitting,
            key=lambda at: (round(self.cost(goal, at), 6), round(at.delay, 6), -at.saved),
            default=None,
        )

    def start_with(self, stops: frozenset[int], budget: Budget) -> None:
        """Quick solutions: first come, first served; and every train in its planned order."""
        for times in (None, self.problem.planned):
            self._take(Draft(stops, times=times), budget)

    def solve(self, goal: Goal, budget: Budget) -> GoalResult:
        bound, patience = 0.0, max(_LEAST_PATIENCE, min(budget.seconds_left / 6, 30))
        rounds = (budget.moves or math.inf) / MOVES_A_WORK_UNIT * _ROUNDS_A_WORK_UNIT
        while not self._answer(goal, bound).is_proven and not budget.is_over and rounds > 0:
            size, rounds = self._known.size, rounds - 1
            reached, is_complete = self._round(goal, bound, budget, patience)
            bound = max(bound, reached)
            if is_complete and size == self._known.size:
                break
            if not is_complete and budget.moves is None:
                deadline = min(budget.deadline, time.monotonic() + 2 * patience)
                self._improve(goal, bound, replace(budget, deadline=deadline))
                patience *= 1.5
        self.ran_out = budget.is_over
        self._tidy(goal, budget)
        return self._answer(goal, bound)

    def _answer(self, goal: Goal, bound: float) -> GoalResult:
        best = self.best(goal)
        cost = self.cost(goal, best)
        return GoalResult(best, min(bound, cost), bound >= cost - 2 * TOLERANCE)

    def _round(
        self, goal: Goal, bound: float, budget: Budget, patience: float
    ) -> tuple[float, bool]:
        """A bound, and whether this model was solved to the end."""
        ceiling, is_stale = self.cost(goal, best := self.best(goal)), False
        if (milp := self._milp(goal, self._known.pairs)) is None:
            return ceiling, True

        def take(draft: Draft, promised: float) -> None:
            nonlocal is_stale
            is_stale = self._learn(draft, goal, promised, budget)

        def gives_up(seconds: float, reached: float) -> bool:
            """A model that is large, or known to lack conflicts, is not pursued for long."""
            self.on_news(goal, self._answer(goal, max(bound, reached)))
            is_doubtful = is_stale or (milp.is_large and best is not None)
            return is_doubtful and budget.moves is None and seconds > patience

        reached, is_complete = milp.run(best, budget, take, gives_up)
        return min(reached, ceiling), is_complete

    def _improve(self, goal: Goal, bound: float, budget: Budget) -> None:
        """Reorder a few trains at a time, which helps where the whole is too large to solve."""
        if (best := self.best(goal)) is None or budget.is_over:
            return
        milp = self._milp(goal, self._known.around(best))

        def take(draft: Draft, promised: float) -> None:
            if promised < self.cost(goal, self.best(goal)) - TOLERANCE:
                self._take(draft, budget)

        def gives_up(seconds: float, _: float) -> bool:
            self.on_news(goal, self._answer(goal, bound))
            return seconds > _SECONDS_A_NEIGHBOURHOOD

        while milp is not None and not budget.is_over and (best := self.best(goal)):
            milp.run(
                best, budget, take, gives_up, free=self._known.neighbourhood(best, self._chance)
            )

    def _milp(self, goal: Goal, pairs: set[Pair]) -> Milp | None:
        """`None` if it plainly has no solution."""
        ceiling, trains = self.cost(goal, self.best(goal)), self._known.trains_with(pairs)
        try:
            return Milp(
                SeatModel(self.dispatcher, self._earliest, trains, pairs, goal, ceiling), self._seed
            )
        except InfeasibleConstraintException:
            return None

    def _learn(self, draft: Draft, goal: Goal, promised: float, budget: Budget) -> bool:
        """Whether the draft costs more than the model thought, for conflicts that it lacks."""
        size = self._known.size
        if self.cost(goal, self._take(draft, budget)) <= promised + TOLERANCE:
            return False
        if size == self._known.size and draft.times and draft.tracks:
            self._known.add_clashes(draft.times, draft.tracks)
        return True

    def _take(self, draft: Draft, budget: Budget) -> SeatSolution | None:
        solution = self.dispatcher.dispatch(draft, budget)
        if solution is None or not self._is_sound(solution):
            return None
        self.solutions.append(solution)
        self._known.add(solution.settled, solution.times)
        return solution

    def _tidy(self, goal: Goal, budget: Budget) -> None:
        """Drop the stops that serve nobody and save nothing. The model is indifferent to them."""
        if (best := self.best(goal)) is None:
            return
        used = goal.stops or {row for offer in best.seats for row in (offer.on, offer.off)}
        idle, grace = best.stands | (best.serves - used), Budget(time.monotonic() + _GRACE)
        for dropped in (idle, *({row} for row in sorted(idle))):
            if dropped & (best.serves | best.stands):
                draft = Draft(best.serves - dropped, best.stands - dropped, best.times, best.tracks)
                plainer = None if grace.is_over else self.dispatcher.dispatch(draft, grace)
                is_as_good = self.cost(goal, plainer) <= self.cost(goal, best) + 1e-9
                if plainer is not None and is_as_good and self._is_sound(plainer):
                    self.solutions.append(best := plainer)
