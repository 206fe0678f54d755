"""The rules on rolling stock and crew, for a scenario that asks for them."""

from solver.checking import crew, uncovered
from solver.checking.case import Case
from solver.checking.stock import stock_cost, stock_violations
from solver.checking.verdict import Violation, apply_rules
from solver.model.plan.resources import Resource


def resource_violations(case: Case) -> tuple[Violation, ...]:
    """For a sound timetable. Stock comes first, because drivers must know the units."""
    for resource in ("stock", "crew"):
        if resource in case.scenario.resources and (found := violations_of(case, resource)):
            return found
    return apply_rules([uncovered.stated_status], case)


def violations_of(case: Case, resource: Resource) -> tuple[Violation, ...]:
    if faults := uncovered.list_violations(case, resource):
        return faults
    if resource == "crew":
        return apply_rules(crew.RULES, case)
    return stock_violations(case.network, case.scenario, case.plan)


def cost_of(case: Case, resource: Resource) -> float:
    """The penalties of a sound schedule."""
    if resource == "crew":
        return crew.crew_cost(case)
    return stock_cost(case.network, case.scenario, case.plan)
