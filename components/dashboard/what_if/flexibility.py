"""The Flexibility tab: the slots in all, by train and by stop, and the connections."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, dcc, html

from components.dashboard import grids
from components.dashboard import old_state as state
from components.dashboard.grids import NUMBER, TIME, TRAIN
from components.dashboard.what_if import views
from components.figures import focus as focusing
from components.figures.frame import Frame
from components.services.workspace import Result, Workspace
from components.text.slots import connection_rows, stop_rows, totals_of, train_rows
from components.text.words import counted
from solver.analysis.flexibility import SlotTotals

TAB = "flexibility"
GRID, TOTALS, LIST, ASKED = "slots", "slot-totals", "slot-list", "slots-asked"
SLOTS = [
    {"field": "early", "headerName": "Early in, s", **NUMBER},
    {"field": "late", "headerName": "Late in, s", **NUMBER},
    {"field": "out", "headerName": "Late out, s", **NUMBER},
]
LISTS = {"trains": "Trains", "stops": "Stops", "connections": "Connections"}
ROWS = {"trains": train_rows, "stops": stop_rows, "connections": connection_rows}
COLUMNS = {
    "trains": [
        {"field": "train", "headerName": "Train", "flex": 0.8, **TRAIN},
        {"field": "route", "headerName": "Route", "flex": 2.4, "tooltipField": "route"},
        {"field": "stops", "headerName": "Stops", "flex": 0.8, **NUMBER},
        *SLOTS,
        {"field": "per_stop", "headerName": "Per stop, s", **NUMBER},
    ],
    "stops": [
        {"field": "train", "headerName": "Train", "flex": 0.8, **TRAIN},
        {"field": "station", "headerName": "Station", "flex": 1.9, "tooltipField": "station"},
        {"field": "arrival", "headerName": "Arrives", **TIME},
        {"field": "departure", "headerName": "Departs", **TIME},
        *SLOTS,
    ],
    "connections": [
        {"field": "station", "headerName": "Station", "flex": 1.4, "tooltipField": "station"},
        {"field": "feeder", "headerName": "Feeder", **TRAIN},
        {"field": "waiting", "headerName": "Onward", **TRAIN},
        {
            "field": "outcome",
            "headerName": "Outcome",
            "cellClassRules": {"bad": "!params.data.kept"},
        },
        {"field": "reason", "headerName": "Reason", "flex": 4.4, "tooltipField": "reason"},
    ],
}


def layout() -> html.Div:
    options = [{"label": label, "value": key} for key, label in LISTS.items()]
    choice = dbc.RadioItems(id=LIST, options=options, value="trains", className="segments")
    side = html.Div([choice, html.Div(id=TOTALS, className="dated")], className="side")
    table = grids.grid(GRID, COLUMNS["trains"], "Nothing to list")
    return html.Div([side, table, dcc.Store(id=ASKED)], className="beside")


def register(app: Dash, workspace: Workspace, tabs: str) -> None:
    grids.follow_selection(app, GRID)
    app.clientside_callback(  # a tab that is closed costs the server nothing
        f"(tab, ...asked) => tab === '{TAB}' ? asked : dash_clientside.no_update",
        Output(ASKED, "data"),
        Input(tabs, "active_tab"),
        Input(state.LISTED, "data"),
        Input(LIST, "value"),
        prevent_initial_call=True,
    )

    @app.callback(
        Output(TOTALS, "children"),
        Output(GRID, "columnDefs"),
        Output(GRID, "rowData"),
        Input(ASKED, "data"),
        prevent_initial_call=True,
    )
    def show(asked: tuple[str | None, str]) -> tuple[list[Any], list[Any], list[Any]]:
        result, listing = workspace.result(asked[0]), asked[1]
        rows = ROWS[listing](result.network, result.plan) if result else []
        rows = [{**row, "focus": {"trains": row["focus"]["trains"]}} for row in rows]  # smaller
        is_slots = listing != "connections"
        return _slots(result) if is_slots else _connections(result, rows), COLUMNS[listing], rows

    @app.callback(
        Input(GRID, "cellClicked"),
        State(ASKED, "data"),
        State(state.FRAME, "data"),
        prevent_initial_call=True,
    )
    def focus(_: Any, asked: tuple[str | None, str], frame: Frame) -> None:
        result = workspace.result(asked[0])
        if result and (row := grids.clicked(ROWS[asked[1]](result.network, result.plan))):
            state.point_at(focusing.focused(result.network, frame, row["focus"]))
            if "station" in row["focus"]:
                views.show_station(row["focus"]["station"])


def _slots(result: Result | None) -> list[Any]:
    if result and (totals := totals_of(result.network, result.plan)):
        return _totals(totals)
    if result and result.scenario.flexibility:
        return [html.P("This plan has no slots. They are added to a solve's last plan.")]
    return [html.P("Switch on “Flexible paths” and solve, to see how much room each train has.")]


def _totals(totals: SlotTotals) -> list[Any]:
    parts = {
        "Early arrival": totals.early_arrival,
        "Late arrival": totals.late_arrival,
        "Late departure": totals.departure,
    }
    return [
        html.Strong(f"{totals.total:,} s"),
        html.P(f"{totals.per_stop:,.0f} s a stop, over {counted(totals.stops, 'stop')}"),
        html.Div(
            [html.Div([name, html.B(f"{seconds:,} s")]) for name, seconds in parts.items()],
            className="parts",
        ),
    ]


def _connections(result: Result | None, rows: list[dict[str, Any]]) -> list[Any]:
    if result is None:
        return [html.P("Solve to see which connections are kept.")]
    if not rows:
        return [html.P("This network lists no connections.")]
    kept = sum(row["kept"] for row in rows)
    return [html.Strong(f"{kept:,} kept"), html.P(f"{len(rows) - kept:,} dropped")]
