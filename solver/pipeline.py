"""From a network and a scenario to a checked plan. Each stage makes the plan richer."""

import math
from collections.abc import Callable
from typing import get_args

from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.progress import Engine, Progress, StopSignal
from solver.model.scenario import Scenario
from solver.model.situation import validate_scenario
from solver.timetable.reschedule import reschedule_timetable
from solver.timetable.warm_up import warm_up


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
    return reschedule_timetable(
        network,
        scenario,
        time_limit=time_limit,
        seed=seed,
        engine=engine,
        work_limit=work_limit,
        start_from=start_from,
        on_plan=on_plan,
        on_progress=on_progress,
        stop=stop,
    ).plan


def _validate_options(time_limit: float, engine: str, work_limit: int | None) -> None:
    if not 0 < time_limit <= math.inf:
        raise InputError(f"the time limit is {time_limit}; use more than 0 seconds")
    if engine not in get_args(Engine):
        raise InputError(f"the engine {engine!r} is unknown; use {', '.join(get_args(Engine))}")
    if work_limit is not None and work_limit < 1:
        raise InputError(f"the work limit is {work_limit}; use 1 or more")
    if work_limit is not None and engine == "textbook":
        raise InputError("the textbook engine has no work limit; give it a time limit only")
