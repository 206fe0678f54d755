"""What the units and the drivers have already done, and so cannot be asked to do otherwise."""

from dataclasses import replace
from typing import NamedTuple

from solver.crew.assumed import crew_of
from solver.model.circulation import Circulation
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.packed_plan import START_AGAIN, plan_in_force
from solver.model.plan import Plan
from solver.model.resources import SCHEDULES, Resource
from solver.model.scenario import Scenario
from solver.model.stock_consistency import unknown_units
from solver.model.timeline import all_moments
from solver.stock.assumed import planned_circulation, stock_of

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
    followed = Circulation(network, stock := stock_of(network), plan)
    if followed.misfits or any(unknown_units(stock, plan.compositions)):
        raise InputError(f"past: its compositions do not fit this rolling stock; {START_AGAIN}")
    return until, followed
