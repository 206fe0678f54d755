"""The crew stage: a duty for every driver, such that as many tasks as possible are covered."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from solver.checking.row_order import in_timetable_order
from solver.engines.crew.cheapest_duty import compile_pricing
from solver.engines.crew.costs import duty_cost, uncovered_cost
from solver.engines.crew.pricing import Column, Pricing
from solver.engines.crew.repair import Repair
from solver.engines.crew.schedule import Schedule
from solver.engines.crew.tasks import DrivingTask, Workload
from solver.model.network import Network
from solver.model.network.call_table import Floats
from solver.model.network.duty_calls import LegRows
from solver.model.plan import Plan
from solver.model.plan.added_trains import with_added
from solver.model.plan.duty_day import stretches
from solver.model.plan.resources import Trip
from solver.model.progress import StopSignal
from solver.model.resource_stage import Cover
from solver.model.scenario import Scenario
from solver.rules.cancellation import LEAST_PENALTY, Cancellability
from solver.runtime.budget import Budget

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
    compile_pricing()
    budget, penalties = Budget(time.monotonic() + time_limit, stop=stop), scenario.crew_penalties
    network = with_added(network, plan)
    plan = replace(plan, calls=in_timetable_order(network, plan))
    work = Workload(network, scenario, plan)
    schedule = Schedule(pricing := Pricing(work, penalties), task_penalties(work, scenario, plan))
    Repair(schedule).run(budget)
    days, duties = _one_driver_each(pricing, schedule.columns), work.crew.duties
    left = [work.task([span]) for span in work.left_undriven]
    left += [work.tasks[number] for number in schedule.uncovered()]
    return Cover(
        schedule={key: work.roster.legs(duty, days[key]) for key, duty in duties.items()},
        cost=sum(duty_cost(work, penalties, duty, days[key]) for key, duty in duties.items())
        + sum(uncovered_cost(work, penalties, task) for task in left),
        uncovered=tuple(_trip(work, span) for task in left for span in task.spans),
        notes=tuple(_notes(work, days)),
    )


def task_penalties(work: Workload, scenario: Scenario, plan: Plan) -> Floats:
    """By task. They steer a shortage of drivers away from what the timetable must keep."""
    cancellability = Cancellability(work.network, scenario, plan)

    def steered(task: DrivingTask) -> float:
        cost = max(uncovered_cost(work, scenario.crew_penalties, task), LEAST_PENALTY)
        cost *= 1 + cancellability.strands(task.spans[0].first)
        return cost * max(cancellability.reluctance(*span[:2]) for span in task.spans)

    return np.array([steered(task) if task.role == "driver" else 0.0 for task in work.tasks])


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
