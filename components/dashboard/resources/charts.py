"""The Gantt charts and the yards, and the compact diagram that shares their time and selection."""

import html as entities
from dataclasses import replace
from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, dcc, html, no_update

from components.dashboard.controls import icon_button, picker
from components.dashboard.resources import row_filter, shared, time_range
from components.dashboard.resources.shared import ScheduleCache, Schedules
from components.dashboard.state.case import Case
from components.dashboard.state.commands import bound, bound_picker, command
from components.dashboard.state.document import CaseData
from components.dashboard.state.parts import CASE, FRAME, RESOURCES, Part
from components.dashboard.state.tab import Tab
from components.dashboard.what_if import diagram, selection
from components.figures.frame import Frame, Viewport
from components.figures.gantt import gantt
from components.figures.inventory import inventory_chart
from components.figures.row_canvas import NAME_WIDTH
from components.figures.style import Figure
from components.figures.time_distance import time_distance
from components.figures.view import Canvas, View
from components.services.workspace import Workspace
from components.text.labels import with_labels
from solver.model.clock import short_clock
from solver.model.errors import InputError

CHART, RULER, KEYS = "resource-chart", "resource-ruler", "resource-keys"
STATUS, EMPTY, DIAGRAM = "resource-status", "resource-empty", "resource-diagram"
ROOM = "resource-room"  # as high as the rows; a responsive graph takes no height of its own
SEEN = "resource-viewport"
CHOSEN = Part("resources", "chart")
"""Its `rows`, `group` and `length`, and where the user has `moved` its window to."""
GROUP = bound_picker(CHOSEN / "group")
CONFIG: Any = {**diagram.CONFIG, "scrollZoom": False}


def tools_layout() -> html.Div:
    rows = {"changed": "Changed", "all": "All"}
    lengths = [{"label": label, "value": length} for length, label in time_range.LENGTHS.items()]
    length = bound(CHOSEN / "length", time_range.USUAL)
    times = [
        icon_button(
            "chevron", "Earlier", "resource-earlier", **shift_hours.on_every_click(steps=-1)
        ),
        dbc.RadioItems(id=length, options=lengths, className="segments"),
        icon_button("chevron", "Later", **shift_hours.on_every_click(steps=1)),
    ]
    name = html.Span("Show only", className="visually-hidden")
    return html.Div(
        [
            html.Label([name, picker(GROUP, "All", clearable=True)], id="resource-group"),
            dbc.RadioItems(
                id=bound(CHOSEN / "rows", "changed"), options=rows, className="segments"
            ),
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
                tabIndex=0,
            ),
            html.Div(id=KEYS),
            dcc.Store(id=SEEN, data={}),
        ],
        className="resource-charts on-duties on-units on-yards",
    )


def diagram_layout() -> html.Section:
    graph = dcc.Graph(id=DIAGRAM, figure=diagram.BLANK, config=CONFIG, responsive=True)
    return html.Section(graph, className="resource-diagram card-like dated")


def register(app: Dash, workspace: Workspace, schedule_cache: ScheduleCache) -> None:
    diagram.follow_gestures(app, DIAGRAM, SEEN)
    for graph in (CHART, DIAGRAM):
        select_worked_trains.on_change(app, Input(graph, "clickData"))
    app.clientside_callback(
        ClientsideFunction("resources", "fitRows"), Output(ROOM, "style"), Input(CHART, "figure")
    )

    @app.callback(
        Output(DIAGRAM, "figure"),
        Output(CHART, "figure"),
        *(Output(id_, "children") for id_ in (STATUS, EMPTY, KEYS, RULER)),
        Output(GROUP, "options"),
        Output(GROUP, "placeholder"),
        *shared.PAGE_AND_PLAN,
        *(part.input for part in (CASE, FRAME, shared.TAB, CHOSEN)),
        Input(SEEN, "data"),
    )
    def draw(page: str, shown: str | None, data: CaseData, frame: Frame, *more: Any) -> Any:
        tab, chosen, seen = more[0] or "duties", more[1] or {}, more[2]
        if page != RESOURCES or tab == "penalties":
            return no_update
        case, schedules = Case(workspace, data), schedule_cache.get(data["network"], shown)
        view = _view(case, frame, chosen, seen)
        if tab not in row_filter.NOUNS:
            return _diagram(schedules, view), *[no_update] * 7
        rows = row_filter.RowFilter(tab, chosen.get("rows") != "all", chosen.get("group"))
        return _diagram(schedules, view), *_chart(schedules, rows, view)


@command
def shift_hours(tab: Tab, steps: int) -> None:
    """By a third of what is in sight. It stays there until other trains are selected."""
    start, end = window(tab.case, tab.frame["selected"], tab.get(CHOSEN, {}))
    moved = {"start": start + steps * (end - start) / 3, "selected": tab.frame["selected"]}
    tab.set(CHOSEN / "moved", {**moved, "for": tab.case.data["disruptions"]})


@command
def select_worked_trains(tab: Tab, click: dict[str, Any]) -> None:
    point = click["points"][0]
    if isinstance(escaped := point.get("customdata"), list):
        trains = [entities.unescape(train) for train in escaped]
        if focus := shared.focus_on(tab.case.network, trains, point["x"] * 60):
            shift_hours(tab, 0)  # what was clicked stays under the pointer
            selection.look_at(tab, focus)


def window(case: Case, selected: list[str], chosen: dict[str, Any]) -> time_range.Window:
    """Where the user has put it, unless newly selected trains are out of sight there."""
    network, disruptions = case.network, list(case.disruptions.values())
    length, moved = chosen.get("length", time_range.USUAL), chosen.get("moved", {})
    if moved.get("for") != case.data["disruptions"]:
        moved = {}
    own = time_range.window(network, disruptions, length, moved.get("start"))
    is_new = selected != moved.get("selected")
    start = time_range.start_to_show(network, selected, own) if is_new else None
    return own if start is None else time_range.window(network, disruptions, length, start)


def _view(case: Case, frame: Frame, chosen: dict[str, Any], seen: Viewport) -> View:
    stretch = frame.get("stretch")
    return View(
        corridor=tuple(frame["corridor"]),
        window=window(case, frame["selected"], chosen),
        disruptions=tuple(case.disruptions.values()),
        selected=frozenset(frame["selected"]),
        mode="pan",
        size=diagram.size_of(seen, (1100, 200)),
        stretch=(stretch[0], stretch[1]) if stretch else None,
    )


def _chart(schedules: Schedules, choice: row_filter.RowFilter, view: View) -> tuple[Any, ...]:
    network = schedules.network
    try:
        listed = row_filter.listed(schedules, choice, view)
    except InputError as error:
        listed = row_filter.FilteredRows([], [], with_labels(str(error), network), [])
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
    every = f"All {row_filter.NOUNS[choice.tab][1]}"
    return figure, listed.status, listed.empty, keys, _ruler(layout), listed.groups, every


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
    for axis in ("xaxis", "yaxis"):
        layout[axis] = {**layout[axis], "fixedrange": True}
    layout |= {"dragmode": False, "uirevision": None}
    return figure
