"""The main chart, its tools and its legend."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html

from components.dashboard.controls import button, icon, icon_button
from components.dashboard.state.commands import bound, command
from components.dashboard.state.parts import VIEW
from components.dashboard.state.tab import Tab
from components.dashboard.what_if import legend_row, selection
from components.figures import drawn_disruptions, focus
from components.figures import frame as framing
from components.figures.frame import Viewport
from components.services.workspace import Workspace
from components.text.rows import unplanned_turns

GRAPH, BANNER = "diagram", "out-of-date-banner"
ZOOM_STEP, PAN_STEP = 1.6, 0.25
CONFIG: Any = {
    "displayModeBar": False,
    "showSendToCloud": False,
    "scrollZoom": True,
    "doubleClick": False,
    "showTips": False,
    "showAxisRangeEntryBoxes": False,
}
BLANK: Any = {"data": [], "layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}


def follow_gestures(app: Dash, graph: str, viewport: str) -> None:
    """Keep a graph's size and zoom in a store, which `figures.frame.view_of` can read."""
    app.clientside_callback(
        ClientsideFunction("graphs", "readGesture"),
        Output(viewport, "data"),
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
        {"label": [icon("edit"), "Add train"], "value": "train"},
        {"label": [icon("pan"), "Pan"], "value": "pan"},
    ]
    mode = dbc.RadioItems(id=bound(VIEW / "mode", "draw"), options=modes, className="segments")
    fits = "Show the disruptions, and clear the selection"
    return html.Div(
        [
            html.Div(mode, "diagram-mode"),
            icon_button("minus", "Zoom out", "zoom-out", **zoom_chart.on_every_click(steps=-1)),
            icon_button("plus", "Zoom in", "zoom-in", **zoom_chart.on_every_click(steps=1)),
            button("Fit", "zoom-fit", title=fits, **fit_chart.on_click()),
        ],
        "chart-tools",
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
    named: dict[str, Any] = {"aria-label": "The chart. The arrow keys move it."}
    framed = html.Div(graph, "diagram-frame", role="group", tabIndex=0, **named)
    return [html.Div([framed, waiting, *layers], className="canvas"), legend_row.layout(), banner]


def register(app: Dash, workspace: Workspace) -> None:
    legend_row.register(app, workspace)
    selection.select_on_click(app, GRAPH)
    app.clientside_callback(
        ClientsideFunction("graphs", "sendGesture"),
        Input(GRAPH, "relayoutData"),
        State(GRAPH, "id"),
        prevent_initial_call=True,
    )


@command
def draw_blockage(tab: Tab, rectangle: dict[str, float]) -> None:
    case = tab.case
    drawn = drawn_disruptions.snapped(
        case.network, tab.frame["corridor"], rectangle, case.clock or 0
    )
    tab.put_disruptions(case.disruptions | {tab.new_id(): blockage for blockage in drawn})


@command
def zoom_chart(tab: Tab, steps: int) -> None:
    tab.point_at(framing.moved(tab.case.network, tab.frame_in_sight, ZOOM_STEP**-steps))


@command
def pan_chart(tab: Tab, later: int, lower: int) -> None:
    shift = later * PAN_STEP, lower * PAN_STEP
    tab.point_at(framing.moved(tab.case.network, tab.frame_in_sight, 1, *shift))


@command
def fit_chart(tab: Tab) -> None:
    network, result = tab.case.network, tab.current_result()
    turns = unplanned_turns(network, result.plan) if result else ()
    stations = [turn.station for turn in turns if turn.kind == "short"]
    tab.point_at(focus.fitted(network, tab.frame, list(tab.case.disruptions.values()), stations))
