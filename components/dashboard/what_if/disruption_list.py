"""The scenario's disruptions, numbered as on the diagram."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, Dash, Input, Output, State, ctx, html

from components.dashboard import old_state as state
from components.dashboard.controls import button, icon, icon_button
from components.dashboard.old_state import Entries, TabCase
from components.figures import frame as framing
from components.figures.diagram_disruptions import FEW_DELAYS
from components.figures.frame import Frame, Viewport
from components.services.workspace import Workspace
from components.text.words import counted, describe, duration
from solver.model.network import Network
from solver.model.scenario.disruptions import Breakdown, Delay, Disruption

LIST, MANY, ADD = "disruption-list", "many-delays", "add-disruption"
SHOW, EDIT, REMOVE = "show-disruption", "edit-disruption", "remove-disruption"
MOST_LINES = 60
DELAYS = "delays"  # stands for them all, in place of an index


def layout() -> list[Any]:
    heading = [html.H2("Disruptions"), button([icon("plus"), "Add"], ADD)]
    hint = html.P("Drag a rectangle on the diagram to block a stretch of line.", className="hint")
    cards = html.Div([html.Div(id=LIST), html.Div(id=MANY), hint], className="disruptions")
    return [html.Div(heading, className="section-head"), cards]


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output(LIST, "children"),
        Input(state.DISRUPTIONS, "data"),
        Input(state.FRAME, "data"),
        State(state.CASE, "data"),
    )
    def show_list(entries: Entries, frame: Frame, case: TabCase) -> list[Any]:
        network = workspace.library.network(case["network"])
        disruptions = state.read_disruptions(entries)
        many = _many_delays(disruptions)
        return [
            _card(network, frame, index, disruption)
            for index, disruption in enumerate(disruptions)
            if index not in many
        ]

    @app.callback(
        Output(MANY, "children"), Input(state.DISRUPTIONS, "data"), State(state.CASE, "data")
    )
    def show_delays(entries: Entries, case: TabCase) -> html.Div | None:
        many = _many_delays(state.read_disruptions(entries))
        return _delays_card(workspace.library.network(case["network"]), many) if many else None

    @app.callback(
        Input({REMOVE: ALL}, "n_clicks"),
        State(state.DISRUPTIONS, "data"),
        prevent_initial_call=True,
    )
    def remove(_: list[int], entries: Entries) -> None:
        if state.was_clicked():
            index = ctx.triggered_id[REMOVE]
            if index == DELAYS:
                state.put(state.DISRUPTIONS, [each for each in entries if each["kind"] != "delay"])
            else:
                state.put(state.DISRUPTIONS, entries[:index] + entries[index + 1 :])

    @app.callback(
        Input({SHOW: ALL}, "n_clicks"),
        State(state.CASE, "data"),
        State(state.DISRUPTIONS, "data"),
        State(state.FRAME, "data"),
        State(state.VIEWPORT, "data"),
        prevent_initial_call=True,
    )
    def follow(_: list[int], case: TabCase, entries: Entries, frame: Frame, seen: Viewport) -> None:
        if state.was_clicked():
            network = workspace.library.network(case["network"])
            disruption = state.read_disruptions(entries)[ctx.triggered_id[SHOW]]
            closer = framing.new_frame(frame["corridor"], framing.window_for(network, [disruption]))
            state.point_at(framing.following(network, frame, seen, disruption) or closer)


def _many_delays(disruptions: tuple[Disruption, ...]) -> dict[int, Delay]:
    """By their places in the list; none if they are few enough for a card each."""
    delays = {index: each for index, each in enumerate(disruptions) if isinstance(each, Delay)}
    return delays if len(delays) > FEW_DELAYS else {}


def _delays_card(network: Network, delays: dict[int, Delay]) -> html.Div:
    """One card for many delays, which opens into a line for each."""
    longest = duration(max(each.seconds for each in delays.values()))
    title = [icon("chevron"), html.Strong(f"{len(delays):,} delays"), f"up to {longest}"]
    kept: dict[str, Any] = {"persistence": True, "persistence_type": "memory"}
    lines: list[Any] = [
        _delay_line(network, *numbered) for numbered in list(delays.items())[:MOST_LINES]
    ]
    if more := len(delays) - len(lines):
        lines.append(html.P(f"and {more:,} more, in the scenario's file", className="hint"))
    return html.Div(
        [
            dbc.Checkbox(id="list-delays", label=title, value=False, **kept),
            icon_button("close", "Remove all delays", {REMOVE: DELAYS}),
            html.Div(lines, className="lines"),
        ],
        className="delays",
    )


def _delay_line(network: Network, index: int, delay: Delay) -> html.Div:
    words: list[Any] = [html.B(delay.train), html.Span(delay.station), duration(delay.seconds)]
    title = ", ".join(describe(network, delay))
    return html.Div([html.Button(words, id={SHOW: index}, title=title), *_buttons(index)])


def _buttons(index: int) -> list[html.Button]:
    return [
        icon_button("edit", f"Change disruption {index + 1}", {EDIT: index}),
        icon_button("close", f"Remove disruption {index + 1}", {REMOVE: index}),
    ]


def _card(network: Network, frame: Frame, index: int, disruption: Disruption) -> html.Div:
    what, where, when = describe(network, disruption)
    lines = [html.Strong([html.Span(what), html.Time(when)]), html.Span(where)]
    if isinstance(disruption, Breakdown):
        lines.append(html.Span(f"{counted(sum(disruption.groups.values()), 'passenger')} stranded"))
    if not set(framing.place_of(network, disruption)) <= set(frame["corridor"]):
        lines.append(html.Em("Off this corridor: show it"))
    return html.Div(
        [
            html.Span(index + 1, className=f"number {disruption.kind}"),
            html.Button(lines, id={SHOW: index}, className="what", title="Show on the diagram"),
            *_buttons(index),
        ],
        className="disruption",
    )
