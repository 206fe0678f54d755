"""The second stage: from a macroscopic plan to routes without overlapping blocking times."""

from dataclasses import replace

import numpy as np

from solver.engines.micro.dispatch.search import Dispatcher
from solver.engines.micro.layout.blocking_times import blocking_times
from solver.engines.micro.layout.route_choice import rerouted
from solver.engines.micro.layout.routed_timetable import planned_blocking
from solver.engines.micro.macro_guide import routed_plan_in_force, with_pins_in_force
from solver.engines.micro.operations.build import Expansion
from solver.engines.micro.operations.plans import plan_from, schedule_from, with_its_turns_fixed
from solver.engines.micro.reporting import MicroReporter
from solver.engines.micro.scope import first_extent, trains_in_the_way, widened
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.problem.recovery import lengthened
from solver.engines.timetable.reschedule import TimetableResult
from solver.model.errors import NoPlanError
from solver.model.network.block_times import Paces
from solver.model.network.call_table import ABSENT
from solver.model.plan import Plan, PlanTable, Routing
from solver.runtime.budget import Budget
from solver.runtime.garbage_collection import without_garbage_collection

_MINUTE, _IDLE_ROUNDS = 60, 2
_SHARE_FOR_EARLIER = 0.4
_PATIENCE, _LEAST_PATIENCE = 0.25, 2.0  # without a plan by then, the decision problem is loosened


def refine(outcome: TimetableResult, reporter: MicroReporter, budget: Budget, seed: int) -> Plan:
    """Each moment of decision is gone through again, knowing only what was known then."""
    timetable = planned_blocking(reporter.network, reporter.rules)
    earlier, recovery = routed_plan_in_force(reporter.network, reporter.scenario), 0
    if not outcome.decisions:
        return reporter.publish(earlier, 0.0, reporter.rules.recovery, bound=0.0, proven=True)
    for coarse, plan in outcome.decisions:
        recovery = max(recovery, coarse.recovery)
        macro_problem = with_pins_in_force(
            replace(coarse, earlier=earlier, recovery=recovery, scope=None)
        )
        start = _routed(timetable.paces, macro_problem, coarse.earlier, plan)
        macro_problem = replace(
            macro_problem, scope=first_extent(macro_problem, blocking_times(timetable.paces, start))
        )
        decision = _Decision(timetable.paces, reporter, seed)
        decision.find_plan(macro_problem, start, budget)
        if coarse is not outcome.decisions[-1][0]:
            decision.polish(budget.part(_SHARE_FOR_EARLIER * budget.size / len(outcome.decisions)))
        earlier, recovery = decision.plan, decision.expansion.macro_problem.recovery
    return decision.improved(budget, provable=len(outcome.decisions) == 1)


class _Decision:
    expansion: Expansion
    _dispatcher: Dispatcher

    def __init__(self, paces: Paces, reporter: MicroReporter, seed: int) -> None:
        self._paces, self._reporter, self._seed = paces, reporter, seed
        self._is_last = False

    @property
    def plan(self) -> PlanTable:
        assert self._dispatcher.best is not None
        return plan_from(self.expansion, self._dispatcher.best)

    def find_plan(self, macro_problem: DecisionProblem, start: PlanTable, budget: Budget) -> None:
        while True:
            self._open(macro_problem, start)
            looser = self._loosened(start)
            patience = budget.part(max(_PATIENCE * budget.size, _LEAST_PATIENCE))
            if self._dispatcher.find_schedule(budget, patience if looser else None):
                return
            if looser is None or budget.is_over:
                raise NoPlanError(self._why_no_plan(start, budget))
            macro_problem = looser

    def polish(self, budget: Budget) -> None:
        """Only routes, orders and times change, as the next macroscopic plan builds on the rest."""
        assert self._dispatcher.best is not None
        start = with_its_turns_fixed(self.expansion, self._dispatcher.best)
        dispatcher = Dispatcher(start, self._seed, _MINUTE, self._tick)
        if dispatcher.find_schedule(budget):
            dispatcher.improve(budget, patience=1)
            self._dispatcher = dispatcher

    def improved(self, budget: Budget, provable: bool) -> Plan:
        """The extent grows for as long as trains outside it hold up those inside."""
        self._is_last = True
        plan = self._publish()
        budget = replace(budget, deadline=budget.deadline - self._reporter.seconds_a_plan)
        while True:
            dispatcher, macro_problem = self._dispatcher, self.expansion.macro_problem
            dispatcher.improve(budget, _IDLE_ROUNDS)
            plan = self._publish(provable and macro_problem.scope is None)
            assert dispatcher.best is not None
            scope = widened(macro_problem, plan.calls, trains_in_the_way(dispatcher.best))
            if (
                scope is macro_problem.scope
                or budget.size < 10 * self._reporter.seconds_a_plan
                or budget.is_over
            ):
                return plan
            self._open(replace(macro_problem, scope=scope), plan.calls)
            if not self._dispatcher.find_schedule(budget):
                return plan

    @without_garbage_collection()
    def _open(self, macro_problem: DecisionProblem, start: PlanTable) -> None:
        self.expansion = Expansion(macro_problem, self._paces)
        schedule = schedule_from(self.expansion, start)
        self._dispatcher = Dispatcher(schedule, self._seed, _MINUTE, self._tick)

    def _tick(self) -> None:
        if self._is_last and (best := self._dispatcher.best) is not None:
            if self._reporter.wants(self.expansion.graph.settled_cost + best.cost):
                self._publish()
            self._reporter.progress("Improving routes and orders")
        else:
            self._reporter.progress("Looking for conflict-free routes")

    def _publish(self, provable: bool = False) -> Plan:
        dispatcher, settled = self._dispatcher, self.expansion.graph.settled_cost
        assert dispatcher.best is not None
        bound = settled + dispatcher.bound if provable and dispatcher.bound is not None else None
        cost, recovery = settled + dispatcher.best.cost, self.expansion.macro_problem.recovery
        return self._reporter.publish(
            self.plan, cost, recovery, bound, provable and dispatcher.finished
        )

    def _loosened(self, start: PlanTable) -> DecisionProblem | None:
        """First the trains nearby may change too, then earlier turns, and then later trains."""
        macro_problem = self.expansion.macro_problem
        nearby = {reservation.train for reservation in self.expansion.problem.reservations}
        scope = widened(macro_problem, start, nearby)
        if scope is not macro_problem.scope or macro_problem.kept_turns:
            return replace(macro_problem, scope=scope, keep_turns=False)
        if macro_problem.beyond_recovery.any():
            return replace(lengthened(macro_problem), scope=macro_problem.scope)
        return None

    def _why_no_plan(self, start: PlanTable, budget: Budget) -> str:
        opening = out_of_time(budget)
        if self._dispatcher.finished:
            opening = (
                "No plan keeps the blocking times apart; allow more measures, or raise max_delay."
            )
        conflicts = self._reporter.conflicts(blocking_times(self._paces, start))
        return "\n".join([opening, *(f"- {conflict}" for conflict in conflicts)])


def out_of_time(budget: Budget) -> str:
    if budget.stop is not None and budget.stop.is_set():
        return "Stopped before a first plan at micro level was found."
    return "No plan at micro level was found in the time allowed; raise the time limit."


def _routed(
    paces: Paces, macro_problem: DecisionProblem, before: PlanTable, plan: PlanTable
) -> PlanTable:
    """A macroscopic plan with routes. Tracks that it left as they were `before` keep theirs."""
    earlier, tracks = macro_problem.earlier, {}
    for column, fixed in (
        ("track", macro_problem.arrived | macro_problem.departed | macro_problem.frozen),
        ("line_track", ~macro_problem.open_runs | macro_problem.departed),
    ):
        own, usual = getattr(plan, column), getattr(earlier, column)
        stays = fixed | ((own == getattr(before, column)) & (not paces.layout.assumed))
        tracks[column] = np.where(stays & (own != ABSENT) & (usual != ABSENT), usual, own)
    kept = (~macro_problem.open_runs & (plan.departure != ABSENT)).tolist()
    routing = tuple(
        at if keep else Routing() for at, keep in zip(earlier.routing or (), kept, strict=True)
    )
    plan = replace(plan, **tracks, routing=routing)
    preferred = replace(plan, routing=earlier.routing)
    # In a generated layout the plan's own tracks always fit, and it knows best where turns go.
    return rerouted(
        paces, plan, macro_problem.open_runs, preferred, careful=not paces.layout.assumed
    )
