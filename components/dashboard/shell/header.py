"""Which page, which network and which scenario."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html

from components.dashboard.controls import menu_command, two_lines
from components.dashboard.shell import help_menu, saving_dialog
from components.dashboard.shell.navigation import TITLES
from components.dashboard.shell.opening import (
    NEW,
    UNNAMED,
    open_example,
    open_network,
    open_network_file,
    open_saved,
)
from components.dashboard.shell.saving import open_saving
from components.dashboard.state.parts import ADDRESS, NETWORK, STORED, TITLE, WHAT_IF
from components.services.library import Library
from components.services.workspace import Workspace
from components.text.words import counted, describe
from solver.io import read_scenario
from solver.model.network import Network
from solver.model.scenario import Scenario

NAVIGATION, NETWORKS, SAVED, SCENARIOS = "navigation", "network-menu", "saved-menu", "scenario-menu"
NETWORK_FILE = "network-file"
IN_MENU = 8
DIVIDER = dbc.DropdownMenuItem(divider=True)


def case_layout(workspace: Workspace, tools: html.Div) -> html.Div:
    """For the head of the sidebar."""
    networks: list[Any] = [html.Div(id=SAVED)]
    for title, samples in workspace.library.sample_groups.items():
        networks.append(dbc.DropdownMenuItem(title, header=True))
        networks += [
            menu_command(sample.title, sample.summary, open_example.on_click(network=sample.name))
            for sample in samples
        ]
    own = two_lines("Open your own…", "A GTFS feed, railML, a zip of CSV tables, or a workbook")
    networks += [DIVIDER, dcc.Upload(html.Button(own, className="dropdown-item"), id=NETWORK_FILE)]
    scenario = html.Div([_menu("Scenario", SCENARIOS, []), *saving_dialog.layout()])
    return html.Div(
        [html.Div([_menu("Network", NETWORKS, networks), tools]), scenario], className="case-head"
    )


def layout(*tools: Any) -> html.Header:
    brand = [
        html.H1([html.Img(src="assets/logo.svg", alt=""), "Turnback"]),
        html.Nav(id=NAVIGATION),
    ]
    parts = [help_menu.skip_link(), html.Div(brand, className="brand"), *tools, help_menu.layout()]
    return html.Header([*parts, dcc.Download(id="download")], className="top-bar")


def register(app: Dash, workspace: Workspace) -> None:
    library = workspace.library
    help_menu.register(app)
    saving_dialog.register(app, workspace)
    open_network_file.on_change(
        app, Input(NETWORK_FILE, "contents"), State(NETWORK_FILE, "filename")
    )
    app.clientside_callback(ClientsideFunction("shell", "followLink"), TITLE.input)

    @app.callback(Output(NAVIGATION, "children"), Input(ADDRESS, "hash"))
    def show_pages(page: str | None) -> list[html.A]:
        shown = page if page in TITLES else WHAT_IF
        current: Any = {"aria-current": "page"}
        return [
            html.A(title, href=at, **(current if at == shown else {}))
            for at, title in TITLES.items()
        ]

    @app.callback(
        Output(NETWORKS, "label"),
        Output(SAVED, "children"),
        Output(SCENARIOS, "label"),
        Output(SCENARIOS, "children"),
        NETWORK.input,
        TITLE.input,
        STORED.input,
    )
    def show_case(key: str, title: dict[str, Any], _: str | None) -> tuple[Any, ...]:
        if not library.has(key):  # the panels are saying so
            return "Choose one", _saved_networks(library), title["name"], []
        items = scenario_items(workspace, key)
        return library.title(key), _saved_networks(library), title["name"], items


def scenario_items(workspace: Workspace, key: str) -> list[Any]:
    """The sample's examples, the latest saved on any version, and the way to all others."""
    library = workspace.library
    paths = sample.scenarios if (sample := library.samples.get(key)) else {}
    gists = {name: _gist(library.network(key), read_scenario(at)) for name, at in paths.items()}
    new, *examples = (
        menu_command(name or UNNAMED, gist, open_example.on_click(network=key, example=name))
        for name, gist in ({NEW: "The planned timetable, to draw on"} | gists).items()
    )
    saved = [
        menu_command(at.name, saving_dialog.gist(library, at, key), open_saved.on_click(key=at.key))
        for at in workspace.cases.of_any_version(key)[:IN_MENU]
    ]
    more = menu_command("Open another…", "A saved scenario, or a file", open_saving.on_click())
    return [new, *_group("Saved", saved), *_group("Examples", examples), DIVIDER, more]


def _saved_networks(library: Library) -> list[Any]:
    items = [
        menu_command(at.name, counted(at.trains, "train"), open_network.on_click(key=at.key))
        for at in library.store.latest()
    ]
    return _group("Saved", items)


def _group(title: str, items: list[Any]) -> list[Any]:
    return [dbc.DropdownMenuItem(title, header=True), *items] if items else []


def _gist(network: Network, scenario: Scenario) -> str:
    if scenario.description:
        return scenario.description
    if len(scenario.disruptions) == 1:
        return ", ".join(describe(network, scenario.disruptions[0]))
    return f"{counted(len(scenario.disruptions), 'disruption')}, {scenario.strategy} strategy"


def _menu(title: str, id_: str, items: list[Any]) -> html.Div:
    menu = dbc.DropdownMenu(items, id=id_, size="sm", color="link", toggleClassName="btn-plain")
    return html.Div([html.Span(title), menu], className="case-menu")
