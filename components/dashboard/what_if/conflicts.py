"""The list of conflicts beside a verdict, for the charts that rest on a track layout."""

from typing import Any

from dash import Dash, Output, html

from components.dashboard import grids
from components.dashboard.controls import button
from components.dashboard.grids import NUMBER, TIME, TRAIN
from components.dashboard.state.commands import command
from components.dashboard.state.parts import CASE
from components.dashboard.state.tab import Tab
from components.dashboard.tabs import tab_id
from components.dashboard.what_if import selection, solve_controls
from components.figures import timetables
from components.figures.timetables import TimetableOnTracks
from components.text.rows import conflict_rows
from components.text.words import counted

GRID, VERDICT, TO_MICRO = "conflicts", "conflicts-verdict", "solve-micro"
TAB = tab_id("detail-tabs", GRID)
OUTPUTS = (
    Output(TAB, "hidden"),
    Output(TAB, "children"),
    Output(GRID, "rowData"),
    Output(VERDICT, "children"),
    Output(TO_MICRO, "hidden"),
)
MOST_ROWS = 2000
COLUMNS = [
    {"field": "start", "headerName": "From", **TIME},
    {"field": "place", "headerName": "Place", "flex": 2.2, "tooltipField": "place"},
    {"field": "first", "headerName": "First", "flex": 0.9, **TRAIN},
    {"field": "second", "headerName": "Second", "flex": 0.9, **TRAIN},
    {"field": "sections", "headerName": "Track sections", "flex": 2, "tooltipField": "sections"},
    {"field": "seconds", "headerName": "Overlap, s", "flex": 1.1, **NUMBER},
]


@command
def solve_at_micro_level(tab: Tab) -> None:
    tab.set((*CASE / "settings", "level"), "micro")
    solve_controls.solve(tab)


def layout() -> html.Div:
    solves = solve_at_micro_level.on_click()
    to_micro = button("Solve at micro level", TO_MICRO, "btn-primary", hidden=True, **solves)
    side = html.Div([html.Div(id=VERDICT), to_micro], className="side")
    return html.Div([side, grids.grid(GRID, COLUMNS, "No conflicts to list")], className="beside")


def contents(timetable: TimetableOnTracks | None) -> tuple[Any, ...]:
    """The tab is hidden unless a chart on display has laid a timetable on its tracks."""
    if timetable is None:
        return True, "Conflicts", [], None, True
    found = timetables.conflicts(timetable)
    rows, label = conflict_rows(timetable.network, found[:MOST_ROWS]), f"Conflicts ({len(found):,})"
    is_mendable = bool(found) and timetable.is_macroscopic
    return False, label, rows, _verdict(timetable, len(found)), not is_mendable


def verdict(timetable: TimetableOnTracks, count: int) -> tuple[str, str]:
    """A headline and its explanation."""
    which = "this plan" if timetable.plan else "the planned timetable"
    if not count:
        return "No conflicts", f"No two blocking times overlap in {which}."
    why = f"Blocking times overlap in {which}."
    if timetable.is_macroscopic:
        why = "This plan keeps the headways, but was made without signals and switches."
    more = f" The first {MOST_ROWS:,} are listed." if count > MOST_ROWS else ""
    return counted(count, "conflict"), why + more


def register(app: Dash) -> None:
    selection.look_on_click(app, GRID)


def _verdict(timetable: TimetableOnTracks, count: int) -> list[Any]:
    headline, why = verdict(timetable, count)
    return [html.Strong(headline, className="bad" if count else "good"), html.P(why)]
