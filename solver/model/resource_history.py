"""What the units and the drivers have already done, and so cannot be asked to do otherwise."""

from dataclasses import replace
from typing import NamedTuple

from solver.model.assumed.crew import crew_of
from solver.model.assumed.stock import planned_circulation, stock_of
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.crew import Duties
from solver.model.network.duty_calls import first_rows, spans_of
from solver.model.plan import Plan, PlanTable
from solver.model.plan.circulation import CallKey, Circulation
from solver.model.plan.resources import SCHEDULES, Resource
from solver.model.plan.stock_consistency import unknown_units
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import failures_of
from solver.model.scenario.packed_plan import START_AGAIN, plan_in_force
from solver.model.scenario.timeline import all_moments

WHOLE_DAY = 2**40


class History(NamedTuple):
    """What left before `until` did so as in `plan` or, without one, as planned."""

    until: int
    plan: Plan | None = None


def history(network: Network, scenario: Scenario, resource: Resource) -> History:
    """Up to the clock, if the plan in force had this resource; else up to the first decision."""
    past = scenario.past
    if past is None or (changed := getattr(past, SCHEDULES[resource], None)) is None:
        return History(min(all_moments(network, scenario), default=WHOLE_DAY))
    plan = Plan(plan_in_force(network, past), 0.0)
    if resource == "crew":
        return History(past.until, replace(plan, duties={**crew_of(network).planned, **changed}))
    compositions = {**stock_of(network).compositions, **changed}
    return History(past.until, replace(plan, compositions=compositions))


def followed_circulation(network: Network, scenario: Scenario) -> tuple[int, Circulation]:
    """The time up to which the units have followed a circulation, and that circulation."""
    until, plan = history(network, scenario, "stock")
    if plan is None:
        return until, planned_circulation(network)
    followed = Circulation(network, stock := stock_of(network), plan, any_gaps=True)
    if followed.misfits or any(unknown_units(stock, plan.compositions)):
        raise InputError(f"past: its compositions do not fit this rolling stock; {START_AGAIN}")
    return until, followed


def failed_units(network: Network, scenario: Scenario | None) -> frozenset[CallKey]:
    """The calls to which a broken-down train is brought. Its units work no more that day."""
    failures = failures_of(network, scenario.disruptions) if scenario else ()
    firsts = first_rows(network)
    return frozenset((train := at.breakdown.train, at.run + 1 - firsts[train]) for at in failures)


class PastDuties(NamedTuple):
    """What left before `until` did so with these `duties`. Those `in_taxis` have gone home."""

    until: int
    duties: Duties
    in_taxis: frozenset[str]


def followed(network: Network, scenario: Scenario, times: PlanTable) -> PastDuties:
    """The planned duties, or those of the plan in force. `times` has the timetable's rows."""
    until, plan = history(network, scenario, "crew")
    crew = crew_of(network)
    duties = {key: plan.duties[key] if plan else duty.legs for key, duty in crew.duties.items()}
    in_taxis = frozenset(
        key
        for key, legs in duties.items()
        if legs and legs[-1].then == "taxi"
        for span in spans_of(network, legs[-1:])
        if 0 <= times.arrival[span.last] < until
    )
    return PastDuties(until, duties, in_taxis)
