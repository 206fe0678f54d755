"""Loads as weights for the next solve, and the downloads."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, ctx, dcc, no_update

from components.dashboard import old_state as state
from components.dashboard.controls import button, file_name, icon, menu_item
from components.dashboard.old_state import Entries, Settings, TabCase
from components.dashboard.passengers.job import JOB, Assignment, assignment
from components.dashboard.shell.background_job import News
from components.services.workspace import Workspace
from solver.analysis.passengers.loads import weigh_by_load
from solver.io.exports.passengers import demand_csv, impact_sheets
from solver.io.tables.write_workbook import workbook_bytes
from solver.model.errors import InputError

WEIGH = "weigh-by-load"
TABLES, DEMAND, DOWNLOAD = "passenger-tables", "passenger-demand", "passenger-download"


def layout() -> list[Any]:
    hint = "In the next solve, a full train costs more to cancel or delay than an empty one"
    files = [
        menu_item(TABLES, "Passenger impact", "Figures, journeys and loads, as a workbook"),
        menu_item(DEMAND, "Demand table", "To edit, and to add to the network as demand.csv"),
    ]
    menu = dbc.DropdownMenu(
        files,
        label=[icon("save"), "Tables"],
        size="sm",
        color="link",
        toggleClassName="btn-plain",
        align_end=True,
    )
    return [
        button("Weigh trains by load", WEIGH, title=hint, disabled=True),
        menu,
        dcc.Download(id=DOWNLOAD),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Input(WEIGH, "n_clicks"),
        *(State(id_, "data") for id_ in (JOB.news, state.DISRUPTIONS, state.SETTINGS)),
        prevent_initial_call=True,
    )
    def weigh(clicks: int, news: News, entries: Entries, settings: Settings) -> None:
        if not clicks:
            return
        found = _needed(workspace, news)
        scenario = state.read_scenario(found.network, entries, settings)
        if not (weights := weigh_by_load(found.network, scenario, found.impact).train_weights):
            raise InputError("No train has passengers while these disruptions last.")
        state.put(state.SETTINGS, {**settings, "train_weights": weights})

    @app.callback(
        Output(DOWNLOAD, "data"),
        Input(TABLES, "n_clicks"),
        Input(DEMAND, "n_clicks"),
        State(JOB.news, "data"),
        State(state.CASE, "data"),
        prevent_initial_call=True,
    )
    def download(_: int, __: int, news: News, case: TabCase) -> Any:
        if not state.was_clicked():
            return no_update
        if ctx.triggered_id == DEMAND:
            table = demand_csv(workspace.library.network(case["network"]))
            return dcc.send_bytes(table, "demand.csv")
        book = workbook_bytes(impact_sheets(*_needed(workspace, news)))
        return dcc.send_bytes(book, f"{file_name(case['name'])}.passengers.xlsx")


def _needed(workspace: Workspace, news: News) -> Assignment:
    if (found := assignment(workspace, news)) is None:
        raise InputError("The passengers have not been assigned yet. Solve, and wait for them.")
    return found
