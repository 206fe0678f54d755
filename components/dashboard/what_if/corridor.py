"""Chooses the stations that run down the diagram."""

import contextlib
import unicodedata
from collections.abc import Iterator
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, html

from components.dashboard.controls import (
    icon_button,
    menu_command,
    picker,
    station_options,
    text_box,
)
from components.dashboard.state.commands import bound_picker, command
from components.dashboard.state.parts import FRAME, NETWORK, Part
from components.dashboard.state.tab import Tab
from components.figures import corridors
from components.figures import frame as framing
from components.services.workspace import Workspace
from components.text.words import span
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.network import station_name

PRESETS, FIND = "corridor-presets", "corridor-find"
SEARCH, LIST = "corridor-search", "corridor-list"
CORRIDOR = Part(*FRAME / "corridor")
SHORTEST, NO_VIA = "Shortest way", "*"
MOST_LINES = 3


@command
def show_corridor(tab: Tab, corridor: list[str]) -> None:
    """An entry that is left over from another network is ignored."""
    if framing.lies_on(tab.case.network, corridor):
        tab.point_at(framing.new_frame(corridor, tab.window))
        tab.warn("")


@command
def flip_corridor(tab: Tab) -> None:
    tab.point_at(framing.upside_down(tab.case.network, tab.frame_in_sight))


@command
def choose_origin(tab: Tab, value: str | None) -> None:
    _show_between(tab, value, tab.frame["corridor"][-1])


@command
def choose_destination(tab: Tab, value: str | None) -> None:
    _show_between(tab, tab.frame["corridor"][0], value)


@command
def choose_via(tab: Tab, value: str | None) -> None:
    network, (origin, *_, destination) = tab.case.network, tab.frame["corridor"]
    via = value if value in network.stations else None
    show_corridor(tab, corridors.through(network, origin, destination, via))


def _show_between(tab: Tab, origin: str | None, destination: str | None) -> None:
    """A detour is kept where it still leads to the new end."""
    network = tab.case.network
    if not (origin and destination and {origin, destination} <= network.stations.keys()):
        return
    corridor = corridors.through(network, origin, destination)
    with contextlib.suppress(InputError):
        via = corridors.via_of(network, tuple(tab.frame["corridor"]))
        corridor = corridors.through(network, origin, destination, via)
    show_corridor(tab, corridor)


ORIGIN = bound_picker(CORRIDOR / "0", sends=choose_origin)
DESTINATION = bound_picker(CORRIDOR / "-1", sends=choose_destination)
VIA = bound_picker(FRAME / "via", sends=choose_via)
"""It holds no value. The station follows from the corridor, and is its placeholder."""


def layout() -> html.Div:
    search = text_box(SEARCH, placeholder="Find a station or a line", debounce=200)
    menu = [html.Div(search, FIND), html.Div(id=LIST)]
    return html.Div(
        [
            dbc.DropdownMenu(
                menu,
                PRESETS,
                label="Corridor",
                size="sm",
                color="link",
                toggleClassName="btn-plain",
            ),
            html.Label([html.Span("from"), picker(ORIGIN, "Station")], "corridor-from"),
            html.Label([html.Span("to"), picker(DESTINATION, "Station")], "corridor-to"),
            html.Label([html.Span("via"), picker(VIA, SHORTEST)], "corridor-via"),
            icon_button("flip", "Turn the corridor upside down", **flip_corridor.on_click()),
        ],
        className="corridor",
    )


def register(app: Dash, workspace: Workspace) -> None:
    library = workspace.library

    @app.callback(
        Output(LIST, "children"), Output(FIND, "hidden"), NETWORK.input, Input(SEARCH, "value")
    )
    def offer_presets(key: str, typed: str | None) -> tuple[list[Any], bool]:
        network = library.network(key)
        all_fit = len(corridors.presets(network)) <= corridors.MOST_PRESETS
        return _presets(network, "" if all_fit else typed or ""), all_fit

    @app.callback([Output(id_, "options") for id_ in (ORIGIN, DESTINATION, VIA)], NETWORK.input)
    def offer_stations(key: str) -> list[Any]:
        stations = station_options(library.network(key))
        return [stations, stations, [{"label": SHORTEST, "value": NO_VIA}, *stations]]

    @app.callback(Output(VIA, "placeholder"), CORRIDOR.input, NETWORK.state)
    def name_via(corridor: list[str], key: str) -> str:
        via = corridors.via_of(network := library.network(key), tuple(corridor))
        return station_name(network, via) if via else SHORTEST


def _presets(network: Network, typed: str) -> list[Any]:
    found = list(_matches(network, _plain(typed)))
    items = [_item(network, *match) for match in found[: corridors.MOST_PRESETS]]
    if more := len(found) - len(items):
        items.append(html.P(f"{more:,} more: type a station or a line.", className="hint"))
    return items or [html.P("No line or station has that name.", className="hint")]


def _matches(network: Network, typed: str) -> Iterator[tuple[corridors.Corridor, list[str], str]]:
    """The routes with such a station or line, each with the station's name if that is why."""
    names = {key: station_name(network, key) for key in network.stations} if typed else {}
    named = {key: name for key, name in names.items() if typed in _plain(name)}
    seen = set()
    for route, lines in corridors.presets(network).items():
        near = min(named.keys() & route, key=lambda key: (len(named[key]), key), default=None)
        corridor = corridors.cut_around(network, route, [near] if near else [])
        is_wanted = near or any(typed in _plain(line) for line in lines)
        if is_wanted and corridor not in seen and corridor[::-1] not in seen:
            seen.add(corridor)
            yield corridor, lines, named[near] if near else ""


def _item(network: Network, corridor: corridors.Corridor, lines: list[str], near: str) -> Any:
    more = f" and {len(lines) - MOST_LINES} more" if len(lines) > MOST_LINES else ""
    detail = f"Line{'s' if len(lines) > 1 else ''} {', '.join(lines[:MOST_LINES])}{more}"
    ends = span(network, corridor[0], corridor[-1])
    title = ends if near in ends else f"{ends}, by {near}"
    return menu_command(title, detail, show_corridor.on_click(corridor=corridor))


def _plain(text: str) -> str:
    """So that "brasov" finds Braşov."""
    letters = unicodedata.normalize("NFKD", text.strip().casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
