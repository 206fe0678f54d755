"""Which duties, units or yards a chart lists, and the line above it that sums them up."""

from typing import Any, NamedTuple

from dash import html

from components.dashboard.controls import explained, icon
from components.dashboard.resources.shared import Schedules
from components.figures.gantt import selected_rows
from components.figures.gantt_rows import GanttRow
from components.figures.inventory import Yard
from components.figures.view import View
from components.text.words import counted
from solver.model.assumed.crew import crew_of
from solver.model.assumed.stock import stock_of
from solver.model.network.network import station_name
from solver.model.plan.uncovered import shortfall

MOST_ROWS = 150
NOUNS = {
    "duties": ("duties", "bases"),
    "units": ("units", "types"),
    "yards": ("inventories", "stations"),
}


class RowFilter(NamedTuple):
    tab: str
    only_changed: bool
    group: str | None


class FilteredRows(NamedTuple):
    """`empty` stands below the rows. `groups` are those that there are to choose from."""

    rows: list[Any]
    status: list[Any]
    empty: str
    groups: list[dict[str, str]]


def listed(schedules: Schedules, choice: RowFilter, view: View) -> FilteredRows:
    """Changed rows come first. A row that works a selected train is always there."""
    network, (noun, kinds) = schedules.network, NOUNS[choice.tab]
    every: list[Any] = getattr(schedules, choice.tab)
    names = {
        key: key if choice.tab == "units" else station_name(network, key)
        for key in map(_group, every)
    }
    group = choice.group if choice.group in names else None
    changed = [row for row in every if _is_changed(row)]
    only_changed = choice.only_changed and bool(changed)
    if choice.tab != "yards":
        changed.sort(key=lambda row: row.first_change)
    ordered = [*changed, *(row for row in every if not _is_changed(row))]
    wanted = [
        at
        for at, row in enumerate(ordered[: len(changed) if only_changed else None])
        if group in (None, _group(row)) and (at < len(changed) or _is_in_sight(row, view))
    ]
    chosen = [] if choice.tab == "yards" else selected_rows(ordered, view.selected)
    rows = [ordered[at] for at in sorted({*wanted[:MOST_ROWS], *chosen})]
    empty = "" if rows else f"No {'changed ' * only_changed}{noun} here at these times."
    if len(wanted) > MOST_ROWS:
        empty = f"The first {MOST_ROWS} of {len(wanted):,}. Choose one of the {kinds} for the rest."
    groups = [{"label": label, "value": key} for key, label in names.items()]
    return FilteredRows(
        rows, _status(schedules, choice.tab, len(every), len(changed)), empty, groups
    )


def _group(row: GanttRow | Yard) -> str:
    return row.station if isinstance(row, Yard) else row.group


def _is_changed(row: GanttRow | Yard) -> bool:
    return row.changed if isinstance(row, Yard) else row.before is not None


def _is_in_sight(row: GanttRow | Yard, view: View) -> bool:
    if isinstance(row, Yard) or row.hours is None:
        return True
    return row.hours[0] < view.window[1] and row.hours[1] > view.window[0]


def _status(schedules: Schedules, tab: str, count: int, changed: int) -> list[Any]:
    network, noun, is_crew = schedules.network, NOUNS[tab][0], tab == "duties"
    if schedules.with_crew if is_crew else schedules.with_stock:
        details = _shortfall(schedules, "crew" if is_crew else "stock") + _details(schedules, tab)
        lead, rest = f"{changed} of {count:,} {noun} changed", " · ".join(details)
    else:
        lead, rest = (
            f"{count:,} {noun}, as planned",
            how_to_plan(schedules, "crew" if is_crew else "stock"),
        )
    is_assumed = crew_of(network).assumed if is_crew else stock_of(network).assumed
    return [html.Strong(lead), html.Span(rest, title=rest), *[assumed_mark(is_crew)] * is_assumed]


def how_to_plan(schedules: Schedules, resource: str) -> str:
    if schedules.result and resource in schedules.result.scenario.resources:
        return "This plan has not been fitted to them yet."
    switch = "Crew" if resource == "crew" else "Rolling stock"
    return f"To fit them to the disruption, solve with {switch} switched on."


def assumed_mark(is_crew: bool) -> html.Div:
    what = "duties" if is_crew else "stock"
    meaning = "Made up from the timetable. A network's tables can give the real ones."
    return html.Div(explained([icon("info"), f"Assumed {what}"], meaning), className="assumed-mark")


def _shortfall(schedules: Schedules, resource: str) -> list[str]:
    trips = (
        [trip for trip in schedules.plan.uncovered if trip.want == resource]
        if schedules.plan
        else []
    )
    return [f"{shortfall(trips)}; see Iterations"] if trips else []


def _details(schedules: Schedules, tab: str) -> list[str]:
    if tab == "duties":
        days = schedules.days
        reserves = [day for day in days if day.duty.is_reserve]
        called = sum(day.changed for day in reserves)
        return [
            f"{called} of {counted(len(reserves), 'reserve')} called out",
            f"{sum(day.taxi for day in days)} home by taxi",
            f"{sum(day.overtime > 0 for day in days)} back late",
        ]
    astray = sum(max(yard.planned[-1][1] - yard.new[-1][1], 0) for yard in schedules.yards)
    return [f"{counted(astray, 'unit')} short of the planned balance at the end of the day"]
