"""From a network and a scenario to a checked plan."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import get_args

import numpy as np

from solver.checking import Violation, check_plan
from solver.model.errors import InputError, NoPlanError
from solver.model.network import Network
from solver.model.plan import Plan, PlanTable
from solver.model.progress import Engine, Progress, StopSignal
from solver.model.scenario import Scenario
from solver.model.situation import validate_scenario
from solver.timetable.baseline import baseline
from solver.timetable.budget import MOVES_A_WORK_UNIT, Budget
from solver.timetable.engine import StageEngine
from solver.timetable.guided_search import GuidedSearch
from solver.timetable.obstacles import obstacles
from solver.timetable.reporting import RejectedPlanError, Reporter
from solver.timetable.stage import Stage
from solver.timetable.strategies import Strategy
from solver.timetable.textbook.engine import Textbook
from solver.timetable.warm_up import warm_up

_VIOLATIONS_NAMED = 5


def reschedule(
    network: Network,
    scenario: Scenario,
    *,
    time_limit: float = 30.0,
    seed: int = 0,
    engine: Engine = "auto",
    work_limit: int | None = None,
    start_from: Plan | None = None,
    on_plan: Callable[[Plan], None] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: StopSignal | None = None,
) -> Plan:
    """The best plan found within `time_limit` seconds, or until `stop` is set.

    `on_plan` gets each better plan, already checked. `start_from` is a plan for the same
    network, under any scenario. With `work_limit`, in thousands of search moves, the same seed
    gives the same plan. Raises `InputError` or `NoPlanError`, with a message for the user.

    The first call ever compiles the search, which is not counted against the limit.
    """
    _validate_options(time_limit, engine, work_limit)
    validate_scenario(network, scenario)
    if engine != "textbook":
        warm_up()
    started = time.monotonic()
    rules = network.rules.overridden_by(scenario.rules)
    tracks, planned = baseline(network, rules)
    if not scenario.disruptions:
        plan = _planned_timetable(network, scenario, planned, rules.recovery)
        if on_plan is not None:
            on_plan(plan)
        return plan

    now = min(disruption.start for disruption in scenario.disruptions)
    reporter = Reporter(started, on_plan, on_progress)
    strategy = Strategy(
        Stage(network, scenario, rules, tracks, now, planned, rules.recovery),
        _engine_maker(engine, seed),
        reporter,
        None if start_from is None else _laid_out_like(planned, start_from),
    )
    moves = None if work_limit is None else work_limit * MOVES_A_WORK_UNIT
    budget = Budget(started + time_limit, moves, stop)
    try:
        # The textbook engine starts afresh each time, so short passes would be wasted on it.
        strategy.run(budget, in_passes=engine != "textbook")
    except RejectedPlanError as rejection:
        _planned_timetable(network, scenario, planned, rules.recovery)
        reason = _listed(
            "The checker rejected a plan, which is a fault in Turnback", rejection.args
        )
        if (best := reporter.latest()) is None:
            raise NoPlanError(reason) from None
        return replace(best, notes=(*best.notes, f"The solve ended early. {reason}"))
    finally:
        strategy.close()
    if (best := reporter.latest()) is None:
        _planned_timetable(network, scenario, planned, rules.recovery)
        raise NoPlanError(_why_no_plan(strategy, budget, seed))
    return best


def _validate_options(time_limit: float, engine: str, work_limit: int | None) -> None:
    if not 0 < time_limit <= math.inf:
        raise InputError(f"the time limit is {time_limit}; use more than 0 seconds")
    if engine not in get_args(Engine):
        raise InputError(f"the engine {engine!r} is unknown; use {', '.join(get_args(Engine))}")
    if work_limit is not None and work_limit < 1:
        raise InputError(f"the work limit is {work_limit}; use 1 or more")
    if work_limit is not None and engine == "textbook":
        raise InputError("the textbook engine has no work limit; give it a time limit only")


def _engine_maker(engine: Engine, seed: int) -> Callable[[Stage], StageEngine]:
    if engine == "textbook":
        return partial(Textbook, seed=seed)
    return partial(GuidedSearch, seed=seed, use_ladder=engine != "search", anneal=engine != "milp")


def _planned_timetable(
    network: Network, scenario: Scenario, planned: PlanTable, recovery: int
) -> Plan:
    plan = Plan(planned, 0.0, "optimal", 0.0, recovery)
    verdict = check_plan(network, Scenario(rules=scenario.rules), plan)
    if not verdict.ok:
        problem = "The planned timetable itself breaks the rules; correct it or the rule's value"
        raise NoPlanError(_listed(problem, verdict.violations))
    return plan


def _laid_out_like(planned: PlanTable, plan: Plan) -> PlanTable:
    calls = plan.calls
    if calls.train_ids != planned.train_ids and set(calls.train_ids) == set(planned.train_ids):
        calls = PlanTable.from_trains({train: plan.trains[train] for train in planned.train_ids})
    if calls.train_ids != planned.train_ids or not np.array_equal(
        np.array(calls.station_ids)[calls.station], np.array(planned.station_ids)[planned.station]
    ):
        raise InputError(
            "the plan to start from is for another timetable; choose one for this network"
        )
    return replace(calls, station_ids=planned.station_ids, station=planned.station)


def _listed(problem: str, violations: Sequence[Violation]) -> str:
    lines = [f"- {violation.message}" for violation in violations[:_VIOLATIONS_NAMED]]
    if len(violations) > _VIOLATIONS_NAMED:
        lines.append(f"- and {len(violations) - _VIOLATIONS_NAMED} more")
    return "\n".join([f"{problem}:", *lines])


def _why_no_plan(strategy: Strategy, budget: Budget, seed: int) -> str:
    if budget.stop is not None and budget.stop.is_set():
        return "Stopped before a first plan was found."
    if strategy.stuck is None:
        return "No plan was found in the time allowed; raise the time limit."
    engine = strategy.stuck.engine
    found = [f"- {obstacle}" for obstacle in obstacles(engine.stage, engine.graph, seed)]
    if engine.finished and not engine.stage.beyond_recovery.any():
        advice = "Allow more measures or turning stations, or raise max_delay. In the way:"
        return "\n".join([f"No plan keeps the rules, however long the recovery. {advice}", *found])
    opening = "No plan was found in the time allowed; raise the time limit or try another engine"
    return "\n".join([f"{opening}. In the way:", *found]) if found else f"{opening}."
