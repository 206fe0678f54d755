"""A solve at micro level: a macroscopic plan first, and then its routes."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from solver.engines.micro.dispatch.warm_up import compile_dispatcher
from solver.engines.micro.layout.routed_timetable import planned_blocking
from solver.engines.micro.macro_guide import routed_plan_in_force
from solver.engines.micro.macro_stage import MacroStage
from solver.engines.micro.operations.run_graph import RunGraphs
from solver.engines.micro.refine_plan import MicroDecision, first_plan, out_of_time
from solver.engines.micro.reporting import MicroReporter
from solver.engines.timetable.added.candidates import with_candidates
from solver.engines.timetable.reschedule import TimetableResult
from solver.model.errors import InputError, NoPlanError
from solver.model.network import Network
from solver.model.network.added_trains import additions_of, extended
from solver.model.network.route_coverage import train_problems
from solver.model.plan import Plan
from solver.model.progress import Progress, StopSignal
from solver.model.scenario import Scenario
from solver.runtime.budget import MOVES_A_WORK_UNIT, Budget, OverBudgetError, enforced

_SHARE_FOR_A_ROUGH_PLAN, _MOST_SECONDS_FOR_A_ROUGH_PLAN = 0.4, 20
_SECONDS_OF_GRACE = 3  # a first plan that is nearly there is worth more than being on time


def reschedule_micro(
    network: Network,
    scenario: Scenario,
    started: float,
    *,
    time_limit: float,
    work_limit: int | None,
    on_plan: Callable[[Plan], None] | None,
    on_progress: Callable[[Progress], None] | None,
    stop: StopSignal | None,
    **options: Any,
) -> Plan:
    """The options are those of `solver.reschedule`. The time limit counts from `started`."""
    compiling = time.monotonic()
    if on_progress is not None and not compile_dispatcher.cache_info().currsize:
        on_progress(Progress(compiling - started, "Preparing the dispatcher"))
    compile_dispatcher()
    started += time.monotonic() - compiling
    moves = None if work_limit is None else work_limit * MOVES_A_WORK_UNIT
    budget = Budget(started + time_limit, moves, stop)
    reporter = MicroReporter(
        _with_routable(network, scenario), scenario, started, on_plan, on_progress
    )
    with suppress(OverBudgetError):
        return _solve(reporter, budget, {"work_limit": work_limit, **options})
    if reporter.plan is None:
        raise NoPlanError(out_of_time(budget))
    return reporter.plan


def _with_routable(network: Network, scenario: Scenario) -> Network:
    """With the added trains on offer, but for those that the user's layout has no routes for."""
    offered, layout = with_candidates(network, scenario), network.layout
    if layout is None:
        return offered
    asked, routable = {each.train for each in scenario.extra_trains}, []
    for each in additions_of(offered):
        if not (problems := train_problems(network, layout, each.train)):
            routable.append(each)
        elif each.train.id in asked:
            raise InputError(f"extra train {each.train.id}: {problems[0]}")
    return extended(network, routable)


def _solve(reporter: MicroReporter, budget: Budget, options: dict[str, Any]) -> Plan:
    """A rough macroscopic plan gets routes at once. A better one follows, and gets its own."""
    overdue = replace(budget, deadline=budget.deadline + _SECONDS_OF_GRACE)
    reporter.progress("Laying the timetable on its tracks")
    with enforced(overdue):
        graphs = RunGraphs(planned_blocking(reporter.network, reporter.rules).paces)
    macro, found = MacroStage(reporter, budget, options), list[MicroDecision]()

    def route(outcome: TimetableResult, until: Budget, hurried: bool) -> None:
        with enforced(budget if found else overdue):
            found.insert(0, first_plan(outcome, reporter, graphs, until, options["seed"], hurried))

    rough = macro.rough()
    if not rough.decisions:
        plan = routed_plan_in_force(reporter.network, reporter.scenario)
        return reporter.publish(plan, 0.0, rough.plan, reporter.rules.recovery, 0.0, True)
    in_steps = len(rough.decisions) > 1
    if macro.was_cut_short or (in_steps and budget.moves is None):
        seconds = min(_SHARE_FOR_A_ROUGH_PLAN * budget.size, _MOST_SECONDS_FOR_A_ROUGH_PLAN)
        with suppress(NoPlanError):
            route(rough, overdue.part(max(seconds, _SECONDS_OF_GRACE)), hurried=True)
    best = macro.bettered(rough)
    if not found:
        route(best, overdue, hurried=budget.is_over)
    elif (best is not rough or in_steps) and not budget.is_over:
        with suppress(NoPlanError):
            route(best, budget, hurried=False)
    if budget.is_over and reporter.plan is not None:
        return reporter.plan
    with enforced(budget):
        return min(found, key=lambda decision: decision.cost).improve(budget)
