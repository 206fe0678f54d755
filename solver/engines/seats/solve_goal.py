"""Solves goals: the MILP proposes stops, the timetable's search makes a plan with them, and the
conflicts that the proposal had overlooked join the MILP.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from pyomo.common.errors import InfeasibleConstraintException

from solver.engines.seats.conflicts import Conflict, along_common_ways, conflicts_in
from solver.engines.seats.legs import Legs
from solver.engines.seats.milp import TOLERANCE, Answer, Goal, Milp, run
from solver.engines.seats.model import SeatModel
from solver.engines.seats.seat_assignment import Offer, Seating, Seats
from solver.engines.seats.timetables import Timetable, improved, repaired
from solver.engines.timetable.graph.paths import plan_of
from solver.model.plan import PlanTable
from solver.model.scenario.breakdown import with_rides
from solver.runtime.budget import MOVES_A_WORK_UNIT, Budget

LEAST_DELAY, MOST_SAVED = Goal(), Goal(price=1, per_minute=0)
_THREADS = 2
_ROUNDS_A_WORK_UNIT = 8
_LEAST_PATIENCE, _MOST_PATIENCE = 2.0, 30.0  # seconds


class SeatSolution(NamedTuple):
    """`delay` is all that the trains cost, and `made` has the offers whose stops they make."""

    plan: PlanTable
    delay: float
    seats: Seats
    made: frozenset[Offer]

    @property
    def saved(self) -> int:
        return sum(self.seats.values())


class GoalSolver:
    """Keeps what it has learnt from goal to goal: every solution, bound and conflict.

    `first` is a plan with no stops for those who wait. `tick` is called as the work goes on.
    """

    def __init__(self, first: Timetable, seating: Seating, seed: int) -> None:
        self.problem, self.seating, self._seed = first.problem, seating, seed
        self.tick: Callable[[], None] = lambda: None
        self.is_wanted: Callable[[float, int], bool] = lambda *_: False
        self.solutions: list[SeatSolution] = []
        self.bounds: dict[Goal, float] = {}
        self._legs = legs = Legs(first)
        self.offers = [
            at
            for at in seating.offers(first.plan)
            if legs.can_board(at.on) and legs.can_board(at.off)
        ]
        used = {offer.train for offer in seating.seated(self.offers)}
        self.usual = Goal(offers=frozenset(at for at in self.offers if at.train in used))
        self._most = seating.arriving(first.plan) + sum(seating.seated(self.offers).values())
        self._inherited, self._conflicts = conflicts_in(legs, legs.steps), set[Conflict]()
        self._milp: Milp | None = None
        self._keep(first)

    def cost(self, goal: Goal, solution: SeatSolution | None) -> float:
        if solution is None or solution.saved < goal.least_saved:
            return math.inf
        if solution.delay > goal.most_delay + TOLERANCE or not goal.offers <= solution.made:
            return math.inf
        return goal.per_minute * solution.delay - goal.price * solution.saved

    def best(self, goal: Goal) -> SeatSolution | None:
        """Of equally good ones, that with the least delay, and then the first."""
        fitting = [at for at in self.solutions if self.cost(goal, at) < math.inf]
        return min(
            fitting,
            key=lambda at: (round(self.cost(goal, at), 6), at.delay, -at.saved),
            default=None,
        )

    def gap(self, goal: Goal) -> float:
        """How much less than the best a solution could cost."""
        ideal = goal.per_minute * self.bounds.get(LEAST_DELAY, 0) - goal.price * self._most
        cost, bound = self._ceiling(goal), max(ideal, self.bounds.get(goal, ideal))
        return 0.0 if bound >= cost - 2 * TOLERANCE else cost - bound

    def try_stops(self, offers: Iterable[Offer], start: PlanTable, budget: Budget) -> None:
        """Look for a plan near `start` that makes the stops of these offers."""
        rides = [*self.problem.rides, *(offer.ride(self.problem, start) for offer in offers)]
        problem = replace(self.problem, scenario=with_rides(self.problem.scenario, rides))
        self._keep(repaired(problem, start, self._seed, budget))
        self.tick()

    def solve(self, goals: Sequence[Goal], budget: Budget) -> None:
        patience = min(max(_LEAST_PATIENCE, budget.seconds_left / 4), _MOST_PATIENCE)
        rounds = (budget.moves or math.inf) / MOVES_A_WORK_UNIT * _ROUNDS_A_WORK_UNIT
        while (goals := list(filter(self.gap, goals))) and not budget.is_over and rounds > 0:
            known, rounds = len(self._conflicts), rounds - 1
            part = budget if budget.moves else budget.part(patience)
            unfinished = self._round(goals, part, budget)
            for goal in unfinished:  # the model is too large, and the search is the better hope
                self._improve(goal, budget.part(min(patience, budget.size) / len(unfinished)))
            if len(self._conflicts) == known:
                goals = [] if budget.moves else unfinished
                patience *= 1.5

    def _ceiling(self, goal: Goal) -> float:
        return self.cost(goal, self.best(goal))

    def _round(self, goals: Sequence[Goal], part: Budget, budget: Budget) -> list[Goal]:
        """Those of the goals for which the model was not solved to the end."""
        try:
            milp = self._milp_for(goals)
        except InfeasibleConstraintException:
            self.bounds.update({goal: self._ceiling(goal) for goal in goals})
            return []
        solvers, ceilings = [], {goal: self._ceiling(goal) for goal in goals}
        for goal in goals:
            best = self.best(goal)
            start = best and self._legs.steps_in(best.plan)
            solvers.append(milp.prepare(goal, start, best.made if best else ()))
        if len(goals) == 1:
            answers = [run(solvers[0], part, self.tick)]
        else:
            with ThreadPoolExecutor(_THREADS) as pool:
                answers = list(pool.map(partial(run, budget=part), solvers))
        for goal, answer in zip(goals, answers, strict=True):
            # The model has only the plans that are no worse than the best.
            bound = min(answer.bound, ceilings[goal])
            self.bounds[goal] = max(bound, self.bounds.get(goal, -math.inf))
            self._learn(milp, goal, answer, budget)
        return [goal for goal, at in zip(goals, answers, strict=True) if not at.is_complete]

    def _milp_for(self, goals: Sequence[Goal]) -> Milp:
        """The last one, while it has all the conflicts and its windows are about right."""
        needed = max(
            min(
                at.most_delay,
                self._ceiling(at) + at.price * self._most if at.per_minute else math.inf,
            )
            for at in goals
        )
        model = self._milp and self._milp.model
        is_current = model and len(model.conflicts) == len(self._conflicts)
        if not (model and is_current and needed + TOLERANCE <= model.ceiling <= 3 * needed + 1):
            model = SeatModel(
                self._legs, self.seating, self.offers, self._conflicts, 1.1 * needed + 1
            )
            self._milp = Milp(model, self._seed)
        assert self._milp is not None
        return self._milp

    def _learn(self, milp: Milp, goal: Goal, answer: Answer, budget: Budget) -> None:
        """Those on the way to the last solution are tried too, if they would be of use."""
        legs = self._legs
        proposals = [milp.read(values) for values in answer.solutions]
        for proposal in reversed(proposals):
            steps, offers, delay, saved = proposal
            if self.gap(goal) if proposal is proposals[-1] else self.is_wanted(delay, saved):
                plan = plan_of(self.problem, legs.graph, np.split(steps, legs.first[1:-1]))
                self.try_stops(goal.offers or self.seating.seated(offers), plan, budget)
        if self.gap(goal):
            found = {conflict for at in proposals for conflict in conflicts_in(legs, at.steps)}
            self._conflicts |= {*found, *along_common_ways(legs, found)} - self._inherited

    def _improve(self, goal: Goal, budget: Budget) -> None:
        if (best := self.best(goal)) is not None and self.gap(goal) and not budget.is_over:
            offers = goal.offers or best.seats
            rides = [offer.ride(self.problem, best.plan) for offer in offers]
            problem = replace(self.problem, scenario=with_rides(self.problem.scenario, rides))
            self._keep(improved(problem, best.plan, self._seed, budget, self.tick))

    def _keep(self, found: Timetable | None) -> None:
        if found is not None:
            seats = self.seating.seats_in(found.plan)
            made = frozenset(at for at in self.offers if self.seating.is_made(at, found.plan))
            self.solutions.append(SeatSolution(found.plan, found.cost, seats, made))
