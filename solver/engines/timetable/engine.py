"""What every engine offers, for one problem."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from solver.engines.timetable.graph.build import build_graph
from solver.engines.timetable.graph.paths import plan_of
from solver.engines.timetable.graph.records import Paths
from solver.engines.timetable.problem.affected_trains import without_separate_railways
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.model.plan import PlanTable
from solver.runtime.budget import Budget


class TimetableEngine(ABC):
    """`bound` is a lower bound on every plan of the problem's event graph.

    Once `finished`, the best plan is optimal or, if there is none, no plan exists.
    """

    finds_plans_quickly = True  # so that having none for a while suggests that there is none

    def __init__(self, problem: DecisionProblem, seed: int) -> None:
        self.seed = seed
        self.bound: float | None = None
        self._plan: PlanTable | None = None
        self.problem = without_separate_railways(problem)
        self.graph = build_graph(self.problem)
        self.cost: float | None = None
        self.finished = False
        self._paths: Paths = []

    @abstractmethod
    def run(self, budget: Budget, tick: Callable[[], None]) -> None:
        """Work on from where the last run ended, calling `tick` several times a second."""

    @abstractmethod
    def offer(self, plan: PlanTable) -> None:
        """Take a plan, perhaps of another scenario, as a place to start."""

    @abstractmethod
    def close(self) -> None:
        """Stop whatever is still running. The results stay."""

    def nearest_to_a_plan(self) -> PlanTable | None:
        """While there is no plan: something that breaks few rules, for another engine's start."""
        return None

    @property
    def plan(self) -> PlanTable:
        """The best plan. It stays the same object until a better one is found."""
        if self._plan is None:
            self._plan = plan_of(self.problem, self.graph, self._paths)
        return self._plan

    def _keep(self, paths: Paths, cost: float | None = None) -> None:
        cost = self.graph.cost(paths) if cost is None else cost
        if self.cost is None or cost <= self.cost + 1e-6:
            self.cost, self._paths, self._plan = cost, paths, None
