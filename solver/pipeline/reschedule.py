"""From a network and a scenario to a checked plan. Each stage makes the plan richer.

An engine is imported when it is first needed, as Numba and Pyomo are slow to import.
"""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any, get_args

from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.plan.resources import Resource
from solver.model.progress import Engine, Progress, StopSignal
from solver.model.resource_stage import ResourceStage
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import breakdown_of
from solver.model.scenario.scenario import varied, with_infrastructure
from solver.model.scenario.validation import validate_scenario
from solver.pipeline.clock import validate_past
from solver.pipeline.portions import keep_together
from solver.pipeline.resources.loop import reschedule_resources
from solver.pipeline.trials import best_of_trials

_SHARE_FOR_SLOTS, _AMPLE_SECONDS = 0.15, 600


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
    stages: Mapping[Resource, ResourceStage] | None = None,
) -> Plan:
    """The best plan that is found within the limits.

    Raises `InputError` or `NoPlanError`, with a message for the user.

    Args:
        network: The railway and its planned timetable.
        scenario: The disruptions, with the rules and weights in force.
        time_limit: Seconds of wall time. The first call ever compiles the search, which is not
            counted.
        seed: Seeds the random choices.
        engine: The method: "auto", "search", "milp" or "textbook".
        work_limit: Thousands of search moves. With it, the same seed gives the same plan.
        start_from: A plan to improve on, for the same network under any scenario.
        on_plan: Gets each better plan, already checked. Where the scenario has `resources`, the
            plans before the last are bare timetables, with a note that says so.
        on_progress: Gets the current activity, cost and bound from time to time.
        stop: Such as a `threading.Event`. Setting it ends the solve, with the best plan so far.
        stages: Where the scenario has `resources`, these replace Turnback's own stages for stock or
            crew.
    """
    _validate_options(time_limit, engine, work_limit)
    validate_scenario(network, scenario)
    network = with_infrastructure(network.timetable, scenario)
    if engine != "textbook" or breakdown_of(scenario) is not None:
        warm_up()
    if scenario.objective == "passengers":
        warm_up_passengers()
    started, for_slots = time.monotonic(), 0.0
    if scenario.flexibility is not None:
        for_slots = _SHARE_FOR_SLOTS * min(time_limit, _AMPLE_SECONDS)
    options: dict[str, Any] = {
        "time_limit": time_limit - for_slots,
        "seed": seed,
        "engine": engine,
        "work_limit": work_limit,
        "start_from": start_from,
        "on_plan": on_plan,
        "on_progress": on_progress,
        "stop": stop,
    }
    if scenario.resources:
        options["time_limit"] = time_limit
        return reschedule_resources(network, scenario, reschedule, stages, **options)
    validate_past(network, scenario)
    plan = _for_objective(network, scenario, **options)
    if scenario.flexibility is None:
        return plan
    if on_progress is not None:
        on_progress(
            Progress(time.monotonic() - started, "Adding slots", plan.objective, plan.bound)
        )
    from solver.engines.slots.add_slots import add_slots

    left = max(started + time_limit - time.monotonic(), for_slots)
    plan = add_slots(network, scenario, plan, time_limit=left)
    plan = replace(plan, seconds=round(time.monotonic() - started, 2))
    if on_plan is not None:
        on_plan(plan)
    return plan


def _for_objective(network: Network, scenario: Scenario, **options: Any) -> Plan:
    if scenario.objective == "trains":
        return best_of_trials(network, scenario, _whole_timetable, **options)
    from solver.pipeline.for_passengers import best_for_passengers

    return best_for_passengers(network, scenario, _whole_timetable, **options)


def _whole_timetable(network: Network, scenario: Scenario, **options: Any) -> Plan:
    if breakdown_of(scenario) is None:
        return keep_together(network, scenario, _timetable, **options)
    from solver.pipeline.seats import reschedule_with_seats

    return reschedule_with_seats(network, scenario, _timetable, **options)


def _timetable(network: Network, scenario: Scenario, **options: Any) -> Plan:
    if scenario.level == "micro":
        from solver.engines.micro.reschedule import reschedule_micro

        return reschedule_micro(network, scenario, time.monotonic(), **options)
    from solver.engines.timetable.reschedule import reschedule_timetable

    return reschedule_timetable(network, scenario, **options).plan


def warm_up() -> None:
    """Compile the search, or load it from the disk, now instead of at the first solve."""
    from solver.engines.timetable.warm_up import compile_search

    compile_search()


@cache
def warm_up_passengers() -> None:
    """Likewise for the assignment, and for the search that varies a plan for passengers."""
    from solver.engines.timetable.warm_up import one_late_train

    network, scenario = one_late_train()
    options = dict.fromkeys(("start_from", "on_plan", "on_progress", "stop"))
    limits = {"time_limit": math.inf, "seed": 0, "engine": "search", "work_limit": 1}
    _for_objective(network, varied(scenario, objective="passengers"), **options, **limits)


def warm_up_every_stage() -> None:
    """For a process that has the time before its first solve."""
    warm_up()
    warm_up_passengers()
    import solver.engines.micro.reschedule
    import solver.engines.seats.reschedule
    import solver.engines.slots.add_slots
    import solver.engines.stock.reschedule  # noqa: F401


def _validate_options(time_limit: float, engine: str, work_limit: int | None) -> None:
    if not 0 < time_limit <= math.inf:
        raise InputError(f"the time limit is {time_limit}; use more than 0 seconds")
    if engine not in get_args(Engine):
        raise InputError(f"the engine {engine!r} is unknown; use {', '.join(get_args(Engine))}")
    if work_limit is not None and work_limit < 1:
        raise InputError(f"the work limit is {work_limit}; use 1 or more")
    if work_limit is not None and engine == "textbook":
        raise InputError("the textbook engine has no work limit; give it a time limit only")
