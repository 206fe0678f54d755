"""The tabs below the diagram: turns, changed trains, and what is known of the network."""

from typing import Any

import dash_ag_grid as dag
import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, ctx, dcc, html

from components import corridors, framing, state
from components.controls import icon
from components.framing import Frame
from components.rows import Focus, Row, change_rows, turn_rows
from components.state import Case
from components.wording import counted
from components.workspace import Result, Workspace
from solver.io import Sample
from solver.model.network import Network

TURNS, CHANGES, ABOUT = "turns", "changes", "about"
TURNS_TAB, CHANGES_TAB = "turns-tab", "changes-tab"
OUTPUTS = (
    Output(TURNS, "rowData"),
    Output(CHANGES, "rowData"),
    Output(TURNS_TAB, "label"),
    Output(CHANGES_TAB, "label"),
)
TIME = {"cellClass": "time"}
MINUTES = {"type": "rightAligned", "valueFormatter": {"function": "d3.format('.1f')(params.value)"}}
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
    tabs = [
        dbc.Tab(_grid(TURNS, TURN_COLUMNS, "No turns to list"), id=TURNS_TAB, label="Turns"),
        dbc.Tab(
            _grid(CHANGES, CHANGE_COLUMNS, "No changes to list"),
            id=CHANGES_TAB,
            label="Changed trains",
        ),
        dbc.Tab(html.Div(id=ABOUT), label="About this network"),
    ]
    taller = dbc.Checkbox(id="taller", label=[icon("chevron"), "Taller"], class_name="taller")
    return html.Section([dbc.Tabs(tabs), taller], className="details card-like")


def contents(result: Result | None) -> tuple[list[Row], list[Row], str, str]:
    if result is None:
        return [], [], "Turns", "Changed trains"
    turns = turn_rows(result.network, result.plan)
    changes = change_rows(result.network, result.plan)
    return turns, changes, f"Turns ({len(turns)})", f"Changed trains ({len(changes)})"


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(Output(ABOUT, "children"), Input(state.CASE, "data"))
    def show_about(case: Case) -> list[Any]:
        library = workspace.library
        return _about(library.network(case["network"]), library.samples.get(case["network"]))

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
            for row in list_rows(result.network, result.plan):
                if row["id"] == ctx.triggered[0]["value"]["rowId"]:
                    state.point_at(_focused(result.network, frame, row["focus"]))

    for grid in (TURNS, CHANGES):
        app.clientside_callback(
            "(frame) => !frame.selected.length",
            Output(grid, "deselectAll"),
            Input(state.FRAME, "data"),
            prevent_initial_call=True,
        )


def _focused(network: Network, frame: Frame, focus: Focus) -> Frame:
    """A second click on the same row lets the other trains back in."""
    if frame["selected"] == focus["trains"]:
        return {**frame, "selected": []}
    corridor = tuple(frame["corridor"])
    if not set(focus["stations"]) <= set(corridor):
        needed = corridors.until_it_returns(focus["stations"])
        corridor = corridors.best_for(network, [needed, focus["route"]])
    start, end = focus["times"]
    return framing.new_frame(corridor, framing.around(start - 600, end + 600), focus["trains"])


def _grid(id_: str, columns: list[Any], empty: str) -> dag.AgGrid:
    return dag.AgGrid(
        id=id_,
        columnDefs=columns,
        rowData=[],
        defaultColDef={"flex": 1, "minWidth": 70, "resizable": False, "suppressMovable": True},
        getRowId="params.data.id",
        dashGridOptions={
            "rowHeight": 26,
            "headerHeight": 28,
            "animateRows": False,
            "localeText": {"noRowsToShow": empty},
            "rowSelection": {
                "mode": "singleRow",
                "checkboxes": False,
                "enableClickSelection": True,
            },
        },
        className="dated",
        style={"height": "100%"},
    )


def _about(network: Network, sample: Sample | None) -> list[Any]:
    warnings = html.Ul([html.Li(warning) for warning in network.warnings])
    assumed = [html.H2("Assumed or ignored in reading it"), warnings] if network.warnings else []
    if sample and (readme := sample.path / "README.md").is_file():
        return [dcc.Markdown(readme.read_text(encoding="utf-8"), link_target="_blank"), *assumed]
    parts = {"station": network.stations, "section": network.sections, "train": network.trains}
    size = ", ".join(counted(len(items), noun) for noun, items in parts.items())
    return [html.H1(network.name), html.P(f"From your file: {size}."), *assumed]
