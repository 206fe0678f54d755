"""The loop's timetable stage: the engine itself, told which trips have no units or no driver.

It is told so by pins and weights of the loop's own, which nothing that leaves here may mention.
"""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from solver.model.errors import NoPlanError
from solver.model.network import Network
from solver.model.network.call_table import ABSENT
from solver.model.plan import AddedTrain, Plan
from solver.model.plan.added_trains import with_added
from solver.model.plan.resources import LoopStep, Resource, Uncovered
from solver.model.plan.uncovered import rows_of
from solver.model.progress import Progress
from solver.model.scenario import Scenario
from solver.model.scenario.pins import CancelPin, PinClashError
from solver.pipeline.resources.least_change import least_change
from solver.pipeline.trials import restated
from solver.rules.cancellation import last_end, recovery_of
from solver.runtime.budget import Budget

PROVISIONAL = "This is only a timetable so far: it may not have the {} that it needs."
NEEDS: dict[Resource, str] = {"stock": "units", "crew": "drivers"}

_FIRST_SHARE, _SECOND_TRY_SHARE, _REPAIR_SHARE = 0.4, 0.8, 0.4
_REPAIR_WORK = 2  # thousands of moves: the last timetable is a good start
_PROHIBITIVE = 100_000.0
_LENGTHENED = "was lengthened to"


class Timetabling:
    """`reschedule` is called without resources and slots, with `options` and the loop's own."""

    def __init__(
        self,
        network: Network,
        scenario: Scenario,
        budget: Budget,
        reschedule: Callable[..., Plan],
        options: dict[str, Any],
    ) -> None:
        self._network, self._budget, self._reschedule = network, budget, reschedule
        self._scenario = scenario.model_copy(update={"resources": (), "flexibility": None})
        self._added: dict[str, AddedTrain] = {}  # of every timetable so far
        self._options, self._started = options, time.monotonic()
        self._caveat = PROVISIONAL.format(" or ".join(map(NEEDS.__getitem__, scenario.resources)))

    @property
    def seconds(self) -> float:
        return round(time.monotonic() - self._started, 2)

    def first(self) -> Plan:
        """If its share of the time brings no plan, it gets most of the rest."""
        began, limit = time.monotonic(), self._part(_FIRST_SHARE)
        options = self._options | {"on_plan": self.show, "on_progress": self._on_progress}
        try:
            plan = self._reschedule(self._network, self._scenario, time_limit=limit, **options)
        except NoPlanError as error:
            if _is_settled(error, time.monotonic() - began, limit) or self._budget.is_over:
                raise
            limit = self._part(_SECOND_TRY_SHARE)
            plan = self._reschedule(self._network, self._scenario, time_limit=limit, **options)
        self._first = plan
        return plan

    def without(
        self, plan: Plan, trips: Sequence[Uncovered], given_up: Sequence[Uncovered]
    ) -> tuple[Plan, list[Uncovered], list[Uncovered]]:
        """A timetable without as many of these trips as it can spare, and without those `given_up`.

        With it come the trips that are gone, and those that no timetable was found without. For any
        others there was no time.
        """
        groups, gone, kept = [list(trips)], list[Uncovered](), list[Uncovered]()
        while groups and not self._budget.is_over:
            if not (group := [trip for trip in groups.pop() if self._runs(plan, trip)]):
                continue
            try:
                plan = self._repaired(plan, group, self._pinned(plan, [*given_up, *gone, *group]))
                for trip in group:  # a pin cannot always name a stretch that a train runs twice
                    (kept if self._runs(plan, trip) else gone).append(trip)
            except NoPlanError as error:
                if len(group) > 1:
                    groups += self._split(group, error, len(given_up) + len(gone))
                elif not self._budget.is_over:
                    kept += group
        return plan, gone, kept

    def without_spares(
        self, plan: Plan, trips: Sequence[Uncovered], given_up: Sequence[Uncovered]
    ) -> Plan | None:
        """A timetable in which these trips wait for another unit, and so for its driver."""
        scenario = self._pinned(plan, given_up)
        dear = {"spare_unit": _PROHIBITIVE}
        categories = scenario.category_weights.items()
        changes = {
            "weights": scenario.weights.model_copy(update=dear),
            "category_weights": {key: own.model_copy(update=dear) for key, own in categories},
        }
        try:
            found = self._repaired(plan, trips, scenario.model_copy(update=changes))
        except NoPlanError:
            return None
        return found if found.calls.spare.sum() < plan.calls.spare.sum() else None

    def progress(self, activity: str, plan: Plan) -> None:
        if (tell := self._options["on_progress"]) is not None:
            tell(Progress(self.seconds, activity, plan.objective, plan.bound))

    def show(self, plan: Plan, steps: tuple[LoopStep, ...] = ()) -> None:
        """The bare timetable, with the steps so far, which are then there if the solve fails."""
        if (show := self._options["on_plan"]) is not None:
            plan = replace(_bare(plan), iterations=steps, notes=(self._caveat, *plan.notes))
            show(replace(plan, status="feasible", seconds=self.seconds))

    def _repaired(self, plan: Plan, trips: Sequence[Uncovered], asked: Scenario) -> Plan:
        from solver.engines.timetable.last_resort import NOTE as LAST_RESORT  # slow to import

        self.progress(activity := "Cancelling uncovered trips", plan := _bare(plan))
        options = self._options | {
            "start_from": plan,
            "work_limit": None if self._options["engine"] == "textbook" else _REPAIR_WORK,
            "on_plan": None,
            "on_progress": lambda _: self.progress(activity, plan),
        }
        found = self._reschedule(
            self._network, asked, time_limit=self._part(_REPAIR_SHARE), **options
        )
        if LAST_RESORT in found.notes and LAST_RESORT not in plan.notes:
            raise NoPlanError("a few trips are not worth bringing all trains to a stand")
        # Without a disruption, the recovery counts from the last pin, the loop's own included.
        later = last_end(self._network, asked) - last_end(self._network, self._scenario)
        found = replace(found, recovery=max(found.recovery + later, plan.recovery))
        trains = {trip.train for trip in trips}
        if (least := least_change(self._network, self._scenario, plan, found, trains)) is None:
            raise NoPlanError("the timetable holds only under the loop's own pins")
        return restated(self._network, self._scenario, self._judged(least))

    def _split(
        self, group: list[Uncovered], error: NoPlanError, earlier: int
    ) -> list[list[Uncovered]]:
        """Into those that are blamed and the others or, failing that, into halves."""
        first = len(self._scenario.pins) + earlier
        pins = error.pins if isinstance(error, PinClashError) else ()
        blamed = [group[number - first] for number in pins if 0 <= number - first < len(group)]
        if not 0 < len(blamed) < len(group):
            blamed = group[: len(group) // 2]
        return [blamed, [trip for trip in group if trip not in blamed]]

    def _runs(self, plan: Plan, trip: Uncovered) -> bool:
        span = rows_of(with_added(self._network, plan), trip)
        return span is not None and bool((plan.calls.departure[slice(*span[:2])] != ABSENT).any())

    def _part(self, share: float) -> float:
        return max(share * self._budget.seconds_left, 1e-3)

    def _pinned(self, plan: Plan, trips: Sequence[Uncovered]) -> Scenario:
        """A train after the recovery must run, so its unit gets the usual one to come back in."""
        network, scenario = self._network, self._scenario
        self._added |= plan.added
        pins, off = list[CancelPin](), {"buses": False}
        for trip in trips:
            if (added := self._added.get(trip.train)) is None:
                pins.append(CancelPin(train=trip[0], between=trip[1:3]))
            elif added.kind == "diversion":
                ends = added.calls[0].station, added.calls[-1].station
                pins.append(CancelPin(train=added.of or "", between=ends))
            else:  # no pin names such a train
                off["setting_back" if added.kind == "empty" and added.of else "added_trains"] = (
                    False
                )
        recovery = recovery_of(network, scenario, plan)
        starts = [network.trains[pin.train].calls[0].departure or 0 for pin in pins]
        if (needed := max(starts, default=0) - last_end(network, scenario)) >= recovery:
            usual = network.rules.overridden_by(scenario.rules).recovery
            recovery = 60 * math.ceil((needed + usual + 1) / 60)
        rules = scenario.rules.model_copy(update={"recovery": recovery})
        changes = {"pins": (*scenario.pins, *pins), "rules": rules, "objective": "trains"}
        return scenario.model_copy(
            update=changes | {"measures": scenario.measures.model_copy(update=off)}
        )

    def _judged(self, plan: Plan) -> Plan:
        """Only the first timetable's bound holds for the user's scenario, and for its recovery."""
        first = self._first
        notes = tuple(note for note in plan.notes if _LENGTHENED not in note)
        if plan.recovery == first.recovery:
            notes += tuple(note for note in first.notes if _LENGTHENED in note)
        else:
            minutes = f"{plan.recovery / 60:g} minutes"
            notes += (f"The recovery {_LENGTHENED} {minutes}, to cancel uncovered trips.",)
        # After a breakdown, what a seat is worth depends on the plan's `ideal`.
        holds = first.bound is not None and (plan.recovery, plan.ideal) == (
            first.recovery,
            first.ideal,
        )
        bound = first.bound if holds and (first.bound or 0) <= plan.objective else None
        proven = first.status == "optimal" and bound == plan.objective
        plan = replace(plan, bound=bound, bound_of=first.bound_of, notes=notes)
        return replace(plan, status="optimal" if proven else "feasible")

    def _on_progress(self, progress: Progress) -> None:
        if (tell := self._options["on_progress"]) is not None:
            tell(progress._replace(seconds=self.seconds))


def _bare(plan: Plan) -> Plan:
    return replace(plan, compositions={}, duties={}, uncovered=())


def _is_settled(error: NoPlanError, seconds: float, limit: float) -> bool:
    """Whether more time would not help."""
    return error.proven if isinstance(error, PinClashError) else seconds < limit
