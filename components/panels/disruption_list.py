"""The scenario's disruptions, numbered as on the diagram."""

from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html

from components import framing, state
from components.controls import button, icon, icon_button
from components.framing import Frame, Viewport
from components.state import Case, Entries
from components.wording import describe
from components.workspace import Workspace
from solver.model.disruptions import Disruption
from solver.model.network import Network

LIST, ADD = "disruption-list", "add-disruption"
SHOW, EDIT, REMOVE = "show-disruption", "edit-disruption", "remove-disruption"


def layout() -> list[Any]:
    heading = [html.H2("Disruptions"), button([icon("plus"), "Add"], ADD)]
    return [html.Div(heading, className="section-head"), html.Div(id=LIST)]


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output(LIST, "children"),
        Input(state.DISRUPTIONS, "data"),
        Input(state.FRAME, "data"),
        State(state.CASE, "data"),
    )
    def show_list(entries: Entries, frame: Frame, case: Case) -> list[Any]:
        network = workspace.library.network(case["network"])
        cards = [
            _card(network, frame, index, disruption)
            for index, disruption in enumerate(state.read_disruptions(entries))
        ]
        hint = "Drag a rectangle on the diagram to block a stretch of line."
        return [*cards, html.P(hint, className="hint" if cards else "hint empty")]

    @app.callback(
        Input({REMOVE: ALL}, "n_clicks"),
        State(state.DISRUPTIONS, "data"),
        prevent_initial_call=True,
    )
    def remove(_: list[int], entries: Entries) -> None:
        if state.was_clicked():
            index = ctx.triggered_id[REMOVE]
            state.put(state.DISRUPTIONS, entries[:index] + entries[index + 1 :])

    @app.callback(
        Input({SHOW: ALL}, "n_clicks"),
        State(state.CASE, "data"),
        State(state.DISRUPTIONS, "data"),
        State(state.FRAME, "data"),
        State(state.VIEWPORT, "data"),
        prevent_initial_call=True,
    )
    def follow(_: list[int], case: Case, entries: Entries, frame: Frame, seen: Viewport) -> None:
        if state.was_clicked():
            network = workspace.library.network(case["network"])
            disruption = state.read_disruptions(entries)[ctx.triggered_id[SHOW]]
            closer = framing.new_frame(frame["corridor"], framing.window_for(network, [disruption]))
            state.point_at(framing.following(network, frame, seen, disruption) or closer)


def _card(network: Network, frame: Frame, index: int, disruption: Disruption) -> html.Div:
    what, where, when = describe(network, disruption)
    lines = [html.Strong([html.Span(what), html.Time(when)]), html.Span(where)]
    if not set(framing.place_of(network, disruption)) <= set(frame["corridor"]):
        lines.append(html.Em("Off this corridor: show it"))
    return html.Div(
        [
            html.Span(index + 1, className=f"number {disruption.kind}"),
            html.Button(lines, id={SHOW: index}, className="what", title="Show on the diagram"),
            icon_button("edit", f"Change disruption {index + 1}", {EDIT: index}),
            icon_button("close", f"Remove disruption {index + 1}", {REMOVE: index}),
        ],
        className="disruption",
    )
