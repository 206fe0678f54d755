"""A plan beside waiting until it is over, each with its passengers: what a summary reports."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from solver.engines.passengers.impact import passenger_impact
from solver.engines.passengers.results import PassengerImpact
from solver.engines.timetable.last_resort import NOTE as LAST_RESORT
from solver.model.errors import InputError, NoPlanError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.progress import StopSignal
from solver.model.scenario import Scenario
from solver.model.scenario.scenario import varied
from solver.pipeline.reschedule import reschedule
from solver.workflows.studies.baselines import waiting
from solver.workflows.training.simulation import simulate

SECONDS_FOR_WAITING = 4.0


class Outcome(NamedTuple):
    plan: Plan
    passengers: PassengerImpact


class Overview(NamedTuple):
    """There is no `waiting` if no plan for that was found."""

    own: Outcome
    waiting: Outcome | None


def overview(
    network: Network, scenario: Scenario, plan: Plan, stop: StopSignal | None = None, **_: Any
) -> Overview:
    """It also serves as a worker's task."""
    own = Outcome(plan, passenger_impact(network, scenario, plan, journeys=0))
    plain: dict[str, Any] = {"level": "macro", "flexibility": None, "resources": []}
    bare = varied(
        scenario, **plain, objective="trains", measures={"buses": False}, buses={"ordered": []}
    )
    for kept, found in _ways_to_wait(network, bare, stop):
        return Overview(own, Outcome(found, passenger_impact(network, kept, found, journeys=0)))
    return Overview(own, None)


def _ways_to_wait(
    network: Network, scenario: Scenario, stop: StopSignal | None
) -> Iterator[tuple[Scenario, Plan]]:
    """Waiting at its best, or else at the signals. The last resort would flatter any plan."""
    with suppress(InputError, NoPlanError):  # no line is closed, or its trains cannot all wait
        strict = waiting(network, scenario)[0].scenario
        found = reschedule(network, strict, time_limit=SECONDS_FOR_WAITING, stop=stop)
        if LAST_RESORT not in found.notes:
            yield strict, found
    if scenario.disruptions and scenario.clock is None:
        with suppress(InputError, NoPlanError):
            yield simulate(network, varied(scenario, pins=[], extra_trains=[], strategy="combined"))
