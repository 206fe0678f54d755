"""The blocking-time diagram: a stairway for each train that uses the track of one course."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from components.figures import axes, style
from components.figures.blocking_hover import blocking_spots
from components.figures.canvas import box, chart_layout, line_colours, spots_trace, translucent
from components.figures.course_sheet import CourseSheet, Span
from components.figures.legs import Leg, Visit
from components.figures.numbers import train_numbers
from components.figures.strokes import Point, Strokes
from components.figures.style import Figure, Trace
from components.figures.view import View
from components.figures.windows import window_badges, window_traces, windows_on
from solver.analysis.courses import Course, route_of
from solver.micro.blocking import BlockingTimes
from solver.model.call_table import ABSENT
from solver.model.network import Call, Train

UNSELECTED = 0.55
OVERLAP = {"fill": "toself", "fillcolor": "#e5192d", "line": {"color": "#e5192d", "width": 2}}
Pen = tuple[str, bool]
"""A colour, and whether the train is selected."""


def blocking_diagram(times: BlockingTimes, course: Course, view: View) -> Figure:
    """Only the track sections of `course` are shown, and only the trains that use them."""
    sheet = CourseSheet(
        times.paces.network, replace(view, selected=frozenset()), times.paces.layout
    )
    spans = _entries_on(sheet, times, course)
    runs = {row: _train(times, row) for row in np.unique(times.row[list(spans)]).tolist()}
    colours = line_colours(sheet, (train.line for train in runs.values()))
    pens = {row: (colours[train.line], train.id in view.selected) for row, train in runs.items()}
    windows, shared = windows_on(sheet), _shared_legs(sheet, times, spans)
    legs = sorted(_legs(sheet, times, shared), key=lambda leg: leg.train.id not in view.selected)
    traces = [
        *window_traces(windows),
        *axes.station_lines(sheet),
        *_faded(view, _stairways(times, spans, pens)),
        *_overlaps(times, spans),
        *_faded(view, _paths(sheet, times, shared, pens)),
        train_numbers(sheet, legs, colours, windows),
        spots_trace("hover", blocking_spots(sheet, times, spans)),
    ]
    layout = {
        **chart_layout(sheet, colours, traces),
        "xaxis": axes.time_axis(sheet),
        "yaxis": axes.station_axis(sheet),
        "annotations": window_badges(sheet, windows),
    }
    return {"data": traces, "layout": layout}


def _entries_on(sheet: CourseSheet, times: BlockingTimes, course: Course) -> dict[int, Span]:
    """The entries that are drawn, each with its place."""
    places = {
        at: span for route in course.routes for at, span in sheet.place(route).sections.items()
    }
    on_course = np.array([section in places for section in times.section_ids])
    in_time = (times.end >= sheet.drawn[0]) & (times.start <= sheet.drawn[1])
    entries = np.flatnonzero(on_course[times.section] & in_time).tolist()
    return {entry: places[times.section_ids[times.section[entry]]] for entry in entries}


def _train(times: BlockingTimes, row: int) -> Train:
    network = times.paces.network
    return network.trains[network.calls.train_ids[network.calls.train[row]]]


def _faded(view: View, traces: Iterator[tuple[Trace, bool]]) -> list[Trace]:
    others = UNSELECTED if view.selected else view.opacity
    return [{**trace, "opacity": 1.0 if selected else others} for trace, selected in traces]


def _stairways(
    times: BlockingTimes, spans: Mapping[int, Span], pens: Mapping[int, Pen]
) -> Iterator[tuple[Trace, bool]]:
    boxes: dict[Pen, Strokes] = defaultdict(Strokes)
    for entry, span in spans.items():
        outline = box(times.start.item(entry), times.end.item(entry), *span)
        boxes[pens[times.row.item(entry)]].add(outline)
    for (colour, selected), strokes in boxes.items():
        line = {"color": translucent(colour, 0.6), "width": 0.6}
        fill = translucent(colour, 0.32 if selected else 0.22)
        yield strokes.trace("blocking", fill="toself", fillcolor=fill, line=line), selected


def _overlaps(times: BlockingTimes, spans: Mapping[int, Span]) -> list[Trace]:
    strokes = Strokes()
    for one, other in zip(*(entries.tolist() for entries in times.overlaps), strict=True):
        if one in spans and other in spans:
            end = min(times.end.item(one), times.end.item(other))
            strokes.add(box(times.start.item(other), end, *spans[one]))
    return [strokes.trace("overlap", **OVERLAP)] if strokes else []


def _shared_legs(
    sheet: CourseSheet, times: BlockingTimes, spans: Mapping[int, Span]
) -> dict[int, list[int]]:
    """By the row of each run along the corridor: its blocks that touch the course."""
    shared: dict[int, dict[int, None]] = defaultdict(dict)
    for entry in spans:
        if times.leg[entry] != ABSENT:
            shared[times.row.item(entry)][times.leg.item(entry)] = None
    along = (row for row in shared if (route := route_of(times, row)) and sheet.holds(route))
    return {row: list(shared[row]) for row in along}


def _paths(
    sheet: CourseSheet, times: BlockingTimes, shared: dict[int, list[int]], pens: Mapping[int, Pen]
) -> Iterator[tuple[Trace, bool]]:
    paths: dict[Pen, Strokes] = defaultdict(Strokes)
    for row, legs in shared.items():
        points = _front(sheet, times, row)
        for leg in legs:
            paths[pens[row]].add(points[leg : leg + 2])
        leaves = times.plan.departure.item(row + 1)
        if legs[-1] == len(points) - 2 and leaves != ABSENT:
            paths[pens[row]].add([points[-1], (leaves, points[-1][1])])
    for (colour, selected), strokes in paths.items():
        line = {"color": style.mixed(colour, style.INK, 0.2), "width": 2.2 if selected else 1.2}
        yield strokes.trace("selected" if selected else "running", line=line), selected


def _front(sheet: CourseSheet, times: BlockingTimes, row: int) -> list[Point]:
    """When and where the front of a train passes each signal of a run."""
    route = route_of(times, row)
    assert route is not None
    moments = times.moments[times.first[row] : times.first[row + 1]].tolist()
    return list(zip(moments, sheet.place(route).signals, strict=True))


def _legs(sheet: CourseSheet, times: BlockingTimes, shared: dict[int, list[int]]) -> list[Leg]:
    """The stretches along which a number can be written: not where only a throat is shared."""
    stretches: list[list[int]] = []
    for row, legs in shared.items():
        blocks = times.first[row + 1] - times.first[row] - 1
        if len(legs) == blocks or any(0 < leg < blocks - 1 for leg in legs):
            if not stretches or stretches[-1][-1] != row:
                stretches.append([row])
            stretches[-1].append(row + 1)
    return [
        Leg(_train(times, rows[0]), tuple(_visit(sheet, times, row) for row in rows))
        for rows in stretches
    ]


def _visit(sheet: CourseSheet, times: BlockingTimes, row: int) -> Visit:
    plan = times.plan
    station = plan.station_ids[plan.station[row]]
    events = plan.arrival.item(row), plan.departure.item(row)
    arrival, departure = (None if time == ABSENT else time for time in events)
    return Visit(sheet.km[station], Call(station, arrival, departure), arrival, departure)
