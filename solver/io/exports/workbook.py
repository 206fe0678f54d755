"""A plan as an Excel workbook."""

from collections.abc import Iterable, Sequence

from solver.analysis import key_figures, list_turns, train_changes
from solver.analysis.added_trains import list_added
from solver.analysis.changes import Stretch
from solver.analysis.figures import PUNCTUAL_UNDER
from solver.analysis.seats import seat_figures
from solver.io.exports.calls import calls_sheet
from solver.io.exports.checked_plan import CheckedPlan, headline, period, place_name
from solver.io.exports.resources import resource_sheets
from solver.io.tables.sheets import Sheet, Time, Value
from solver.io.tables.write_workbook import workbook_bytes
from solver.model.scenario.breakdown import breakdown_of


def plan_workbook(subject: CheckedPlan) -> bytes:
    sheets = {
        "summary": _summary(subject),
        "calls": calls_sheet(subject),
        "turns": turns_sheet(subject),
        "changes": _changes(subject),
        **_ticket_sheets(subject),
    }
    if subject.plan.calls.added or subject.plan.buses:
        sheets["added"] = _added(subject)
    if subject.plan.blocking:
        sheets["blocking times"] = _blocking(subject)
    return workbook_bytes(sheets | resource_sheets(subject))


def _added(subject: CheckedPlan) -> Sheet:
    header = ("id", "number", "kind", "of", "stations", "departure", "arrival", "reason")
    rows: list[Sequence[Value]] = [
        (
            *(each.id, each.number, each.kind, each.of, " ".join(each.stations)),
            *(Time(each.departure), Time(each.arrival), each.reason),
        )
        for each in list_added(subject.network, subject.plan)
    ]
    return Sheet(header, rows)


def _summary(subject: CheckedPlan) -> Sheet:
    network, scenario, plan, _ = subject
    figures = key_figures(network, scenario, plan)
    rows: list[tuple[str, Value]] = [
        ("Network", network.name),
        ("Scenario", scenario.name),
        *(("Disruption", f"{headline(network, at)}, {period(at)}") for at in scenario.disruptions),
        ("Trains cancelled wholly", figures.trains_cancelled),
        ("Trains cancelled in part", figures.trains_part_cancelled),
        ("Train-km lost", figures.km_lost),
        ("Delay at destination (min)", figures.destination_delay),
        ("Punctuality (%)", round(100 * figures.stop_punctuality, 1)),
        ("Timetable back", None if figures.back_at is None else Time(figures.back_at)),
        ("At your rates", figures.money),
        ("Cancelled runs", figures.cancelled_runs),
        ("Cancelled runs, unavoidable", figures.unavoidable_runs),
        ("Short turns", figures.short_turns),
        ("Delay minutes", figures.delay_minutes),
        ("Delayed trains", figures.delayed_trains),
        (
            f"Arrivals under {PUNCTUAL_UNDER // 60} min late (%)",
            round(100 * figures.punctuality, 1),
        ),
        ("Extra stops", figures.extra_stops),
        ("Skipped stops", figures.skipped_stops),
        ("Cost", figures.cost),
        ("Lower bound", None if plan.bound is None else round(plan.bound, 2)),
        ("Bound of", None if plan.bound is None else plan.bound_of),
        ("Status", plan.status),
        *(("Note", note) for note in plan.notes),
    ]
    return Sheet(("item", "value"), [row for row in rows if row[1] not in (None, "")])


def turns_sheet(subject: CheckedPlan) -> Sheet:
    header = (
        *("station", "station_name", "kind", "line", "arriving_train", "arrival", "arrival_track"),
        *("departing_train", "departure", "departure_track", "turn_time_s", "yard"),
        *("arriving_number", "departing_number"),
    )
    rows: list[Sequence[Value]] = [
        [
            *(turn.station, place_name(subject.network, turn.station), turn.kind, turn.line),
            *(turn.arriving, Time(turn.arrival), turn.track),
            *(turn.departing, Time(turn.departure), turn.departure_track),
            *(turn.departure - turn.arrival, turn.yard, *turn.numbers),
        ]
        for turn in list_turns(subject.network, subject.plan)
    ]
    return Sheet(header, rows)


def _changes(subject: CheckedPlan) -> Sheet:
    header = (
        *("train", "line", "category", "cancelled_runs", "cancelled_between", "max_delay_s"),
        *("extra_stops", "skipped_stops", "wrong_track_between", "stabled_at", "takes"),
    )
    rows: list[Sequence[Value]] = [
        [
            *(change.train, change.line, change.category),
            *(change.cancelled_runs, _stretches(change.cancelled_stretches), change.max_delay),
            *(", ".join(change.extra_stops), ", ".join(change.skipped_stops)),
            *(_stretches(change.wrong_way_stretches), change.stabled_at),
            ", ".join(f"{unit} at {station}" for station, unit in change.other_units),
        ]
        for change in train_changes(subject.network, subject.plan)
    ]
    return Sheet(header, rows)


def _stretches(stretches: Iterable[Stretch]) -> str:
    return ", ".join(f"{origin} – {destination}" for origin, destination in stretches)


def _blocking(subject: CheckedPlan) -> Sheet:
    rows: list[Sequence[Value]] = [
        (train, unit, section, Time(start), Time(end), end - start)
        for train, unit, section, start, end in subject.plan.blocking
    ]
    return Sheet(("train", "unit", "section", "start", "end", "duration_s"), rows)


def _ticket_sheets(subject: CheckedPlan) -> dict[str, Sheet]:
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
    header = ("train", "to", "to_name", "passengers", "departure", "arrival", "late_s")
    return {"re-ticketing": Sheet((*header, "extra_stops"), rows)}
