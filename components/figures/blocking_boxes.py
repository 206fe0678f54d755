"""The boxes of a blocking-time diagram. Blocks too short to be told apart share one."""

from typing import NamedTuple

import numpy as np

from components.figures.course_canvas import CourseCanvas, Span
from solver.analysis.courses import Course
from solver.engines.micro.layout.blocking_times import BlockingTimes
from solver.model.network.call_table import Floats, Ints

LEAST_PIXELS = 5
MANY = 4000
"""With more boxes than this, short ones in a throat are joined too."""


class Box(NamedTuple):
    """It encloses a run's blocks from the place `first_leg` in its route up to one entry's."""

    start: int
    end: int
    span: Span
    first_leg: int


def boxes_on(canvas: CourseCanvas, times: BlockingTimes, course: Course) -> dict[int, Box]:
    """By the last entry that each encloses. An overlap keeps the boxes of its own section."""
    top, bottom = np.full((2, len(times.section_ids)), np.nan)
    number = times.paces.columns.section_number
    for route in course.routes:
        for name, span in canvas.place(route).sections.items():
            top[number[name]], bottom[number[name]] = sorted(span)
    entries = np.flatnonzero((times.end >= canvas.drawn[0]) & (times.start <= canvas.drawn[1]))
    entries = entries[~np.isnan(top[times.section[entries]])]
    if not len(entries):
        return {}
    section, row = times.section[entries], times.row[entries]
    strip = _strips(canvas.px_per_km * top, canvas.px_per_km * bottom)[section]
    columns = times.paces.columns
    apart = columns.is_station_track if len(entries) > MANY else columns.in_interlocking
    alone = apart[section] | np.isin(entries, times.overlaps)
    joins = (np.diff(entries) == 1) & (np.diff(row) == 0) & (np.diff(strip) == 0)
    first = np.flatnonzero(np.append(True, ~joins | alone[1:] | alone[:-1]))
    starts, tops = (np.minimum.reduceat(at, first) for at in (times.start[entries], top[section]))
    ends, bottoms = (np.maximum.reduceat(at, first) for at in (times.end[entries], bottom[section]))
    spans = zip(tops.tolist(), bottoms.tolist(), strict=True)
    boxes = map(Box, starts.tolist(), ends.tolist(), spans, times.leg[entries[first]].tolist())
    return dict(zip(entries[np.append(first[1:], 0) - 1].tolist(), boxes, strict=True))


def _strips(top: Floats, bottom: Floats) -> Ints:
    """By section, from its edges in pixels: a number that it shares with its short neighbours."""
    short = bottom - top < LEAST_PIXELS / 2
    strip = np.floor(np.nan_to_num(top + bottom) / 2 / LEAST_PIXELS).astype(np.int64)
    return np.where(short, strip, -1 - np.arange(len(top)))
