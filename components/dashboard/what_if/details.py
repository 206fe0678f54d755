"""The tabs below the chart. Turns, changed trains and the network's notes are filled in here."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Output, dcc, html

from components.dashboard import grids
from components.dashboard.controls import icon
from components.dashboard.grids import MINUTES, TIME
from components.dashboard.state.commands import bound
from components.dashboard.state.document import CaseData
from components.dashboard.state.parts import CASE, NETWORK, VIEW, Part
from components.dashboard.tabs import Pane, tab_id, tabs
from components.dashboard.what_if import (
    conflicts,
    flexibility,
    guesses,
    key_figures,
    seats,
    selection,
    sweeps,
)
from components.services.workspace import Result, Workspace
from components.text.rows import added_rows, change_rows, turn_rows
from components.text.words import counted
from solver.io import Sample
from solver.model.network import Network

TURNS, CHANGES, ADDED, ABOUT = "turns", "changes", "added", "about"
TABS, CHOSEN, SWEEP = "detail-tabs", Part(*VIEW / "tab"), Part("jobs", "sweep")
OUTPUTS = (
    Output(TURNS, "rowData"),
    Output(CHANGES, "rowData"),
    Output(tab_id(TABS, TURNS), "children"),
    Output(tab_id(TABS, CHANGES), "children"),
    Output(ADDED, "rowData"),
    Output(tab_id(TABS, ADDED), "children"),
    Output(tab_id(TABS, ADDED), "hidden"),
)
NUMBER = {"cellClass": "train", "minWidth": 100}  # eight digits and the letter of a part
STATION = {"flex": 2, "minWidth": 130}
TURN_COLUMNS = [
    {"field": "station", "headerName": "Turns at", "tooltipField": "station", **STATION},
    {"field": "arriving", "headerName": "Train", **NUMBER},
    {"field": "from", "headerName": "From", "tooltipField": "from", **STATION},
    {"field": "arrival", "headerName": "Arrives", **TIME},
    {"field": "departing", "headerName": "Becomes", **NUMBER},
    {"field": "to", "headerName": "To", "tooltipField": "to", **STATION},
    {"field": "departure", "headerName": "Departs", **TIME},
    {"field": "minutes", "headerName": "Minutes", "minWidth": 76, **MINUTES},
    {"field": "track", "headerName": "Track", "minWidth": 66},
    {"field": "line", "headerName": "Line", "tooltipField": "line", "minWidth": 90},
    {"field": "kind", "headerName": "Kind", "minWidth": 104},
]
CHANGE_COLUMNS = [
    {"field": "train", "headerName": "Train", **NUMBER, "flex": 0.8},
    {"field": "route", "headerName": "Route", "flex": 2},
    {"field": "leaves", "headerName": "Due out", "flex": 1.1, **TIME},
    {"field": "delay", "headerName": "Min late", "flex": 1, **MINUTES},
    {"field": "runs", "headerName": "Runs cut", "flex": 1.05, "type": "rightAligned"},
    {"field": "cancelled", "headerName": "Cancelled", "flex": 2.8, "tooltipField": "cancelled"},
    {"field": "other", "headerName": "Other changes", "flex": 2.6, "tooltipField": "other"},
]
ADDED_COLUMNS = [
    {"field": "number", "headerName": "Number", **NUMBER, "flex": 0.9},
    {"field": "kind", "headerName": "Kind", "flex": 0.9},
    {"field": "route", "headerName": "Route", "tooltipField": "route", "flex": 2},
    {"field": "departure", "headerName": "Departs", **TIME},
    {"field": "arrival", "headerName": "Arrives", **TIME},
    {"field": "reason", "headerName": "What it does", "tooltipField": "reason", "flex": 5},
]


def layout() -> html.Section:
    panes = [
        Pane(seats.TAB, "Seats", seats.layout(), hidden=True),
        Pane(TURNS, "Turns", grids.grid(TURNS, TURN_COLUMNS, "No turns to list")),
        Pane(CHANGES, "Changed trains", grids.grid(CHANGES, CHANGE_COLUMNS, "No changes to list")),
        Pane(ADDED, "Added", grids.grid(ADDED, ADDED_COLUMNS, "Nothing is added"), hidden=True),
        Pane(guesses.TAB, "Guesses", guesses.layout(), hidden=True),
        Pane(conflicts.GRID, "Conflicts", conflicts.layout(), hidden=True),
        Pane(flexibility.TAB, "Flexibility", flexibility.layout(), hidden=True),
        Pane(sweeps.TAB, "Sweeps", sweeps.layout(), hidden=True),
        Pane(
            key_figures.SOLVERS,
            "Solver's figures",
            html.Div(id=key_figures.SOLVERS, tabIndex=0, className="dated"),
        ),
        Pane(ABOUT, "About this network", html.Div(id=ABOUT, tabIndex=0)),
    ]
    label = [icon("chevron"), "Taller"]
    taller = dbc.Checkbox(id=bound(("taller-lists",), False), label=label, class_name="taller")
    content = [*tabs(TABS, "Lists", CHOSEN.path, *panes), taller]
    return html.Section(content, className="details card-like")


def offered_tabs(case: CaseData, has_sweep: bool) -> dict[str, bool]:
    """Which of the tabs for special cases have something to show."""
    is_flexible = "flexibility" in case["settings"]
    return {
        seats.TAB: any(entry["kind"] == "breakdown" for entry in case["disruptions"]),
        flexibility.TAB: is_flexible,
        sweeps.TAB: has_sweep,
    }


def contents(result: Result | None) -> tuple[Any, ...]:
    if result is None:
        return [], [], "Turns", "Changed trains", [], "Added", True
    turns = turn_rows(result.network, result.plan)
    changes = change_rows(result.network, result.plan)
    added = added_rows(result.network, result.plan)
    titles = f"Turns ({len(turns)})", f"Changed trains ({len(changes)})"
    return (
        turns,
        changes,
        *titles,
        added,
        f"Added ({len(added)})",
        not added,
    )


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(Output(ABOUT, "children"), NETWORK.input)
    def show_about(key: str) -> list[Any]:
        library = workspace.library
        return _about(library.network(key), library.title(key), library.samples.get(key))

    special = (seats.TAB, flexibility.TAB, sweeps.TAB)

    @app.callback(
        [Output(tab_id(TABS, key), "hidden") for key in special],
        *(part.input for part in (CASE, SWEEP)),
    )
    def offer_tabs(case: CaseData, sweep: Any) -> list[bool]:
        offered = offered_tabs(case, bool(sweep))
        return [not offered[key] for key in special]

    for id_ in (TURNS, CHANGES, ADDED):
        selection.look_on_click(app, id_)
    conflicts.register(app)
    guesses.register(app, workspace)
    flexibility.register(app, workspace)
    sweeps.register(app, workspace)
    seats.register(app, workspace)


def _about(network: Network, title: str, sample: Sample | None) -> list[Any]:
    warnings = html.Ul([html.Li(warning) for warning in network.warnings])
    assumed = [html.H2("Assumed or ignored in reading it"), warnings] if network.warnings else []
    if sample and (readme := sample.path / "README.md").is_file():
        return [dcc.Markdown(readme.read_text(encoding="utf-8"), link_target="_blank"), *assumed]
    parts = {"station": network.stations, "section": network.sections, "train": network.trains}
    size = ", ".join(counted(len(items), noun) for noun, items in parts.items())
    return [html.H1(title), html.P(f"From your file: {size}."), *assumed]
