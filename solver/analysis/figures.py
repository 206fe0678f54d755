"""The figures by which a controller compares plans. docs/reference/rules.md defines each."""

from dataclasses import dataclass, replace

import numpy as np

from solver.analysis.railway_figures import railway_figures
from solver.analysis.unavoidable import unavoidable_runs
from solver.checking.case import Case
from solver.checking.cost import cost_terms, passenger_cost
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario

PUNCTUAL_UNDER = 180
"""Seconds of delay from which an arrival counts as late."""


@dataclass(frozen=True)
class KeyFigures:
    """Unavoidable and chosen runs add up to `cancelled_runs`, and the three costs to `cost`.

    That is by the weights, under either objective. From `trains_cancelled` on come the figures
    that a railway reports, which do not depend on the weights.
    """

    cancelled_runs: int
    unavoidable_runs: int
    chosen_runs: int
    short_turns: int
    delay_minutes: float
    delayed_trains: int
    punctuality: float  # a share, from 0 to 1
    extra_stops: int
    skipped_stops: int
    cost: float
    cancel_cost: float
    delay_cost: float
    other_cost: float
    diverted_trains: int = 0
    added_trains: int = 0  # all but diversions
    buses: int = 0  # vehicles
    trains_cancelled: int = 0
    trains_part_cancelled: int = 0
    km_lost: float = 0.0
    destination_delay: float = 0.0  # minutes
    stop_punctuality: float = 1.0
    back_at: int | None = None  # seconds after midnight
    money: float | None = None


def key_figures(network: Network, scenario: Scenario, plan: Plan) -> KeyFigures:
    """A plan's cost, cancellations, delays and other key figures.

    Raises `InputError` if the plan does not have the timetable's trains and calls.

    Args:
        network: The railway and its planned timetable.
        scenario: The disruptions, with the rules and weights in force.
        plan: The plan to measure.
    """
    case = Case(network, scenario, plan)
    cancelled, unavoidable = int(case.cancelled.sum()), int(unavoidable_runs(case).sum())
    delay = case.arrival_delay + case.departure_delay
    terms = {**cost_terms(case), "left_behind": passenger_cost(case)}
    # Running totals are rounded, not the parts, so that the parts add up to the cent.
    cancel_cost = round(terms["cancel"] + terms["cancel_minute"], 2)
    with_delay = round(
        terms["cancel"] + terms["cancel_minute"] + terms["arrival"] + terms["departure"], 2
    )
    cost = round(sum(terms.values()), 2)
    timetabled = ~case.planned.added | case.planned.of_kind("diversion")
    figures = KeyFigures(
        cancelled_runs=cancelled,
        unavoidable_runs=unavoidable,
        chosen_runs=cancelled - unavoidable,
        short_turns=int((case.turns.short & ~case.turns.runs_on).sum()),
        delay_minutes=round(int(delay.sum()) / 60, 2),
        delayed_trains=int(
            np.count_nonzero(np.bincount(case.planned.known_as[timetabled & (delay > 0)]))
        ),
        punctuality=_punctuality(case),
        extra_stops=int(case.extra_stop.sum()),
        skipped_stops=int(case.actual.skipped.sum()),
        cost=cost,
        cancel_cost=cancel_cost,
        delay_cost=round(with_delay - cancel_cost, 2),
        other_cost=round(cost - with_delay, 2),
        diverted_trains=len(case.diversions),
        added_trains=len(plan.calls.added) - len(case.diversions),
        buses=len({trip.vehicle for trip in plan.buses}),
    )
    return replace(figures, **railway_figures(case)._asdict())


def _punctuality(case: Case) -> float:
    # The quiet rest of the day is left out; it would make every plan look good.
    due = case.planned.arrival
    # Taken from the disruptions where there are any, so that advancing the clock does not move it.
    start = min((one.start for one in case.disruptions), default=case.first_start)
    end = max((one.end for one in case.disruptions), default=case.last_end)
    disturbed = (due >= start) & (due < end + case.recovered - case.last_end)
    made = disturbed & case.planned.stop & case.arrives & ~case.actual.skipped
    made &= case.planned.known_as < len(case.network.timetable.trains)
    return float((case.arrival_delay[made] < PUNCTUAL_UNDER).mean()) if made.any() else 1.0
