"""The only way out for a plan: through the checker."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from solver.checking import check_rules, plan_cost
from solver.engines.reporting import Reporter, refuse
from solver.engines.timetable.decision import Decision
from solver.engines.timetable.last_resort import last_resort
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.problem.plan_notes import overnight_notes
from solver.model.network import Network
from solver.model.plan import Plan, PlanTable
from solver.model.plan.added_trains import without_unused
from solver.model.progress import Progress
from solver.model.scenario import Scenario
from solver.model.scenario.pins import FOR_PINS
from solver.model.scenario.scenario import has_weight
from solver.model.scenario.timeline import open_moments
from solver.model.scenario.trial import Trial
from solver.runtime.highs import PROOF_TOLERANCE


class TimetableReporter(Reporter):
    """Keeps the plan to show, and tells the caller about it at a pace that costs little."""

    def __init__(
        self,
        started: float,
        on_plan: Callable[[Plan], None] | None,
        on_progress: Callable[[Progress], None] | None,
        notes: tuple[str, ...] = (),
        checked: bool = True,
    ) -> None:
        """A plan need not be `checked` if it only guides a later problem, and is never shown."""
        self._notes, self._checked = notes, checked
        super().__init__(started, on_plan, on_progress)
        self._table: PlanTable | None = None
        self._source: Decision | None = None
        self._cost, self._has_fallen_back = math.inf, False
        self.plan: Plan | None = None
        self.decisions: tuple[tuple[DecisionProblem, PlanTable], ...] = ()

    def consider(self, decision: Decision, at_once: bool = False) -> None:
        """Show a last decision's plan if it is cheaper than the one shown."""
        cost = decision.engine.cost
        if cost is None or not (at_once or self.plan_is_due):
            return
        tidier = at_once and decision is self._source and cost < self._cost + PROOF_TOLERANCE
        if tidier or cost < self._cost - PROOF_TOLERANCE:
            self._publish(decision)

    def settle(self, decisions: list[Decision]) -> None:
        """Show the cheapest of these, even if one was shown that cost less.

        That one stood on a worse answer to an earlier disruption, and only hindsight favours it.
        """
        self._publish(
            min(reversed(decisions), key=lambda decision: round(decision.engine.cost or 0, 4))
        )

    def fall_back(self, first: DecisionProblem) -> None:
        """Show the last resort, if there is no other plan yet. Any engine's plan replaces it."""
        if self.plan is not None or self._has_fallen_back or not self._checked:
            return
        self._has_fallen_back = True
        if (plan := last_resort(first)) is not None:
            self.plan = replace(
                plan, seconds=round(self.seconds, 2), notes=self._notes + plan.notes
            )
            problem = replace(first, recovery=plan.recovery)
            self.decisions = tuple(
                (
                    problem if now == first.now else replace(problem, now=now, earlier=plan.calls),
                    plan.calls,
                )
                for now in open_moments(first.network, first.scenario)
            )
            self.send_plan(self.plan)

    def progress(self, activity: str) -> None:
        self.send_progress(activity, self.latest)

    def latest(self) -> Plan | None:
        """The plan shown, with the bound as it stands now."""
        if self.plan is None:
            return None
        plan = replace(self.plan, seconds=round(self.seconds, 2))
        return plan if self._source is None else _with_bound(plan, self._source)

    def _publish(self, decision: Decision) -> None:
        engine, began = decision.engine, self.seconds
        if self._table is engine.plan:
            return
        problem, notes = engine.problem, self._notes + decision.notes
        notes += overnight_notes(problem.network, engine.plan)
        if problem.recovery == problem.recovery_for_pins > problem.rules.recovery:
            notes += (
                f"The recovery was lengthened to {problem.recovery / 60:g} minutes, {FOR_PINS}.",
            )
        elif problem.recovery > problem.rules.recovery:
            notes += (
                f"No plan was found with {problem.rules.recovery / 60:g} minutes of recovery, "
                f"so it was lengthened to {problem.recovery / 60:g} minutes.",
            )
        objective = max(0.0, round(engine.cost or 0.0, 2))  # sums of floats can end just below 0
        self._table, table = engine.plan, without_unused(engine.plan)
        plan = Plan(
            table, objective, recovery=problem.recovery, seconds=round(began, 2), notes=notes
        )
        if is_estimated(problem.scenario):
            objective = plan_cost(problem.network, problem.scenario, plan)
            plan = replace(plan, objective=objective)
        plan = _with_bound(plan, decision)
        if self._checked:
            refuse(check_rules(problem.network, problem.scenario, plan).violations)
        changed = self.plan is None or self.plan.objective != objective
        self.plan, self._source, self._cost = plan, decision, engine.cost or 0.0
        self.decisions = decision.chain()
        if changed:
            self.send_plan(plan)
        self.pause_plans(self.seconds - began)


def plans_covered(network: Network, scenario: Scenario, recovery: int) -> str:
    """What a bound from the event graph is a bound of. See docs/method/timetable.md."""
    in_steps = len(open_moments(network, scenario)) > 1
    added = Counter(each.kind for each in network.calls.additions if each.kind != "extra")
    offered = ", ".join(f"{count} {kind}" for kind, count in added.items())
    return (
        f"plans that {'follow the earlier decisions, ' * in_steps}"
        f"{f'add no trains but those on offer ({offered}), ' * bool(added)}"
        f"{'cut no train twice, ' * has_weight(scenario, 'cut')}"
        f"recover within {recovery / 60:g} minutes, leave later trains as planned "
        "and turn each unit into one of its next departures"
    )


def _is_steered(scenario: Scenario) -> bool:
    return isinstance(scenario, Trial) and (
        scenario.planned_for is not None or scenario.off_pattern is not None
    )


def is_estimated(scenario: Scenario) -> bool:
    """Whether the event graph's cost can differ from the plan's."""
    return _is_steered(scenario) or has_weight(scenario, "cut") or has_weight(scenario, "irregular")


def _with_bound(plan: Plan, decision: Decision) -> Plan:
    engine, problem = decision.engine, decision.engine.problem
    if _is_steered(problem.scenario):
        return plan
    plan = replace(plan, bound_of=plans_covered(problem.network, problem.scenario, plan.recovery))
    if engine.finished and round(engine.cost or 0.0, 2) == plan.objective:
        return replace(
            plan, bound=plan.objective, status="optimal" if decision.proven else "feasible"
        )
    if engine.bound is None:
        return plan
    return replace(plan, bound=min(plan.objective, math.floor(engine.bound * 100) / 100))
