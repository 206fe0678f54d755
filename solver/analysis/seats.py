"""What a plan does for the passengers of a failed train, and where its delay comes from."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.checking.case import Case
from solver.checking.cost import train_cost
from solver.checking.journeys import journeys, left_behind, planned_end
from solver.model.errors import InputError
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
    of: str = ""  # the failed train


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
    case = Case(network, scenario, plan)
    if not case.failures:
        raise InputError("the scenario has no breakdown; add one")
    rules, serving = case.rules, _serving(case)
    extra = int((serving & case.clear_pass).sum())
    planned_dwell = case.planned.departure - case.planned.arrival
    seconds = [
        _primary(case),
        extra * (rules.brake_loss + rules.boarding_dwell + rules.start_loss),
        int(np.maximum(rules.boarding_dwell - planned_dwell, 0)[serving & ~case.clear_pass].sum()),
    ]
    at_the_end = case.is_last & ~np.isin(case.planned.train, case.planned.train[case.fails])
    total = round(int(case.arrival_delay[at_the_end].sum()) / 60, 2)
    primary, stops, dwells = (round(amount / 60, 2) for amount in seconds)
    return SeatFigures(
        stranded=sum(sum(failure.breakdown.groups.values()) for failure in case.failures),
        saved=sum(entry.passengers for entry in plan.reassigned),
        extra_stops=extra,
        weighted_delay=round(train_cost(case), 2),
        total_delay=total,
        primary=primary,
        for_extra_stops=stops,
        for_longer_dwells=dwells,
        for_conflicts=round(total - primary - stops - dwells, 2) + 0.0,
        tickets=(
            *_tickets(case),
            *(Ticket(to, count, of=at.breakdown.train) for at, to, count in left_behind(case)),
        ),
    )


def _primary(case: Case) -> int:
    """How late the other trains enter a blocked track, if they were due to while it was."""
    planned, track, waiting = case.planned, case.actual.line_track, np.zeros_like(case.fails)
    for breakdown, run, *_ in case.failures:
        due = (planned.section == planned.section[run]) & (planned.departure < breakdown.end)
        waiting |= due & (track == track[run]) & (case.actual.departure >= breakdown.end)
    return int(case.departure_delay[waiting & ~case.fails].sum())


def _serving(case: Case) -> Flags:
    """Stops long enough for boarding that a relieving train makes where a group gets on or off."""
    serving = np.zeros_like(case.through)
    for _, failure, on, _ in journeys(case):
        onward = range(on + 1, case.planned.first[case.planned.train[on] + 1])
        groups = failure.breakdown.groups
        serving[[on, *(row for row in onward if groups.get(case.station(row)))]] = True
    dwell = case.actual.departure - case.actual.arrival
    return serving & case.through & (dwell >= max(case.rules.boarding_dwell, 1))


def _tickets(case: Case) -> list[Ticket]:
    planned, tickets = case.planned, []
    for entry, failure, on, off in journeys(case):
        due = planned.arrival.item(planned_end(case, failure, entry.to))
        times = case.actual.departure.item(on), case.actual.arrival.item(off)
        extra_stops = tuple(case.station(row) for row in (on, off) if not planned.stop[row])
        tickets.append(
            Ticket(
                entry.to,
                entry.passengers,
                entry.train,
                *times,
                times[1] - due,
                extra_stops,
                failure.breakdown.train,
            )
        )
    return sorted(tickets, key=lambda ticket: (ticket.departure, ticket.arrival))
