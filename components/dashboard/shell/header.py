"""Which page, which network, which scenario, and files in and out."""

import io
from pathlib import PurePath
from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html

from components.dashboard import old_state as state
from components.dashboard.controls import icon, menu_command, menu_item, take_upload, two_lines
from components.dashboard.old_state import Entries, Jobs, RunningImport, Settings, TabCase
from components.dashboard.shell import downloads, help_menu, message, open_case, saved_cases
from components.dashboard.state.commands import command
from components.dashboard.state.tab import Tab
from components.services.library import Library
from components.services.workspace import Result, Workspace
from components.text.words import counted, describe
from solver.io import Sample, parse_scenario, read_scenario
from solver.io.gtfs import is_gtfs
from solver.model.errors import problems_in
from solver.model.network import Network
from solver.model.scenario import Scenario
from solver.model.scenario.closures import validate_scenario

NAVIGATION, NETWORKS, SAVED, SCENARIOS = "navigation", "network-menu", "saved-menu", "scenario-menu"
NETWORK_FILE, SCENARIO_FILE = "network-file", "scenario-file"
NEW, UNNAMED = "", "New scenario"
OUTPUTS = (Output(downloads.SAVE_PLAN, "disabled"),)
CURRENT = (State(state.CASE, "data"), State(state.JOBS, "data"))
INPUTS = (State(state.DISRUPTIONS, "data"), State(state.SETTINGS, "data"))


def case_layout(workspace: Workspace, tools: html.Div) -> html.Div:
    """For the head of the sidebar."""
    samples = [
        menu_command(sample.title, sample.summary, open_example.on_click(network=sample.name))
        for sample in workspace.library.samples.values()
    ]
    own = two_lines("Open your own…", "A GTFS feed, a zip of CSV tables, or a workbook")
    own_file = dcc.Upload(html.Button(own, className="dropdown-item"), id=NETWORK_FILE)
    networks = [*samples, html.Div(id=SAVED), dbc.DropdownMenuItem(divider=True), own_file]
    scenario = html.Div([_menu("Scenario", SCENARIOS, []), *saved_cases.layout()])
    return html.Div(
        [html.Div([_menu("Network", NETWORKS, networks), tools]), scenario], className="case-head"
    )


def layout() -> html.Header:
    open_scenario = html.Button([icon("open"), "Open scenario"], className="btn btn-sm btn-bar")
    brand = [
        html.H1([html.Img(src="assets/logo.svg", alt=""), "Turnback"]),
        html.Nav(id=NAVIGATION),
    ]
    what_if_tools = [
        html.Div(className="spacer"),
        dcc.Upload(open_scenario, id=SCENARIO_FILE),
        *downloads.layout(),
    ]
    return html.Header(
        [
            help_menu.skip_link(),
            html.Div(brand, className="brand"),
            html.Div(what_if_tools, className="bar-tools"),
            help_menu.layout(),
        ],
        className="top-bar",
    )


def contents(result: Result | None) -> tuple[bool]:
    return (result is None,)


def register(app: Dash, workspace: Workspace) -> None:
    _register_labels(app, workspace)
    _register_menus(app, workspace)
    _register_uploads(app, workspace)
    downloads.register(app, workspace)
    help_menu.register(app)
    saved_cases.register(app, workspace)


def open_network(
    workspace: Workspace, key: str, case: TabCase, jobs: Jobs, entries: Entries, settings: Settings
) -> None:
    """A corrected network keeps the scenario that the user has built for it."""
    kept = state.scenario_if_valid(workspace.library.network(key), entries, settings)
    open_case.show(workspace, jobs, key, case["name"] if kept else UNNAMED, kept or Scenario())


def _register_labels(app: Dash, workspace: Workspace) -> None:
    """They follow the page too, because networks are saved and renamed on another."""
    library = workspace.library
    changes = Input(state.CASE, "data"), Input(state.ADDRESS, "hash")

    @app.callback(Output(NAVIGATION, "children"), Output(SAVED, "children"), *changes)
    def show_choices(_: TabCase, page: str | None) -> tuple[list[Any], list[Any]]:
        return _links(page if page in state.PAGES else state.WHAT_IF), _saved(library)

    @app.callback(
        Output(NETWORKS, "label"),
        Output(SCENARIOS, "label"),
        Output(SCENARIOS, "children"),
        *changes,
        Input(saved_cases.DIALOG, "is_open"),
    )
    def show_case(case: TabCase, *_: Any) -> tuple[str, str, list[Any]]:
        key = case["network"]
        if not library.has(key):  # the panels are saying so
            return "Choose one", case["name"], []
        examples = _examples(key, library.network(key), library.samples.get(key))
        return (
            library.title(key),
            case["name"],
            [*examples, *saved_cases.menu_items(workspace, key)],
        )


def _register_menus(app: Dash, workspace: Workspace) -> None:
    @app.callback(Input({"saved": ALL}, "n_clicks"), *CURRENT, *INPUTS, prevent_initial_call=True)
    def open_saved(_: list[int], *context: Any) -> None:
        if state.was_clicked():
            open_network(workspace, ctx.triggered_id["saved"], *context)


def _register_uploads(app: Dash, workspace: Workspace) -> None:
    @app.callback(*_upload(NETWORK_FILE), *CURRENT, *INPUTS, prevent_initial_call=True)
    def open_file(contents: str | None, name: str, *context: Any) -> None:
        if not contents:
            return
        if is_gtfs(data := take_upload(NETWORK_FILE, contents)):  # it has a report to be read first
            started = workspace.imports.receive([(name, io.BytesIO(data))])
            state.put(state.IMPORT, RunningImport(id=started, replaces=None))
            state.go_to(state.NETWORKS)
            message.clear()
        else:
            open_network(workspace, workspace.library.open(data, name), *context)

    @app.callback(*_upload(SCENARIO_FILE), *CURRENT, prevent_initial_call=True)
    def open_scenario(contents: str | None, name: str, case: TabCase, jobs: Jobs) -> None:
        if contents:
            scenario = parse_scenario(take_upload(SCENARIO_FILE, contents), name)
            with problems_in(name):
                validate_scenario(workspace.library.network(case["network"]), scenario)
            open_case.show(workspace, jobs, case["network"], PurePath(name).stem, scenario)


@command
def open_example(tab: Tab, network: str, example: str | None = None) -> None:
    """Without an example, the network's first."""
    paths = sample.scenarios if (sample := tab.workspace.library.samples.get(network)) else {}
    name = next(iter(paths), NEW) if example is None else example
    tab.open(network, name or UNNAMED, read_scenario(paths[name]) if name else Scenario())


def _upload(id_: str) -> tuple[Input, State]:
    return Input(id_, "contents"), State(id_, "filename")


def _links(shown: str | None) -> list[html.A]:
    current: Any = {"aria-current": "page"}
    return [
        html.A(title, href=page, **(current if page == shown else {}))
        for page, title in state.PAGES.items()
    ]


def _saved(library: Library) -> list[Any]:
    items = [
        menu_item({"saved": each.key}, each.name, f"Saved, {counted(each.trains, 'train')}")
        for each in library.store.latest()
    ]
    return [dbc.DropdownMenuItem(divider=True), *items] if items else []


def _examples(key: str, network: Network, sample: Sample | None) -> list[Any]:
    items = [
        menu_command(
            name,
            _gist(network, read_scenario(path)),
            open_example.on_click(network=key, example=name),
        )
        for name, path in (sample.scenarios.items() if sample else ())
    ]
    divider = [dbc.DropdownMenuItem(divider=True)] if items else []
    new = menu_command(
        UNNAMED,
        "The planned timetable, to draw on",
        open_example.on_click(network=key, example=NEW),
    )
    return [new, *divider, *items]


def _gist(network: Network, scenario: Scenario) -> str:
    if scenario.description:
        return scenario.description
    if len(scenario.disruptions) == 1:
        return ", ".join(describe(network, scenario.disruptions[0]))
    return f"{counted(len(scenario.disruptions), 'disruption')}, {scenario.strategy} strategy"


def _menu(title: str, id_: str, items: list[Any]) -> html.Div:
    menu = dbc.DropdownMenu(items, id=id_, size="sm", color="link", toggleClassName="btn-plain")
    return html.Div([html.Span(title), menu], className="case-menu")
