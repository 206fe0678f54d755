"""One decision of a strategy, which gives way where its problem has no plan."""

from collections.abc import Callable
from dataclasses import replace

from solver.engines.timetable.engine import TimetableEngine
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.problem.recovery import (
    lengthened,
    missed_breakdowns,
    overtaken_by_events,
    with_delays_inside_recovery,
    with_pins_inside_recovery,
    with_pins_put_off,
)
from solver.model.clock import short_clock
from solver.model.plan import PlanTable
from solver.runtime.budget import Budget
from solver.runtime.highs import PROOF_TOLERANCE

# A problem that has no plan after this share of the budget, within these seconds, is loosened.
_PATIENCE, _LEAST_PATIENCE, _MOST_PATIENCE = 0.6, 2.0, 10.0


class Decision:
    """`before` is the decision whose plan this one takes over."""

    def __init__(
        self,
        problem: DecisionProblem,
        before: "Decision | None",
        make_engine: Callable[[DecisionProblem], TimetableEngine],
    ) -> None:
        self._before, self._make_engine = before, make_engine
        self.notes: tuple[str, ...] = ()
        self._offers: list[PlanTable] = []
        self._taken_over = () if before is None else before.chain()
        if before is not None:
            self.notes, self._cost_before = before.notes, before.engine.cost or 0.0
            last = before.engine.problem
            problem = replace(
                problem,
                earlier=before.engine.plan,
                recovery=last.recovery,
                recovery_for_pins=last.recovery_for_pins,
            )
        problem = with_pins_inside_recovery(with_delays_inside_recovery(problem))
        self._first_recovery = problem.recovery
        # A pin that an earlier decision put off may have become impossible meanwhile.
        self._too_late = any(overtaken_by_events(problem, placed) for placed in problem.pins)
        self._too_late |= bool(missed_breakdowns(problem))
        self.engine: TimetableEngine = make_engine(problem)

    def stands_on(self, before: "Decision | None") -> bool:
        """Whether this follows `before`, and that has found nothing cheaper since."""
        if before is None or before is not self._before:
            return before is self._before
        return (before.engine.cost or 0.0) > self._cost_before - PROOF_TOLERANCE

    @property
    def proven(self) -> bool:
        """Whether this decision and all before it are the best, given what was known."""
        before = self._before
        sound = before is None or (before.proven and self.stands_on(before))
        return sound and self.engine.finished and self.engine.cost is not None

    def chain(self) -> tuple[tuple[DecisionProblem, PlanTable], ...]:
        """The problem and plan of each decision up to this one, as this one took them over."""
        return (*self._taken_over, (self.engine.problem, self.engine.plan))

    def offer(self, plan: PlanTable) -> None:
        if not any(plan is offered for offered in self._offers):
            self._offers = [*self._offers[-1:], plan]
            self.engine.offer(plan)

    def find_plan(self, budget: Budget, tick: Callable[[], None]) -> bool:
        """Work until there is a plan, loosening the problem as needed. Say whether there is one."""
        if self._too_late:
            return False
        budget = replace(budget, first_plan_only=True)
        while self.engine.cost is None and not budget.is_over:
            looser = _loosened(replace(self.engine.problem, scope=None), self._first_recovery)
            impatient = looser is not None and self.engine.finds_plans_quickly
            patience = min(max(_PATIENCE * budget.size, _LEAST_PATIENCE), _MOST_PATIENCE)
            self.engine.run(budget.part(patience) if impatient else budget, tick)
            if self.engine.cost is not None or looser is None or budget.is_over:
                break
            if self.engine.problem.keep_turns and not looser.keep_turns:
                self.notes += (
                    f"At {short_clock(looser.now)} no plan was found that keeps the earlier "
                    "short turns, so they were chosen anew.",
                )
            if looser.overstay and not self.engine.problem.overstay:
                self.notes += (
                    f"At {short_clock(looser.now)} the timetable has already brought units to one "
                    "station track together. No plan was found in which they leave it on time.",
                )
            self.engine.close()
            nearest, self.engine = self.engine.nearest_to_a_plan(), self._make_engine(looser)
            for plan in self._offers if nearest is None else [nearest, *self._offers]:
                self.engine.offer(plan)
        return self.engine.cost is not None


def _loosened(problem: DecisionProblem, first_recovery: int) -> DecisionProblem | None:
    if problem.sharing.committed.any() and not problem.overstay:
        return replace(problem, overstay=True)
    if problem.kept_turns:
        return replace(problem, keep_turns=False)
    tried_longer = problem.recovery > first_recovery or not problem.beyond_recovery.any()
    if tried_longer and (fewer := with_pins_put_off(problem)) is not None:
        return fewer
    return lengthened(problem) if problem.beyond_recovery.any() else None
