"""The part of a scenario's past that holds the compositions and duties in force."""

from typing import Any

from solver.checking.case import Case
from solver.checking.resources import violations_of
from solver.crew.assumed import crew_of
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.resources import SCHEDULES
from solver.model.scenario import Scenario
from solver.stock.assumed import stock_of


def schedules_in_force(network: Network, scenario: Scenario, plan: Plan) -> dict[str, Any]:
    """Of each resource that a sound timetable has a sound schedule for, what is not as planned."""
    found = {}
    for resource in scenario.resources:
        if violations_of(Case(network, scenario, plan), resource):
            continue
        planned = (
            stock_of(network).compositions if resource == "stock" else crew_of(network).planned
        )
        own = getattr(plan, SCHEDULES[resource])
        found[SCHEDULES[resource]] = {
            key: own.get(key, ()) for key in planned if own.get(key, ()) != planned[key]
        }
    return found
