"""The objective for passengers: a quick plan for the trains, which is then varied for them.

A plan is shown only if a whole assignment finds it the best so far.
"""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from solver.engines.passengers.estimate import PassengerEstimate
from solver.engines.passengers.prices import passenger_prices
from solver.engines.passengers.routes import Planner
from solver.engines.passengers.usual_day import usual_day
from solver.engines.reporting import refuse
from solver.engines.timetable.enough import Enough
from solver.engines.timetable.last_resort import NOTE as LAST_RESORT
from solver.model.errors import NoPlanError
from solver.model.network import Network
from solver.model.plan import BusTrip, Plan
from solver.model.progress import Progress, StopSignal
from solver.model.scenario import Scenario
from solver.model.scenario.scenario import has_weight
from solver.model.scenario.trial import Passengers, is_steerable, trial_of
from solver.pipeline.check import assigned, check_plan
from solver.pipeline.pattern import off_pattern
from solver.pipeline.trials import restated

_QUICK_SECONDS, _QUICK_SHARE = 1.2, 0.2  # of what is left
_SHARE_WHEN_STUCK = 0.7  # for the trains, while they have no plan but the last resort
_SHARE_WITHOUT_ADDED = 0.5
_TO_JUDGE = 1.4  # times the latest assignment: for making, checking and assigning the last plan


def best_for_passengers(
    network: Network, scenario: Scenario, solve: Callable[..., Plan], **options: Any
) -> Plan:
    """`solve` takes a network, a scenario and the options of `reschedule`."""
    return _Solves(network, scenario, solve, options).run()


class _Solves:
    def __init__(
        self,
        network: Network,
        scenario: Scenario,
        solve: Callable[..., Plan],
        options: dict[str, Any],
    ) -> None:
        self._network, self._scenario, self._solve = network, scenario, solve
        self._options, self._started, self._judging = options, time.monotonic(), 0.0
        self._best: Plan | None = None
        self._latest: Plan | None = None  # that was assigned

    def run(self) -> Plan:
        if not is_steerable(self._scenario):
            self._take(self._try(self._left, None, self._take_first))
        else:
            plan = self._take(self._first_plan())
            if has_weight(self._scenario, "irregular") and self._has_time:
                with suppress(NoPlanError):
                    regular = self._try(
                        self._quickly, plan, only_pinned=True, **self._pattern(plan)
                    )
                    plan = self._take(regular)
            if self._has_time and self._scenario.measures.adds_trains:
                # Added trains that gain early would shut out the better uses of their units.
                with suppress(NoPlanError):
                    plan = self._vary(plan, _SHARE_WITHOUT_ADDED, only_pinned=True)
            if self._has_time:
                with suppress(NoPlanError):
                    self._vary(plan)
        assert self._best is not None
        return replace(self._best, seconds=self._seconds)

    def _first_plan(self) -> Plan:
        """Rough plans take longest to assign, so only a last resort is shown meanwhile.

        The solve goes on past that, as single changes are too slow a way out of it.
        """
        given = self._pattern(None) if self._scenario.pattern else {}
        enough = Enough(self._options["stop"], self._quickly)

        def note(plan: Plan) -> None:
            enough.note_plan(plan)
            if LAST_RESORT in plan.notes:
                self._take_first(plan)

        try:
            seconds = _SHARE_WHEN_STUCK * self._left
            return self._try(seconds, None, note, enough, only_pinned=True, **given)
        except NoPlanError:
            if self._is_stopped or not self._scenario.measures.adds_trains:
                raise
        return self._try(_SHARE_WHEN_STUCK * self._left, None, self._take_first, **given)

    def _vary(self, plan: Plan, share: float = 1.0, **steering: Any) -> Plan:
        """The buses stay as they are, and the trains are fitted to them."""
        given = self._network, self._scenario, plan
        impact = assigned(*given)
        wanting = impact.bus_passengers + impact.left_waiting
        seated = impact.bus_passengers / wanting if wanting else 1.0
        passengers = Passengers(
            passenger_prices(*given), partial(PassengerEstimate, *given, seated)
        )

        def take_in_time(varied: Plan) -> None:
            if self._options["on_plan"] is not None and self._left > 2 * self._judging:
                self._take(varied, plan.buses)

        steering |= {"planned_for": passengers, **self._pattern(plan)}
        self._take(self._try(share * self._left, plan, take_in_time, **steering), plan.buses)
        assert self._best is not None
        return self._best

    def _pattern(self, plan: Plan | None) -> dict[str, Any]:
        return {"off_pattern": off_pattern(self._network, self._scenario, plan)}

    def _try(
        self,
        seconds: float,
        start: Plan | None,
        on_plan: Callable[[Plan], None] | None = None,
        stop: StopSignal | None = None,
        **steering: Any,
    ) -> Plan:
        options = self._options | {
            "on_plan": on_plan,
            "stop": stop or self._options["stop"],
            "on_progress": self._progress,
            "time_limit": max(seconds, 1e-3),
            "start_from": start or self._options["start_from"],
        }
        return self._solve(self._network, trial_of(self._scenario, **steering), **options)

    def _take_first(self, plan: Plan) -> None:
        if self._best is None and self._options["on_plan"] is not None:
            self._take(plan)

    def _take(self, plan: Plan, buses: tuple[BusTrip, ...] | None = None) -> Plan:
        """Return it with its buses and its cost to passengers."""
        network, scenario = self._network, self._scenario
        if self._latest is not None and _is_same(plan, self._latest):
            return self._latest
        usual_day(Planner(network, scenario.passengers))
        began = time.monotonic()
        self._latest = plan = restated(network, scenario, plan, buses)
        self._judging = time.monotonic() - began
        if plan.objective <= (math.inf if self._best is None else self._best.objective):
            refuse(check_plan(network, scenario, plan).violations)
            self._best = replace(plan, seconds=self._seconds)
            if self._options["on_plan"] is not None:
                self._options["on_plan"](self._best)
        return plan

    def _progress(self, progress: Progress) -> None:
        if (tell := self._options["on_progress"]) is not None:
            cost = self._best.objective if self._best else None
            tell(Progress(self._seconds, progress.activity, cost, None))

    @property
    def _seconds(self) -> float:
        return round(time.monotonic() - self._started, 2)

    @property
    def _left(self) -> float:
        """For solving."""
        return float(self._options["time_limit"] - self._seconds - _TO_JUDGE * self._judging)

    @property
    def _quickly(self) -> float:
        """Under a work limit, the clock must not decide."""
        if self._options["work_limit"] is not None:
            return self._left
        return min(_QUICK_SECONDS, _QUICK_SHARE * self._left)

    @property
    def _is_stopped(self) -> bool:
        return self._options["stop"] is not None and self._options["stop"].is_set()

    @property
    def _has_time(self) -> bool:
        return self._left > self._judging and not self._is_stopped


def _is_same(one: Plan, other: Plan) -> bool:
    times = ("arrival", "departure", "skipped", "track")
    return all(np.array_equal(getattr(one.calls, at), getattr(other.calls, at)) for at in times)
