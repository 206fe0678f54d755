"""The switch between the charts, and the choices of train, station, route and timetable."""

import json
from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, set_props

from components.dashboard import old_state as state
from components.dashboard.controls import icon, picker, station_options
from components.dashboard.old_state import Entries, TabCase
from components.dashboard.what_if import disruption_fields
from components.dashboard.what_if.charts import Chart, ChartOptions
from components.dashboard.what_if.next_train import stepped, trains_in_sight
from components.figures import focus
from components.figures import frame as framing
from components.figures.frame import Frame, Viewport
from components.figures.style import shortened
from components.figures.view import View
from components.services.workspace import Workspace
from solver.analysis.courses import Heading, headings
from solver.engines.micro.layout.blocking_times import BlockingTimes
from solver.model.network.layout import Layout
from solver.model.network.network import station_name

KIND, TIMETABLE, STATION, TRAIN = "chart-kind", "chart-timetable", "chart-station", "chart-train"
COURSE, ASSUMED = "chart-course", "assumed-layout"
LOOK, HEADING = "chart-look", "chart-heading"
OFFERED = "chart-choices-of"  # the network whose trains and stations the pickers offer
STEP = "train-step"  # assets/keyboard.js names it too
KINDS = {
    "diagram": "Time–distance",
    "blocking": "Blocking times",
    "platforms": "Platforms",
    "station": "Station",
    "map": "Map",
    "recovery": "Recovery",
}
NAME_LETTERS = 20
FRAMED = (State(state.CASE, "data"), State(state.FRAME, "data"))


def layout() -> html.Div:
    kinds = [{"label": label, "value": kind} for kind, label in KINDS.items()]
    timetables = [{"label": "Planned", "value": "planned"}, {"label": "New", "value": "new"}]
    which = dbc.RadioItems(id=TIMETABLE, options=timetables, value="new", className="segments")
    return html.Div(
        [
            dbc.RadioItems(id=KIND, options=kinds, value="diagram", className="kinds"),
            html.Div(id=ASSUMED, className="in-blocking in-station"),
            html.Div(className="spacer"),
            html.Div(
                which, className="in-blocking in-station in-map", title="Which timetable to show"
            ),
            html.Label([html.Span("Train"), picker(TRAIN, "None selected", clearable=True)]),
            dcc.Store(id=LOOK, data={"kind": "diagram"}),
            dcc.Store(id=HEADING, data=Heading()),
            dcc.Store(id=OFFERED),
            dcc.Store(id=STEP),
        ],
        className="views",
    )


def choices_layout() -> list[Any]:
    course = dbc.DropdownMenu(
        id=COURSE, label="Route", size="sm", color="link", toggleClassName="btn-plain"
    )
    station = html.Label([html.Span("Station"), picker(STATION, "Station")])
    tracks = "The timetable names no tracks, so the planned ones are Turnback's choice."
    return [
        html.Div(course, className="course in-blocking", title="The route that the chart follows"),
        html.Div(
            [station, html.Span(tracks, className="hint")],
            className="station-choice in-platforms in-station",
        ),
    ]


def describe(chart: Chart, view: View, has_plan: bool) -> None:
    """From within the callback that draws it: say what a chart follows, and what it assumes."""
    if chart.times:
        set_props(ASSUMED, {"children": _assumed(chart.times.paces.layout)})
        offer_timetables(has_plan)
    if chart.times and chart.course:
        names, train = _heading_names(chart.times, view.corridor), chart.course.train
        items = [
            dbc.DropdownMenuItem(name, id={"heading": json.dumps(heading)})
            for heading, name in names.items()
        ]
        label = f"Route of {train}" if train else names.get(chart.course.heading, "No routes here")
        set_props(COURSE, {"label": label, "children": items})


def offer_timetables(has_plan: bool) -> None:
    set_props(TIMETABLE, {"style": {} if has_plan else {"display": "none"}})


def show_station(station: str) -> None:
    set_props(STATION, {"value": station})


def register(app: Dash, workspace: Workspace) -> None:
    _register_in_browser(app)
    _register_stepping(app, workspace)

    @app.callback(
        Input(state.CASE, "data"),
        State(state.FRAME, "data"),
        State(state.DISRUPTIONS, "data"),
        State(OFFERED, "data"),
    )
    def offer(case: TabCase, frame: Frame, entries: Entries, offered: str | None) -> None:
        network = workspace.library.network(case["network"])
        station = focus.main_station(network, frame["corridor"], state.read_disruptions(entries))
        station = case.get("station") or station
        window = focus.within_service(network, frame["window"])
        if window[1] - window[0] < frame["window"][1] - frame["window"][0]:
            state.point_at(framing.new_frame(frame["corridor"], window, frame["selected"]))
        if offered == case["network"]:
            show_station(station)
        else:
            set_props(STATION, {"options": station_options(network), "value": station})
            set_props(TRAIN, {"options": disruption_fields.train_options(network)})
            state.put(OFFERED, case["network"])

    @app.callback(
        Input(TRAIN, "value"),
        *FRAMED,
        State(state.VIEWPORT, "data"),
        State(STATION, "value"),
        prevent_initial_call=True,
    )
    def choose_train(
        train: str | None, case: TabCase, frame: Frame, seen: Viewport, station: str | None
    ) -> None:
        network = workspace.library.network(case["network"])
        if train == next(iter(frame["selected"]), None):
            return
        if train is None or train not in network.trains:
            state.point_at({**frame, "selected": []})
            return
        state.point_at(focus.on_train(network, frame, framing.visible_window(frame, seen), train))
        if station not in (route := [call.station for call in network.trains[train].calls]):
            show_station(focus.main_station(network, route))

    @app.callback(Input({"heading": ALL}, "n_clicks"), FRAMED[1], prevent_initial_call=True)
    def choose_heading(_: list[int], frame: Frame) -> None:
        if state.was_clicked():
            state.put(HEADING, json.loads(ctx.triggered_id["heading"]))
            state.point_at({**frame, "selected": []})  # or the chart would keep to that train


def _register_stepping(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Input(STEP, "data"),
        *FRAMED,
        State(state.VIEWPORT, "data"),
        State(LOOK, "data"),
        prevent_initial_call=True,
    )
    def step(
        asked: dict[str, int], case: TabCase, frame: Frame, seen: Viewport, look: ChartOptions
    ) -> None:
        network = workspace.library.network(case["network"])
        stations = [look["station"]] if look.get("station") else frame["corridor"]
        window = framing.visible_window(frame, seen)
        trains = trains_in_sight(network, stations, window, frame.get("lines", ()))
        state.point_at({**frame, "selected": stepped(trains, frame["selected"], asked["step"])})


def _register_in_browser(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("turnback", "readLook"),
        Output(LOOK, "data"),
        Output(state.FRAME, "data"),
        *(Input(id_, "value") for id_ in (KIND, TIMETABLE, STATION)),
        Input(HEADING, "data"),
        *(State(id_, "data") for id_ in (LOOK, state.FRAME, state.VIEWPORT)),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("turnback", "nameSelected"),
        Output(TRAIN, "value"),
        Input(state.FRAME, "data"),
        Input(TRAIN, "options"),
        State(TRAIN, "value"),
        prevent_initial_call=True,
    )


def _heading_names(times: BlockingTimes, corridor: tuple[str, ...]) -> dict[Heading, str]:
    """A track's number is named only where a direction has more than one."""
    offered, names = headings(times, corridor), {}
    for heading, track in offered.items():
        end = station_name(times.paces.network, corridor[-1] if heading.down else corridor[0])
        has_more = sum(other.down == heading.down for other in offered) > 1
        names[heading] = f"Towards {shortened(end, NAME_LETTERS)}" + f", track {track}" * has_more
    return names


def _assumed(layout: Layout) -> html.Span | None:
    if not layout.assumed:
        return None
    notes = html.Div([html.P(note) for note in layout.notes], role="tooltip")
    return html.Span([icon("info"), "Assumed layout", notes], tabIndex=0)
