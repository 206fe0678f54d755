"""The loop's timetable stage: the engine itself, told which trips have no units or no driver."""

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from solver.engines.stock.cancellation_penalty import last_end, recovery_of
from solver.model.errors import NoPlanError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.plan.resources import Resource, Trip
from solver.model.progress import Progress
from solver.model.scenario import Scenario
from solver.model.scenario.pins import CancelPin
from solver.pipeline.resources.step_log import cancelled_runs, stretches
from solver.runtime.budget import Budget

PROVISIONAL = "This is only a timetable so far: it may not have the {} that it needs."
NEEDS: dict[Resource, str] = {"stock": "units", "crew": "drivers"}

_FIRST_SHARE, _REPAIR_SHARE, _SECOND_TRY_SHARE = 0.4, 0.4, 0.7
_REPAIR_WORK = 4  # thousands of moves: the last timetable is a good start
_TRIPS_NAMED = 5


class Timetabling:
    """`reschedule` is called without resources, with `options` and those that the loop sets."""

    def __init__(
        self,
        network: Network,
        scenario: Scenario,
        budget: Budget,
        reschedule: Callable[..., Plan],
        options: dict[str, Any],
    ) -> None:
        self._network, self._budget, self._reschedule = network, budget, reschedule
        self._scenario = scenario.model_copy(update={"resources": ()})
        self._options, self._started = options, time.monotonic()
        self._caveat = PROVISIONAL.format(" or ".join(map(NEEDS.__getitem__, scenario.resources)))
        self._first: Plan | None = None
        self._given_up: list[Trip] = []
        self._recovery: int | None = None

    @property
    def seconds(self) -> float:
        return round(time.monotonic() - self._started, 2)

    def first(self) -> Plan:
        self._first = self._solve(_FIRST_SHARE, [self._scenario, self._scenario])
        return self._first

    def without(self, plan: Plan, uncovered: Iterable[Trip], resource: Resource) -> Plan:
        """What was cancelled stays so if it can, so that the other resource is upset least."""
        trips = list(uncovered)
        self._given_up += trips
        self._lengthen_recovery(plan, trips)
        earlier = [
            Trip(train, plan.trains[train][first].station, plan.trains[train][last].station)
            for train, first, last in stretches(cancelled_runs(plan))
        ]
        tries = [self._pinned([*earlier, *self._given_up]), self._pinned(self._given_up)]
        work = None if self._options["engine"] == "textbook" else _REPAIR_WORK
        try:
            return self._judged(self._solve(_REPAIR_SHARE, tries, start_from=plan, work_limit=work))
        except NoPlanError as error:
            lead = f"{lacking(trips, resource)}, and no timetable was found without them."
            raise NoPlanError(f"{lead} {error}") from None

    def progress(self, activity: str, plan: Plan) -> None:
        if (tell := self._options["on_progress"]) is not None:
            tell(Progress(self.seconds, activity, plan.objective, plan.bound))

    def _solve(self, share: float, tries: list[Scenario], **own: Any) -> Plan:
        """The second try has most of the time that is left."""
        options = self._options | own
        options |= {"on_plan": self._on_plan, "on_progress": self._on_progress}
        began, limit = time.monotonic(), self._part(share)
        try:
            return self._reschedule(self._network, tries[0], time_limit=limit, **options)
        except NoPlanError:
            is_settled = tries[0] is tries[1] and time.monotonic() - began < limit
            if is_settled or self._budget.is_over:
                raise
        limit = self._part(_SECOND_TRY_SHARE)
        return self._reschedule(self._network, tries[1], time_limit=limit, **options)

    def _part(self, share: float) -> float:
        return max(share * self._budget.seconds_left, 1e-3)

    def _pinned(self, trips: Iterable[Trip]) -> Scenario:
        pins = [CancelPin(train=trip[0], between=trip[1:]) for trip in dict.fromkeys(trips)]
        changes: dict[str, Any] = {"pins": (*self._scenario.pins, *pins)}
        if self._recovery is not None:
            changes["rules"] = self._scenario.rules.model_copy(update={"recovery": self._recovery})
        return self._scenario.model_copy(update=changes)

    def _lengthen_recovery(self, plan: Plan, trips: list[Trip]) -> None:
        """A train after the recovery must run. Its unit gets the usual recovery to come back."""
        usual = self._network.rules.overridden_by(self._scenario.rules).recovery
        recovery = recovery_of(self._network, self._scenario, plan)
        starts = [self._network.trains[trip.train].calls[0].departure or 0 for trip in trips]
        if (needed := max(starts) - last_end(self._network, self._scenario)) >= recovery:
            recovery = 60 * math.ceil((needed + usual + 1) / 60)
        if recovery > usual:
            self._recovery = recovery

    def _judged(self, plan: Plan) -> Plan:
        """Only the first timetable's bound holds for the user's scenario, and for its recovery."""
        if (first := self._first) is None:
            return plan
        # Without a disruption, the recovery counts from the last pin, the loop's own included.
        ends = [
            last_end(self._network, one) for one in (self._pinned(self._given_up), self._scenario)
        ]
        plan, notes = replace(plan, recovery=plan.recovery + ends[0] - ends[1]), plan.notes
        if plan.recovery == self._recovery or ends[0] > ends[1]:
            notes += (f"The recovery was lengthened to {plan.recovery / 60:g} minutes.",)
        holds = first.bound is not None and plan.recovery == first.recovery
        bound = first.bound if holds and (first.bound or 0) <= plan.objective else None
        proven = first.status == "optimal" and bound == plan.objective
        plan = replace(plan, bound=bound, bound_of=first.bound_of, notes=notes)
        return replace(plan, status="optimal" if proven else "feasible")

    def _on_plan(self, plan: Plan) -> None:
        if (show := self._options["on_plan"]) is not None:
            plan = self._judged(plan)
            notes = (self._caveat, *plan.notes)
            show(replace(plan, status="feasible", seconds=self.seconds, notes=notes))

    def _on_progress(self, progress: Progress) -> None:
        if (tell := self._options["on_progress"]) is None:
            return
        if self._first is not None:
            progress = progress._replace(activity="Cancelling uncovered trips", bound=None)
        tell(progress._replace(seconds=self.seconds))


def lacking(trips: list[Trip], resource: Resource) -> str:
    """Such as "No drivers were found for 817 Std–Mt, 822 Mt–Std"."""
    named = ", ".join(f"{train} {one}–{other}" for train, one, other in trips[:_TRIPS_NAMED])
    more = f" and {len(trips) - _TRIPS_NAMED} more" if len(trips) > _TRIPS_NAMED else ""
    return f"No {NEEDS[resource]} were found for {named}{more}"
