"""The switch between the charts, and the choices of train, station, route and timetable."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Output, html

from components.dashboard.controls import icon, picker, station_options
from components.dashboard.state.commands import bound, bound_picker, command
from components.dashboard.state.parts import FRAME, NETWORK, VIEW
from components.dashboard.state.tab import Tab
from components.dashboard.what_if import disruption_fields
from components.dashboard.what_if.charts import Chart
from components.dashboard.what_if.selection import choose_train
from components.services.workspace import Workspace
from solver.analysis.courses import Heading, headings
from solver.engines.micro.layout.blocking_times import BlockingTimes
from solver.model.network import Network
from solver.model.network.layout import Layout
from solver.model.network.network import station_name

KIND, TIMETABLE, COURSE, ASSUMED = "chart-kind", "chart-timetable", "chart-course", "assumed-layout"
STATION = bound_picker(VIEW / "station")
TRAIN = bound_picker((*FRAME / "selected", "0"), sends=choose_train)
KINDS = {
    "diagram": "Time–distance",
    "blocking": "Blocking times",
    "platforms": "Platforms",
    "station": "Station",
    "map": "Map",
    "recovery": "Recovery",
    "lines": "Lines",
}
OUTPUTS = (
    Output(ASSUMED, "children"),
    Output(TIMETABLE, "hidden"),
    Output(STATION, "placeholder"),
    Output(COURSE, "label"),
    Output(COURSE, "children"),
)


@command
def show_chart(tab: Tab, value: str) -> None:
    """It opens on what the last one was zoomed to. Blocking times bring their conflicts."""
    tab.point_at(tab.frame_in_sight)
    tab.set(VIEW / "chart", value)
    if value == "blocking":
        tab.set(VIEW / "tab", "conflicts")


@command
def choose_heading(tab: Tab, heading: list[Any]) -> None:
    tab.set(VIEW / "heading", heading)
    tab.set(FRAME / "selected", [])  # or the chart would keep to that train


def layout() -> html.Div:
    kinds = [{"label": label, "value": kind} for kind, label in KINDS.items()]
    kind = dbc.RadioItems(kinds, id=bound(VIEW / "chart", "diagram", show_chart), className="kinds")
    timetables = [{"label": "Planned", "value": "planned"}, {"label": "New", "value": "new"}]
    which = dbc.RadioItems(timetables, id=bound(VIEW / "timetable", "new"), className="segments")
    train = picker(TRAIN, "None selected", clearable=True)
    return html.Div(
        [
            html.Div(kind, KIND),
            html.Div(id=ASSUMED),
            html.Div(className="spacer"),
            html.Div(
                which,
                TIMETABLE,
                title="Which timetable to show",
            ),
            html.Label([html.Span("Train"), train], "chart-train"),
        ],
        className="views",
    )


def choices_layout() -> list[Any]:
    course = dbc.DropdownMenu(
        id=COURSE, label="Route", size="sm", color="link", toggleClassName="btn-plain"
    )
    station = html.Label([html.Span("Station"), picker(STATION, "Station")], "chart-station")
    tracks = "The timetable names no tracks, so the planned ones are Turnback's choice."
    return [
        html.Div(course, className="course", title="The route that the chart follows"),
        html.Div(
            [station, html.Span(tracks, className="hint")],
            className="station-choice",
        ),
    ]


def contents(network: Network, chart: Chart, corridor: tuple[str, ...], has_plan: bool) -> Any:
    """What a chart follows, and what it assumes. Until one is chosen, its station is a default."""
    label, items = "Route", []
    if chart.times and chart.course:
        names, train = _heading_names(chart.times, corridor), chart.course.train
        label = f"Route of {train}" if train else names.get(chart.course.heading, "No routes here")
        items = [
            dbc.DropdownMenuItem(html.Div(name, **choose_heading.on_click(heading=heading)))
            for heading, name in names.items()
        ]
    assumed = _assumed(chart.times.paces.layout) if chart.times else None
    station = station_name(network, chart.station) if chart.station else "Station"
    return assumed, not has_plan, station, label, items


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(Output(STATION, "options"), Output(TRAIN, "options"), NETWORK.input)
    def offer(key: str) -> tuple[list[Any], list[Any]]:
        network = workspace.library.network(key)
        return station_options(network), disruption_fields.train_options(network)


def _heading_names(times: BlockingTimes, corridor: tuple[str, ...]) -> dict[Heading, str]:
    """A track's number is named only where a direction has more than one."""
    offered, names = headings(times, corridor), {}
    for heading, track in offered.items():
        end = station_name(times.paces.network, corridor[-1] if heading.down else corridor[0])
        has_more = sum(other.down == heading.down for other in offered) > 1
        names[heading] = f"Towards {end}" + f", track {track}" * has_more
    return names


def _assumed(layout: Layout) -> html.Span | None:
    if not layout.assumed:
        return None
    notes = html.Div([html.P(note) for note in layout.notes], role="tooltip")
    return html.Span([icon("info"), "Assumed layout", notes], tabIndex=0)
