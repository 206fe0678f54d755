"""The bathtub curve: the level of traffic, under a strip of each disruption's three phases."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from components.figures import axes, style
from components.figures.chart_layout import LOOK, Spot, box, spots_trace, translucent
from components.figures.strokes import Strokes
from components.figures.style import Annotation, Figure, Trace, as_text
from components.figures.view import MARGIN_RIGHT, MARGIN_TOP, Canvas, View, minutes
from components.text.words import describe, duration
from solver.analysis.phases import PHASE_NAMES, Phases, back_to_plan, phases
from solver.analysis.traffic import PERIOD, TrafficLevel, traffic_level
from solver.model.clock import short_clock
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario

STRIP, GAP, FOOT, LETTER = 34, 4, 10, 6.0  # pixels
FILLS = (style.SLOWED, style.CANCELLED, style.LINE_COLOURS[2])
MOST_NAMED = 6


class RecoveryCurve(NamedTuple):
    """How one plan gets through its disruptions. `name` tells it from another on one chart."""

    scenario: Scenario
    plan: Plan
    colour: str = style.LINE_COLOURS[0]
    name: str = ""


class _Scale(NamedTuple):
    """The curve runs from `floor` to 100 per cent, and the strips lie above it up to `top`."""

    floor: float
    top: float
    per_pixel: float
    strip: float  # pixels


def bathtub(network: Network, scenario: Scenario, plan: Plan | None, view: View) -> Figure:
    """`scenario` is the one that the plan was made for. The corridor does not count."""
    return bathtubs(network, [RecoveryCurve(scenario, plan)] if plan else [], view)


def bathtubs(network: Network, courses: Sequence[RecoveryCurve], view: View) -> Figure:
    canvas = Canvas(network, view)
    levels = [
        traffic_level(network, course.scenario, course.plan, view.lines) for course in courses
    ]
    strips = [(c, own) for c in courses for own in phases(network, c.scenario, c.plan)]
    scale = _scale(canvas, levels, len(strips))
    traces: list[Trace] = []
    notes = list(_remarks(canvas, courses, scale, bool(strips)))
    for place, (course, own) in enumerate(strips):
        top = scale.top - (place * (scale.strip + GAP) + GAP) * scale.per_pixel
        heights = (top, top - scale.strip * scale.per_pixel)
        traces += _strip(network, course, own, heights)
        notes += _strip_labels(canvas, course, own, sum(heights) / 2, scale.strip >= STRIP)
    if len(strips) == 1:
        traces.append(_boundaries(strips[0][1], scale))
    for course, level in zip(courses, levels, strict=True):
        traces += _curves(canvas, course, level, filled=len(courses) == 1)
    layout = {
        **LOOK,
        "margin": {"l": canvas.margin_left, "r": MARGIN_RIGHT, "t": MARGIN_TOP, "b": FOOT},
        "dragmode": "pan",
        "uirevision": view.revision,
        "xaxis": axes.time_axis(canvas),
        "yaxis": _level_axis(scale),
        "annotations": notes,
        "meta": _legend(courses, levels),
    }
    faded = [{**trace, "opacity": 0.45 if view.out_of_date else 1} for trace in traces]
    return {"data": faded, "layout": layout}


def _scale(canvas: Canvas, levels: Sequence[TrafficLevel], strips: int) -> _Scale:
    lowest = min((100 * float(level.on_time.min(initial=1)) for level in levels), default=0)
    floor = max(0, math.floor((lowest - 4) / 10) * 10)
    strip = min(STRIP, 0.45 * canvas.height / max(strips, 1) - GAP)
    above = strips * (strip + GAP) + 24
    per_pixel = (100 - floor) / max(canvas.height - above, 20)
    return _Scale(floor, 100 + above * per_pixel, per_pixel, strip)


def _level_axis(scale: _Scale) -> dict[str, Any]:
    step = next((step for step in (2, 5, 10, 20) if step / scale.per_pixel >= 28), 50)
    ticks = range(100, int(scale.floor) - 1, -step)
    return {
        "type": "linear",
        "range": [scale.floor - 2 * scale.per_pixel, scale.top],
        "fixedrange": True,
        "tickvals": list(ticks),
        "ticktext": [f"{tick}%" for tick in ticks],
        "ticklabelstandoff": 6,
        "zeroline": False,
        "showline": True,
        "mirror": True,
    }


def _curves(
    canvas: Canvas, course: RecoveryCurve, level: TrafficLevel, filled: bool
) -> list[Trace]:
    drawn = (level.times >= canvas.drawn[0]) & (level.times <= canvas.drawn[1])
    times, running, on_time = (column[drawn].tolist() for column in level[:3])
    texts = [
        f"<b>{as_text(course.name)} {short_clock(time)}</b><br>Of the runs due in the last "
        f"{duration(PERIOD)},<br>{made:.0%} run and {punctual:.0%} run on time"
        for time, made, punctual in zip(times, running, on_time, strict=True)
    ]
    shared = {"type": "scatter", "mode": "lines", "x": list(map(minutes, times))}
    shared |= {"hovertext": texts, "hoverinfo": "text"}
    between = {"fill": "tonexty", "fillcolor": translucent(course.colour, 0.1)} if filled else {}
    return [
        {
            **shared,
            "meta": "level",
            "y": [round(100 * share, 1) for share in running],
            "line": {"color": course.colour, "width": 2.4},
        },
        {
            **shared,
            **between,
            "meta": "level-on-time",
            "y": [round(100 * share, 1) for share in on_time],
            "line": {"color": course.colour, "width": 1.4, "dash": "2px,3px"},
        },
    ]


def _strip(
    network: Network, course: RecoveryCurve, own: Phases, heights: tuple[float, float]
) -> Iterator[Trace]:
    what, where, _ = describe(network, course.scenario.disruptions[own.disruption])
    spots: list[Spot] = []
    parts = zip(PHASE_NAMES, own.spans, FILLS, (own.caught, (), own.recovering), strict=True)
    for name, (start, end), colour, trains in parts:
        strokes = Strokes()
        strokes.add(box(start, end, *heights))
        line = {"color": translucent(colour, 0.7), "width": 1}
        yield strokes.trace("phase", fill="toself", fillcolor=translucent(colour, 0.16), line=line)
        text = (
            f"<b>{name}: {duration(end - start)}</b><br>{short_clock(start)} to {short_clock(end)}"
            f"<br>{as_text(what)}, {as_text(where)}"
        )
        text += f"<br>Set by {as_text(_named(trains))}" if trains else ""
        middle = sum(heights) / 2
        spots += [((start + (end - start) * at / 6, middle), text, trains) for at in range(1, 6)]
    yield spots_trace("phase-hover", spots)


def _strip_labels(
    canvas: Canvas, course: RecoveryCurve, own: Phases, y: float, is_tall: bool
) -> Iterator[Annotation]:
    """The transitions are short, so their labels stand outside the strip where they must."""
    parts = zip(PHASE_NAMES, own.spans, ("right", "center", "left"), strict=True)
    for name, (start, end), side in parts:
        length = duration(round((end - start) / 60) * 60 or end - start)
        text = f"{name}{'<br>' if is_tall else ' '}<b>{length}</b>"
        letters = max(len(name), len(length)) if is_tall else len(name) + len(length) + 1
        room = (min(end, canvas.end) - max(start, canvas.start)) * canvas.px_per_second
        middle = (max(start, canvas.start) + min(end, canvas.end)) / 2
        if room >= letters * LETTER:
            yield _label(text, middle, y)
        elif side == "left" or (side == "right" and _fits_before(canvas, start, letters)):
            edge, shift = (start, -4) if side == "right" else (end, 4)
            yield _label(text, edge, y, xanchor=side, xshift=shift)
        elif room >= len(length) * LETTER:
            yield _label(f"<b>{length}</b>", middle, y)
        elif side == "right":
            yield _label(f"<b>{length}</b>", start, y, xanchor=side)
    title = f"Disruption {own.disruption + 1}"
    title = f"{as_text(course.name)}, {title.lower()}" if course.name else title
    yield {**_label(title, 0, y, xanchor="right", xshift=-4), "xref": "paper"}


def _fits_before(canvas: Canvas, time: float, letters: int) -> bool:
    return (time - canvas.start) * canvas.px_per_second >= letters * LETTER


def _boundaries(own: Phases, scale: _Scale) -> Trace:
    strokes = Strokes()
    for time in dict.fromkeys((own.start, own.stable_from, own.stable_until, own.end)):
        strokes.add([(time, scale.floor), (time, scale.top - (STRIP + GAP) * scale.per_pixel)])
    return strokes.trace("phase-boundary", line={"color": style.RULE, "width": 1})


def _remarks(
    canvas: Canvas, courses: Sequence[RecoveryCurve], scale: _Scale, has_phases: bool
) -> Iterator[Annotation]:
    said = [_outcome(canvas.network, course.plan, course.name) for course in courses]
    if not courses:
        said = ["Solve to see how the traffic falls and recovers."]
    elif not has_phases and any(course.scenario.disruptions for course in courses):
        said.append("Delays alone have no phases.")
    label = _label(" ".join(said), 0, 100 + 11 * scale.per_pixel, xanchor="right", xshift=-4)
    yield {**label, "x": 1, "xref": "paper", "font": {"size": 11, "color": style.MUTED}}
    title = _label("Traffic level", 0, 100 + 15 * scale.per_pixel, xanchor="right", xshift=-4)
    yield {**title, "xref": "paper"}


@lru_cache(maxsize=8)
def _outcome(network: Network, plan: Plan, name: str) -> str:
    whose = f" in {as_text(name)}" if name else ""
    if (time := back_to_plan(network, plan)) is None:
        return f"Every train runs as planned{whose}."
    return f"Back to the timetable at <b>{short_clock(-(-time // 60) * 60)}</b>{whose}."


def _label(text: str, time: float, y: float, **more: Any) -> Annotation:
    font = {"size": 11, "color": style.INK}
    return {"text": text, "x": minutes(time), "y": y, "showarrow": False, "font": font, **more}


def _named(names: Sequence[str]) -> str:
    more = len(names) - MOST_NAMED
    return ", ".join(names[:MOST_NAMED]) + f" and {more} more" * (more > 0)


def _legend(courses: Sequence[RecoveryCurve], levels: Sequence[TrafficLevel]) -> dict[str, Any]:
    lines = list(dict.fromkeys(line for level in levels for line in level.lines))
    due = f"Runs due in the last {duration(PERIOD)} on line{'s' * (len(lines) > 1)} {_named(lines)}"
    keys = [("level-of", f"{due}:"), ("level", "Running"), ("level-on-time", "Running on time")]
    named = [(course.name, course.colour) for course in courses if course.name]
    return {
        "legend": {"lines": named, "members": [[]] * len(named), "keys": keys if lines else []},
        "title": "",
    }
