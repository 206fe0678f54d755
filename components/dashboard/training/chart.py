"""The drill on the diagram or the map: as it is, as it was in a replay, or beside the optimiser."""

from html import unescape
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, dcc, html

from components.dashboard.state.commands import bound, command
from components.dashboard.state.tab import Tab
from components.dashboard.training import debrief, orders, shared
from components.dashboard.training.shared import DrillMoment, OpenAttempt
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

GRAPH, KEY, CHOICE, LEGEND = (f"drill-{it}" for it in ("chart", "key", "corridor", "legend"))
VIEWPORT, SHOWN = "drill-viewport", "drill-corridor-shown"
KINDS = {"diagram": "Diagram", "map": "Map", "overlay": "You and the optimiser"}
FOLLOW = "Follow the news"
CORRIDOR = bound(shared.CHART / "corridor", FOLLOW)
SIZE = (1100, 640)
STEP, BEHIND, AHEAD = 1800, 900, 7200
"""The window moves on in steps, so that a train stays under the pointer."""


def layout() -> html.Section:
    kinds = [{"label": label, "value": kind} for kind, label in KINDS.items()]
    playing = bound(shared.CHART / "kind", "diagram")
    reviewing = bound(shared.CHART / "review", "overlay")
    corridor = dbc.Select(id=CORRIDOR, options=[FOLLOW], size="sm")
    tools = [
        dbc.RadioItems(id=playing, options=kinds[:-1], className="segments in-drill"),
        dbc.RadioItems(id=reviewing, options=kinds, className="segments in-debrief"),
        html.Small(id=KEY, className="hint"),
        html.Label([html.Span("Corridor"), corridor], id=CHOICE),
    ]
    graph = dcc.Graph(id=GRAPH, figure=diagram.BLANK, config=diagram.CONFIG, responsive=True)
    return html.Section(
        [
            html.Div(tools, className="toolbar"),
            html.Div(graph, className="canvas"),
            html.Div(id=LEGEND, className="plain-legend"),
            *(dcc.Store(id=id_, data={}) for id_ in (VIEWPORT, SHOWN)),
        ],
        className="drill-chart card-like in-drill in-debrief",
    )


def register(app: Dash, workspace: Workspace) -> None:
    room = workspace.classroom
    diagram.follow_gestures(app, GRAPH, VIEWPORT)
    point_in_drill.on_change(app, Input(GRAPH, "clickData"), State(SHOWN, "data"))

    @app.callback(
        Output(GRAPH, "figure"),
        *(Output(id_, "children") for id_ in (LEGEND, KEY)),
        Output(CHOICE, "hidden"),
        Output(SHOWN, "data"),
        *(Input(id_, "data") for id_ in (shared.MOMENT, shared.REPLAYED, VIEWPORT)),
        shared.CHART.input,
        shared.TRAIN.input,
        Input(debrief.SLIDER, "marks"),  # they come when the optimiser has played
    )
    def draw(moment: DrillMoment | None, replayed: int | None, seen: Viewport, *more: Any) -> Any:
        chart, train, _ = more
        if moment is None:
            return diagram.BLANK, [], "", False, None
        session, chosen = room.session(moment["key"]), chart or {}
        is_over = session.attempt.is_over
        kind = chosen.get("review", "overlay") if is_over else chosen.get("kind", "diagram")
        made = room.debrief(session) if kind == "overlay" else None
        is_replay = is_over and kind != "overlay"
        now = replayed if is_replay and replayed is not None else session.attempt.now
        view = _view(session, now, seen, chosen.get("corridor", FOLLOW), train)
        if isinstance(made, Debrief):
            names = "your day", "the optimiser's"
            figure = overlay(session.network, made.own.plan, made.optimiser.plan, view, names)
        else:
            figure = _figure(workspace, session, now, kind, view)
        legend = legend_row.contents(figure["layout"]["meta"]["legend"], "", frozenset())
        key = "Right of the line is the forecast." * (kind == "diagram")
        is_map = kind == "map"
        return figure, [*filter(None, legend)], key, is_map, None if is_map else view.corridor

    @app.callback(Output(CORRIDOR, "options"), shared.OPEN.input)
    def offer(opened: OpenAttempt | None) -> Any:
        options = {FOLLOW: FOLLOW}
        if session := shared.session_of(workspace, opened):
            for number, route in enumerate(corridors.presets(session.network)):
                options[f"route {number}"] = span(session.network, route[0], route[-1])
        return options


@command
def point_in_drill(tab: Tab, click: dict[str, Any], corridor: list[str] | None) -> None:
    """A click on a train or a station fills in the order. The map has no `corridor`."""
    spot = click["points"][0]
    if not isinstance(ids := spot.get("customdata"), list) or not (own := shared.open_session(tab)):
        return
    name = unescape(ids[0])
    station = name if name in own.network.stations else None
    if corridor:
        km = kilometres(own.network, tuple(corridor))
        station = min(km, key=lambda each: abs(km[each] - spot["y"]))
    orders.fill_in(tab, name if name in own.network.trains else tab.get(shared.TRAIN), station)


@command
def look_at_news(tab: Tab, number: int) -> None:
    if session := shared.open_session(tab):
        known = session.drill.known_at(session.attempt.now).disruptions
        place = set(frame.place_of(session.network, known[number - 1]))
        routes = enumerate(corridors.presets(session.network))
        fits = (f"route {at}" for at, route in routes if place <= set(route))
        tab.set(shared.CHART / "corridor", next(fits, None))


def _view(session: DrillSession, now: int, seen: Viewport, route: str, train: str) -> View:
    network, known = session.network, session.drill.known_at(now).disruptions
    start = max((now - BEHIND) // STEP * STEP, 0)
    is_over = session.attempt.is_over
    window = (
        frame.window_for(network, session.drill.scenario.disruptions)
        if is_over
        else (start, start + AHEAD + BEHIND)
    )
    corridor = _corridor(session, now, route)
    own = frame.new_frame(corridor, window, [train] if train in network.trains else [])
    own["revision"] = f"{session.saved.key} {corridor} {window}"
    return frame.view_of(own, seen, disruptions=known, mode="pan", size=SIZE, clock=now // 60 * 60)


def _corridor(session: DrillSession, now: int, route: str) -> Corridor:
    """Never chosen by what is still to come, which would give its place away."""
    network = session.network
    routes = {f"route {at}": each for at, each in enumerate(corridors.presets(network))}
    known = reversed(session.drill.known_at(now).disruptions)
    places = [frame.place_of(network, each) for each in known]
    if route in routes:
        return corridors.cut_around(network, routes[route], [at for it in places for at in it])
    return corridors.best_for(network, places)


def _figure(workspace: Workspace, session: DrillSession, now: int, kind: str, view: View) -> Figure:
    plan = workspace.classroom.forecast(session, now).plan
    if kind == "map":
        moment = situation_map.Moment(now, plan, view.selected)
        shown = MapView(view.size, revision=session.saved.key)
        return situation_map.situation_map(session.network, shown, view.disruptions, moment)
    return time_distance(session.network, plan, view)
