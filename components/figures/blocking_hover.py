"""What the pointer reveals about a blocking time."""

import heapq
from collections import defaultdict
from collections.abc import Mapping

from components.figures.blocking_boxes import Box
from components.figures.chart_layout import Spot
from components.figures.course_canvas import CourseCanvas
from components.figures.diagram_hover import SPACING, heading
from components.figures.style import as_text
from components.text.words import duration
from solver.analysis.blocking_parts import block_of, parts_of
from solver.engines.micro.layout.blocking_times import BlockingTimes
from solver.model.clock import format_clock

MOST_DESCRIBED = 1200
"""Of any more boxes in sight, the smallest are too small to point at."""
PARTS = {
    "setup": "Setup",
    "sight": "Sight and reaction",
    "approach": "Approach",
    "running": "Running",
    "dwell": "Dwell",
    "turn": "Turn",
    "shunting": "Shunting",
    "clearing": "Clearing",
    "release": "Release",
}


def blocking_spots(
    canvas: CourseCanvas, times: BlockingTimes, boxes: Mapping[int, Box]
) -> list[Spot]:
    entries = [
        at for at, own in boxes.items() if own.end >= canvas.start and own.start <= canvas.end
    ]
    if len(entries) > MOST_DESCRIBED:
        entries = heapq.nlargest(MOST_DESCRIBED, entries, key=lambda at: _size(boxes[at]))
    rivals = defaultdict(list)
    for one, other in zip(*(column.tolist() for column in times.overlaps), strict=True):
        rivals[one].append(other)
        rivals[other].append(one)
    spots: list[Spot] = []
    for entry in entries:
        text, trains = _describe(canvas, times, entry, rivals[entry]), (_train(times, entry),)
        seen = max(times.start.item(entry), canvas.start), min(times.end.item(entry), canvas.end)
        spots += [
            ((time, km), text, trains)
            for time in _spread(*seen, canvas.px_per_second)
            for km in _spread(*boxes[entry].span, canvas.px_per_km)
        ]
    return spots


def _size(own: Box) -> float:
    return (own.end - own.start) * (own.span[1] - own.span[0])


def _spread(one: float, other: float, scale: float) -> list[float]:
    count = int(abs(other - one) * scale / SPACING) + 1
    return [one + (other - one) * (at + 0.5) / count for at in range(count)]


def _describe(canvas: CourseCanvas, times: BlockingTimes, entry: int, rivals: list[int]) -> str:
    start, end, block = times.start.item(entry), times.end.item(entry), block_of(times, entry)
    place = f"Section {times.section_ids[times.section[entry]]}"
    parts = parts_of(times, entry)._asdict()
    lines = [
        heading(canvas, canvas.network.trains[_train(times, entry)], _number(times, entry)),
        as_text(f"{place}, block {block}" if block else place),
        f"{format_clock(start)} to {format_clock(end)}, <b>{end - start} s</b>",
        *(f"  {PARTS[part]} {seconds} s" for part, seconds in parts.items() if seconds),
    ]
    for rival in rivals:
        seconds = min(end, times.end.item(rival)) - max(start, times.start.item(rival))
        lines.append(f"<b>Overlaps {as_text(_number(times, rival))} by {duration(seconds)}</b>")
    return "<br>".join(lines)


def _train(times: BlockingTimes, entry: int) -> str:
    calls = times.paces.network.calls
    return calls.train_ids[calls.train[times.row[entry]]]


def _number(times: BlockingTimes, entry: int) -> str:
    return times.plan.number_at(times.row.item(entry))
