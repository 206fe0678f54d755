"""The two plans side by side, overlaid, or as their bathtub curves."""

from dataclasses import replace
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, dcc, html, no_update, remount

from components.dashboard.compare import shared
from components.dashboard.compare.shared import LETTERS, Pair
from components.dashboard.controls import button
from components.dashboard.state.commands import bound, command
from components.dashboard.state.parts import ADDRESS, COMPARE, FRAME, Part
from components.dashboard.state.tab import Tab
from components.dashboard.what_if import diagram, legend_row, selection
from components.figures.bathtub import RecoveryCurve, bathtubs
from components.figures.frame import Frame, Viewport, in_sight, lies_on, view_of
from components.figures.overlay import COLOURS, overlay
from components.figures.side_by_side import side_by_side
from components.figures.style import Figure
from components.figures.time_distance import time_distance
from components.figures.view import View
from components.services.workspace import Result, Workspace
from solver.model.network import Network

GRAPH, CANVAS, LEGEND = "compare-chart", "compare-canvas", "compare-legend"
HINT, VIEWPORT, HAS_TWO = "compare-hint", "compare-viewport", "compare-has-two-plots"
MODE = Part("compare", "mode")
CHOICE = bound(MODE.path, "beside")
MODES = {"beside": "Side by side", "overlaid": "Overlaid", "recovery": "Recovery"}
SIZE = (1100, 380)


def tools_layout() -> html.Div:
    modes = [{"label": label, "value": mode} for mode, label in MODES.items()]
    mode = dbc.RadioItems(id=CHOICE, options=modes, className="segments")
    fits = "Show the disruptions, and clear the selection"
    fit = button("Fit", title=fits, **diagram.fit_chart.on_click())
    return html.Div([html.Div(mode, "compare-mode"), fit], className="tools")


def layout() -> list[Any]:
    return [
        html.Div(_graph(diagram.BLANK), CANVAS, className="canvas"),
        html.Div(id=LEGEND, className="plain-legend"),
        html.Div(id=HINT, role="status"),
        dcc.Store(id=VIEWPORT, data={}),
        dcc.Store(id=HAS_TWO, data=False),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    diagram.follow_gestures(app, GRAPH, VIEWPORT)
    selection.select_on_click(app, GRAPH)
    keep_compared_zoom.on_change(app, Input(CHOICE, "value"), State(VIEWPORT, "data"))

    @app.callback(
        Output(CANVAS, "children"),
        Output(HAS_TWO, "data"),
        Output(LEGEND, "children"),
        Output(HINT, "children"),
        Input(ADDRESS, "hash"),
        Input(shared.PAIR, "data"),
        FRAME.input,
        Input(VIEWPORT, "data"),
        MODE.input,
        State(HAS_TWO, "data"),
    )
    def draw(
        page: str, pair: Pair | None, frame: Frame, seen: Viewport, mode: str | None, had_two: bool
    ) -> Any:
        if page != COMPARE or pair is None:
            return no_update
        network = workspace.library.network(pair["network"])
        if not lies_on(network, frame["corridor"]):
            return no_update  # another network is being opened, and its pair is on the way
        results = shared.results_of(workspace, pair)
        view = view_of(frame, seen, mode="pan", size=SIZE, lines=frozenset())
        figure = _figure(network, pair, results, mode or "beside", view)
        # Plotly trips over a second plot that comes or goes.
        has_two, graph = "xaxis2" in figure["layout"], _graph(figure)
        legend = legend_row.contents(figure["layout"]["meta"]["legend"], "", frozenset())
        return (
            graph if has_two == had_two else remount(graph),
            has_two,
            legend,
            _hint(pair, results),
        )


@command
def keep_compared_zoom(tab: Tab, mode: str, seen: Viewport) -> None:
    """Another `mode` opens on what the last has been zoomed to."""
    tab.point_at(in_sight(tab.frame, seen))


def _graph(figure: Any) -> dcc.Graph:
    return dcc.Graph(id=GRAPH, figure=figure, config=diagram.CONFIG, responsive=True)


def _figure(
    network: Network, pair: Pair, results: list[Result | None], mode: str, view: View
) -> Figure:
    """While there is only one plan, that one is shown."""
    rows = zip(LETTERS, COLOURS, pair["sides"], results, strict=True)
    there = [(at, hue, side["label"], own) for at, hue, side, own in rows if side and own]
    if mode == "recovery":
        courses = [RecoveryCurve(own.scenario, own.plan, hue, at) for at, hue, _, own in there]
        return bathtubs(network, courses, view)
    if len(there) == len(LETTERS) and mode == "beside":
        sides = [(f"{at} · {label}", own.scenario, own.plan) for at, _, label, own in there]
        return side_by_side(network, sides, view)
    plans = [own.plan for *_, own in there]
    disruptions = dict.fromkeys(each for *_, own in there for each in own.scenario.disruptions)
    view = replace(view, disruptions=tuple(disruptions))
    if len(plans) == len(LETTERS):
        return overlay(network, plans[0], plans[1], view)
    return time_distance(network, next(iter(plans), None), view)


def _hint(pair: Pair, results: list[Result | None]) -> str:
    if all(results):
        return ""
    if missing := [at for at, own in zip(pair["sides"], results, strict=True) if at and not own]:
        return f"“{missing[0]['label']}” has no plan{'' if missing[0]['version'] else ' yet'}."
    if any(results):
        return "For a second plan, run a study, or save this one and solve another."
    return "There is no plan yet. Solve the scenario, or run a study."
