"""The words for a breakdown's passengers, shared by the commands and the dashboard."""

from typing import Any

from components.text.words import aligned, counted
from solver.analysis.seats import SeatFigures, seat_figures
from solver.model.clock import short_clock
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import breakdown_of

SPLIT = {
    "primary": "Blockage",
    "for_extra_stops": "Extra stops",
    "for_longer_dwells": "Longer stops",
    "for_conflicts": "Conflicts, net",
    "total_delay": "Train delay",
}
TICKET_HEADINGS = {
    "train": "Train",
    "to": "To",
    "passengers": "Seats",
    "departure": "Leaves",
    "arrival": "Arrives",
    "late": "Min late",
    "extra": "Extra stops",
}
NO_SEAT = "No seat"


def minutes(amount: float) -> str:
    return f"{amount:,.1f}".removesuffix(".0")


def ticket_rows(network: Network, figures: SeatFigures) -> list[dict[str, Any]]:
    several = len({ticket.of for ticket in figures.tickets}) > 1
    return [
        {
            "id": str(number),
            "train": ticket.train or NO_SEAT,
            "to": station_name(network, ticket.to) + f", off {ticket.of}" * several,
            "passengers": ticket.passengers,
            "departure": "" if ticket.departure is None else short_clock(ticket.departure)[:5],
            "arrival": "" if ticket.arrival is None else short_clock(ticket.arrival)[:5],
            "late": None if ticket.late is None else round(ticket.late / 60),
            "extra": ", ".join(station_name(network, at) for at in ticket.extra_stops),
            "focus": {"trains": [ticket.train] if ticket.train else []},
        }
        for number, ticket in enumerate(figures.tickets)
    ]


def saving(best: SeatFigures, usual: SeatFigures) -> float | None:
    """The share of the usual practice's train delay that a plan saves, if it seats as many."""
    if best.saved < usual.saved or not usual.total_delay:
        return None
    return 1 - best.total_delay / usual.total_delay


def seat_summary(network: Network, scenario: Scenario, plan: Plan) -> list[tuple[str, str]]:
    """Rows for a plan's figures; none without a breakdown."""
    if breakdown_of(scenario) is None:
        return []
    figures = seat_figures(network, scenario, plan)
    stops = counted(figures.extra_stops, "extra stop")
    weighted = f"{figures.weighted_delay:,.2f} weighted"
    return [
        ("Passengers saved", f"{figures.saved:,} of {figures.stranded:,}, with {stops}"),
        ("Train delay", f"{minutes(figures.total_delay)} minutes at last stations, {weighted}"),
    ]


def ticket_lines(network: Network, scenario: Scenario, plan: Plan) -> list[str]:
    """The re-ticketing list after an empty line; nothing if nobody is stranded."""
    if breakdown_of(scenario) is None:
        return []
    rows = [
        ["" if row[key] is None else str(row[key]) for key in TICKET_HEADINGS]
        for row in ticket_rows(network, seat_figures(network, scenario, plan))
    ]
    return ["", *aligned([list(TICKET_HEADINGS.values()), *rows])] if rows else []
