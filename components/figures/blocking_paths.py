"""The trains' paths over their stairways, and where their numbers can go."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

import numpy as np

from components.figures import style
from components.figures.blocking_boxes import Box
from components.figures.course_canvas import CourseCanvas
from components.figures.diagram_legs import CorridorCall, CorridorLeg
from components.figures.strokes import Point, Strokes
from components.figures.style import Annotation, Trace, as_text
from components.figures.view import minutes
from solver.analysis.courses import route_of
from solver.engines.micro.layout.blocking_times import BlockingTimes
from solver.model.network import Call, Train
from solver.model.network.call_table import ABSENT

FEW_CROSSING = 5
Pen = tuple[str, bool]
"""A colour, and whether the train is selected."""
Shared = dict[int, list[tuple[range, bool]]]
"""By the row of each run along the corridor: its blocks in each box, and if they end off course."""


def train_at(times: BlockingTimes, row: int) -> Train:
    network = times.paces.network
    return network.trains[network.calls.train_ids[network.calls.train[row]]]


def shared_legs(canvas: CourseCanvas, times: BlockingTimes, boxes: Mapping[int, Box]) -> Shared:
    touched: Shared = defaultdict(list)
    for entry, own in boxes.items():
        if own.first_leg != ABSENT:
            row, leg = times.row.item(entry), times.leg.item(entry)
            if touched[row] and own.first_leg in (before := touched[row][-1][0]):
                touched[row][-1:] = [(before[:-1], False)] * (len(before) > 1)
            goes_on = entry + 1 < len(times.row) and times.taken[entry + 1] == times.taken[entry]
            touched[row].append((range(own.first_leg, leg + 1), bool(goes_on)))
    along = (row for row in touched if (route := route_of(times, row)) and canvas.holds(route))
    return {row: touched[row] for row in along}


def path_traces(
    canvas: CourseCanvas, times: BlockingTimes, shared: Shared, pens: Mapping[int, Pen]
) -> Iterator[tuple[Trace, bool]]:
    """Dotted through a block that ends off the course, so that it is not taken for a conflict."""
    paths: dict[tuple[Pen, bool], Strokes] = defaultdict(Strokes)
    for row, legs in shared.items():
        points = _front(canvas, times, row)
        on_platform = np.searchsorted(times.row, row, side="right") - 1
        points.append((times.moments.item(times.freed[on_platform]), points[-1][1]))
        for own, goes_on in legs:
            standing = points[-1:] if own.stop == len(points) - 2 else []
            paths[pens[row], goes_on].add([points[own.start], points[own.stop], *standing])
    for ((colour, selected), is_off), strokes in paths.items():
        line = {"color": style.mixed(colour, style.INK, 0.2), "width": 2.2 if selected else 1.2}
        if is_off:
            yield strokes.trace("other-track", line={**line, "dash": "1.5px,2.5px"}), selected
        else:
            yield strokes.trace("selected" if selected else "running", line=line), selected


def _front(canvas: CourseCanvas, times: BlockingTimes, row: int) -> list[Point]:
    """When and where the front of a train passes each signal of a run."""
    route = route_of(times, row)
    assert route is not None
    moments = times.moments[times.first[row] : times.first[row + 1]].tolist()
    return list(zip(moments, canvas.place(route).signals, strict=True))


def numbered_legs(canvas: CourseCanvas, times: BlockingTimes, shared: Shared) -> list[CorridorLeg]:
    """The stretches along which a number can be written: not where only a throat is shared."""
    stretches: list[list[int]] = []
    for row, legs in shared.items():
        blocks = times.first[row + 1] - times.first[row] - 1
        on_course = sum(len(own) for own, _ in legs)
        if on_course == blocks or on_course > max(2, blocks / 2):
            if not stretches or stretches[-1][-1] != row:
                stretches.append([row])
            stretches[-1].append(row + 1)
    return [
        CorridorLeg(train_at(times, rows[0]), _visits(canvas, times, rows)) for rows in stretches
    ]


def _visits(
    canvas: CourseCanvas, times: BlockingTimes, rows: list[int]
) -> tuple[CorridorCall, ...]:
    plan, visits = times.plan, []
    places = [
        _front(canvas, times, rows[0])[0],
        *(_front(canvas, times, at)[-1] for at in rows[:-1]),
    ]
    for row, (_, km) in zip(rows, places, strict=True):
        events = plan.arrival.item(row), plan.departure.item(row)
        arrival, departure = (None if time == ABSENT else time for time in events)
        call = Call(plan.station_ids[plan.station[row]], arrival, departure)
        visits.append(CorridorCall(km, call, arrival, departure, number=plan.number_at(row)))
    return tuple(visits)


def crossing_numbers(
    canvas: CourseCanvas,
    times: BlockingTimes,
    boxes: Mapping[int, Box],
    legs: list[CorridorLeg],
    selected: Collection[str],
) -> list[Annotation]:
    """For trains that only cross the course: a number at each one's last box in sight."""
    numbered, last = {leg.train.id for leg in legs}, {}
    for entry in sorted(boxes, key=times.end.item):
        train = train_at(times, times.row.item(entry)).id
        if train not in numbered and canvas.start < times.end.item(entry) < canvas.end:
            last[train] = entry
    return [
        {
            "x": minutes(times.end.item(entry)),
            "y": sum(boxes[entry].span) / 2,
            "xanchor": "left",
            "text": as_text(times.plan.number_at(times.row.item(entry))),
            "showarrow": False,
            "bgcolor": "white",
            "font": {"size": 10, "weight": 500, "color": style.INK},
        }
        for train, entry in last.items()
        if train in selected or len(last) <= FEW_CROSSING
    ]
