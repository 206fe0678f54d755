"""The macroscopic solve that guides the micro level, and when it has run for long enough."""

import math
import time
from contextlib import suppress
from dataclasses import replace
from typing import Any

from solver.engines.micro.macro_guide import (
    guide_problem,
    lacks_wrong_line_routes,
    only_suspected,
    tracks_already_taken,
    without_a_guide,
)
from solver.engines.micro.reporting import MicroReporter
from solver.engines.timetable.enough import Enough
from solver.engines.timetable.problem.first_problem import first_problem
from solver.engines.timetable.reschedule import TimetableResult, reschedule_timetable
from solver.model.errors import NoPlanError
from solver.model.scenario import Scenario
from solver.model.scenario.pins import PinClashError
from solver.runtime.budget import Budget

_CALLS_A_SECOND, _LEAST_SECONDS, _MOST_SECONDS = 15_000, 0.3, 1.5  # for a rough plan
_SECONDS_TO_BETTER_A_LAST_RESORT = 3  # which changes so many trains that routing it takes long
_FULL_SHARE, _MOST_SECONDS_IN_ALL, _SHARE_WITH_A_PLAN_IN_FORCE = 0.6, 300, 0.25
_NO_WRONG_LINE = "The track layout has no routes for single-track working around the blockage."


class MacroStage:
    """`was_cut_short` says whether more time could give a better plan than the last."""

    def __init__(self, reporter: MicroReporter, budget: Budget, options: dict[str, Any]) -> None:
        self._reporter, self._budget, self._options = reporter, budget, options
        network, scenario, measures = (
            reporter.network,
            reporter.scenario,
            reporter.scenario.measures,
        )
        if measures.single_track_working and lacks_wrong_line_routes(network, scenario):
            measures = measures.model_copy(update={"single_track_working": False})
            reporter.notes = (_NO_WRONG_LINE,)
        self._coarse = scenario.model_copy(update={"level": "macro", "measures": measures})
        self._guide = guide_problem(network, scenario, self._coarse)
        self._taken = tracks_already_taken(network, scenario)
        self.was_cut_short = False

    def rough(self) -> TimetableResult:
        """A first plan, however long that takes."""
        reporter, budget = self._reporter, self._budget
        wanted = min(
            max(len(reporter.network.calls) / _CALLS_A_SECOND, _LEAST_SECONDS), _MOST_SECONDS
        )
        # The textbook engine would start afresh, and a work limit must not heed the clock.
        if in_one_go := budget.moves is not None or self._options["engine"] == "textbook":
            wanted = self._full_share() if budget.moves is None else math.inf
        enough = Enough(budget.stop, wanted, _SECONDS_TO_BETTER_A_LAST_RESORT)
        # With a plan in force there is a start even without a macroscopic plan.
        scenario, seconds = reporter.scenario, max(budget.seconds_left, _MOST_SECONDS)
        if scenario.past is not None and not scenario.pins and budget.moves is None:
            seconds *= _SHARE_WITH_A_PLAN_IN_FORCE
        try:
            found = self._solved(enough, seconds)
        except NoPlanError as error:
            if self._guide is None or scenario.past is None or isinstance(error, PinClashError):
                raise
            return without_a_guide(self._guide)
        self.was_cut_short = enough.has_stopped and not in_one_go
        return found

    def bettered(self, rough: TimetableResult) -> TimetableResult:
        """The plan after its full share of the time, unless the rough one is as good."""
        if self.was_cut_short and not self._budget.is_over:
            with suppress(NoPlanError):
                found = self._solved(Enough(self._budget.stop, math.inf), self._full_share())
                if found.plan.objective < rough.plan.objective or len(found.decisions) > 1:
                    return found
        return rough

    def _full_share(self) -> float:
        return min(_FULL_SHARE * self._budget.seconds_left, _MOST_SECONDS_IN_ALL)

    def _solved(self, enough: Enough, seconds: float) -> TimetableResult:
        """Tracks that are taken go in as pins, which the user must never hear of."""
        network, coarse, deadline = self._reporter.network, self._coarse, time.monotonic() + seconds
        if self._taken:
            pinned = coarse.model_copy(update={"pins": (*coarse.pins, *self._taken)})
            with suppress(NoPlanError):
                found = self._run(pinned, enough, seconds)
                decisions = ((replace(at, scenario=coarse), plan) for at, plan in found.decisions)
                return found._replace(decisions=tuple(decisions))
            self._taken = ()
        try:
            return self._run(coarse, enough, deadline - time.monotonic())
        except PinClashError as clash:
            raise only_suspected(network, self._reporter.scenario, clash) from None

    def _run(self, coarse: Scenario, enough: Enough, seconds: float) -> TimetableResult:
        reporter, guide = self._reporter, self._guide
        if guide is not None and coarse is not self._coarse:
            guide = replace(first_problem(reporter.network, coarse), left_out=guide.left_out)
        return reschedule_timetable(
            reporter.network,
            coarse,
            time_limit=seconds,
            on_plan=enough.note_plan,
            on_progress=lambda _: reporter.progress("Making the macroscopic plan"),
            stop=enough,
            guide_from=guide,
            is_guide=True,
            **self._options,
        )
