"""A solve at micro level: a macroscopic plan first, and then its routes."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from solver.engines.micro.dispatch.warm_up import compile_dispatcher
from solver.engines.micro.macro_guide import guide_problem, only_suspected, without_a_guide
from solver.engines.micro.refine_plan import out_of_time, refine
from solver.engines.micro.reporting import MicroReporter
from solver.engines.timetable.reschedule import reschedule_timetable
from solver.model.errors import NoPlanError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.progress import Progress, StopSignal
from solver.model.scenario import Scenario
from solver.model.scenario.closures import single_track_stretches
from solver.model.scenario.pins import PinClashError
from solver.runtime.budget import MOVES_A_WORK_UNIT, Budget, OverBudgetError, enforced

_SHARE_FOR_MACRO, _MOST_SECONDS_FOR_MACRO = 0.25, 150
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
    compile_dispatcher()
    started += time.monotonic() - compiling
    moves = None if work_limit is None else work_limit * MOVES_A_WORK_UNIT
    budget = Budget(started + time_limit, moves, stop)
    reporter = MicroReporter(network, scenario, started, on_plan, on_progress)
    share = min(_SHARE_FOR_MACRO * time_limit, _MOST_SECONDS_FOR_MACRO)
    enough = _Enough(stop, math.inf if work_limit else time.monotonic() + share)
    measures, notes = scenario.measures, tuple[str, ...]()
    if measures.single_track_working and _lacks_wrong_line_routes(network, scenario):
        measures = measures.model_copy(update={"single_track_working": False})
        notes = ("The track layout has no routes for single-track working around the blockage.",)
    coarse = scenario.model_copy(update={"level": "macro", "measures": measures})
    guide = guide_problem(network, scenario, coarse)
    # With a plan in force there is a start even without a macroscopic plan.
    dispensable = scenario.past is not None and not scenario.pins and work_limit is None
    try:
        outcome = reschedule_timetable(
            network,
            coarse,
            time_limit=share if dispensable else max(budget.seconds_left, share),
            work_limit=work_limit,
            on_plan=enough.note_plan,
            on_progress=lambda _: reporter.progress("Making the macroscopic plan"),
            stop=enough,
            guide_from=guide,
            **options,
        )
    except PinClashError as clash:
        raise only_suspected(network, scenario, clash) from None
    except NoPlanError:
        if guide is None or scenario.past is None:
            raise
        outcome = without_a_guide(guide)
    reporter.coarse = replace(outcome.plan, notes=(*outcome.plan.notes, *notes))
    overdue = replace(budget, deadline=budget.deadline + _SECONDS_OF_GRACE)
    with enforced(overdue), suppress(OverBudgetError):
        return refine(outcome, reporter, budget, options["seed"])
    if reporter.plan is None:
        raise NoPlanError(out_of_time(budget))
    return reporter.plan


def _lacks_wrong_line_routes(network: Network, scenario: Scenario) -> bool:
    """If so, a macroscopic plan that counts on them would be a poor start."""
    stretches = single_track_stretches(network, scenario.disruptions)
    around = {at for stretch in stretches for at in stretch.sections}
    if network.layout is None or not around:
        return False
    for route in network.layout.routes.values():
        section = network.sections[at := network.neighbours[route.origin][route.destination]]
        forward = route.origin == section.origin
        if at in around and section.tracks > 1 and route.line_track % 2 != forward:
            return False
    return True


class _Enough:
    """Stops the macroscopic stage once it has a plan and its share of the time is used."""

    def __init__(self, stop: StopSignal | None, deadline: float) -> None:
        self._stop, self._deadline, self._has_plan = stop, deadline, False

    def note_plan(self, _: Plan) -> None:
        self._has_plan = True

    def is_set(self) -> bool:
        stopped = self._stop is not None and self._stop.is_set()
        return stopped or (self._has_plan and time.monotonic() > self._deadline)
