"""The trips that a plan runs without units or a driver: where they lie, and how they are worded."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from solver.model.network.crew import DutyLeg
from solver.model.network.duty_calls import LegRows, span_of
from solver.model.plan.resources import Reason, Resource, Uncovered

if TYPE_CHECKING:
    from solver.model.network import Network
    from solver.model.plan.plan import Plan

INCOMPLETE = "The plan is incomplete"
LACKS: dict[Resource, str] = {"stock": "no units", "crew": "no driver"}
REASONS: dict[Reason, str] = {
    "already_left": "it has already left",
    "pinned": "it is pinned to run",
    "cancelling_off": "cancelling is switched off",
    "under_way": "the train is under way, with nowhere to turn or be stabled first",
    "no_timetable": "no timetable was found that does better without it",
    "out_of_time": "time ran out before it could be cancelled",
    "stopped": "the solve was stopped before it could be cancelled",
}


def rows_of(network: Network, trip: Uncovered) -> LegRows | None:
    """`None` if there is no such train, or it does not go that way."""
    return span_of(network, DutyLeg(*trip[:3], visit=trip.visit))


def listed_runs(network: Network, plan: Plan, want: Resource | None = None) -> set[int]:
    """The rows of `network.calls` that the uncovered trips leave from."""
    spans = (rows_of(network, trip) for trip in plan.uncovered if want in (None, trip.want))
    return {row for span in spans if span for row in span.runs}


def shortfall(trips: Sequence[Uncovered]) -> str:
    """Such as "1 trip has no units and 2 have no driver"."""
    counts = {lack: sum(trip.want == want for trip in trips) for want, lack in LACKS.items()}
    return " and ".join(
        f"{count:,} {'trip has' if count == 1 else 'trips have'} {lack}"
        for lack, count in counts.items()
        if count
    )


def warning(trips: Sequence[Uncovered]) -> str:
    return f"{INCOMPLETE}: {shortfall(trips)}."
