"""The second stage: from a macroscopic plan to routes without overlapping blocking times."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from solver.engines.micro import scope
from solver.engines.micro.dispatch.schedule import Schedule
from solver.engines.micro.dispatch.search import Dispatcher
from solver.engines.micro.event_graph import graph_for, with_later_trains
from solver.engines.micro.layout.blocking_times import BlockingTimes, blocking_times
from solver.engines.micro.layout.routed_timetable import planned_blocking
from solver.engines.micro.macro_guide import routed_plan_in_force, with_pins_in_force, with_routes
from solver.engines.micro.operations.area import Area, TracedPlan
from solver.engines.micro.operations.build import Expansion
from solver.engines.micro.operations.plans import plan_from, schedule_from, with_its_turns_fixed
from solver.engines.micro.operations.run_graph import RunGraphs
from solver.engines.micro.reporting import MicroReporter
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.problem.recovery import lengthened
from solver.engines.timetable.reschedule import TimetableResult
from solver.model.errors import NoPlanError
from solver.model.network.call_table import ABSENT, Flags
from solver.model.plan import Plan, PlanTable
from solver.runtime.budget import Budget
from solver.runtime.garbage_collection import without_garbage_collection
from solver.runtime.highs import PROOF_TOLERANCE

_MINUTE, _IDLE_ROUNDS = 60, 2
_SHARE_FOR_EARLIER = 0.4
_PATIENCE, _LEAST_PATIENCE = 0.25, 2.0  # without a plan by then, the decision problem is loosened
_SECONDS_AN_AREA, _REACHES = 0.5, 3  # the same for an area, which is widened
_DEAR_REPAIR = 1.1  # times the macroscopic cost
_OVERTIME = 2  # a slow attempt may take so many times as long
_SHARE_AN_AREA, _WORK_AN_OPENING = 0.25, 4  # an area is improved for so long before it is revised


def first_plan(
    outcome: TimetableResult,
    reporter: MicroReporter,
    graphs: RunGraphs,
    budget: Budget,
    seed: int,
    hurried: bool,
) -> "MicroDecision":
    """Each moment of decision is gone through again, knowing only what was known then.

    Returns the last, whose plan has been published.
    """
    earlier, recovery = routed_plan_in_force(reporter.network, reporter.scenario), 0
    for number, (coarse, plan) in enumerate(outcome.decisions, start=1):
        recovery = max(recovery, coarse.recovery)
        problem = replace(coarse, earlier=earlier, recovery=recovery, scope=_in_use(coarse, plan))
        problem = with_pins_in_force(problem)
        decision = MicroDecision(problem, outcome, reporter, graphs, seed)
        decision.find_plan(coarse.earlier, plan, budget, hurried)
        if number < len(outcome.decisions):
            if not hurried:
                decision.polish(
                    budget.part(_SHARE_FOR_EARLIER * budget.size / len(outcome.decisions))
                )
            earlier, recovery = decision.plan, decision.problem.recovery
    decision.publish()
    return decision


def _in_use(problem: DecisionProblem, plan: PlanTable) -> Flags | None:
    """Of the added trains on offer, only those that the macroscopic plan has chosen get routes."""
    calls = problem.network.calls
    runs = (plan.departure != ABSENT) | (problem.earlier.departure != ABSENT)
    return ~calls.added | runs[calls.first[calls.train]] if calls.additions else None


class MicroDecision:
    """One moment of decision, which is worked on in one area after another."""

    expansion: Expansion
    _dispatcher: Dispatcher
    _published: Schedule | None = None

    def __init__(
        self,
        problem: DecisionProblem,
        outcome: TimetableResult,
        reporter: MicroReporter,
        graphs: RunGraphs,
        seed: int,
    ) -> None:
        self.problem, self._outcome, self._reporter = problem, outcome, reporter
        self._graphs, self._seed = graphs, seed
        self._earlier = planned_blocking(reporter.network, reporter.rules)
        if problem.earlier is not self._earlier.plan:
            self._earlier = blocking_times(graphs.paces, problem.earlier)

    @property
    def plan(self) -> PlanTable:
        assert self._dispatcher.best is not None
        return plan_from(self.expansion, self._dispatcher.best)

    @property
    def cost(self) -> float:
        assert self._dispatcher.best is not None
        return self.expansion.area.settled_cost + self._dispatcher.best.cost

    def find_plan(self, before: PlanTable, guide: PlanTable, budget: Budget, hurried: bool) -> None:
        """The macroscopic solve has turned the plan `before` into `guide`."""
        wider = with_later_trains(self.problem, guide)
        times = blocking_times(
            self._graphs.paces, with_routes(self._graphs.paces, wider, before, guide)
        )
        for area, seconds in self._ever_looser(wider, times, budget, hurried):
            self._open(area)
            patience = budget.part(seconds) if seconds else None
            allowed = budget.part(_OVERTIME * seconds) if seconds else budget
            if self._dispatcher.find_schedule(allowed, patience):
                return
            if budget.is_over:
                break
        opening = out_of_time(budget)
        if self._dispatcher.finished and not seconds:
            opening = (
                "No plan keeps the blocking times apart; "
                "allow more measures, or raise the longest delay."
            )
        raise NoPlanError(
            "\n".join([opening, *(f"- {at}" for at in self._reporter.conflicts(times))])
        )

    def polish(self, budget: Budget) -> None:
        """Only routes, orders and times change, as the next macroscopic plan builds on the rest."""
        assert self._dispatcher.best is not None
        start = with_its_turns_fixed(self.expansion, self._dispatcher.best)
        dispatcher = Dispatcher(start, self._seed, _MINUTE, self._tick)
        if dispatcher.find_schedule(budget):
            dispatcher.improve(budget, patience=1)
            self._dispatcher = dispatcher

    def improve(self, budget: Budget) -> Plan:
        """The area grows for as long as trains outside it hold up those inside."""
        reporter = self._reporter
        budget = replace(budget, deadline=budget.deadline - reporter.seconds_a_plan)
        self._repair_again(budget)
        for rounds in count():
            began, before = reporter.seconds, self.cost
            is_open = self.expansion.area.is_whole or not self._widened(budget)
            seconds = _WORK_AN_OPENING * (reporter.seconds - began + reporter.seconds_a_plan)
            is_last = (is_open and rounds) or self.expansion.area.is_whole
            is_last |= budget.moves is None and budget.size < 2 * seconds
            share = _SHARE_AN_AREA * budget.size
            part = budget.part(max(share, seconds) if budget.moves is None else share)
            self._dispatcher.improve(budget if is_last else part, _IDLE_ROUNDS)
            plan = self.publish()
            if is_last or budget.is_over or (rounds and self.cost > before - PROOF_TOLERANCE):
                break
        return plan

    def publish(self) -> Plan:
        dispatcher, area = self._dispatcher, self.expansion.area
        cost, is_only = self.cost, len(self._outcome.decisions) == 1
        bound, proven = (0.0, True) if is_only and cost < PROOF_TOLERANCE else (None, False)
        if (
            is_only
            and area.is_whole
            and self.problem.scope is None
            and len(area.runs) <= scope.FEW_RUNS
            and dispatcher.bound is not None
        ):
            bound, proven = area.settled_cost + dispatcher.bound, dispatcher.finished
        if bound is None and self._reporter.plan and self._published is dispatcher.best:
            return self._reporter.plan
        self._published = dispatcher.best
        coarse, recovery = self._outcome.plan, self.problem.recovery
        return self._reporter.publish(self.plan, cost, coarse, recovery, bound, proven)

    def _ever_looser(
        self, wider: DecisionProblem, start: BlockingTimes, budget: Budget, hurried: bool
    ) -> Iterator[tuple[Area, float]]:
        """First the trains nearby may change too, then earlier turns, and then later trains.

        Each area comes with the seconds to spend on it, and the last with none. A large one is
        slow to open, so at first it is widened only once, or not at all if `hurried`.
        """
        for loosened in count():
            problem = self.problem
            traced = TracedPlan(wider, graph_for(start.plan, wider, problem), start)
            is_loosest = not (problem.kept_turns or problem.beyond_recovery.any())
            if traced.graph.open_runs > scope.FEW_RUNS:
                least = traced.untraced().any() or (loosened and not hurried)
                for reach in range(int(least), _REACHES):
                    area = Area(traced, scope.runs_to_repair(traced, reach))
                    yield area, _SECONDS_AN_AREA * 2**reach
                    is_large = len(area.runs) > scope.FEW_RUNS
                    if is_large and (hurried or reach) and not (loosened or is_loosest):
                        break
            elif not is_loosest:
                yield (
                    Area(traced, scope.everything(traced)),
                    max(_PATIENCE * budget.size, _LEAST_PATIENCE),
                )
            if is_loosest:
                yield Area(traced, scope.everything(traced)), 0.0
                return
            self.problem = (
                replace(problem, keep_turns=False) if problem.kept_turns else lengthened(problem)
            )
            wider = replace(self.problem, recovery=max(self.problem.recovery, wider.recovery))

    def _repair_again(self, budget: Budget) -> None:
        """A repair that cost much may have cancelled trains only because others could not wait."""
        area = self.expansion.area
        if not area.is_whole and self.cost > _DEAR_REPAIR * self._outcome.plan.objective:
            rows = scope.runs_to_repair(area.traced, 1)
            if (rows & ~area.rows).any() and self._moved_to(Area(area.traced, rows), budget):
                self.publish()

    def _widened(self, budget: Budget) -> bool:
        """Say whether a larger area has been opened."""
        area = self.expansion.area
        times = blocking_times(self._graphs.paces, self.plan)
        traced = TracedPlan(area.traced.problem, area.traced.graph, times)
        rows = scope.runs_to_improve(traced, area.rows) | traced.untraced()
        return not np.array_equal(rows, area.rows) and self._moved_to(Area(traced, rows), budget)

    def _moved_to(self, area: Area, budget: Budget) -> bool:
        """Only if it soon has a plan that costs no more."""
        before, cost = (self.expansion, self._dispatcher), self.cost
        self._open(area)
        allowed, patience = (budget.part(at * _SECONDS_AN_AREA) for at in (2 * _OVERTIME, 1))
        if self._dispatcher.find_schedule(allowed, patience) and self.cost < cost + PROOF_TOLERANCE:
            return True
        self.expansion, self._dispatcher = before
        return False

    @without_garbage_collection()
    def _open(self, area: Area) -> None:
        expansion = Expansion(area, self._earlier, self._graphs)
        dispatcher = Dispatcher(schedule_from(expansion), self._seed, _MINUTE, self._tick)
        self.expansion, self._dispatcher = expansion, dispatcher

    def _tick(self) -> None:
        if self._published and self._dispatcher.best is not None:
            if self._reporter.plan_is_due and self._reporter.wants(self.cost):
                self.publish()
            self._reporter.progress("Improving routes and orders")
        else:
            self._reporter.progress("Looking for conflict-free routes")


def out_of_time(budget: Budget) -> str:
    if budget.stop is not None and budget.stop.is_set():
        return "Stopped before a first plan at micro level was found."
    return "No plan at micro level was found in the time allowed; raise the time limit."
