"""What a plan does for the passengers of a failed train, and where its delay comes from."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.checking.breakdown_case import BreakdownCase
from solver.model.network import Network
from solver.model.network.call_table import Flags
from solver.model.plan import Plan
from solver.model.scenario import Scenario


class Ticket(NamedTuple):
    """A line of the re-ticketing list. Without a `train`, these passengers are left behind."""

    to: str
    passengers: int
    train: str | None = None
    departure: int | None = None
    arrival: int | None = None
    late: int | None = None  # seconds, against the failed train's timetable
    extra_stops: tuple[str, ...] = ()  # of the two at which they get on and off


@dataclass(frozen=True)
class SeatFigures:
    """Delays are minutes at the trains' last stations. The last four add up to `total_delay`."""

    stranded: int
    saved: int
    extra_stops: int
    weighted_delay: float
    total_delay: float
    primary: float
    for_extra_stops: float
    for_longer_dwells: float
    for_conflicts: float  # less the time that trains make up, so it may be negative
    tickets: tuple[Ticket, ...]


def seat_figures(network: Network, scenario: Scenario, plan: Plan) -> SeatFigures:
    """How many stranded passengers get a seat after a breakdown, and at what delay to trains.

    Raises `InputError` if the scenario has no breakdown.

    Args:
        network: The railway and its planned timetable.
        scenario: The disruptions, with the rules and weights in force.
        plan: A plan that has passed `check_plan`.
    """
    case = BreakdownCase(network, scenario, plan)
    rules, serving = case.rules, _serving(case)
    extra = int((serving & case.clear_pass).sum())
    planned_dwell = case.planned.departure - case.planned.arrival
    seconds = [
        _primary(case),
        extra * (rules.brake_loss + rules.boarding_dwell + rules.start_loss),
        int(np.maximum(rules.boarding_dwell - planned_dwell, 0)[serving & ~case.clear_pass].sum()),
    ]
    total = round(int(case.final_delay.sum()) / 60, 2)
    primary, stops, dwells = (round(amount / 60, 2) for amount in seconds)
    return SeatFigures(
        stranded=sum(case.failure.breakdown.groups.values()),
        saved=case.saved,
        extra_stops=extra,
        weighted_delay=round(case.delay, 2),
        total_delay=total,
        primary=primary,
        for_extra_stops=stops,
        for_longer_dwells=dwells,
        for_conflicts=round(total - primary - stops - dwells, 2) + 0.0,
        tickets=(*_tickets(case), *_left_behind(case)),
    )


def _primary(case: BreakdownCase) -> int:
    """How late the other trains enter the blocked section, if they were due to while it was."""
    run, breakdown, planned = case.failure.run, case.failure.breakdown, case.planned
    due = (planned.section == planned.section[run]) & (planned.departure < breakdown.end)
    same_track = case.actual.line_track == case.actual.line_track[run]
    return int(case.departure_delay[due & same_track].sum())


def _serving(case: BreakdownCase) -> Flags:
    """Stops long enough for boarding that a relieving train makes where a group gets on or off."""
    groups = case.failure.breakdown.groups
    serving = np.zeros_like(case.through)
    for _, calls in case.journeys:
        if calls is not None:
            onward = range(calls[0] + 1, case.planned.first[case.planned.train[calls[0]] + 1])
            serving[[calls[0], *(row for row in onward if groups.get(case.station(row)))]] = True
    return serving & case.through & (case.dwell >= max(case.rules.boarding_dwell, 1))


def _tickets(case: BreakdownCase) -> list[Ticket]:
    planned, run = case.planned, case.failure.run
    ahead = range(planned.first[planned.train[run] + 1] - 1, run + 1, -1)
    due = {case.station(row): planned.arrival.item(row) for row in ahead}
    tickets = [
        Ticket(
            entry.to,
            entry.passengers,
            entry.train,
            case.actual.departure.item(calls[0]),
            case.actual.arrival.item(calls[1]),
            case.actual.arrival.item(calls[1]) - due[entry.to],
            tuple(case.station(row) for row in calls if not planned.stop[row]),
        )
        for entry, calls in case.journeys
        if calls is not None
    ]
    return sorted(tickets, key=lambda ticket: (ticket.departure, ticket.arrival))


def _left_behind(case: BreakdownCase) -> list[Ticket]:
    waiting = dict(case.failure.breakdown.groups)
    for entry in case.plan.reassigned:
        waiting[entry.to] -= entry.passengers
    return [Ticket(to, count) for to, count in waiting.items() if count]
