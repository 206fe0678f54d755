"""The tabs below the chart. Turns, changed trains and the network's notes are filled in here."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html

from components.dashboard import grids
from components.dashboard import old_state as state
from components.dashboard.controls import icon
from components.dashboard.grids import MINUTES, TIME
from components.dashboard.old_state import TabCase
from components.dashboard.what_if import conflicts, flexibility, seats, sweeps, views
from components.figures import focus as focusing
from components.figures.frame import Frame
from components.services.workspace import Result, Workspace
from components.text.rows import Row, change_rows, turn_rows
from components.text.words import counted
from solver.io import Sample
from solver.model.network import Network

TURNS, CHANGES, ABOUT = "turns", "changes", "about"
TABS, TURNS_TAB, CHANGES_TAB = "detail-tabs", "turns-tab", "changes-tab"
OUTPUTS = (
    Output(TURNS, "rowData"),
    Output(CHANGES, "rowData"),
    Output(TURNS_TAB, "label"),
    Output(CHANGES_TAB, "label"),
)
TURN_COLUMNS = [
    {"field": "station", "headerName": "Station", "flex": 1.7},
    {"field": "arriving", "headerName": "Train", "cellClass": "train"},
    {"field": "departing", "headerName": "Becomes", "cellClass": "train"},
    {"field": "track", "headerName": "Track"},
    {"field": "arrival", "headerName": "Arrives", **TIME},
    {"field": "departure", "headerName": "Departs", **TIME},
    {"field": "line", "headerName": "Line"},
    {"field": "kind", "headerName": "Kind", "flex": 1.2},
    {"field": "minutes", "headerName": "Minutes", **MINUTES},
]
CHANGE_COLUMNS = [
    {"field": "train", "headerName": "Train", "cellClass": "train", "flex": 0.8},
    {"field": "route", "headerName": "Route", "flex": 2},
    {"field": "leaves", "headerName": "Due out", "flex": 1.1, **TIME},
    {"field": "delay", "headerName": "Min late", "flex": 1, **MINUTES},
    {"field": "runs", "headerName": "Runs cut", "flex": 1.05, "type": "rightAligned"},
    {"field": "cancelled", "headerName": "Cancelled", "flex": 2.8, "tooltipField": "cancelled"},
    {"field": "other", "headerName": "Other changes", "flex": 2.6, "tooltipField": "other"},
]


def layout() -> html.Section:
    turns = grids.grid(TURNS, TURN_COLUMNS, "No turns to list")
    changes = grids.grid(CHANGES, CHANGE_COLUMNS, "No changes to list")
    tabs = [
        dbc.Tab(seats.layout(), tab_id=seats.TAB, label="Seats", tab_class_name="seats-tab"),
        dbc.Tab(turns, id=TURNS_TAB, tab_id=TURNS, label="Turns"),
        dbc.Tab(changes, id=CHANGES_TAB, tab_id=CHANGES, label="Changed trains"),
        dbc.Tab(
            conflicts.layout(),
            id=conflicts.TAB,
            tab_id=conflicts.GRID,
            label="Conflicts",
            tab_class_name="in-blocking in-station",
        ),
        dbc.Tab(flexibility.layout(), tab_id=flexibility.TAB, label="Flexibility"),
        dbc.Tab(sweeps.layout(), tab_id=sweeps.TAB, label="Sweeps"),
        dbc.Tab(html.Div(id=ABOUT), tab_id=ABOUT, label="About this network"),
    ]
    taller = dbc.Checkbox(id="taller", label=[icon("chevron"), "Taller"], class_name="taller")
    return html.Section(
        [dbc.Tabs(tabs, id=TABS, active_tab=TURNS), taller], className="details card-like"
    )


def contents(result: Result | None) -> tuple[list[Row], list[Row], str, str]:
    if result is None:
        return [], [], "Turns", "Changed trains"
    turns = turn_rows(result.network, result.plan)
    changes = change_rows(result.network, result.plan)
    return turns, changes, f"Turns ({len(turns)})", f"Changed trains ({len(changes)})"


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(Output(ABOUT, "children"), Input(state.CASE, "data"))
    def show_about(case: TabCase) -> list[Any]:
        library, key = workspace.library, case["network"]
        return _about(library.network(key), library.title(key), library.samples.get(key))

    @app.callback(
        Input(TURNS, "cellClicked"),
        Input(CHANGES, "cellClicked"),
        State(state.SHOWN, "data"),
        State(state.FRAME, "data"),
        prevent_initial_call=True,
    )
    def focus(_: Any, __: Any, shown: str | None, frame: Frame) -> None:
        if result := workspace.result(shown):
            list_rows = turn_rows if ctx.triggered_id == TURNS else change_rows
            if row := grids.clicked(list_rows(result.network, result.plan)):
                state.point_at(focusing.focused(result.network, frame, row["focus"]))
                if "station" in row["focus"]:
                    views.show_station(row["focus"]["station"])

    for id_ in (TURNS, CHANGES):
        grids.follow_selection(app, id_)
    app.clientside_callback(
        ClientsideFunction("turnback", "followChart"),
        Output(TABS, "active_tab"),
        Input(views.KIND, "value"),
        State(TABS, "active_tab"),
        prevent_initial_call=True,
    )
    conflicts.register(app, workspace)
    flexibility.register(app, workspace, TABS)
    sweeps.register(app, workspace)
    seats.register(app, workspace, TABS, TURNS)


def _about(network: Network, title: str, sample: Sample | None) -> list[Any]:
    warnings = html.Ul([html.Li(warning) for warning in network.warnings])
    assumed = [html.H2("Assumed or ignored in reading it"), warnings] if network.warnings else []
    if sample and (readme := sample.path / "README.md").is_file():
        return [dcc.Markdown(readme.read_text(encoding="utf-8"), link_target="_blank"), *assumed]
    parts = {"station": network.stations, "section": network.sections, "train": network.trains}
    size = ", ".join(counted(len(items), noun) for noun, items in parts.items())
    return [html.H1(title), html.P(f"From your file: {size}."), *assumed]
