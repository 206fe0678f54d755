"""The engine that varies a plan for its passengers."""

from collections.abc import Callable

from solver.engines.timetable.engine import TimetableEngine
from solver.engines.timetable.for_passengers.descent import Descent
from solver.engines.timetable.graph.fleets import fleets_of
from solver.engines.timetable.graph.paths import paths_of
from solver.engines.timetable.heuristics import MOVES_A_BURST, Heuristics
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.model.plan import PlanTable
from solver.model.scenario.trial import Passengers
from solver.runtime.budget import Budget

_MOVES_A_PROPOSAL = 10  # take as long
_SECONDS_AFTER_RECOVERY = 1800  # for which those who set out still count


class PassengerEngine(TimetableEngine):
    """It starts from the first plan that is offered or found. Its `cost` is only an estimate."""

    def __init__(self, problem: DecisionProblem, seed: int, passengers: Passengers) -> None:
        super().__init__(problem, seed)
        problem, graph = self.problem, self.graph
        period = problem.first_start, problem.recovered + _SECONDS_AFTER_RECOVERY
        self._estimate = passengers.estimate(problem.network.calls, problem.known, period)
        undisturbed = paths_of(problem, graph, problem.earlier)
        fleets = fleets_of(graph, undisturbed)
        self._heuristics = Heuristics(graph, fleets, undisturbed, problem.now, seed)
        self._search, self._bursts = self._heuristics.search, self._heuristics.bursts()
        self._descent: Descent | None = None

    def offer(self, plan: PlanTable) -> None:
        paths = paths_of(self.problem, self.graph, plan)
        if self._descent is None:
            self._search.start_from(paths)
        else:
            self._descent.consider(paths)
        self._collect()

    def run(self, budget: Budget, tick: Callable[[], None]) -> None:
        moves = 0
        while budget.allows(moves):
            if self._descent is None:
                next(self._bursts)
                moves += MOVES_A_BURST
            elif budget.first_plan_only or self._descent.is_stuck:
                return
            else:
                self._descent.step()
                moves += _MOVES_A_PROPOSAL
            self._collect()
            tick()

    def close(self) -> None:
        self._bursts.close()

    def _collect(self) -> None:
        if self._descent is None and self._search.best_cost is not None:
            self._bursts.close()
            self._search.focus_on(None)
            self._search.settle(keep=not self._search.faults)
            self._descent = Descent(
                self.problem, self.graph, self._search, self._estimate, self.seed
            )
        if self._descent is not None and self._descent.cost != self.cost:
            self._keep(self._search.best_paths(), self._descent.cost)
