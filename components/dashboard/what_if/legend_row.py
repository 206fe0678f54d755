"""The legend under the chart, whose lines are also the filter for the charts and the lists."""

from functools import lru_cache
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, dcc, html

from components.dashboard.controls import button, picker, term
from components.dashboard.grids import SELECTED
from components.dashboard.state.commands import bound_picker, command, set_value
from components.dashboard.state.parts import FRAME, NETWORK, Part
from components.dashboard.state.tab import Tab
from components.figures.legend import Legend
from components.figures.templates import on_page
from components.services.workspace import Workspace
from solver.model.network import Network

LEGEND, NOTICE, SHOWN_TRAINS = "legend", "filter-notice", "filtered-trains"
LINES = Part(*FRAME / "lines")
FILTER = bound_picker(LINES.path, [])
MOST_NAMED = 3
TERMS = {
    "short-turn": "Short turn",
    "terminal-turn": "Changed turn",
    "cancelled": "Cancelled run",
    "planned": "Planned path",
    "planned-hold": "Planned path",
    "added": "Added train",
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


@command
def toggle_lines(tab: Tab, lines: list[str]) -> None:
    chosen = tab.get(LINES, [])
    others = [line for line in chosen if line not in lines]
    tab.set(LINES, others if len(others) < len(chosen) else [*chosen, *lines])


def layout() -> html.Div:
    lines = picker(FILTER, "All lines", multi=True, closeOnSelect=False)
    name = html.Span("Line filter", className="visually-hidden")
    clear = button(
        "Show all lines", css="btn-text", **set_value.on_click(path=LINES.path, value=[])
    )
    notice = html.Div([html.Span(id=NOTICE, role="status"), clear], className="filter-notice")
    parts = [
        html.Label([name, lines], "line-filter"),
        html.Div(id=LEGEND),
        notice,
        dcc.Store(id=SHOWN_TRAINS),
    ]
    return html.Div(parts, className="legend-row")


def contents(legend: Legend, title: str, chosen: frozenset[str]) -> list[Any]:
    """`title` says what the colours stand for."""
    entries = zip(legend["lines"], legend["members"], strict=True)
    lines: list[Any] = [
        _line(name, colour, members, chosen) if title == "Lines" else _plain(name, colour)
        for (name, colour), members in entries
    ]
    if lines and title != "Lines":
        lines.insert(0, html.B(title))
    return [html.Div(lines), html.Div([_key(*key) for key in legend["keys"]])]


def register(app: Dash, workspace: Workspace) -> None:
    app.clientside_callback(
        ClientsideFunction("grids", "filterLists"), Input(SHOWN_TRAINS, "data"), SELECTED.input
    )

    @app.callback(Output(FILTER, "options"), NETWORK.input)
    def offer(key: str) -> list[Any]:
        return _options(workspace.library.network(key))

    @app.callback(
        Output(SHOWN_TRAINS, "data"), Output(NOTICE, "children"), LINES.input, NETWORK.state
    )
    def list_trains(lines: list[str] | None, key: str) -> tuple[list[str] | None, str]:
        if not lines:
            return None, ""
        network = workspace.library.network(key)
        names = f"line{'s' * (len(lines) > 1)} {', '.join(lines)}"
        if len(lines) > MOST_NAMED:
            names = f"{len(lines)} of {len(_options(network))} lines"
        trains = [train.id for train in network.trains.values() if train.line in lines]
        return trains, f"Charts and lists show only {names}. The key figures count all."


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
    attributes |= toggle_lines.on_every_click(lines=members)
    hint = "Take out of the filter" if is_chosen else "Show too" if chosen else "Show only these"
    return html.Button([_swatch(colour), name], title=hint, **attributes)


def _plain(name: str, colour: str) -> html.Span:
    return html.Span([_swatch(colour), name])


def _swatch(colour: str) -> html.I:
    return html.I(className="key", style={"color": on_page(colour)})


def _key(role: str, text: str) -> html.Span:
    name = TERMS.get(role.removeprefix("map-"))
    return html.Span([html.I(className=f"key {role}"), term(name, text) if name else text])
