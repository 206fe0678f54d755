"""The Map chart. The server draws the network; assets/playback.js moves the trains over it."""

from typing import Any, TypedDict

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html

from components.dashboard import old_state as state
from components.dashboard.controls import button, icon, icon_button
from components.dashboard.old_state import Entries, TabCase
from components.dashboard.what_if import diagram, views
from components.figures import frame as framing
from components.figures.frame import Frame, Viewport
from components.figures.legend import network_palette
from components.figures.map_journeys import Span
from components.figures.map_playback import playback, playback_legend, spots
from components.figures.network_map import MapView
from components.figures.situation_map import marks_of, places_for, situation_map
from components.figures.style import Figure
from components.figures.view import View
from components.services.workspace import Workspace
from components.text.words import span
from solver.model.clock import LAST_HOUR, parse_clock, short_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.scenario.disruptions import Blockage

# The scripts in assets/ name these too.
GRAPH, SEEN, CLICKED = "map", "map-seen", "map-clicked"
ASKED, PLAYBACK = "playback-asked", "playback"
SPEED, PERIOD, LENGTH = "playback-speed", "playback-period", "block-length"
SPEEDS = {10: "10×", 30: "30×", 60: "60×", 120: "120×", 300: "300×", 600: "600×"}
LENGTHS = {15: "15 min", 30: "30 min", 60: "1 h", 120: "2 h", 240: "4 h"}
PERIODS = {"near": "These hours", "day": "Whole day"}


class PlaybackInputs(TypedDict):
    """All that the playback depends on. It changes only while the map is on display."""

    case: TabCase
    plan: str | None
    timetable: str
    entries: Entries
    corridor: list[str]
    window: tuple[float, float]
    lines: list[str]
    period: str
    now: str | None  # the scenario's clock, before which nothing can be blocked


class MapViewport(TypedDict):
    """A new `revision` takes the map to `opens`, or else to the whole network."""

    asked: PlaybackInputs
    size: tuple[int, int]
    opens: list[float] | None
    zoom: list[float] | None
    revision: int


class Click(TypedDict):
    between: tuple[str, str]
    time: float


def layout() -> html.Div:
    graph = dcc.Graph(id=GRAPH, figure=diagram.BLANK, config=diagram.CONFIG, responsive=True)
    zoom = [
        icon_button("plus", "Zoom the map in", f"{GRAPH}-zoom-in"),
        icon_button("minus", "Zoom the map out", f"{GRAPH}-zoom-out"),
        button("All", f"{GRAPH}-zoom-fit", "btn-icon", title="Show the whole network"),
    ]
    sheet = [graph, html.Div(id="map-layer"), html.Div(zoom, className="map-zoom")]
    stores = [dcc.Store(id=id_) for id_ in (SEEN, CLICKED, ASKED, PLAYBACK)]
    return html.Div(
        [html.Div(id="map-board"), html.Div(sheet, className="map-sheet"), *stores], id="map-panel"
    )


def tools_layout() -> html.Div:
    """The scripts fill the scrubber in, since it changes at every frame."""
    play = [icon("play"), icon("pause")]
    return html.Div(
        [
            button(play, "play", "btn-plain", **{"aria-label": "Play"}),
            html.Time(id="playback-clock"),
            html.Div(id="scrubber"),
            _choice("Speed", SPEED, SPEEDS, 120, "How much faster than life the trains play"),
            _choice("Play", PERIOD, PERIODS, "near", "The times that the slider covers"),
            _choice("A click blocks for", LENGTH, LENGTHS, 60, "How long a click blocks a section"),
        ],
        className="playback-tools in-map",
    )


def register(app: Dash, workspace: Workspace) -> None:
    _register_in_browser(app)

    @app.callback(Output(GRAPH, "figure"), Input(SEEN, "data"), prevent_initial_call=True)
    def draw(seen: MapViewport) -> Figure:
        return _figure(workspace.library.network(seen["asked"]["case"]["network"]), seen)

    @app.callback(Output(PLAYBACK, "data"), Input(ASKED, "data"), prevent_initial_call=True)
    def send_trains(asked: PlaybackInputs) -> dict[str, Any]:
        network, view = workspace.library.network(asked["case"]["network"]), _view(asked)
        result = workspace.result(asked["plan"])
        plan = result.plan if result and result.network is network else None
        views.offer_timetables(has_plan=plan is not None)
        if asked["timetable"] == "planned":
            plan = None
        period = _day(network, view) if asked["period"] == "day" else _hours(network, view)
        played = playback(network, plan, view.disruptions, period, network_palette(network, view))
        now = parse_clock(asked["now"]) if asked["now"] else 0
        return {**played, "case": asked["case"], "is_plan": plan is not None, "now": now}

    @app.callback(
        Input(CLICKED, "data"),
        State(LENGTH, "value"),
        *(State(id_, "data") for id_ in (state.CASE, state.DISRUPTIONS, state.FRAME)),
        State(state.VIEWPORT, "data"),
        prevent_initial_call=True,
    )
    def block(
        click: Click, minutes: str, case: TabCase, entries: Entries, frame: Frame, seen: Viewport
    ) -> None:
        network = workspace.library.network(case["network"])
        blockage = clicked_blockage(network, click, int(minutes))
        state.put(state.DISRUPTIONS, [*entries, *state.as_entries(blockage)])
        state.point_at(framing.following(network, frame, seen, blockage))


def clicked_blockage(network: Network, click: Click, minutes: int) -> Blockage:
    """From the whole minute on the clock."""
    one, other = click["between"]
    if network.shortest_path(one, other) != (one, other):
        raise InputError(
            f"{span(network, one, other)} cannot be blocked on its own: a blockage takes the "
            "shortest way between its ends, and that is another; check the section's length"
        )
    start = min(max(int(click["time"] // 60), 0), LAST_HOUR * 60)
    end = max(min(start + minutes, LAST_HOUR * 60), start + 1)
    times: dict[str, Any] = {"start": short_clock(start * 60), "end": short_clock(end * 60)}
    return Blockage(between=(one, other), **times)


def _register_in_browser(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("playback", "ask"),
        Output(ASKED, "data"),
        *(Input(id_, "value") for id_ in (views.KIND, views.TIMETABLE, PERIOD)),
        *(Input(id_, "data") for id_ in (state.LISTED, state.DISRUPTIONS, state.FRAME, state.CASE)),
        Input(state.SETTINGS, "data"),
        State(ASKED, "data"),
    )
    app.clientside_callback(
        ClientsideFunction("playback", "readView"),
        Input(GRAPH, "relayoutData"),  # its first comes when the map is there
        Input(views.KIND, "value"),
        Input(ASKED, "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("playback", "receive"),
        Input(PLAYBACK, "data"),
        Input(state.FRAME, "data"),
        State(state.FRAME, "id"),
        prevent_initial_call=True,
    )


def _choice(label: str, id_: str, choices: dict[Any, str], value: Any, hint: str) -> html.Label:
    options = [{"label": text, "value": str(key)} for key, text in choices.items()]
    select = dbc.Select(id=id_, options=options, value=str(value), size="sm")
    return html.Label([html.Span(label), select], title=hint)


def _view(asked: PlaybackInputs) -> View:
    start, end = asked["window"]
    disruptions = state.read_disruptions(asked["entries"])
    return View(
        tuple(asked["corridor"]), (start, end), disruptions, lines=frozenset(asked["lines"])
    )


def _figure(network: Network, seen: MapViewport) -> Figure:
    """Its `meta` tells the scripts where the stations lie."""
    view = _view(seen["asked"])
    pieces = (piece for mark in marks_of(network, view.disruptions) for piece in mark.pieces)
    map_view = MapView(
        size=seen["size"],
        zoom=tuple(seen["zoom"]) if seen["zoom"] else None,
        selected=tuple(station for piece in pieces for station in piece),
        revision=str(seen["revision"]),
    )
    figure = situation_map(network, map_view)
    layout, meta = figure["layout"], playback_legend(network, view)["layout"]["meta"]
    meta["network"] = seen["asked"]["case"]["network"]
    meta["spots"] = spots(network, places_for(network, map_view))
    layout |= {"hovermode": False, "meta": meta}
    if opens := seen["opens"]:
        layout["xaxis"]["range"], layout["yaxis"]["range"] = opens[:2], opens[2:]
    return figure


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
