"""Chooses the stations that run down the diagram."""

import contextlib
import json
import unicodedata
from collections.abc import Iterator
from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update, set_props

from components.dashboard import old_state as state
from components.dashboard.controls import icon_button, menu_item, picker, station_options, text_box
from components.dashboard.old_state import TabCase
from components.dashboard.shell import message
from components.figures import corridors
from components.figures import frame as framing
from components.figures.frame import Frame, Viewport
from components.services.workspace import Workspace
from components.text.words import span
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.network import station_name

PRESETS, FLIP = "corridor-presets", "corridor-flip"
FIND, SEARCH, LIST = "corridor-find", "corridor-search", "corridor-list"
LISTED = "corridor-stations-of"  # the network whose stations the pickers offer
MOST_LINES = 3
ORIGIN, DESTINATION, VIA = PICKERS = "corridor-from", "corridor-to", "corridor-via"
CONTEXT = (State(state.CASE, "data"), State(state.FRAME, "data"), State(state.VIEWPORT, "data"))


def layout() -> html.Div:
    search = html.Div(text_box(SEARCH, placeholder="Find a station or a line", debounce=200), FIND)
    menu = [search, html.Div(id=LIST)]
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
            html.Label([html.Span("from"), picker(ORIGIN, "Station")]),
            html.Label([html.Span("to"), picker(DESTINATION, "Station")]),
            html.Label([html.Span("via"), picker(VIA, "Shortest way", clearable=True)]),
            icon_button("flip", "Turn the corridor upside down", FLIP),
            dcc.Store(id=LISTED),
        ],
        className="corridor",
    )


def register(app: Dash, workspace: Workspace) -> None:
    library = workspace.library

    @app.callback(
        Output(LIST, "children"),
        Output(FIND, "hidden"),
        Output(SEARCH, "value"),
        Input(state.CASE, "data"),
        Input(SEARCH, "value"),
    )
    def offer_presets(case: TabCase, typed: str | None) -> tuple[list[Any], bool, Any]:
        network, is_typing = library.network(case["network"]), ctx.triggered_id == SEARCH
        all_fit = len(corridors.presets(network)) <= corridors.MOST_PRESETS
        items = _presets(network, typed or "" if is_typing else "")
        return items, all_fit, no_update if is_typing else ""

    @app.callback(
        Input(state.FRAME, "data"), CONTEXT[0], State(VIA, "value"), State(LISTED, "data")
    )
    def show_ends(frame: Frame, case: TabCase, via: str | None, listed: str | None) -> None:
        network, corridor = library.network(case["network"]), tuple(frame["corridor"])
        # A country's stations are too many to send again at every zoom.
        options = {} if listed == case["network"] else {"options": station_options(network)}
        for id_, value in zip(PICKERS, _ends(network, corridor, via), strict=True):
            set_props(id_, {**options, "value": value})
        state.put(LISTED, case["network"])

    @app.callback(*(Input(id_, "value") for id_ in PICKERS), *CONTEXT, prevent_initial_call=True)
    def choose_ends(
        origin: str, destination: str, via: str | None, case: TabCase, frame: Frame, seen: Viewport
    ) -> None:
        network = library.network(case["network"])
        shown = _ends(network, tuple(frame["corridor"]), via)
        if origin and destination and (origin, destination, via) != shown:
            _show(corridors.through(network, origin, destination, via), frame, seen)

    @app.callback(
        Input({"preset": ALL}, "n_clicks"),
        Input(FLIP, "n_clicks"),
        *CONTEXT,
        prevent_initial_call=True,
    )
    def choose_preset(_: list[int], __: int, case: TabCase, frame: Frame, seen: Viewport) -> None:
        if ctx.triggered_id == FLIP:
            _show(tuple(reversed(frame["corridor"])), frame, seen)
        elif state.was_clicked():
            _show(tuple(json.loads(ctx.triggered_id["preset"])), frame, seen)


def _show(corridor: corridors.Corridor, frame: Frame, seen: Viewport) -> None:
    state.point_at(framing.new_frame(corridor, framing.visible_window(frame, seen)))
    message.clear()


def _ends(
    network: Network, corridor: corridors.Corridor, via: str | None
) -> tuple[str, str, str | None]:
    """What the pickers show. The user's own `via` stays for as long as it gives this corridor."""
    with contextlib.suppress(InputError):
        if (
            via in corridor
            and corridors.through(network, corridor[0], corridor[-1], via) == corridor
        ):
            return corridor[0], corridor[-1], via
    return corridor[0], corridor[-1], corridors.via_of(network, corridor)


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
    return menu_item({"preset": json.dumps(corridor)}, title, detail)


def _plain(text: str) -> str:
    """So that "brasov" finds Braşov."""
    letters = unicodedata.normalize("NFKD", text.strip().casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
