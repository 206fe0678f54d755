"""A timetable with its seats, and with what it costs for a weight `alpha`."""

import math
from collections.abc import Iterable
from dataclasses import replace

from solver.model.plan import Ideal, NamedReassignment, Plan, Reassignment
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import breakdowns, passenger_price


def saved_by(plan: Plan) -> int:
    return sum(entry.passengers for entry in plan.reassigned)


def with_seats(scenario: Scenario, plan: Plan, seats: Iterable[NamedReassignment]) -> Plan:
    several = len(breakdowns(scenario.disruptions)) > 1
    return replace(plan, reassigned=tuple(at if several else Reassignment(*at[:3]) for at in seats))


def for_alpha(plan: Plan, alpha: float, known: Ideal) -> Plan:
    """From a plan that states only what its trains cost. It may better the `known` ideal."""
    saved, delay = saved_by(plan), plan.objective
    least = delay if known.delay is None or alpha == 0 else min(round(known.delay, 2), delay)
    ideal = Ideal(
        saved if alpha == 1 else max(saved, known.saved),
        None if alpha == 1 and known.delay is None else least,
    )
    cost = round(delay + passenger_price(alpha, ideal) * (ideal.saved - saved), 2)
    return replace(plan, objective=cost, ideal=ideal)


def with_gap(plan: Plan, gap: float, is_proven: bool) -> Plan:
    """The seat stage's own bound, which holds only with the first timetable's turns."""
    bound = (
        max(0.0, math.floor((plan.objective - gap) * 100 + 1e-6) / 100) if gap < math.inf else 0.0
    )
    return replace(
        plan,
        status="optimal" if is_proven else "feasible",
        bound=bound,
        bound_of=f"{plan.bound_of}, with the cancellations and turns of the least delay",
    )
