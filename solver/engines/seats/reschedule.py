"""The plan for a breakdown under the scenario's own `alpha`."""

import time
from collections.abc import Callable
from dataclasses import replace

from solver.engines.reporting import Reporter
from solver.engines.seats.dispatcher import SeatSolution
from solver.engines.seats.model import Goal
from solver.engines.seats.objectives import LEAST_DELAY, MOST_SAVED, Objectives
from solver.engines.seats.solve_goal import GoalResult
from solver.model.network import Network
from solver.model.plan import Ideal, Plan
from solver.model.progress import Progress, StopSignal
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import passenger_price
from solver.runtime.budget import MOVES_A_WORK_UNIT, Budget


def reschedule_breakdown(
    network: Network,
    scenario: Scenario,
    *,
    time_limit: float,
    seed: int,
    work_limit: int | None,
    on_plan: Callable[[Plan], None] | None,
    on_progress: Callable[[Progress], None] | None,
    stop: StopSignal | None,
) -> Plan:
    """The options are those of `solver.reschedule`, which has validated them."""
    started = time.monotonic()
    moves = None if work_limit is None else work_limit * MOVES_A_WORK_UNIT
    objectives = Objectives(network, scenario, Budget(started + time_limit, moves, stop), seed)
    return _Solve(objectives, scenario.alpha, Reporter(started, on_plan, on_progress)).run()


class _Solve:
    """Whatever is being sought, the plan on display is the best so far for `alpha`."""

    def __init__(self, objectives: Objectives, alpha: float, reporter: Reporter) -> None:
        self._objectives, self._solver = objectives, objectives.solver
        self._alpha, self._reporter = alpha, reporter
        self._bounds: dict[Goal, float] = {}
        self._activity = "Making a first plan"
        self._shown: tuple[SeatSolution, float] | None = None
        self._solver.on_news = self._hear

    def run(self) -> Plan:
        self._objectives.start()
        self._report()
        plan = self._plan(is_proven=all(self._stages()))
        self._reporter.send_plan(plan)
        return plan

    def _stages(self) -> list[bool]:
        """Whether each was proven."""
        objectives, alpha, proofs = self._objectives, self._alpha, []
        if alpha > 0:
            self._activity = "Seeking the most passengers"
            proofs.append(objectives.most_saved(1 / 3)[1])
        if alpha < 1:
            self._activity = "Seeking the least delay"
            least, answer = objectives.required(LEAST_DELAY, 0.4 if alpha else 0.7)
            self._bounds[LEAST_DELAY] = answer.bound
            proofs.append(answer.is_proven)
        self._activity = "Choosing stops and seats"
        if alpha == 0:
            return [*proofs, objectives.most_at(least, 1.0).is_proven]
        goal, _ = self._target()
        answer = objectives.solve(goal, 1.0)
        self._bounds[goal] = answer.bound
        return [*proofs, answer.is_proven and goal == self._target()[0]]

    def _target(self) -> tuple[Goal, Ideal]:
        """As far as the solutions so far tell."""
        most, least = self._solver.best(MOST_SAVED), self._solver.best(LEAST_DELAY)
        assert most is not None and least is not None
        if self._alpha == 1:
            return Goal(least_saved=most.saved), Ideal(most.saved)
        ideal = Ideal(most.saved, round(least.delay, 2))
        return Goal(price=passenger_price(self._alpha, ideal)), ideal

    def _plan(self, is_proven: bool = False) -> Plan:
        goal, ideal = self._target()
        best = self._solver.best(goal)
        assert best is not None
        gap = self._solver.cost(goal, best) - self._bounds[goal] if goal in self._bounds else None
        plan = self._objectives.plan_builder.plan(
            best, self._alpha, ideal, gap and max(gap, 0), is_proven
        )
        return replace(plan, seconds=round(self._reporter.seconds, 2))

    def _hear(self, goal: Goal, answer: GoalResult) -> None:
        self._bounds[goal] = answer.bound
        self._report()

    def _report(self) -> None:
        reporter, began, plan = self._reporter, self._reporter.seconds, None
        if not (reporter.has_listeners and reporter.plan_is_due):
            return
        if self._solver.solutions:
            plan, best = self._plan(), self._solver.best(self._target()[0])
            if best is not None and (best, plan.objective) != self._shown:
                self._shown = best, plan.objective
                reporter.send_plan(plan)
        reporter.send_progress(self._activity, lambda: plan)
        reporter.pause_plans(reporter.seconds - began)
