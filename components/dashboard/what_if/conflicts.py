"""The list of conflicts beside a verdict, for the charts that rest on a track layout."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, State, dcc, html, set_props

from components.dashboard import grids
from components.dashboard import old_state as state
from components.dashboard.controls import button
from components.dashboard.grids import NUMBER, TIME, TRAIN
from components.dashboard.what_if import solve_controls, views
from components.dashboard.what_if.settings import LEVEL
from components.figures import focus as focusing
from components.figures import timetables
from components.figures.frame import Frame
from components.figures.timetables import TimetableOnTracks
from components.services.workspace import Workspace
from components.text.rows import conflict_rows
from components.text.words import counted

GRID, TAB, VERDICT, TO_MICRO = "conflicts", "conflicts-tab", "conflicts-verdict", "solve-micro"
LISTED = "listed-conflicts"
MOST_ROWS = 2000
COLUMNS = [
    {"field": "start", "headerName": "From", **TIME},
    {"field": "place", "headerName": "Place", "flex": 2.2, "tooltipField": "place"},
    {"field": "first", "headerName": "First", "flex": 0.9, **TRAIN},
    {"field": "second", "headerName": "Second", "flex": 0.9, **TRAIN},
    {"field": "sections", "headerName": "Track sections", "flex": 2, "tooltipField": "sections"},
    {"field": "seconds", "headerName": "Overlap, s", "flex": 1.1, **NUMBER},
]


def layout() -> html.Div:
    to_micro = button("Solve at micro level", TO_MICRO, "btn-primary", hidden=True)
    side = html.Div([html.Div(id=VERDICT), to_micro], className="side")
    table = grids.grid(GRID, COLUMNS, "No conflicts to list")
    return html.Div([side, table, dcc.Store(id=LISTED)], className="beside")


def show(timetable: TimetableOnTracks, name: str, listed: str | None) -> None:
    """From within the callback that draws the chart. `name` tells one timetable from another."""
    if name == listed:
        return
    found = timetables.conflicts(timetable)
    set_props(GRID, {"rowData": conflict_rows(timetable.network, found[:MOST_ROWS])})
    set_props(TAB, {"label": f"Conflicts ({len(found):,})"})
    set_props(VERDICT, {"children": _verdict(timetable, len(found))})
    set_props(TO_MICRO, {"hidden": not (found and timetable.is_macroscopic)})
    state.put(LISTED, name)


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


def register(app: Dash, workspace: Workspace) -> None:
    grids.follow_selection(app, GRID)
    app.clientside_callback(
        ClientsideFunction("turnback", "solveAtMicroLevel"),
        Input(TO_MICRO, "n_clicks"),
        State(state.SETTINGS, "data"),
        *(State(id_, "id") for id_ in (state.SETTINGS, LEVEL, solve_controls.SOLVE)),
        prevent_initial_call=True,
    )

    @app.callback(
        Input(GRID, "cellClicked"),
        State(GRID, "rowData"),
        State(state.FRAME, "data"),
        prevent_initial_call=True,
    )
    def focus(_: Any, rows: list[dict[str, Any]], frame: Frame) -> None:
        if row := grids.clicked(rows):
            state.point_at(focusing.close_up(frame, row["focus"]))
            views.show_station(row["focus"]["station"])


def _verdict(timetable: TimetableOnTracks, count: int) -> list[Any]:
    headline, why = verdict(timetable, count)
    return [html.Strong(headline, className="bad" if count else "good"), html.P(why)]
