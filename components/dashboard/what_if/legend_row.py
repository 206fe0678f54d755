"""The legend under the chart, whose lines are also the filter for the charts and the lists."""

import json
from functools import lru_cache
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html

from components.dashboard import old_state as state
from components.dashboard.controls import button, picker, term
from components.dashboard.old_state import TabCase
from components.figures.legend import MOST_LINES, Legend
from components.services.workspace import Workspace
from solver.model.network import Network

LEGEND = "legend"
FILTER, CLEAR, SHOWN_TRAINS = "line-filter", "all-lines", "filtered-trains"
TERMS = {
    "short-turn": "Short turn",
    "terminal-turn": "Changed turn",
    "cancelled": "Cancelled run",
    "planned": "Planned path",
    "planned-hold": "Planned path",
    "wrong-way": "Wrong way",
    "extra-stop": "Extra stop",
    "skipped-stop": "Skipped stop",
    "blocked": "Blockage",
    "partly-blocked": "Partial blockage",
    "speed-limit": "Speed limit",
    "held": "Held",
    "band": "Flexible path",
    "blocking": "Blocking time",
    "overlap": "Conflict",
    "switch": "Switch",
}
"""The glossary's entry for a trace's role."""


def layout() -> html.Div:
    lines = picker(FILTER, "All lines", multi=True, value=[], closeOnSelect=False)
    choice = [html.Label([html.Span("Line filter", className="visually-hidden"), lines])]
    notice = html.Div(
        [html.Span(id="filter-notice", role="status"), button("Show all lines", CLEAR, "btn-text")],
        className="filter-notice",
    )
    parts = [*choice, html.Div(id=LEGEND), notice, dcc.Store(id=SHOWN_TRAINS)]
    return html.Div(parts, className="legend-row")


def contents(legend: Legend, title: str, chosen: frozenset[str]) -> list[Any]:
    """`title` says what the colours stand for."""
    entries = list(zip(legend["lines"], legend["members"], strict=True))
    lines: list[Any] = [
        _line(name, colour, members, chosen) if title == "Lines" else _plain(name, colour)
        for (name, colour), members in entries[:MOST_LINES]
    ]
    if more := len(entries) - len(lines):
        lines.append(html.Span(f"and {more} more"))
    if lines and title != "Lines":
        lines.insert(0, html.B(title))
    return [html.Div(lines), html.Div([_key(*key) for key in legend["keys"]])]


def register(app: Dash, workspace: Workspace) -> None:
    app.clientside_callback(
        ClientsideFunction("lines", "follow"),
        Output(FILTER, "value"),
        Input(state.FRAME, "data"),
        Input(FILTER, "value"),
        Input(FILTER, "options"),
        Input(CLEAR, "n_clicks"),
        State(state.FRAME, "id"),
    )
    app.clientside_callback(
        ClientsideFunction("lines", "filterLists"),
        Input(SHOWN_TRAINS, "data"),
        Input(state.FRAME, "data"),
        prevent_initial_call=True,
    )

    @app.callback(Output(FILTER, "options"), Input(state.CASE, "data"))
    def offer(case: TabCase) -> list[Any]:
        return _options(workspace.library.network(case["network"]))

    @app.callback(
        Output(SHOWN_TRAINS, "data"),
        Input(FILTER, "value"),
        State(state.CASE, "data"),
        prevent_initial_call=True,
    )
    def list_trains(lines: list[str] | None, case: TabCase) -> list[str] | None:
        trains = workspace.library.network(case["network"]).trains.values()
        return [train.id for train in trains if train.line in lines] if lines else None


@lru_cache(maxsize=8)
def _options(network: Network) -> list[Any]:
    """Shorter names first, which puts numbers in order. A search also finds a category."""
    categories = {train.line: train.category for train in network.trains.values()}
    return [
        {"label": line, "value": line, "search": f"{line} {categories[line]}"}
        for line in sorted(categories, key=lambda line: (len(line) if line.isdigit() else 99, line))
    ]


def _line(name: str, colour: str, members: list[str], chosen: frozenset[str]) -> html.Button:
    is_chosen = not chosen.isdisjoint(members)
    attributes: dict[str, Any] = {"aria-pressed": str(is_chosen).lower()}
    attributes["data-lines"] = json.dumps(members)
    hint = "Take out of the filter" if is_chosen else "Show too" if chosen else "Show only these"
    return html.Button([_swatch(colour), name], title=hint, **attributes)


def _plain(name: str, colour: str) -> html.Span:
    return html.Span([_swatch(colour), name])


def _swatch(colour: str) -> html.I:
    return html.I(className="key", style={"color": colour})


def _key(role: str, text: str) -> html.Span:
    name = TERMS.get(role.removeprefix("map-"))
    return html.Span([html.I(className=f"key {role}"), term(name, text) if name else text])
