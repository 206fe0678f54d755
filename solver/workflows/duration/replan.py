"""Plan for an estimate, let time pass, and plan again with the past fixed."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from solver.engines.passengers.announcements import InForce, recalled
from solver.engines.passengers.results import PassengerImpact
from solver.model.errors import NoPlanError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.progress import StopSignal
from solver.model.scenario import Scenario
from solver.model.scenario.timeline import open_moments
from solver.pipeline.clock import advance, with_end
from solver.pipeline.reschedule import reschedule
from solver.workflows.duration.estimates import EndEstimate

PATIENCE = 5
"""A solve that has no plan in its time is tried once more, for this many times as long."""


class Revision(NamedTuple):
    """`impact` is that of the whole day, if this plan is the last."""

    estimate: EndEstimate
    scenario: Scenario
    plan: Plan
    impact: PassengerImpact | None


def follow(
    network: Network,
    scenario: Scenario,
    *,
    disruption: int,
    estimates: Sequence[EndEstimate],
    assess_all: bool,
    stop: StopSignal | None = None,
    on_point: Callable[[Revision], None] | None = None,
    **options: Any,
) -> list[Revision]:
    """Passengers are assigned for the last plan, or for all. `options` are for `reschedule`."""
    from solver.engines.passengers.impact import passenger_impact

    revisions: list[Revision] = []
    earlier: list[InForce] = recalled(network, scenario)
    for estimate in estimates:
        last = revisions[-1].plan if revisions else None
        if last is not None:
            scenario = advance(network, scenario, last, estimate.moment)
        scenario = with_end(scenario, disruption, estimate.end)
        plan = _solve(network, scenario, start_from=last, stop=stop, **options)
        if stop is not None and stop.is_set():
            break
        impact = None
        if assess_all or estimate is estimates[-1]:
            impact = passenger_impact(
                network, scenario, plan, earlier=earlier, journeys=0, stop=stop
            )
        revisions.append(Revision(estimate, scenario, plan, impact))
        since = open_moments(network, scenario)[0]
        earlier.append((since, scenario, plan))
        if on_point is not None:
            on_point(revisions[-1])
    return revisions


def _solve(network: Network, scenario: Scenario, time_limit: float, **options: Any) -> Plan:
    try:
        return reschedule(network, scenario, time_limit=time_limit, **options)
    except NoPlanError:
        return reschedule(network, scenario, time_limit=PATIENCE * time_limit, **options)
