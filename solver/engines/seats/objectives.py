"""The two aims, each by itself and in lexicographic order."""

import time
from dataclasses import replace

from solver.engines.reporting import rejection
from solver.engines.seats.dispatcher import SeatSolution
from solver.engines.seats.model import Goal
from solver.engines.seats.plan_builder import PlanBuilder
from solver.engines.seats.problem import BreakdownProblem
from solver.engines.seats.solve_goal import GoalResult, GoalSolver
from solver.engines.seats.track_claims import TrackClaims
from solver.model.errors import NoPlanError
from solver.model.network import Network
from solver.model.scenario import Scenario
from solver.runtime.budget import Budget

LEAST_DELAY, MOST_SAVED = Goal(), Goal(price=1, per_minute=0)


class Objectives:
    """Each method may use `share` of the time that is left."""

    def __init__(self, network: Network, scenario: Scenario, budget: Budget, seed: int) -> None:
        occupation = TrackClaims(BreakdownProblem(network, scenario))
        self.plan_builder, self.budget = PlanBuilder(occupation), budget
        self.solver = GoalSolver(occupation, seed, self.plan_builder.is_sound)
        self.usual = Goal(stops=self.solver.seating.usual_stops())

    def start(self) -> None:
        """First solutions at both ends."""
        for stops in dict.fromkeys((frozenset[int](), self.usual.stops or frozenset())):
            self.solver.start_with(stops, self.budget)

    def solve(self, goal: Goal, share: float) -> GoalResult:
        deadline = time.monotonic() + share * self.budget.seconds_left
        return self.solver.solve(goal, replace(self.budget, deadline=deadline))

    def required(self, goal: Goal, share: float) -> tuple[SeatSolution, GoalResult]:
        """Without a solution nothing else is worth doing, so that gets all the time."""
        answer = self.solve(goal, share if self.solver.solutions else 1.0)
        if answer.best is None:
            raise NoPlanError(self._why_no_plan(answer))
        return answer.best, answer

    def most_saved(self, share: float) -> tuple[int, bool]:
        """And whether that is proven. Usually it is what the seats allow, without a solve."""
        best, answer = self.required(MOST_SAVED, share)
        return best.saved, answer.is_proven

    def most_at(self, least: SeatSolution, share: float) -> GoalResult:
        """The most passengers that can be saved with no more delay."""
        return self.solve(MOST_SAVED._replace(most_delay=least.delay), share)

    def _why_no_plan(self, answer: GoalResult) -> str:
        if self.budget.stop is not None and self.budget.stop.is_set():
            return "Stopped before a first plan was found."
        if answer.is_proven:
            return (
                "No plan lets every other train run after this breakdown. Raise max_extra_dwell or "
                "max_extra_run, or allow reordering and extra stops; or enter it as a blockage, "
                "for which trains may be cancelled and turned."
            )
        if self.plan_builder.refusals:
            return rejection("every plan that was found", self.plan_builder.refusals)
        return "No plan was found in the time allowed; raise the time limit."
