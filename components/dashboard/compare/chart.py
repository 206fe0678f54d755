"""The two plans side by side, overlaid, or as their bathtub curves."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html, no_update, remount

from components.dashboard import old_state as state
from components.dashboard.compare import shared
from components.dashboard.compare.shared import LETTERS, Pair
from components.dashboard.controls import button
from components.dashboard.what_if import diagram, legend_row
from components.figures import focus
from components.figures import frame as framing
from components.figures.bathtub import RecoveryCurve, bathtubs
from components.figures.frame import Frame, Viewport
from components.figures.overlay import COLOURS, overlay
from components.figures.side_by_side import side_by_side
from components.figures.style import Figure
from components.figures.time_distance import time_distance
from components.figures.view import View
from components.services.workspace import Result, Workspace
from solver.model.network import Network

GRAPH, CANVAS, LEGEND = "compare-chart", "compare-canvas", "compare-legend"
MODE, FIT, HINT = "compare-mode", "compare-fit", "compare-hint"
VIEWPORT, DRAWN = "compare-viewport", "compare-drawn"
HAS_TWO = "compare-has-two-plots"
MODES = {"beside": "Side by side", "overlaid": "Overlaid", "recovery": "Recovery"}
SIZE = (1100, 380)


def tools_layout() -> html.Div:
    modes = [{"label": label, "value": mode} for mode, label in MODES.items()]
    return html.Div(
        [
            dbc.RadioItems(id=MODE, options=modes, value="beside", className="segments"),
            button("Fit", FIT, title="Show the disruptions, and clear the selection"),
        ],
        className="tools",
    )


def layout() -> list[Any]:
    return [
        html.Div(_graph(diagram.BLANK), CANVAS, className="canvas"),
        html.Div(id=LEGEND, className="plain-legend"),
        html.Div(id=HINT, role="status"),
        dcc.Store(id=VIEWPORT, data={}),
        dcc.Store(id=DRAWN),
        dcc.Store(id=HAS_TWO, data=False),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    _register_in_browser(app)

    @app.callback(
        Output(CANVAS, "children"),
        Output(HAS_TWO, "data"),
        Output(LEGEND, "children"),
        Output(HINT, "children"),
        Input(shared.PAIR, "data"),
        Input(shared.FRAME, "data"),
        Input(VIEWPORT, "data"),
        Input(MODE, "value"),
        State(HAS_TWO, "data"),
    )
    def draw(
        pair: Pair | None, frame: Frame | None, seen: Viewport, mode: str, had_two: bool
    ) -> Any:
        if pair is None or frame is None:
            return no_update
        network, results = (
            workspace.library.network(pair["network"]),
            shared.results_of(workspace, pair),
        )
        if not _lies_on(network, frame["corridor"]):
            return no_update  # another network is being opened, and its pair is on the way
        view = _view(frame, seen)
        figure = _figure(network, pair, results, mode, view)
        # Plotly trips over a second plot that comes or goes.
        has_two, graph = "xaxis2" in figure["layout"], _graph(figure)
        legend = legend_row.contents(figure["layout"]["meta"]["legend"], "", frozenset())
        return (
            graph if has_two == had_two else remount(graph),
            has_two,
            legend,
            _hint(pair, results),
        )

    @app.callback(
        Input(FIT, "n_clicks"),
        State(shared.PAIR, "data"),
        State(state.FRAME, "data"),
        prevent_initial_call=True,
    )
    def fit(clicks: int, pair: Pair | None, frame: Frame) -> None:
        if clicks and pair and (found := list(filter(None, shared.results_of(workspace, pair)))):
            disruptions = [each for result in found for each in result.scenario.disruptions]
            state.point_at(focus.fitted(found[0].network, frame, disruptions))


def _register_in_browser(app: Dash) -> None:
    diagram.follow_gestures(app, GRAPH, VIEWPORT, DRAWN)
    app.clientside_callback(
        ClientsideFunction("turnback", "selectClicked"),
        Input(GRAPH, "clickData"),
        State(state.FRAME, "data"),
        State(state.FRAME, "id"),
        State(GRAPH, "id"),
        prevent_initial_call=True,
    )
    # Another chart opens on the times that this one has been zoomed to.
    app.clientside_callback(
        f"""(_, frame, seen) => {{
            if (seen.revision !== frame.revision) return;
            const data = {{...frame, window: seen.zoom, revision: `${{Date.now()}}`}};
            dash_clientside.set_props('{state.FRAME}', {{data}});
        }}""",
        Input(MODE, "value"),
        State(state.FRAME, "data"),
        State(VIEWPORT, "data"),
        prevent_initial_call=True,
    )


def _graph(figure: Any) -> dcc.Graph:
    return dcc.Graph(id=GRAPH, figure=figure, config=diagram.CONFIG, responsive=True)


def _lies_on(network: Network, corridor: list[str]) -> bool:
    return all(there in network.neighbours.get(here, ()) for here, there in pairwise(corridor))


def _view(frame: Frame, seen: Viewport) -> View:
    width, height = seen.get("size", SIZE)
    return View(
        corridor=tuple(frame["corridor"]),
        window=framing.visible_window(frame, {}),
        zoom=framing.visible_window(frame, seen),
        selected=frozenset(frame["selected"]),
        mode="pan",
        size=(width, height),
        revision=frame["revision"],
    )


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
        return "For a second plan, run a study, or keep this one and solve another."
    return "There is no plan yet. Solve the scenario, or run a study."
