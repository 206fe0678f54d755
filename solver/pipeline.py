"""From a network and a scenario to a checked plan. Each stage makes the plan richer."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import get_args

from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.progress import Engine, Progress, StopSignal
from solver.model.scenario import Scenario
from solver.model.situation import validate_scenario
from solver.timetable.budget import MOVES_A_WORK_UNIT, Budget
from solver.timetable.reschedule import reschedule_timetable
from solver.timetable.warm_up import warm_up

_SHARE_FOR_MACRO, _SHARE_FOR_SLOTS = 0.25, 0.15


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
    started, micro = time.monotonic(), scenario.level == "micro"
    solving = time_limit * (1 - _SHARE_FOR_SLOTS * (scenario.flexibility is not None))

    def on_coarse_progress(progress: Progress) -> None:
        if on_progress is not None:
            on_progress(Progress(progress.seconds, "Making the macroscopic plan"))

    coarse = partial(
        reschedule_timetable,
        network,
        scenario.model_copy(update={"level": "macro"}),
        seed=seed,
        engine=engine,
        work_limit=work_limit,
        start_from=start_from,
        stop=stop,
    )
    if micro:
        # Pyomo is slow to import, and the default engine does not need it.
        from solver.micro.publishing import Publisher
        from solver.micro.refining import refine

        enough = Enough(
            stop, started + solving * _SHARE_FOR_MACRO if work_limit is None else math.inf
        )
        outcome = coarse(
            time_limit=solving,
            on_plan=enough.note_plan,
            on_progress=on_coarse_progress,
            stop=enough,
        )
        publisher = Publisher(network, scenario, started, on_plan, on_progress)
        publisher.coarse = outcome.plan
        moves = None if work_limit is None else work_limit * MOVES_A_WORK_UNIT
        plan = refine(outcome, publisher, Budget(started + solving, moves, stop), seed)
    else:
        plan = coarse(time_limit=solving, on_plan=on_plan, on_progress=on_progress).plan
    if scenario.flexibility is not None:
        from solver.micro.flexibility.slots import add_slots

        if on_progress is not None:
            on_progress(
                Progress(time.monotonic() - started, "Adding slots", plan.objective, plan.bound)
            )
        left = max(started + time_limit - time.monotonic(), time_limit * _SHARE_FOR_SLOTS)
        plan = add_slots(network, scenario, plan, time_limit=left)
        plan = replace(plan, seconds=round(time.monotonic() - started, 2))
        if on_plan is not None:
            on_plan(plan)
    return plan


class Enough:
    """Stops the macroscopic stage once it has a plan and its share of the time is used."""

    def __init__(self, stop: StopSignal | None, deadline: float) -> None:
        self._stop, self._deadline, self._has_plan = stop, deadline, False

    def note_plan(self, _: Plan) -> None:
        self._has_plan = True

    def is_set(self) -> bool:
        stopped = self._stop is not None and self._stop.is_set()
        return stopped or (self._has_plan and time.monotonic() > self._deadline)


def _validate_options(time_limit: float, engine: str, work_limit: int | None) -> None:
    if not 0 < time_limit <= math.inf:
        raise InputError(f"the time limit is {time_limit}; use more than 0 seconds")
    if engine not in get_args(Engine):
        raise InputError(f"the engine {engine!r} is unknown; use {', '.join(get_args(Engine))}")
    if work_limit is not None and work_limit < 1:
        raise InputError(f"the work limit is {work_limit}; use 1 or more")
    if work_limit is not None and engine == "textbook":
        raise InputError("the textbook engine has no work limit; give it a time limit only")
