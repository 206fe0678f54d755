"""Which chart the main panel shows, and of which timetable."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypedDict

from components.figures import timetables
from components.figures.bathtub import bathtub
from components.figures.blocking_diagram import blocking_diagram
from components.figures.focus import main_station
from components.figures.line_schematic import line_schematic
from components.figures.map_playback import playback_legend
from components.figures.platforms import Timetables, platform_chart
from components.figures.station_schematic import station_schematic
from components.figures.style import Figure
from components.figures.time_distance import time_distance
from components.figures.timetables import TimetableOnTracks
from components.figures.view import Mode, View
from solver.analysis.courses import Course, Heading, course_of, usual_course
from solver.engines.micro.layout.blocking_times import BlockingTimes
from solver.model.plan.added_trains import laid_on, with_added
from solver.model.scenario import Scenario

Kind = Literal["diagram", "blocking", "platforms", "station", "map", "recovery", "lines"]


class ChartOptions(TypedDict, total=False):
    """What the controls above the chart have put in the document's `view`."""

    chart: Kind
    timetable: Literal["planned", "new"]
    heading: tuple[bool, int]
    station: str
    mode: Mode


class Chart(NamedTuple):
    """`times` are there if it rests on a track layout, and `course` if it follows one."""

    figure: Figure
    times: BlockingTimes | None = None
    course: Course | None = None
    station: str | None = None


def chart_of(
    timetable: TimetableOnTracks,
    look: ChartOptions,
    view: View,
    selected: Sequence[str],
    made_for: Scenario | None = None,
) -> Chart:
    """`made_for` is the scenario that the timetable's plan answers."""
    network, rules, plan = timetable
    kind = look.get("chart", "diagram")
    if kind == "diagram":
        return Chart(time_distance(network, plan, view))
    if kind == "recovery":
        return Chart(bathtub(network, made_for or Scenario(), plan, view))
    if kind == "lines":
        disruptions = made_for.disruptions if made_for else ()
        return Chart(line_schematic(network, plan, disruptions, view.size))
    if kind == "map":
        return Chart(playback_legend(network, view))
    station = main_station(network, view.corridor, view.disruptions, look.get("station"))
    if kind == "platforms":
        network, new = with_added(network, plan), plan.calls if plan else None
        both = Timetables(
            laid_on(network, timetables.planned_tracks(timetable)), new, rules.shunt_time
        )
        return Chart(platform_chart(network, both, station, view), station=station)
    times = timetables.blocking_times(timetable)
    selected = [train for train in selected if train in times.paces.network.trains]
    if kind == "station":
        return Chart(station_schematic(times, station, selected, view), times, station=station)
    moment = sum(view.zoom or view.window) / 2
    own = (course_of(times, view.corridor, train, moment) for train in selected)
    heading = Heading(*look.get("heading", ()))
    course = next(filter(None, own), None) or usual_course(times, view.corridor, heading)
    return Chart(blocking_diagram(times, course, view), times, course)
