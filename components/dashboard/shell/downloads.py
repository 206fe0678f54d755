"""The scenario and the plan on display, as files."""

import json
from typing import Any, NamedTuple

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, ctx, dcc

from components.dashboard import old_state as state
from components.dashboard.controls import button, file_name, icon, menu_item
from components.dashboard.old_state import Entries, Settings, TabCase
from components.reports import html_report
from components.services.workspace import Result, Workspace
from solver.io import export_plan, plan_to_json
from solver.model.errors import InputError

SAVE_SCENARIO, SAVE_PLAN, DOWNLOAD = "save-scenario", "save-plan", "download"


class Format(NamedTuple):
    title: str
    detail: str
    suffix: str


PLAN_FORMATS = {
    "html": Format("Report", "One page to print, with instructions for each station", "html"),
    "xlsx": Format("Excel workbook", "To read and to pass on", "xlsx"),
    "csv": Format("CSV", "One row for each train at each station", "csv"),
    "gtfs-rt": Format("GTFS-Realtime", "Trip updates and alerts, for journey planners", "pb"),
    "json": Format("JSON", "Turnback's own file, which it can check again", "json"),
}


def layout() -> list[Any]:
    formats = [menu_item(_id(kind), each.title, each.detail) for kind, each in PLAN_FORMATS.items()]
    plan = dbc.DropdownMenu(
        formats,
        id=SAVE_PLAN,
        label=[icon("save"), "Download plan"],
        size="sm",
        color="link",
        toggleClassName="btn-bar",
        align_end=True,
        disabled=True,
    )
    scenario = button([icon("save"), "Download scenario"], SAVE_SCENARIO, "btn-bar")
    return [scenario, plan, dcc.Download(id=DOWNLOAD)]


def register(app: Dash, workspace: Workspace) -> None:
    kinds = {_id(kind): kind for kind in PLAN_FORMATS}
    stores = (state.CASE, state.SHOWN, state.DISRUPTIONS, state.SETTINGS)

    @app.callback(
        Output(DOWNLOAD, "data"),
        inputs={"_": [Input(id_, "n_clicks") for id_ in (SAVE_SCENARIO, *kinds)]},
        state={"context": [State(id_, "data") for id_ in stores]},
        prevent_initial_call=True,
        running=[(Output(SAVE_PLAN, "className"), "preparing", "")],
    )
    def download(_: list[int], context: tuple[TabCase, str | None, Entries, Settings]) -> Any:
        case, shown, entries, settings = context
        name = file_name(case["name"])
        if ctx.triggered_id == SAVE_SCENARIO:
            network = workspace.library.network(case["network"])
            scenario = state.read_scenario(network, entries, settings).to_dict()
            text = json.dumps(scenario, indent=2, ensure_ascii=False) + "\n"
            return {"content": text, "filename": f"{name}.json"}
        if (result := workspace.result(shown)) is None:
            raise InputError("The server no longer has this plan. Solve again to download it.")
        kind = kinds[ctx.triggered_id]
        current = result.answers(state.scenario_if_valid(result.network, entries, settings))
        ending = f"{'plan' if current else 'out-of-date.plan'}.{PLAN_FORMATS[kind].suffix}"
        return dcc.send_bytes(_exported(result, kind, case["name"]), f"{name}.{ending}")


def _id(kind: str) -> str:
    return f"{SAVE_PLAN}-{kind}"


def _exported(result: Result, kind: Any, title: str) -> bytes:
    if kind == "html":
        return html_report(*result, title=title).encode(errors="replace")
    if kind == "json":
        return plan_to_json(result.plan).encode()
    return export_plan(result.network, result.scenario, result.plan, kind)
