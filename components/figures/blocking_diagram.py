"""The blocking-time diagram: a stairway for each train that uses the track of one course."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from components.figures import axes
from components.figures.blocking_boxes import MANY, Box, boxes_on
from components.figures.blocking_hover import blocking_spots
from components.figures.blocking_paths import (
    Pen,
    crossing_numbers,
    numbered_legs,
    path_traces,
    shared_legs,
    train_at,
)
from components.figures.chart_layout import (
    box,
    chart_layout,
    line_colours,
    spots_trace,
    translucent,
)
from components.figures.course_canvas import CourseCanvas
from components.figures.diagram_disruptions import window_badges, window_traces, windows_on
from components.figures.diagram_numbers import train_numbers
from components.figures.strokes import Strokes
from components.figures.style import Figure, Trace
from components.figures.view import View
from solver.analysis.courses import Course
from solver.engines.micro.layout.blocking_times import BlockingTimes

UNSELECTED = 0.65
OVERLAP = {"fill": "toself", "fillcolor": "#e5192d", "line": {"color": "#e5192d", "width": 2}}


def blocking_diagram(times: BlockingTimes, course: Course, view: View) -> Figure:
    """Only the track sections of `course` are shown, and only the trains that use them."""
    canvas = CourseCanvas(
        times.paces.network, replace(view, selected=frozenset()), times.paces.layout
    )
    boxes = _filtered(times, boxes_on(canvas, times, course), view)
    runs = {row: train_at(times, row) for row in np.unique(times.row[list(boxes)]).tolist()}
    colours = line_colours(canvas, (train.line for train in runs.values()))
    pens = {row: (colours[train.line], train.id in view.selected) for row, train in runs.items()}
    windows = [at for at in windows_on(canvas) if at.role != "held"]  # it would pass for a box
    shared = shared_legs(canvas, times, boxes)
    legs = sorted(
        numbered_legs(canvas, times, shared), key=lambda leg: leg.train.id not in view.selected
    )
    crossing = crossing_numbers(canvas, times, boxes, legs, view.selected)
    lines = {train.line for train in runs.values()}
    traces = [
        *window_traces(windows),
        *axes.station_lines(canvas),
        *_faded(view, _stairways(times, _near_sight(canvas, boxes), pens)),
        *_overlaps(times, boxes),
        *_faded(view, path_traces(canvas, times, shared, pens)),
        train_numbers(canvas, legs, colours, windows),
        spots_trace("hover", blocking_spots(canvas, times, boxes)),
    ]
    layout = {
        **chart_layout(canvas, {at: colours[at] for at in colours if at in lines}, traces),
        "xaxis": axes.time_axis(canvas),
        "yaxis": axes.station_axis(canvas),
        "annotations": [
            *window_badges(canvas, windows),
            *crossing,
        ],
    }
    return {"data": traces, "layout": layout}


def _filtered(times: BlockingTimes, boxes: dict[int, Box], view: View) -> dict[int, Box]:
    """The filter's trains, and the runs that they conflict with: an overlap is never hidden."""
    if not view.lines:
        return boxes
    rows = set(times.row[list(boxes)].tolist())
    shown = {row for row in rows if view.shows(times.paces.network, train_at(times, row).id)}
    pairs = zip(*(times.row[entries].tolist() for entries in times.overlaps), strict=True)
    shown |= {row for pair in pairs if not shown.isdisjoint(pair) for row in pair}
    return {entry: own for entry, own in boxes.items() if times.row.item(entry) in shown}


def _faded(view: View, traces: Iterator[tuple[Trace, bool]]) -> list[Trace]:
    others = UNSELECTED if view.selected else view.opacity
    return [{**trace, "opacity": 1.0 if selected else others} for trace, selected in traces]


def _near_sight(canvas: CourseCanvas, boxes: dict[int, Box]) -> dict[int, Box]:
    """On a crowded chart, panning uncovers only the trains' paths until it is drawn again."""
    if len(boxes) <= MANY:
        return boxes
    return {
        at: own for at, own in boxes.items() if own.end > canvas.start and own.start < canvas.end
    }


def _stairways(
    times: BlockingTimes, boxes: Mapping[int, Box], pens: Mapping[int, Pen]
) -> Iterator[tuple[Trace, bool]]:
    outlines: dict[Pen, Strokes] = defaultdict(Strokes)
    for entry, (start, end, span, _) in boxes.items():
        outlines[pens[times.row.item(entry)]].add(box(start, end, *span))
    for (colour, selected), strokes in outlines.items():
        line = {"color": translucent(colour, 0.6), "width": 0.6}
        fill = translucent(colour, 0.32 if selected else 0.22)
        yield strokes.trace("blocking", fill="toself", fillcolor=fill, line=line), selected


def _overlaps(times: BlockingTimes, boxes: Mapping[int, Box]) -> list[Trace]:
    strokes = Strokes()
    for one, other in zip(*(entries.tolist() for entries in times.overlaps), strict=True):
        if one in boxes and other in boxes:
            end = min(times.end.item(one), times.end.item(other))
            strokes.add(box(times.start.item(other), end, *boxes[one].span))
    return [strokes.trace("overlap", **OVERLAP)] if strokes else []
