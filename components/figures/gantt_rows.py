"""Duties and units as the rows of a Gantt chart: what each was to do, and what it does."""

from collections.abc import Sequence
from typing import NamedTuple

from solver.analysis.crew import DutyDay, Entry, compared
from solver.analysis.stock import UnitDay, unit_days
from solver.checking.row_order import in_timetable_order
from solver.model.clock import short_clock
from solver.model.network import Network
from solver.model.network.crew import Crew, Role
from solver.model.network.duty_calls import LegRows, first_rows
from solver.model.network.network import station_name
from solver.model.plan import Plan
from solver.model.plan.added_trains import with_added
from solver.model.plan.duty_day import Roster
from solver.model.scenario import Scenario


class GanttRow(NamedTuple):
    """`group` is a duty's base or a unit's type. Only a changed row has a `before`."""

    name: str
    group: str
    about: str
    after: Sequence[Entry]
    before: Sequence[Entry] | None = None
    hours: tuple[int, int] | None = None

    @property
    def trains(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(one.train for one, _ in self.after if one.train))

    @property
    def first_change(self) -> int:
        marked = (one for one, mark in (*self.after, *(self.before or ())) if mark != "kept")
        return min((one.start for one in marked), default=self.hours[1] if self.hours else 0)


def duty_rows(network: Network, days: Sequence[DutyDay]) -> list[GanttRow]:
    return [
        GanttRow(
            day.duty.id,
            day.duty.base,
            _about_duty(network, day),
            day.after,
            day.before if day.changed or day.overtime else None,
            (day.duty.start, day.duty.end),
        )
        for day in days
    ]


def unit_rows(
    network: Network, plan: Plan | None, scenario: Scenario | None = None
) -> list[GanttRow]:
    network = with_added(network, plan)
    nobody = Crew(frozenset(), frozenset(), frozenset(), {})
    planned, days = Roster(network, nobody), unit_days(network)
    new = Roster(network, nobody, in_timetable_order(network, plan)) if plan else planned
    rows = []
    for was, unit in zip(days, unit_days(network, plan, scenario) if plan else days, strict=True):
        old_spans, spans = _spans(planned, was), _spans(new, unit)
        old_runs, runs = _runs(old_spans), _runs(spans)
        before = [entry for span in old_spans for entry in compared(planned, span, runs, "dropped")]
        after = [entry for span in spans for entry in compared(new, span, old_runs, "new")]
        about = _about_unit(network, was, unit)
        rows.append(
            GanttRow(unit.id, unit.type, about, after, None if runs == old_runs else before)
        )
    return rows


def _about_duty(network: Network, day: DutyDay) -> str:
    duty = day.duty
    hours = f"{short_clock(duty.start)} – {short_clock(duty.end)}"
    return (
        f"{'Reserve at' if duty.is_reserve else 'Base'} {station_name(network, duty.base)}, {hours}"
    )


def _about_unit(network: Network, was: UnitDay, unit: UnitDay) -> str:
    start, planned, end = (
        station_name(network, day.legs[-1].destination if day.legs else day.station)
        for day in (unit._replace(legs=()), was, unit)
    )
    return f"From {start}, ends the day at {end}" + f" (planned: {planned})" * (planned != end)


def _spans(roster: Roster, unit: UnitDay) -> list[LegRows]:
    """One for each train, though its formation changes on the way."""
    spans: list[LegRows] = []
    for leg in unit.legs:
        first = roster.departure.index(leg.departure, first_rows(roster.network)[leg.train])
        first = roster.station.index(leg.origin, first)
        last = roster.station.index(leg.destination, roster.arrival.index(leg.arrival, first + 1))
        if spans and spans[-1].last == first:
            first = spans.pop().first
        spans.append(LegRows(first, last))
    return spans


def _runs(spans: list[LegRows]) -> set[tuple[int, Role]]:
    return {(row, span.role) for span in spans for row in span.runs}
