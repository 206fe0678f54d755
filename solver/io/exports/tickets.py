"""The re-ticketing list of a plan that answers a breakdown."""

from collections.abc import Sequence

from solver.analysis.seats import seat_figures
from solver.io.exports.subject import Subject, place_name
from solver.io.tables.sheets import Sheet, Time, Value
from solver.model.scenario.breakdown import breakdown_of

_HEADER = ("train", "to", "to_name", "passengers", "departure", "arrival", "late_s", "extra_stops")


def ticket_sheets(subject: Subject) -> dict[str, Sheet]:
    """None without a breakdown. A row without a train holds passengers who get no seat."""
    if breakdown_of(subject.scenario) is None:
        return {}
    rows: list[Sequence[Value]] = [
        [
            *(ticket.train, ticket.to, place_name(subject.network, ticket.to), ticket.passengers),
            *(None if time is None else Time(time) for time in (ticket.departure, ticket.arrival)),
            *(ticket.late, ", ".join(ticket.extra_stops)),
        ]
        for ticket in seat_figures(subject.network, subject.scenario, subject.plan).tickets
    ]
    return {"re-ticketing": Sheet(_HEADER, rows)}
