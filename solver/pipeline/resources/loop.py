"""Timetable, rolling stock and crew in turn, until all three agree (Dollevoet et al., 3.1)."""

import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from solver.checking import Violation
from solver.checking.case import Case
from solver.checking.resources import cost_of, violations_of
from solver.engines.reporting import rejection
from solver.model.errors import InputError, NoPlanError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.plan.resources import SCHEDULES, Resource
from solver.model.resource_stage import Cover, ResourceStage
from solver.model.scenario import Scenario
from solver.pipeline.check import check_plan
from solver.pipeline.resources.reuse_schedule import carried_over, runs_between
from solver.pipeline.resources.step_log import LoopRecord, cancelled_runs
from solver.pipeline.resources.timetable_stage import NEEDS, Timetabling, lacking
from solver.runtime.budget import Budget

_ACTIVITIES: dict[Resource, str] = {"stock": "Finding units", "crew": "Finding drivers"}
_STAGE_SHARE, _LONGEST = 0.6, 86_400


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
    budget = Budget(time.monotonic() + min(time_limit, _LONGEST), stop=options["stop"])
    timetabling = Timetabling(network, scenario, budget, reschedule, options)
    chosen = {name: (stages or {}).get(name) or _own_stage(name) for name in scenario.resources}
    plan = _Loop(network, scenario, budget, timetabling, chosen).run()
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

    def run(self) -> Plan:
        plan = self._timetabling.first()
        self._record.timetable(plan, "track")
        while True:
            plan, short = self._with_resources(plan)
            if short is None:
                return self._finished(plan)
            plan = self._without_uncovered(plan, short)
            self._record.timetable(plan, short)

    def _with_resources(self, plan: Plan) -> tuple[Plan, Resource | None]:
        """The plan with its schedules, up to the first resource that falls short, if any does."""
        for resource in self._scenario.resources:
            if (earlier := self._covers.get(resource)) is not None:
                plan = _with(plan, resource, carried_over(resource, earlier.schedule, plan))
            if earlier is None or self._violations(plan, resource):
                plan = self._solved(plan, resource)
            else:
                self._skip(plan, resource)
            if self._covers[resource].uncovered:
                return plan, resource
        # Drivers who were chosen first did not know the units.
        if self._scenario.resources == ("crew", "stock") and self._violations(plan, "crew"):
            plan = self._solved(plan, "crew")
            return plan, "crew" if self._covers["crew"].uncovered else None
        return plan, None

    def _skip(self, plan: Plan, resource: Resource) -> None:
        """The earlier schedule still holds, so solving again is redundant (section 4.4.2)."""
        cost = cost_of(Case(self._network, self._scenario, plan), resource)
        schedule = getattr(plan, SCHEDULES[resource])
        self._covers[resource] = Cover(schedule, cost, notes=self._covers[resource].notes)
        self._record.skipped(resource, cost)

    def _solved(self, plan: Plan, resource: Resource) -> Plan:
        self._timetabling.progress(_ACTIVITIES[resource], plan)
        limit, stop = _STAGE_SHARE * self._budget.seconds_left, self._budget.stop
        stage = self._stages[resource]
        cover = stage(self._network, self._scenario, plan, time_limit=limit, stop=stop)
        plan = _with(plan, resource, cover.schedule)
        if not cover.uncovered and (violations := self._violations(plan, resource)):
            raise NoPlanError(rejection(f"the schedule of the {resource} stage", violations))
        for train, origin, destination in cover.uncovered:
            if not runs_between(plan.trains.get(train, ()), origin, destination):
                trip = f"{train} {origin}–{destination}"
                raise NoPlanError(f"The {resource} stage left {trip} uncovered, which is no trip.")
        self._covers[resource] = cover
        self._record.solved(resource, cover)
        return plan

    def _without_uncovered(self, plan: Plan, resource: Resource) -> Plan:
        trips, stop = list(self._covers[resource].uncovered), self._budget.stop
        if stop is not None and stop.is_set():
            raise NoPlanError(f"Stopped before every trip had its {NEEDS[resource]}.")
        if self._budget.is_over:
            raise NoPlanError(f"{lacking(trips, resource)} in the time allowed; raise the limit.")
        following = self._timetabling.without(plan, trips, resource)
        if set(cancelled_runs(following)) <= set(cancelled_runs(plan)):
            raise NoPlanError(f"{lacking(trips, resource)}, which could not be cancelled.")
        return following

    def _violations(self, plan: Plan, resource: Resource) -> tuple[Violation, ...]:
        return violations_of(Case(self._network, self._scenario, plan), resource)

    def _finished(self, plan: Plan) -> Plan:
        notes = (*plan.notes, *(note for cover in self._covers.values() for note in cover.notes))
        steps, seconds = self._record.steps(), self._timetabling.seconds
        plan = replace(plan, iterations=steps, notes=notes, seconds=seconds)
        if violations := check_plan(self._network, self._scenario, plan).violations:
            raise NoPlanError(rejection("the finished plan", violations))
        return plan


def _with(plan: Plan, resource: Resource, schedule: Any) -> Plan:
    entries: Any = {key: tuple(own) for key, own in schedule.items()}
    return replace(plan, **{SCHEDULES[resource]: entries})
