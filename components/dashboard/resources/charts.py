"""The Gantt charts and the yards, and the compact diagram that shares their time and selection."""

import html as entities
from dataclasses import replace
from typing import Any

import dash_bootstrap_components as dbc
from dash import (
    ClientsideFunction,
    Dash,
    Input,
    Output,
    State,
    ctx,
    dcc,
    html,
    no_update,
    set_props,
)

from components.dashboard import old_state as state
from components.dashboard.controls import icon_button
from components.dashboard.resources import row_filter, shared, time_range
from components.dashboard.resources.shared import ResourceInputs, ScheduleCache, Schedules
from components.dashboard.what_if import diagram
from components.figures import focus
from components.figures.frame import Frame, Viewport
from components.figures.gantt import gantt
from components.figures.inventory import inventory_chart
from components.figures.row_canvas import NAME_WIDTH
from components.figures.style import Figure
from components.figures.time_distance import time_distance
from components.figures.view import Canvas, View
from solver.model.clock import short_clock
from solver.model.errors import InputError

CHART, RULER, KEYS = "resource-chart", "resource-ruler", "resource-keys"
STATUS, EMPTY, DIAGRAM = "resource-status", "resource-empty", "resource-diagram"
ROWS, GROUP, LENGTH = "resource-rows", "resource-group", "resource-length"
EARLIER, LATER, START = "resource-earlier", "resource-later", "resource-start"
ROOM = "resource-room"  # as high as the rows; a responsive graph takes no height of its own
SEEN, UNUSED = "resource-viewport", "resource-rectangle"
CONFIG: Any = {**diagram.CONFIG, "scrollZoom": False}


def tools_layout() -> html.Div:
    rows = [{"label": "Changed", "value": "changed"}, {"label": "All", "value": "all"}]
    lengths = [{"label": label, "value": length} for length, label in time_range.LENGTHS.items()]
    times = [
        icon_button("chevron", "Earlier", EARLIER),
        dbc.RadioItems(id=LENGTH, options=lengths, value=time_range.USUAL, className="segments"),
        icon_button("chevron", "Later", LATER),
    ]
    return html.Div(
        [
            html.Label(
                dbc.Select(id=GROUP, size="sm", value=row_filter.EVERY), title="Show only these"
            ),
            dbc.RadioItems(id=ROWS, options=rows, value="changed", className="segments"),
            html.Div(times, className="times on-duties on-units"),
        ],
        className="resource-tools on-duties on-units on-yards",
    )


def layout() -> html.Div:
    graph = dcc.Graph(id=CHART, figure=diagram.BLANK, config=CONFIG, responsive=True)
    return html.Div(
        [
            html.Div(id=STATUS, role="status"),
            html.Div(
                [html.Div(id=RULER), html.Div(graph, id=ROOM), html.P(id=EMPTY)],
                className="resource-scroll dated",
            ),
            html.Div(id=KEYS),
            dcc.Store(id=START),
            dcc.Store(id=SEEN, data={}),
            dcc.Store(id=UNUSED),
        ],
        className="resource-charts on-duties on-units on-yards",
    )


def diagram_layout() -> html.Section:
    graph = dcc.Graph(id=DIAGRAM, figure=diagram.BLANK, config=CONFIG, responsive=True)
    return html.Section(graph, className="resource-diagram card-like dated")


def register(app: Dash, schedule_cache: ScheduleCache) -> None:
    _register_in_browser(app)

    @app.callback(
        Output(CHART, "figure"),
        Output(DIAGRAM, "figure"),
        *(Input(id_, "data") for id_ in (shared.CONTEXT, shared.FRAME, SEEN)),
        *(Input(id_, "value") for id_ in (shared.TAB, ROWS, GROUP, LENGTH)),
        Input(EARLIER, "n_clicks"),
        Input(LATER, "n_clicks"),
        State(START, "data"),
    )
    def draw(
        context: ResourceInputs | None, frame: Frame | None, seen: Viewport, *chosen: Any
    ) -> Any:
        tab, rows, group, length, _, _, moved = chosen
        if not context or not frame or tab == "penalties":
            return no_update, no_update
        schedules = schedule_cache.get(context)
        if not set(frame["corridor"]) <= schedules.network.stations.keys():
            return no_update, no_update  # another network is being opened
        view = _view(schedules, context, frame, seen, length, moved)
        chart = (
            _chart(schedules, row_filter.RowFilter(tab, rows == "changed", group), view)
            if tab in row_filter.NOUNS
            else no_update
        )
        return chart, _diagram(schedules, view)

    @app.callback(
        Input(CHART, "clickData"),
        State(shared.CONTEXT, "data"),
        State(state.FRAME, "data"),
        prevent_initial_call=True,
    )
    def select(click: dict[str, Any] | None, context: ResourceInputs, frame: Frame) -> None:
        if click and (escaped := click["points"][0].get("customdata")):
            set_props(CHART, {"clickData": None})
            trains = [entities.unescape(train) for train in escaped]
            point_at(schedule_cache.get(context), frame, trains, click["points"][0]["x"] * 60)


def point_at(schedules: Schedules, frame: Frame, trains: list[str], time: float) -> None:
    """Select trains, and turn the diagram to the one nearest `time`. A second click undoes it."""
    network = schedules.network
    trains = [train for train in trains if train in network.trains]
    if not trains or trains == frame["selected"]:
        state.point_at({**frame, "selected": []})
        return
    nearest = min(
        trains, key=lambda train: abs((network.trains[train].calls[0].departure or 0) - time)
    )
    state.point_at({**focus.on_train(network, frame, frame["window"], nearest), "selected": trains})


def _register_in_browser(app: Dash) -> None:
    diagram.follow_gestures(app, DIAGRAM, SEEN, UNUSED)
    app.clientside_callback(
        ClientsideFunction("turnback", "selectClicked"),
        Input(DIAGRAM, "clickData"),
        State(state.FRAME, "data"),
        State(state.FRAME, "id"),
        State(DIAGRAM, "id"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("resources", "fitRows"),
        Output(ROOM, "style"),
        Input(CHART, "figure"),
    )


def _view(
    schedules: Schedules,
    context: ResourceInputs,
    frame: Frame,
    seen: Viewport,
    length: int,
    moved: Any,
) -> View:
    """`moved` is where the user has put the window, and for which opened scenario."""
    network, disruptions = schedules.network, state.read_disruptions(context["disruptions"])
    situation = [context["opened"], context["disruptions"]]
    start = moved["start"] if moved and moved["for"] == situation else None
    window = time_range.window(network, disruptions, length, start)
    if ctx.triggered_id in (EARLIER, LATER):
        start = window[0] + length / (3 if ctx.triggered_id == LATER else -3)
    elif f"{shared.FRAME}.data" in ctx.triggered_prop_ids:
        start = time_range.start_to_show(network, frame["selected"], window) or start
    state.put(START, {"start": start, "for": situation})
    return View(
        corridor=tuple(frame["corridor"]),
        window=time_range.window(network, disruptions, length, start),
        disruptions=disruptions,
        selected=frozenset(frame["selected"]),
        mode="pan",
        size=diagram.size_of(seen, (1100, 200)),
    )


def _chart(schedules: Schedules, choice: row_filter.RowFilter, view: View) -> Figure:
    network = schedules.network
    try:
        listed = row_filter.listed(schedules, choice, view)
    except InputError as error:
        listed = row_filter.FilteredRows([], [], str(error), [], row_filter.EVERY)
    if choice.tab == "yards":
        figure = inventory_chart(
            network, listed.rows, replace(view, window=time_range.whole_day(network))
        )
    else:
        figure = gantt(network, listed.rows, view)
    layout = figure["layout"]
    keys = [
        html.Span([html.I(className=f"key {role}"), text]) for role, text in layout["meta"]["keys"]
    ]
    for id_, content in (
        (STATUS, listed.status),
        (EMPTY, listed.empty),
        (KEYS, keys),
        (RULER, _ruler(layout)),
    ):
        set_props(id_, {"children": content})
    set_props(GROUP, {"options": listed.groups})
    if listed.group != choice.group:  # even the same value would draw again, for ever
        set_props(GROUP, {"value": listed.group})
    return figure


def _ruler(layout: dict[str, Any]) -> html.Div:
    """A copy of the time axis, which stays in sight while the rows scroll."""
    (start, end), margin = layout["xaxis"]["range"], layout["margin"]
    ticks = [
        (html.Span if tick % 60 else html.B)(
            short_clock(tick * 60), style={"left": f"{(tick - start) / (end - start):.3%}"}
        )
        for tick in layout["xaxis"]["tickvals"]
        if start <= tick <= end
    ]
    return html.Div(ticks, style={"margin": f"0 {margin['r']}px 0 {margin['l']}px"})


def _diagram(schedules: Schedules, view: View) -> Figure:
    """With the margins of the Gantt chart, so that a time is in the same place in both."""
    spare = max(NAME_WIDTH - Canvas(schedules.network, view).margin_left, 0)
    narrower = replace(view, size=(view.size[0] - spare, view.size[1]))
    figure = time_distance(schedules.network, schedules.plan, narrower)
    layout = figure["layout"]
    layout["margin"] = {**layout["margin"], "l": layout["margin"]["l"] + spare}
    layout["xaxis"] = {**layout["xaxis"], "fixedrange": True}
    layout |= {"dragmode": False, "uirevision": None}
    return figure
