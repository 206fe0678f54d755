"""The assignment as a job for a worker."""

from collections.abc import Callable
from typing import Any

from solver.engines.passengers.impact import passenger_impact
from solver.engines.passengers.results import PassengerImpact
from solver.engines.passengers.routes import StoppedError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.progress import StopSignal
from solver.model.scenario import Scenario


def assign(
    network: Network,
    scenario: Scenario,
    *,
    plan: Plan,
    stop: StopSignal,
    on_point: Callable[[Any], None],
) -> PassengerImpact | None:
    """Half an assignment says nothing, so a stopped one has no result."""
    try:
        return passenger_impact(network, scenario, plan, stop=stop)
    except StoppedError:
        return None
