"""The top bar: which network, which scenario, and files in and out."""

import base64
import json
from pathlib import PurePath
from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, set_props

from components import state
from components.controls import button, icon
from components.panels import message
from components.state import Case, Entries, Jobs, Settings
from components.wording import counted, describe
from components.workspace import OPENING_JOB, Result, Workspace
from solver.io import Sample, parse_scenario, read_scenario
from solver.io.plans import plan_to_json
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.scenario import Scenario
from solver.model.situation import validate_scenario

NETWORKS, SCENARIOS = "network-menu", "scenario-menu"
NETWORK_FILE, SCENARIO_FILE = "network-file", "scenario-file"
SAVE_SCENARIO, SAVE_PLAN, DOWNLOAD = "save-scenario", "save-plan", "download"
NEW, UNNAMED = "", "New scenario"
OUTPUTS = (Output(SAVE_PLAN, "disabled"),)
CURRENT = (State(state.CASE, "data"), State(state.JOBS, "data"))
INPUTS = (State(state.DISRUPTIONS, "data"), State(state.SETTINGS, "data"))


def layout(workspace: Workspace) -> html.Header:
    samples = [
        _item({"sample": sample.name}, sample.title, sample.summary)
        for sample in workspace.library.samples.values()
    ]
    own = _two_lines("Open your own…", "A zip of CSV tables, or a workbook")
    own_file = dcc.Upload(html.Button(own, className="dropdown-item"), id=NETWORK_FILE)
    open_scenario = html.Button([icon("open"), "Open scenario"], className="btn btn-sm btn-bar")
    return html.Header(
        [
            html.H1([html.Img(src="assets/logo.svg", alt=""), "Turnback"]),
            _menu("Network", NETWORKS, [*samples, dbc.DropdownMenuItem(divider=True), own_file]),
            _menu("Scenario", SCENARIOS, []),
            html.Div(className="spacer"),
            dcc.Upload(open_scenario, id=SCENARIO_FILE),
            button([icon("save"), "Download scenario"], SAVE_SCENARIO, "btn-bar"),
            button([icon("save"), "Download plan"], SAVE_PLAN, "btn-bar", disabled=True),
            dcc.Download(id=DOWNLOAD),
        ],
        className="top-bar",
    )


def contents(result: Result | None) -> tuple[bool]:
    return (result is None,)


def register(app: Dash, workspace: Workspace) -> None:
    _register_menus(app, workspace)
    _register_uploads(app, workspace)
    _register_downloads(app, workspace)


def _register_menus(app: Dash, workspace: Workspace) -> None:
    library = workspace.library

    @app.callback(
        Output(NETWORKS, "label"),
        Output(SCENARIOS, "label"),
        Output(SCENARIOS, "children"),
        Input(state.CASE, "data"),
    )
    def show_case(case: Case) -> tuple[str, str, list[Any]]:
        network, sample = library.network(case["network"]), library.samples.get(case["network"])
        return sample.title if sample else network.name, case["name"], _examples(network, sample)

    @app.callback(Input({"sample": ALL}, "n_clicks"), *CURRENT, prevent_initial_call=True)
    def open_sample(_: list[int], case: Case, jobs: Jobs) -> None:
        if state.was_clicked():
            sample = library.samples[ctx.triggered_id["sample"]]
            _open_example(workspace, jobs, sample.name, next(iter(sample.scenarios), NEW))

    @app.callback(Input({"example": ALL}, "n_clicks"), *CURRENT, prevent_initial_call=True)
    def open_example(_: list[int], case: Case, jobs: Jobs) -> None:
        if state.was_clicked():
            _open_example(workspace, jobs, case["network"], ctx.triggered_id["example"])


def _register_uploads(app: Dash, workspace: Workspace) -> None:
    @app.callback(*_upload(NETWORK_FILE), *CURRENT, *INPUTS, prevent_initial_call=True)
    def open_network(
        contents: str | None, name: str, case: Case, jobs: Jobs, entries: Entries, rest: Settings
    ) -> None:
        if contents:
            key = workspace.library.open(_take(NETWORK_FILE, contents), name)
            # A corrected network keeps the scenario that the user has built for it.
            kept = state.scenario_if_valid(workspace.library.network(key), entries, rest)
            _open(workspace, jobs, key, case["name"] if kept else UNNAMED, kept or Scenario())

    @app.callback(*_upload(SCENARIO_FILE), *CURRENT, prevent_initial_call=True)
    def open_scenario(contents: str | None, name: str, case: Case, jobs: Jobs) -> None:
        if contents:
            scenario = parse_scenario(_take(SCENARIO_FILE, contents), name)
            try:
                validate_scenario(workspace.library.network(case["network"]), scenario)
            except InputError as error:
                raise InputError(f"{name}: {problem}" for problem in error.problems) from None
            _open(workspace, jobs, case["network"], PurePath(name).stem, scenario)


def _register_downloads(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output(DOWNLOAD, "data"),
        Input(SAVE_SCENARIO, "n_clicks"),
        Input(SAVE_PLAN, "n_clicks"),
        State(state.CASE, "data"),
        State(state.SHOWN, "data"),
        *INPUTS,
        prevent_initial_call=True,
    )
    def download(
        _: int, __: int, case: Case, shown: str | None, entries: Entries, settings: Settings
    ) -> dict[str, str]:
        if ctx.triggered_id == SAVE_SCENARIO:
            network = workspace.library.network(case["network"])
            scenario = state.read_scenario(network, entries, settings).to_dict()
            text = json.dumps(scenario, indent=2, ensure_ascii=False) + "\n"
            return {"content": text, "filename": f"{case['name']}.json"}
        if (result := workspace.result(shown)) is None:
            raise InputError("The server no longer has this plan. Solve again to download it.")
        current = result.answers(state.scenario_if_valid(result.network, entries, settings))
        name = f"{case['name']}.{'plan' if current else 'out-of-date.plan'}.json"
        return {"content": plan_to_json(result.plan), "filename": name}


def _open_example(workspace: Workspace, jobs: Jobs, key: str, example: str) -> None:
    if example == NEW:
        _open(workspace, jobs, key, UNNAMED, Scenario())
    else:
        path = workspace.library.samples[key].scenarios[example]
        _open(workspace, jobs, key, example, read_scenario(path))


def _open(workspace: Workspace, jobs: Jobs, key: str, name: str, scenario: Scenario) -> None:
    network, opening = workspace.library.network(key), workspace.opening
    job = OPENING_JOB if network is opening.network and scenario == opening.scenario else None
    workspace.stop(jobs["current"])
    state.put(state.SHOWN, None)
    for store, data in state.opened(key, network, name, scenario, job).items():
        state.put(store, data)
    message.clear()


def _upload(id_: str) -> tuple[Input, State]:
    return Input(id_, "contents"), State(id_, "filename")


def _take(id_: str, contents: str) -> bytes:
    """An uploaded file. The control is emptied, so that the same file can be chosen again."""
    set_props(id_, {"contents": None})
    return base64.b64decode(contents.partition(",")[2])


def _examples(network: Network, sample: Sample | None) -> list[Any]:
    items = [
        _item({"example": name}, name, _gist(network, read_scenario(path)))
        for name, path in (sample.scenarios.items() if sample else ())
    ]
    divider = [dbc.DropdownMenuItem(divider=True)] if items else []
    return [_item({"example": NEW}, UNNAMED, "The planned timetable, to draw on"), *divider, *items]


def _gist(network: Network, scenario: Scenario) -> str:
    if scenario.description:
        return scenario.description
    if len(scenario.disruptions) == 1:
        return ", ".join(describe(network, scenario.disruptions[0]))
    return f"{counted(len(scenario.disruptions), 'disruption')}, {scenario.strategy} strategy"


def _menu(title: str, id_: str, items: list[Any]) -> html.Div:
    menu = dbc.DropdownMenu(items, id=id_, size="sm", color="link", toggleClassName="btn-bar")
    return html.Div([html.Span(title), menu], className="bar-menu")


def _item(id_: dict[str, str], title: str, detail: str) -> dbc.DropdownMenuItem:
    return dbc.DropdownMenuItem(_two_lines(title, detail), id=id_, n_clicks=0)


def _two_lines(title: str, detail: str) -> list[Any]:
    return [html.Strong(title), html.Small(detail)]
