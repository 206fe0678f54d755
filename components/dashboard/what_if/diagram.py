"""The main chart, its tools and its legend."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html

from components.dashboard import old_state as state
from components.dashboard.controls import button, icon, icon_button
from components.dashboard.old_state import Entries, Settings, TabCase
from components.dashboard.what_if import legend_row
from components.figures import drawn_disruptions, focus
from components.figures import frame as framing
from components.figures.frame import Frame, Viewport
from components.figures.style import Figure
from components.figures.view import View
from components.services.workspace import Workspace

GRAPH, LEGEND, MODE, DRAWN = "diagram", legend_row.LEGEND, "diagram-mode", "drawn-rectangle"
ZOOM_IN, ZOOM_OUT, FIT = "zoom-in", "zoom-out", "zoom-fit"
BANNER = "out-of-date-banner"
OUTPUTS = (Output(GRAPH, "figure"), Output(LEGEND, "children"), Output(BANNER, "data-made-for"))
ZOOM_STEP = 1.6
NARROWEST, WIDEST = 2 * 60, 48 * 3600
CONFIG: Any = {
    "displayModeBar": False,
    "showSendToCloud": False,
    "scrollZoom": True,
    "doubleClick": False,
    "showTips": False,
    "showAxisRangeEntryBoxes": False,
}
BLANK: Any = {"data": [], "layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}


def follow_gestures(app: Dash, graph: str, viewport: str, drawn: str) -> None:
    """Keep a graph's size and zoom in one store, and what is drawn on it in another."""
    app.clientside_callback(
        ClientsideFunction("turnback", "readGesture"),
        Output(viewport, "data"),
        Output(drawn, "data"),
        Input(graph, "relayoutData"),
        State(viewport, "data"),
        State(graph, "id"),
        prevent_initial_call=True,
    )


def size_of(seen: Viewport, usual: tuple[int, int]) -> tuple[int, int]:
    """A graph that is not on display has no size."""
    width, height = seen.get("size", usual)
    return width or usual[0], height or usual[1]


def tools_layout() -> html.Div:
    modes = [
        {"label": [icon("draw"), "Draw"], "value": "draw"},
        {"label": [icon("pan"), "Pan"], "value": "pan"},
    ]
    return html.Div(
        [
            dbc.RadioItems(id=MODE, options=modes, value="draw", className="segments in-diagram"),
            icon_button("minus", "Zoom out", ZOOM_OUT),
            icon_button("plus", "Zoom in", ZOOM_IN),
            button("Fit", FIT, title="Show the disruptions, and clear the selection"),
        ],
        className="tools",
    )


def layout(*layers: Any) -> list[Any]:
    """`layers` lie over the chart."""
    graph = dcc.Graph(id=GRAPH, figure=BLANK, config=CONFIG, responsive=True)
    why = " This plan was made for earlier inputs."
    banner = html.Div(
        [html.Strong("Out of date."), why], BANNER, className="if-outdated", role="status"
    )
    waiting = html.Div("Laying the trains on the track layout…", "laying-out")
    canvas = html.Div([graph, waiting, *layers], className="canvas")
    return [canvas, legend_row.layout(), banner, dcc.Store(id=DRAWN)]


def contents(figure: Figure, view: View, fingerprint: str) -> tuple[Figure, list[Any], str]:
    meta = figure["layout"]["meta"]
    legend = legend_row.contents(meta["legend"], meta["title"], view.lines)
    return figure, legend, fingerprint


def register(app: Dash, workspace: Workspace) -> None:
    legend_row.register(app, workspace)
    follow_gestures(app, GRAPH, state.VIEWPORT, DRAWN)
    app.clientside_callback(
        ClientsideFunction("turnback", "selectClicked"),
        Input(GRAPH, "clickData"),
        State(state.FRAME, "data"),
        State(state.FRAME, "id"),
        State(GRAPH, "id"),
        prevent_initial_call=True,
    )
    context = [State(id_, "data") for id_ in (state.CASE, state.DISRUPTIONS, state.FRAME)]

    @app.callback(
        Input(DRAWN, "data"), *context, State(state.SETTINGS, "data"), prevent_initial_call=True
    )
    def add_drawn(
        rectangle: dict[str, Any], case: TabCase, entries: Entries, frame: Frame, settings: Settings
    ) -> None:
        network = workspace.library.network(case["network"])
        state.put(state.DISRUPTIONS, entries)  # the redraw wipes a rectangle that is refused
        blockages = drawn_disruptions.snapped(
            network, frame["corridor"], rectangle, state.clock_of(settings) or 0
        )
        state.put(state.DISRUPTIONS, [*entries, *state.as_entries(*blockages)])

    @app.callback(
        inputs={"_": [Input(id_, "n_clicks") for id_ in (ZOOM_IN, ZOOM_OUT, FIT)]},
        state={"stores": context, "seen": State(state.VIEWPORT, "data")},
        prevent_initial_call=True,
    )
    def zoom(_: list[int], stores: tuple[TabCase, Entries, Frame], seen: Viewport) -> None:
        case, entries, frame = stores
        if ctx.triggered_id == FIT:
            network = workspace.library.network(case["network"])
            state.point_at(focus.fitted(network, frame, state.read_disruptions(entries)))
        else:
            factor = ZOOM_STEP if ctx.triggered_id == ZOOM_OUT else 1 / ZOOM_STEP
            window = _scaled(framing.visible_window(frame, seen), factor)
            state.point_at(framing.new_frame(frame["corridor"], window, frame["selected"]))


def _scaled(window: tuple[float, float], factor: float) -> tuple[float, float]:
    middle, length = sum(window) / 2, min(max((window[1] - window[0]) * factor, NARROWEST), WIDEST)
    return middle - length / 2, middle + length / 2
