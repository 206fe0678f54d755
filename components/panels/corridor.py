"""Chooses the stations that run down the diagram."""

import contextlib
from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, Dash, Input, Output, State, ctx, html, set_props

from components import corridors, framing, state
from components.controls import icon_button, picker, station_options
from components.framing import Frame, Viewport
from components.panels import message
from components.state import Case
from components.wording import span
from components.workspace import Workspace
from solver.model.errors import InputError
from solver.model.network import Network

PRESETS, FLIP = "corridor-presets", "corridor-flip"
ORIGIN, DESTINATION, VIA = PICKERS = "corridor-from", "corridor-to", "corridor-via"
CONTEXT = (State(state.CASE, "data"), State(state.FRAME, "data"), State(state.VIEWPORT, "data"))


def layout() -> html.Div:
    return html.Div(
        [
            dbc.DropdownMenu(
                id=PRESETS, label="Corridor", size="sm", color="link", toggleClassName="btn-plain"
            ),
            html.Label([html.Span("from"), picker(ORIGIN, "Station")]),
            html.Label([html.Span("to"), picker(DESTINATION, "Station")]),
            html.Label([html.Span("via"), picker(VIA, "Shortest way", clearable=True)]),
            icon_button("flip", "Turn the corridor upside down", FLIP),
        ],
        className="corridor",
    )


def register(app: Dash, workspace: Workspace) -> None:
    library = workspace.library

    @app.callback(Output(PRESETS, "children"), Input(state.CASE, "data"))
    def offer_presets(case: Case) -> list[Any]:
        return _presets(library.network(case["network"]))

    @app.callback(Input(state.FRAME, "data"), CONTEXT[0], State(VIA, "value"))
    def show_ends(frame: Frame, case: Case, via: str | None) -> None:
        network, corridor = library.network(case["network"]), tuple(frame["corridor"])
        options = station_options(network)
        for id_, value in zip(PICKERS, _ends(network, corridor, via), strict=True):
            set_props(id_, {"options": options, "value": value})

    @app.callback(*(Input(id_, "value") for id_ in PICKERS), *CONTEXT, prevent_initial_call=True)
    def choose_ends(
        origin: str, destination: str, via: str | None, case: Case, frame: Frame, seen: Viewport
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
    def choose_preset(_: list[int], __: int, case: Case, frame: Frame, seen: Viewport) -> None:
        if ctx.triggered_id == FLIP:
            _show(tuple(reversed(frame["corridor"])), frame, seen)
        elif state.was_clicked():
            presets = list(corridors.presets(library.network(case["network"])))
            _show(presets[ctx.triggered_id["preset"]], frame, seen)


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


def _presets(network: Network) -> list[Any]:
    return [
        dbc.DropdownMenuItem(
            [
                html.Strong(span(network, corridor[0], corridor[-1])),
                html.Small(f"Line{'s' if len(lines) > 1 else ''} {', '.join(lines)}"),
            ],
            id={"preset": index},
            n_clicks=0,
        )
        for index, (corridor, lines) in enumerate(corridors.presets(network).items())
    ]
