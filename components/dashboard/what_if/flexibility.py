"""The Flexibility tab: the slots in all, by train and by stop, and the connections."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, html
from dash.exceptions import PreventUpdate

from components.dashboard import grids
from components.dashboard.grids import NUMBER, TIME, TRAIN
from components.dashboard.state.commands import bound, command
from components.dashboard.state.parts import LISTED, VIEW, Part
from components.dashboard.state.tab import Tab
from components.dashboard.what_if.selection import look_at
from components.services.workspace import Result, Workspace
from components.text.slots import connection_rows, stop_rows, totals_of, train_rows
from components.text.words import counted
from solver.analysis.flexibility import SlotTotals

TAB = "flexibility"
GRID, TOTALS = "slots", "slot-totals"
LISTING, CHOSEN_TAB = Part("slot_list"), Part(*VIEW / "tab")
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


@command
def look_at_slot(tab: Tab, cell: dict[str, Any]) -> None:
    """The rows are many, so the browser does not get where each one lies."""
    if result := tab.result():
        for row in ROWS[tab.get(LISTING, "trains")](result.network, result.plan):
            if row["id"] == cell["rowId"]:
                look_at(tab, row["focus"])


def layout() -> html.Div:
    options = [{"label": label, "value": key} for key, label in LISTS.items()]
    choice = dbc.RadioItems(id=bound(LISTING.path, "trains"), options=options, className="segments")
    side = html.Div(
        [html.Div(choice, "slot-list"), html.Div(id=TOTALS, className="dated")], className="side"
    )
    table = grids.grid(GRID, COLUMNS["trains"], "Nothing to list")
    return html.Div([side, table], className="beside")


def register(app: Dash, workspace: Workspace) -> None:
    grids.follow_selection(app, GRID)
    look_at_slot.on_change(app, Input(GRID, "cellClicked"))

    @app.callback(
        Output(TOTALS, "children"),
        Output(GRID, "columnDefs"),
        Output(GRID, "rowData"),
        CHOSEN_TAB.input,
        Input(LISTED, "data"),
        LISTING.input,
    )
    def show(chosen: str | None, listed: str | None, listing: str | None) -> tuple[list[Any], ...]:
        if chosen != TAB:
            raise PreventUpdate
        result, listing = workspace.result(listed), listing or "trains"
        rows = ROWS[listing](result.network, result.plan) if result else []
        rows = [{**row, "focus": {"trains": row["focus"]["trains"]}} for row in rows]  # smaller
        is_slots = listing != "connections"
        return _slots(result) if is_slots else _connections(result, rows), COLUMNS[listing], rows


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
