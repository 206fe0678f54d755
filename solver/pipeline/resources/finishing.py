"""From the loop's best attempt to the plan that the user gets."""

from dataclasses import replace

from solver.engines.reporting import rejection
from solver.model.errors import NoPlanError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.plan.uncovered import warning
from solver.model.scenario import Scenario
from solver.pipeline.check import check_plan
from solver.pipeline.resources.shortages import UNTRIED
from solver.runtime.budget import Budget


def finished(
    network: Network, scenario: Scenario, plan: Plan, budget: Budget, for_slots: float
) -> Plan:
    """With its slots and status, and checked under the user's own scenario."""
    if scenario.flexibility is not None:
        from solver.engines.slots.add_slots import add_slots

        bare, left = scenario.model_copy(update={"resources": ()}), budget.seconds_left + for_slots
        flexible = add_slots(network, bare, replace(plan, uncovered=()), time_limit=0.7 * left)
        plan = replace(flexible, uncovered=plan.uncovered)
    if trips := plan.uncovered:
        if budget.stop is not None and budget.stop.is_set():
            trips = tuple(
                trip._replace(reason="stopped") if trip.reason == UNTRIED else trip
                for trip in trips
            )
        notes = (warning(trips), *plan.notes)
        plan = replace(plan, status="incomplete", uncovered=trips, notes=notes)
    if violations := check_plan(network, scenario, plan).violations:
        raise NoPlanError(rejection("the finished plan", violations))
    return plan
