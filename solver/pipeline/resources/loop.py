"""Timetable, rolling stock and crew in turn, until all three agree (Dollevoet et al., 3.1)."""

import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from solver.checking import Violation
from solver.checking.case import Case
from solver.checking.resources import cost_of, violations_of
from solver.engines.reporting import rejection
from solver.model.assumed.crew import crew_of
from solver.model.assumed.stock import planned_circulation
from solver.model.errors import InputError, NoPlanError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.plan.added_trains import with_added
from solver.model.plan.resources import SCHEDULES, Resource, Uncovered
from solver.model.plan.uncovered import listed_runs
from solver.model.resource_stage import Cover, ResourceStage
from solver.model.scenario import Scenario
from solver.pipeline.resources.attempts import Attempt, Attempts
from solver.pipeline.resources.finishing import finished
from solver.pipeline.resources.reuse_schedule import carried_over
from solver.pipeline.resources.shortages import UNTRIED, listed
from solver.pipeline.resources.step_log import LoopRecord
from solver.pipeline.resources.timetable_stage import Timetabling
from solver.runtime.budget import Budget
from solver.runtime.garbage_collection import without_garbage_collection

_ACTIVITIES: dict[Resource, str] = {"stock": "Finding units", "crew": "Finding drivers"}
_PLANNED: dict[Resource, Callable[[Network], object]] = {
    "stock": planned_circulation,
    "crew": crew_of,
}
_SHARES: dict[Resource, float] = {"stock": 0.4, "crew": 0.85}
_SHARE_FOR_SLOTS, _LONGEST = 0.1, 86_400
_SHARE_FOR_A_WHOLE_PLAN = 0.35
"""With less of the time left, the first resource's shortages wait until the second is solved."""
_CHECKS_TO_FINISH, _CHECKS_A_ROUND = 2, 5
"""The time that these take on a network is counted in checks of its schedules."""


def reschedule_resources(
    network: Network,
    scenario: Scenario,
    reschedule: Callable[..., Plan],
    stages: Mapping[Resource, ResourceStage] | None,
    *,
    time_limit: float,
    **options: Any,
) -> Plan:
    """`reschedule` makes each timetable, and the `options` are its own."""
    if unknown := [name for name in stages or () if name not in SCHEDULES]:
        raise InputError(f"there is no stage named {unknown[0]!r}; use stock or crew")
    if "crew" in scenario.resources:
        from solver.engines.crew.cheapest_duty import compile_pricing

        compile_pricing()
    started, limit = time.monotonic(), min(time_limit, _LONGEST)
    for_slots = 0.0 if scenario.flexibility is None else _SHARE_FOR_SLOTS * limit
    budget = Budget(started + limit - for_slots, stop=options["stop"])
    timetabling = Timetabling(network, scenario, budget, reschedule, options)
    plan = _Loop(network, scenario, budget, timetabling, stages or {}).run()
    if scenario.flexibility is not None:
        timetabling.progress("Adding slots", plan)
    with without_garbage_collection():
        plan = finished(network, scenario, plan, budget, for_slots)
    plan = replace(plan, seconds=timetabling.seconds)
    if options["on_plan"] is not None:
        options["on_plan"](plan)
    return plan


def _own_stage(resource: Resource) -> ResourceStage:
    """Imported only now, as these bring in Pyomo and Numba."""
    if resource == "stock":
        from solver.engines.stock.reschedule import reschedule_stock

        return reschedule_stock
    from solver.engines.crew.reschedule import reschedule_crew

    return reschedule_crew


class _Loop:
    """`_plan` is the timetable in hand, with the schedules made for it so far."""

    def __init__(
        self,
        network: Network,
        scenario: Scenario,
        budget: Budget,
        timetabling: Timetabling,
        stages: Mapping[Resource, ResourceStage],
    ) -> None:
        self._network, self._scenario, self._budget = network, scenario, budget
        self._timetabling, self._stages = timetabling, stages
        self._record = LoopRecord(network, scenario.resources)
        self._covers: dict[Resource, Cover] = {}
        self._attempts = Attempts()
        self._given_up: tuple[Uncovered, ...] = ()
        self._kept: dict[Uncovered, Uncovered] = {}  # tried in vain, as it was and now is listed
        self._tried_spares: set[str] = set()
        self._kept_for_a_whole_plan = _SHARE_FOR_A_WHOLE_PLAN * budget.seconds_left
        self._seconds_to_check: dict[Resource, float] = {}

    def run(self) -> Plan:
        """The best attempt, with the steps taken and the stages' notes."""
        self._plan, notes = self._timetabling.first(), list[str]()
        self._record.timetable(self._plan, "track")
        self._show()
        try:
            self._iterate()
        except NoPlanError as error:
            if self._attempts.best is None:
                raise
            notes.append(f"The solve ended early. {error}")
        self._go_back()
        notes += (note for cover in self._covers.values() for note in cover.notes)
        trips = tuple(self._kept.get(trip, trip) for trip in self._plan.uncovered)
        plan = replace(self._plan, uncovered=trips, notes=(*self._plan.notes, *notes))
        return replace(plan, iterations=self._record.steps())

    def _iterate(self) -> None:
        """Where cancelling the best attempt's trips leads nowhere, the stages must leave others."""
        while True:
            while not self._agrees() and not self._attempts.lead_nowhere:
                self._show()
            if not self._has_time_for_a_round():
                return
            if not self._attempts.worse_since:
                if self._untried():  # they were put off until there was a whole plan
                    continue
                return
            self._go_back()
            if not (trips := self._untried()):
                return
            self._keep(trips)
            self._record.timetable(self._plan, trips[0].want, len(trips))

    def _go_back(self) -> None:
        assert self._attempts.best is not None
        self._plan, covers, self._given_up, bookmark = self._attempts.best
        self._covers, self._attempts.worse_since = dict(covers), 0
        self._record.undo_since(bookmark)

    def _untried(self, resource: Resource | None = None) -> list[Uncovered]:
        trips = (trip for trip in self._plan.uncovered if resource in (None, trip.want))
        return [trip for trip in trips if trip.reason == UNTRIED and trip not in self._kept]

    def _keep(self, trips: list[Uncovered]) -> None:
        self._kept |= {trip: trip._replace(reason="no_timetable") for trip in trips}

    def _agrees(self) -> bool:
        """Cover the timetable with each resource, unless it changes for want of one."""
        order = self._scenario.resources
        for resource in order:
            if not self._holds(resource):
                self._solve(resource)
            if self._gives_way(resource):
                return False
        # Drivers who were chosen first did not know the units.
        if order == ("crew", "stock") and self._violations(self._plan, "crew"):
            self._solve("crew")
            return not self._gives_way("crew")
        return True

    def _holds(self, resource: Resource) -> bool:
        """If the earlier schedule still does, solving again is redundant (section 4.4.2)."""
        if (earlier := self._covers.get(resource)) is None:
            return False
        with without_garbage_collection():
            schedule = carried_over(resource, earlier.schedule, self._plan)
        self._plan = _with(self._plan, resource, schedule, [])
        if self._violations(self._plan, resource):
            return False
        cost = cost_of(Case(self._network, self._scenario, self._plan), resource)
        self._covers[resource] = Cover(schedule, cost, notes=earlier.notes)
        self._record.skipped(resource, cost)
        return True

    def _solve(self, resource: Resource) -> None:
        network, scenario, plan = with_added(self._network, self._plan), self._scenario, self._plan
        self._timetabling.progress(_ACTIVITIES[resource], plan)
        stage = self._stages.get(resource) or _own_stage(resource)
        with without_garbage_collection():
            _PLANNED[resource](network)
            limit = _SHARES[resource] * self._seconds_to_spare()
            given = replace(plan, uncovered=tuple(self._kept.values()))
            cover = stage(network, scenario, given, time_limit=limit, stop=self._budget.stop)
            plan = _with(plan, resource, cover.schedule, [])
            trips = listed(
                network, scenario, plan, resource, cover.uncovered, listed_runs(network, given)
            )
        self._plan, self._covers[resource] = _with(plan, resource, cover.schedule, trips), cover
        self._record.solved(resource, cover)
        self._show()

    def _gives_way(self, resource: Resource) -> bool:
        """Whether the timetable has changed for this resource, or the stage should choose again."""
        violations = self._violations(self._plan, resource)
        if not violations and self._is_whole(resource):
            state = dict(self._covers), self._given_up, self._record.bookmark()
            self._attempts.add(Attempt(self._plan, *state))
            if self._attempts.lead_nowhere:
                return True
        trips = self._untried(resource)
        if trips and self._has_time_for_a_round() and self._cancel(trips, resource):
            return True
        # A schedule for a timetable that is then given up need not be sound.
        if violations:
            raise NoPlanError(rejection(f"the schedule of the {resource} stage", violations))
        return False

    def _is_whole(self, solved: Resource) -> bool:
        """Whether the other resource, if there is one, has a sound schedule for this timetable."""
        order = self._scenario.resources
        if order != ("crew", "stock"):
            return solved == order[-1]
        return not self._violations(self._plan, "crew" if solved == "stock" else "stock")

    def _cancel(self, trips: list[Uncovered], resource: Resource) -> bool:
        plan, following, kept = self._plan, None, list[Uncovered]()
        if spared := [trip for trip in trips if self._takes_new_spare(trip)]:
            self._tried_spares.update(trip.train for trip in spared)
            following = self._timetabling.without_spares(plan, spared, self._given_up)
        if following is None:
            following, gone, kept = self._timetabling.without(plan, trips, self._given_up)
            self._given_up += tuple(gone)
            self._keep(kept)
        self._record.timetable(following, resource, len(kept))
        self._plan = following
        return following is not plan or bool(kept)

    def _takes_new_spare(self, trip: Uncovered) -> bool:
        has_spare = any(call.spare for call in self._plan.all_trains[trip.train])
        return has_spare and trip.want == "crew" and trip.train not in self._tried_spares

    def _violations(self, plan: Plan, resource: Resource) -> tuple[Violation, ...]:
        began = time.monotonic()
        with without_garbage_collection():
            found = violations_of(Case(self._network, self._scenario, plan), resource)
        self._seconds_to_check[resource] = time.monotonic() - began
        return found

    def _seconds_to_spare(self, checks: int = _CHECKS_TO_FINISH) -> float:
        a_check = max(self._seconds_to_check.values(), default=0.0) * len(self._scenario.resources)
        return max(self._budget.seconds_left - checks * a_check, 0.0)

    def _has_time_for_a_round(self) -> bool:
        kept = self._kept_for_a_whole_plan if self._attempts.best is None else 0.0
        spare = self._seconds_to_spare(_CHECKS_TO_FINISH + _CHECKS_A_ROUND)
        return spare > kept and not self._budget.is_over

    def _show(self) -> None:
        self._timetabling.show(self._plan, self._record.steps())


def _with(plan: Plan, resource: Resource, schedule: Any, trips: list[Uncovered]) -> Plan:
    entries: Any = {key: tuple(own) for key, own in schedule.items()}
    uncovered = (*(trip for trip in plan.uncovered if trip.want != resource), *trips)
    return replace(plan, uncovered=uncovered, **{SCHEDULES[resource]: entries})
