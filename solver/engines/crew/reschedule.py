"""The crew stage: a duty for every driver, such that as many tasks as possible are covered."""

import time
from collections.abc import Iterator, Mapping

from solver.engines.crew.core_duties import Core
from solver.engines.crew.costs import duty_cost, uncovered_cost
from solver.engines.crew.pricing import Column, Pricing
from solver.engines.crew.tasks import DrivingTask, Workload
from solver.model.assumed.crew import crew_of
from solver.model.network import Network
from solver.model.network.duty_calls import LegRows
from solver.model.plan import Plan
from solver.model.plan.duty_day import stretches
from solver.model.plan.resources import Trip
from solver.model.progress import StopSignal
from solver.model.resource_stage import Cover
from solver.model.scenario import Scenario
from solver.model.scenario.pins import KeepPin

_NAMED_IN_A_NOTE = 5


def reschedule_crew(
    network: Network,
    scenario: Scenario,
    plan: Plan,
    *,
    time_limit: float = 60,
    stop: StopSignal | None = None,
) -> Cover:
    """New duties for the plan's timetable and units, and the trips that are left without a driver.

    When the time is up or `stop` is set, it makes the best of the duties that it has found.
    """
    crew, penalties = crew_of(network), scenario.crew_penalties
    work = Workload(network, scenario, plan)
    pricing = Pricing(work, penalties)
    steered = {
        number: uncovered_cost(work, penalties, task) + _surcharge(work, scenario, plan, task)
        for number, task in enumerate(work.tasks)
        if task.role == "driver"
    }

    def time_left() -> float:
        return 0.0 if stop is not None and stop.is_set() else deadline - time.monotonic()

    core = Core(pricing, steered, time_left)
    deadline = time.monotonic() + time_limit  # the pricing is compiled by now
    chosen, uncovered = core.solve()
    days = _one_driver_each(pricing, chosen)
    left = [work.tasks[number] for number in uncovered]
    return Cover(
        schedule={key: work.roster.legs(duty, days[key]) for key, duty in crew.duties.items()},
        cost=sum(duty_cost(work, penalties, duty, days[key]) for key, duty in crew.duties.items())
        + sum(uncovered_cost(work, penalties, task) for task in left),
        uncovered=tuple(_trip(work, span) for task in left for span in task.spans),
        notes=tuple(_notes(work, days)),
    )


def _surcharge(work: Workload, scenario: Scenario, plan: Plan, task: DrivingTask) -> float:
    """Steers a shortage of drivers away from the trains that the timetable must keep."""
    trains = {work.roster.train[span.first] for span in task.spans}
    if any(isinstance(pin, KeepPin) and pin.train in trains for pin in scenario.pins):
        return 100 * (scenario.crew_penalties.uncovered_task + 1)
    recovered = max((each.end for each in scenario.disruptions), default=work.now) + plan.recovery
    starts = (work.network.trains[train].calls[0].departure or 0 for train in trains)
    return scenario.crew_penalties.uncovered_task if max(starts) >= recovered else 0


def _one_driver_each(pricing: Pricing, chosen: Mapping[str, Column]) -> dict[str, list[LegRows]]:
    """Of the duties that share a task, the planned one drives, and the others are passengers."""
    work = pricing.work
    driver: dict[int, str] = {}
    for key, column in chosen.items():
        own = {row for span in work.planned[key] if span.role == "driver" for row in span.runs}
        for task in column.tasks:
            if task not in driver or work.tasks[task].spans[0].first in own:
                driver[task] = key
    return {
        key: work.worked[key]
        + [
            span if driver[task] == key else span._replace(role="passenger")
            for task in column.tasks
            for span in work.tasks[task].spans
        ]
        for key, column in chosen.items()
    }


def _trip(work: Workload, span: LegRows) -> Trip:
    roster = work.roster
    return Trip(roster.train[span.first], roster.station[span.first], roster.station[span.last])


def _notes(work: Workload, days: Mapping[str, list[LegRows]]) -> Iterator[str]:
    late, tired = [], []
    for key, duty in work.crew.duties.items():
        day = work.roster.day(duty, days[key])
        if day and day[-1].end > duty.end:
            late.append(f"{key} ({-((duty.end - day[-1].end) // 60)} min)")
        if any(one.end - rested > work.crew.rules.max_work for one, rested in stretches(duty, day)):
            tired.append(key)
    if late:
        yield f"These drivers finish late, though they go straight home: {_listed(late)}."
    if tired:
        yield f"These drivers are caught under way, and get their break too late: {_listed(tired)}."


def _listed(names: list[str]) -> str:
    more = len(names) - _NAMED_IN_A_NOTE
    return ", ".join(names[:_NAMED_IN_A_NOTE]) + (f" and {more} more" if more > 0 else "")
