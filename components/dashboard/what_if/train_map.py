"""The Map chart. The server draws the network; assets/playback.js moves the trains over it."""

from typing import Any, TypedDict

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html

from components.dashboard.controls import button, icon, icon_button
from components.dashboard.state.case import Case
from components.dashboard.state.commands import bound, command
from components.dashboard.state.document import CaseData
from components.dashboard.state.parts import CASE, FRAME, LISTED, TITLE, VIEW, VIEWPORT, Part
from components.dashboard.state.tab import Tab
from components.dashboard.what_if import diagram, infrastructure
from components.figures import frame as framing
from components.figures.incident import incident_stations
from components.figures.legend import network_palette
from components.figures.map_journeys import Span
from components.figures.map_playback import bends, playback, playback_legend, spots
from components.figures.network_map import MapView, whole_map
from components.figures.situation_map import EDGE, marks_of, places_for, situation_map
from components.figures.style import Figure
from components.figures.view import View
from components.services.workspace import Workspace
from components.text.words import span
from solver.model.clock import LAST_HOUR, parse_clock, short_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.scenario.disruptions import Blockage

# The scripts in assets/ name these too.
GRAPH, SEEN = "map", "map-seen"
ASKED, PLAYBACK = "playback-asked", "playback"
CHOICES = Part("playback")
SPEEDS = {10: "10×", 30: "30×", 60: "60×", 120: "120×", 300: "300×", 600: "600×"}
LENGTHS = {15: "15 min", 30: "30 min", 60: "1 h", 120: "2 h", 240: "4 h"}
CLICKS: dict[Any, str] = {minutes: f"blocks for {text}" for minutes, text in LENGTHS.items()}
CLICKS |= {kind: f"adds {text}" for kind, text in infrastructure.KINDS.items()}
PERIODS = {"near": "These hours", "day": "Whole day"}
LEAST_SPAN, SPARE = 0.35, 1.5  # in degrees; and the view over the incident's own extent


class PlaybackInputs(TypedDict):
    """All that the playback depends on. It changes only while the map is on display."""

    case: CaseData  # without its pins and settings
    opened: str
    plan: str | None
    timetable: str | None
    corridor: list[str]
    window: tuple[float, float]
    lines: list[str]
    period: str | None
    built: list[str]  # the stations at which the scenario changes the railway
    now: str | None  # the scenario's clock, before which nothing can be blocked


class MapViewport(TypedDict):
    """A new `revision` takes the map to `opens`, or else `around` the disruptions of a case."""

    asked: PlaybackInputs
    size: tuple[int, int]
    opens: list[float] | None
    around: CaseData | None
    zoom: list[float] | None
    revision: int


def layout() -> html.Div:
    graph = dcc.Graph(id=GRAPH, figure=diagram.BLANK, config=diagram.CONFIG, responsive=True)
    zoom = [
        icon_button("plus", "Zoom the map in", f"{GRAPH}-zoom-in"),
        icon_button("minus", "Zoom the map out", f"{GRAPH}-zoom-out"),
        button("Fit", f"{GRAPH}-zoom-fit", "btn-icon", title="Show the disruptions"),
        button("All", f"{GRAPH}-zoom-all", "btn-icon", title="Show the whole network"),
    ]
    sheet = [graph, html.Div(id="map-layer"), html.Div(zoom, className="map-zoom")]
    stores = [dcc.Store(id=id_) for id_ in (SEEN, ASKED, PLAYBACK)]
    return html.Div(
        [html.Div(id="map-board", tabIndex=0), html.Div(sheet, className="map-sheet"), *stores],
        id="map-panel",
    )


def tools_layout() -> html.Div:
    """The scripts fill the scrubber in, since it changes at every frame."""
    play = [icon("play"), icon("pause")]
    return html.Div(
        [
            button(play, "play", "btn-plain", **{"aria-label": "Play"}),
            html.Time(id="playback-clock"),
            html.Div(id="scrubber"),
            _choice("Speed", "speed", SPEEDS, 120, "How much faster than life the trains play"),
            _choice("Play", "period", PERIODS, "near", "The times that the slider covers"),
            _choice("A click", "length", CLICKS, 60, "What a click on a line or a station does"),
        ],
        className="playback-tools",
    )


def register(app: Dash, workspace: Workspace) -> None:
    _register_in_browser(app)

    @app.callback(Output(GRAPH, "figure"), Input(SEEN, "data"), prevent_initial_call=True)
    def draw(seen: MapViewport) -> Figure:
        return map_figure(workspace, seen)

    @app.callback(Output(PLAYBACK, "data"), Input(ASKED, "data"), prevent_initial_call=True)
    def send_trains(asked: PlaybackInputs) -> dict[str, Any]:
        network, view = _view(workspace, asked)
        result = workspace.result(asked["plan"])
        plan = result.plan if result and result.network is network else None
        if asked["timetable"] == "planned":
            plan = None
        period = _day(network, view) if asked["period"] == "day" else _hours(network, view)
        played = playback(network, plan, view.disruptions, period, network_palette(network, view))
        now = parse_clock(asked["now"]) if asked["now"] else 0
        about = {"network": asked["case"]["network"], "opened": asked["opened"], "now": now}
        return {**played, **about, "is_plan": plan is not None}


@command
def block_section(tab: Tab, between: list[str], time: float, minutes: int) -> None:
    case = tab.case
    blockage = clicked_blockage(case.network, between, time, minutes)
    if blockage not in case.disruptions.values():
        tab.put_disruptions(case.disruptions | {tab.new_id(): blockage})
    tab.point_at(framing.following(case.network, tab.frame, tab.get(VIEWPORT, {}), blockage))


def clicked_blockage(network: Network, between: list[str], time: float, minutes: int) -> Blockage:
    """From the whole minute on the clock."""
    one, other = between
    if network.shortest_path(one, other) != (one, other):
        raise InputError(
            f"{span(network, one, other)} cannot be blocked on its own: a blockage takes the "
            "shortest way between its ends, and that is another; check the section's length"
        )
    start = min(max(int(time // 60), 0), LAST_HOUR * 60)
    end = max(min(start + minutes, LAST_HOUR * 60), start + 1)
    times: dict[str, Any] = {"start": short_clock(start * 60), "end": short_clock(end * 60)}
    return Blockage(between=(one, other), **times)


def _register_in_browser(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("playback", "ask"),
        Output(ASKED, "data"),
        Input(LISTED, "data"),
        *(part.input for part in (VIEW, CHOICES, CASE, TITLE, FRAME)),
        State(ASKED, "data"),
    )
    app.clientside_callback(
        ClientsideFunction("playback", "readView"),
        Input(GRAPH, "relayoutData"),  # its first comes when the map is there
        VIEW.input,
        Input(ASKED, "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("playback", "receive"),
        Input(PLAYBACK, "data"),
        FRAME.input,
        prevent_initial_call=True,
    )


def _choice(label: str, name: str, choices: dict[Any, str], value: Any, hint: str) -> html.Label:
    options = [{"label": text, "value": str(key)} for key, text in choices.items()]
    select = dbc.Select(id=bound(CHOICES / name, str(value)), options=options, size="sm")
    return html.Label([html.Span(label), select], f"playback-{name}", title=hint)


def _view(workspace: Workspace, asked: PlaybackInputs) -> tuple[Network, View]:
    case, (start, end) = Case(workspace, asked["case"]), asked["window"]
    disruptions, lines = tuple(case.disruptions.values()), frozenset(asked["lines"])
    return case.network, View(tuple(asked["corridor"]), (start, end), disruptions, lines=lines)


def map_figure(workspace: Workspace, seen: MapViewport) -> Figure:
    """Its `meta` tells the scripts where the stations and the lines lie."""
    network, view = _view(workspace, seen["asked"])
    opens = seen["opens"] or (seen["around"] and _around(Case(workspace, seen["around"]), seen))
    zoom = seen["zoom"] or opens
    pieces = (piece for mark in marks_of(network, view.disruptions) for piece in mark.pieces)
    map_view = MapView(
        size=seen["size"],
        zoom=tuple(zoom) if zoom else None,
        selected=(*(at for piece in pieces for at in piece), *seen["asked"].get("built", ())),
        revision=str(seen["revision"]),
    )
    figure = situation_map(network, map_view)
    layout, meta = figure["layout"], playback_legend(network, view)["layout"]["meta"]
    meta["network"] = seen["asked"]["case"]["network"]
    where = places_for(network, map_view)
    meta["spots"], meta["bends"] = spots(network, where), bends(network, where)
    layout |= {"hovermode": False, "meta": meta}
    if opens:
        layout["xaxis"]["range"], layout["yaxis"]["range"] = opens[:2], opens[2:]
    return figure


def _around(case: Case, seen: MapViewport) -> list[float] | None:
    """The incident and its surroundings, unless that is as much as the whole network."""
    where, (width, height) = places_for(case.network, MapView(size=seen["size"])), seen["size"]
    stations = incident_stations(case.network, list(case.disruptions.values()))
    if not stations or not where.to_scale:
        return None
    xs, ys = zip(*(where.of[station] for station in stations), strict=True)
    up = max(LEAST_SPAN, SPARE * (max(ys) - min(ys)), SPARE * (max(xs) - min(xs)) * height / width)
    *_, bottom, top = whole_map(where, seen["size"], EDGE)
    x, y, across = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2, up * width / height
    return [x - across / 2, x + across / 2, y - up / 2, y + up / 2] if up < top - bottom else None


def _hours(network: Network, view: View) -> Span:
    """Those of the diagram, and all the disruptions with their recovery."""
    times = list(view.window)
    if view.disruptions:
        times += framing.window_for(network, view.disruptions)
    return max(min(times), 0) // 60 * 60, -(-max(times) // 60) * 60


def _day(network: Network, view: View) -> Span:
    calls, (start, end) = network.calls, _hours(network, view)
    first = calls.departure.min(initial=int(start), where=calls.departure >= 0)
    return int(first) // 60 * 60, max(end, int(calls.arrival.max(initial=0)) // 60 * 60 + 60)
