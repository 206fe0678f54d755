"""The drill on the diagram or the map: as it is, as it was in a replay, or beside the optimiser."""

from html import unescape
from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, set_props

from components.dashboard import old_state as state
from components.dashboard.training import shared
from components.dashboard.training.shared import DrillMoment
from components.dashboard.what_if import diagram, legend_row
from components.figures import corridors, frame, situation_map
from components.figures.corridors import Corridor
from components.figures.frame import Viewport
from components.figures.network_map import MapView
from components.figures.overlay import overlay
from components.figures.style import Figure
from components.figures.time_distance import time_distance
from components.figures.view import View, kilometres
from components.services.classroom import DrillSession
from components.services.workspace import Workspace
from components.text.words import span
from solver.workflows.training.debrief import Debrief

GRAPH, KIND, CORRIDOR, LEGEND = (f"drill-{it}" for it in ("chart", "kind", "corridor", "legend"))
VIEWPORT, DRAWN, SHOWN = "drill-viewport", "drill-drawn", "drill-corridor-shown"
KINDS = {"diagram": "Diagram", "map": "Map", "overlay": "You and the optimiser"}
FOLLOW = "Follow the news"
SIZE = (1100, 640)
STEP, BEHIND, AHEAD = 1800, 900, 7200
"""The window moves on in steps, so that a train stays under the pointer."""


def layout() -> html.Section:
    kinds = [{"label": label, "value": kind} for kind, label in KINDS.items()]
    corridor = dbc.Select(id=CORRIDOR, options=[FOLLOW], value=FOLLOW, size="sm")
    tools = [
        dbc.RadioItems(id=KIND, options=kinds, value="diagram", className="segments"),
        html.Small("Left of the line has happened. Right of it is the forecast.", className="hint"),
        html.Label([html.Span("Corridor"), corridor]),
    ]
    graph = dcc.Graph(id=GRAPH, figure=diagram.BLANK, config=diagram.CONFIG, responsive=True)
    return html.Section(
        [
            html.Div(tools, className="toolbar"),
            html.Div(graph, className="canvas"),
            html.Div(id=LEGEND, className="plain-legend"),
            *(dcc.Store(id=id_, data={}) for id_ in (VIEWPORT, DRAWN, SHOWN)),
        ],
        className="drill-chart card-like in-drill in-debrief",
    )


def register(app: Dash, workspace: Workspace) -> None:
    room = workspace.classroom
    _register_pointing(app, workspace)

    @app.callback(
        Output(GRAPH, "figure"),
        Output(LEGEND, "children"),
        Output(SHOWN, "data"),
        *(Input(id_, "data") for id_ in (shared.MOMENT, shared.REPLAYED, VIEWPORT)),
        *(Input(id_, "value") for id_ in (KIND, CORRIDOR, shared.TRAIN)),
    )
    def draw(
        moment: DrillMoment | None, replayed: int | None, seen: Viewport, kind: str, *chosen: Any
    ) -> Any:
        if moment is None:
            return diagram.BLANK, [], []
        session = room.session(moment["key"])
        is_over = session.attempt.is_over
        made = room.debrief(session) if is_over and kind == "overlay" else None
        is_replay = is_over and replayed is not None and kind != "overlay"
        now = replayed if is_replay and replayed is not None else session.attempt.now
        view = _view(session, now, seen, *chosen)
        if isinstance(made, Debrief):
            names = "your day", "the optimiser's"
            figure = overlay(session.network, made.own.plan, made.optimiser.plan, view, names)
        else:
            figure = _figure(workspace, session, now, kind, view)
        legend = legend_row.contents(figure["layout"]["meta"]["legend"], "", frozenset())
        return figure, [part for part in legend if part], view.corridor

    @app.callback(
        Output(CORRIDOR, "options"),
        Output(CORRIDOR, "value"),
        Output(KIND, "value"),
        Input(shared.OPEN, "data"),
    )
    def offer(key: str | None) -> Any:
        routes = corridors.presets(network := room.session(key).network) if key else ()
        named = [
            {"label": span(network, route[0], route[-1]), "value": str(number)}
            for number, route in enumerate(routes)
        ]
        return [{"label": FOLLOW, "value": FOLLOW}, *named], FOLLOW, "diagram"


def _register_pointing(app: Dash, workspace: Workspace) -> None:
    opened = State(shared.OPEN, "data")
    diagram.follow_gestures(app, GRAPH, VIEWPORT, DRAWN)

    @app.callback(
        Input(GRAPH, "clickData"),
        opened,
        State(SHOWN, "data"),
        State(KIND, "value"),
        prevent_initial_call=True,
    )
    def point(click: Any, key: str | None, corridor: list[str], kind: str) -> None:
        if not (key and click and (ids := click["points"][0].get("customdata"))):
            return
        set_props(GRAPH, {"clickData": None})
        network, spot = workspace.classroom.session(key).network, click["points"][0]
        if not isinstance(ids, list):
            return
        name, station = unescape(ids[0]), None
        if kind != "map":
            km = kilometres(network, tuple(corridor))
            station = min(km, key=lambda each: abs(km[each] - spot["y"]))
        if name in network.trains:
            set_props(shared.TRAIN, {"value": name})
        elif name in network.stations:
            station = name
        state.put(shared.POINTED, station)

    @app.callback(
        Input({"look-at": ALL, "news": ALL}, "n_clicks"), opened, prevent_initial_call=True
    )
    def look_at(_: list[int], key: str | None) -> None:
        if key and state.was_clicked():
            session = workspace.classroom.session(key)
            known = session.drill.known_at(session.attempt.now).disruptions
            place = set(frame.place_of(session.network, known[ctx.triggered_id["look-at"] - 1]))
            routes = enumerate(corridors.presets(session.network))
            fits = [str(number) for number, route in routes if place <= set(route)]
            set_props(CORRIDOR, {"value": next(iter(fits), FOLLOW)})


def _view(session: DrillSession, now: int, seen: Viewport, route: str, train: str | None) -> View:
    network, known = session.network, session.drill.known_at(now).disruptions
    start = max((now - BEHIND) // STEP * STEP, 0)
    is_over = session.attempt.is_over
    window = (
        frame.window_for(network, session.drill.scenario.disruptions)
        if is_over
        else (start, start + AHEAD + BEHIND)
    )
    corridor = _corridor(session, now, route)
    revision = f"{session.saved.key} {corridor} {window}"
    return View(
        corridor,
        window,
        known,
        zoom=(seen["zoom"][0], seen["zoom"][1]) if seen.get("revision") == revision else None,
        selected=frozenset({train} if train and train in network.trains else ()),
        mode="pan",
        size=diagram.size_of(seen, SIZE),
        revision=revision,
        clock=now // 60 * 60,
    )


def _corridor(session: DrillSession, now: int, route: str) -> Corridor:
    """Never chosen by what is still to come, which would give its place away."""
    network, routes = session.network, list(corridors.presets(session.network))
    known = reversed(session.drill.known_at(now).disruptions)
    places = [frame.place_of(network, each) for each in known]
    if route.isdigit() and int(route) < len(routes):
        return corridors.cut_around(network, routes[int(route)], [at for it in places for at in it])
    return corridors.best_for(network, places)


def _figure(workspace: Workspace, session: DrillSession, now: int, kind: str, view: View) -> Figure:
    plan = workspace.classroom.forecast(session, now).plan
    if kind == "map":
        moment = situation_map.Moment(now, plan, view.selected)
        shown = MapView(view.size, revision=session.saved.key)
        return situation_map.situation_map(session.network, shown, view.disruptions, moment)
    return time_distance(session.network, plan, view)
