"""A solve at micro level: a macroscopic plan first, and then its routes."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from solver.engines.micro.dispatch.warm_up import compile_dispatcher
from solver.engines.micro.layout.routed_timetable import planned_blocking
from solver.engines.micro.macro_guide import (
    guide_problem,
    only_suspected,
    routed_plan_in_force,
    without_a_guide,
)
from solver.engines.micro.operations.run_graph import RunGraphs
from solver.engines.micro.refine_plan import MicroDecision, first_plan, out_of_time
from solver.engines.micro.reporting import MicroReporter
from solver.engines.timetable import last_resort
from solver.engines.timetable.reschedule import TimetableResult, reschedule_timetable
from solver.model.errors import NoPlanError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.progress import Progress, StopSignal
from solver.model.scenario import Scenario
from solver.model.scenario.closures import single_track_stretches
from solver.model.scenario.pins import PinClashError
from solver.runtime.budget import MOVES_A_WORK_UNIT, Budget, OverBudgetError, enforced

_SECONDS_TO_A_FIRST_GUIDE, _SHARE_FOR_A_FIRST_PLAN = 0.3, 0.5
_LEAST_SHARE_FOR_MACRO, _MOST_SHARE_FOR_MACRO, _MOST_SECONDS_FOR_MACRO = 0.2, 0.5, 150
_SECONDS_TO_BETTER_A_LAST_RESORT = 5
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
    overdue = replace(budget, deadline=budget.deadline + _SECONDS_OF_GRACE)
    with suppress(OverBudgetError):
        return _Stages(reporter, budget, overdue, {"work_limit": work_limit, **options}).plan()
    if reporter.plan is None:
        raise NoPlanError(out_of_time(budget))
    return reporter.plan


class _Stages:
    """A rough macroscopic plan gets routes at once. A better one follows, and gets its own."""

    def __init__(
        self, reporter: MicroReporter, budget: Budget, overdue: Budget, options: dict[str, Any]
    ) -> None:
        self._reporter, self._budget, self._overdue = reporter, budget, overdue
        self._options, network, scenario = options, reporter.network, reporter.scenario
        reporter.progress("Laying the timetable on its tracks")
        with enforced(overdue):
            self._graphs = RunGraphs(planned_blocking(network, reporter.rules).paces)
        measures = scenario.measures
        if measures.single_track_working and _lacks_wrong_line_routes(network, scenario):
            measures = measures.model_copy(update={"single_track_working": False})
            reporter.notes = (
                "The track layout has no routes for single-track working around the blockage.",
            )
        self._coarse = scenario.model_copy(update={"level": "macro", "measures": measures})
        self._guide = guide_problem(network, scenario, self._coarse)

    def plan(self) -> Plan:
        reporter, budget = self._reporter, self._budget
        # The textbook engine starts afresh each time, and a work limit must not heed the clock.
        in_one_go = budget.moves is not None or self._options["engine"] == "textbook"
        enough = (
            self._share(False) if in_one_go else _Enough(budget.stop, _SECONDS_TO_A_FIRST_GUIDE)
        )
        rough = self._macroscopic(enough)
        if not rough.decisions:
            plan = routed_plan_in_force(reporter.network, reporter.scenario)
            return reporter.publish(plan, 0.0, rough.plan, reporter.rules.recovery, 0.0, True)
        found: list[MicroDecision] = []
        if in_one_go or (not enough.has_stopped and len(rough.decisions) == 1):
            found.append(self._routed(rough, self._overdue))
        else:
            with suppress(NoPlanError):
                part = self._overdue.part(_SHARE_FOR_A_FIRST_PLAN * self._overdue.size)
                found.append(self._routed(rough, part, hurried=True))
            best = self._bettered(rough) if enough.has_stopped else rough
            try:
                if not found or (
                    not budget.is_over and (best is not rough or len(best.decisions) > 1)
                ):
                    found.insert(0, self._routed(best, budget if found else self._overdue))
            except NoPlanError:
                if not found:
                    raise
        decision = min(found, key=lambda decision: decision.cost)
        if budget.is_over and reporter.plan is not None:
            return reporter.plan
        with enforced(budget):
            return decision.improve(budget)

    def _routed(
        self, outcome: TimetableResult, until: Budget, hurried: bool = False
    ) -> MicroDecision:
        seed = self._options["seed"]
        with enforced(until if self._reporter.plan else self._overdue):
            return first_plan(outcome, self._reporter, self._graphs, until, seed, hurried)

    def _share(self, has_plan: bool) -> "_Enough":
        left = math.inf if self._budget.moves is not None else self._budget.seconds_left
        least, most = (
            min(share * left, _MOST_SECONDS_FOR_MACRO) if self._budget.moves is None else math.inf
            for share in (_LEAST_SHARE_FOR_MACRO, _MOST_SHARE_FOR_MACRO)
        )
        return _Enough(self._budget.stop, least, most, has_plan)

    def _bettered(self, rough: TimetableResult) -> TimetableResult:
        if not self._budget.is_over:
            with suppress(NoPlanError):
                found = self._macroscopic(self._share(True))
                if found.plan.objective < rough.plan.objective or len(found.decisions) > 1:
                    return found
        return rough

    def _macroscopic(self, enough: "_Enough") -> TimetableResult:
        reporter, scenario, left = (
            self._reporter,
            self._reporter.scenario,
            self._overdue.seconds_left,
        )
        # With a plan in force there is a start even without a macroscopic plan.
        dispensable = scenario.past is not None and not scenario.pins and self._budget.moves is None
        if enough.has_plan:
            left = enough.most
        elif dispensable:
            left = _LEAST_SHARE_FOR_MACRO * left
        else:
            left = max(left - _SECONDS_OF_GRACE, left / 2)
        try:
            return reschedule_timetable(
                reporter.network,
                self._coarse,
                time_limit=left,
                on_plan=enough.note_plan,
                on_progress=lambda _: reporter.progress("Making the macroscopic plan"),
                stop=enough,
                guide_from=self._guide,
                **self._options,
            )
        except PinClashError as clash:
            raise only_suspected(reporter.network, scenario, clash) from None
        except NoPlanError:
            if self._guide is None or scenario.past is None or enough.has_plan:
                raise
            enough.has_stopped = True
            return without_a_guide(self._guide)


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
    """Stops the macroscopic stage once it has a plan, after `least` to `most` seconds.

    It goes on beyond the least while its last gain is in the later half of its time.
    """

    def __init__(
        self, stop: StopSignal | None, least: float, most: float = 0.0, has_plan: bool = False
    ) -> None:
        self._stop, self._least, self.most = stop, least, most
        self._began, self._gained = time.monotonic(), 0.0
        self.has_plan, self.has_stopped = has_plan, False

    def note_plan(self, plan: Plan) -> None:
        if last_resort.NOTE in plan.notes:  # it changes so many trains that routing it takes long
            self._least = max(self._least, _SECONDS_TO_BETTER_A_LAST_RESORT)
        elif not self.most:
            self._least = min(self._least, _SECONDS_TO_A_FIRST_GUIDE)
        self.has_plan, self._gained = True, time.monotonic() - self._began

    def is_set(self) -> bool:
        allowed = max(self._least, min(2 * self._gained, self.most))
        self.has_stopped |= self.has_plan and time.monotonic() - self._began > allowed
        return self.has_stopped or (self._stop is not None and self._stop.is_set())
