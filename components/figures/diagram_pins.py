"""On the diagram: the past, the pins, and the edges by which a disruption can be dragged."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from components.figures import style
from components.figures.chart_layout import box, spots_trace
from components.figures.diagram_disruptions import Window
from components.figures.drawn_disruptions import grips
from components.figures.strokes import Point, Strokes
from components.figures.style import Annotation, Trace, as_text
from components.figures.view import Canvas, minutes
from components.text.words import minute
from solver.model.plan import Plan
from solver.model.scenario.pins import (
    AddedPin,
    CancelPin,
    KeepPin,
    Pin,
    TurnPin,
    pin_text,
    pin_trains,
)

CLOCK = 0
"""Stands in a handle where a disruption has its number."""


def past_traces(canvas: Canvas) -> list[Trace]:
    """A veil over what has happened, and the clock's line."""
    if (clock := canvas.view.clock) is None:
        return []
    top, bottom = canvas.padded((0, canvas.length))
    veil, line = Strokes(), Strokes()
    veil.add(box(min(canvas.drawn[0], clock), clock, top, bottom))
    line.add([(clock, top), (clock, bottom)])
    return [
        veil.trace("past", fill="toself", fillcolor="rgba(120, 130, 145, 0.16)", line={"width": 0}),
        line.trace("clock", line={"color": style.ACCENT, "width": 2}),
    ]


def clock_badges(canvas: Canvas) -> list[Annotation]:
    if (clock := canvas.view.clock) is None or not canvas.start <= clock <= canvas.end:
        return []
    place = {"x": minutes(clock), "y": 1, "yref": "paper", "xanchor": "left", "yanchor": "top"}
    look = {"showarrow": False, "font": {"size": 11, "color": "white"}, "bgcolor": style.ACCENT}
    return [{"text": f"<b>Now {minute(clock)}</b>", **place, **look}]


def pin_traces(canvas: Canvas, plan: Plan | None) -> list[Trace]:
    """Pins at one place share a mark."""
    placed: dict[Point, list[tuple[int, Pin]]] = defaultdict(list)
    for number, pin in enumerate(canvas.view.pins, start=1):
        if point := _place(canvas, plan, pin):
            placed[point].append((number, pin))
    spots = [
        (
            point,
            "<br>".join(f"<b>Pinned</b> {as_text(pin_text(canvas.network, at))}" for _, at in pins),
            pin_trains(pins[0][1]),
        )
        for point, pins in placed.items()
    ]
    marks = {
        "mode": "markers+text",
        "text": [str(pins[0][0]) + "+" * (len(pins) > 1) for pins in placed.values()],
        "textfont": {"size": 10, "color": "white", "weight": 600},
        "marker": {"size": 18, "color": style.ACCENT, "line": {"color": "white", "width": 1.5}},
    }
    return [spots_trace("pin", spots, **marks)] if spots else []


def handle_traces(canvas: Canvas, windows: list[Window]) -> list[Trace]:
    """Not drawn: assets/drag.js reads it. `y` has the stations, to which edges snap."""
    heights, handles = list(canvas.km.values()), list(_handles(canvas, windows))
    trace = {
        "type": "scatter",
        "meta": "handles",
        "visible": False,
        "x": [None] * len(heights),
        "y": heights,
        "customdata": handles,
    }
    return [trace] if handles else []


def _handles(canvas: Canvas, windows: list[Window]) -> Iterator[dict[str, Any]]:
    view = canvas.view
    earliest = minutes(view.clock or 0)
    for number, group in groupby(windows, lambda window: window.number):
        parts = list(group)
        yield {
            "number": number,
            "start": minutes(parts[0].start),
            "end": minutes(parts[0].end),
            "top": min(part.top for part in parts),
            "bottom": max(part.bottom for part in parts),
            "earliest": earliest,
            "grips": grips(canvas.network, view.corridor, view.disruptions[number - 1], view.clock),
        }
    if view.clock is not None:
        times = dict.fromkeys(("start", "end", "earliest"), earliest)
        top, bottom = canvas.padded((0, canvas.length))
        yield {"number": CLOCK, **times, "top": top, "bottom": bottom, "grips": ["end"]}


def _place(canvas: Canvas, plan: Plan | None, pin: Pin) -> Point | None:
    """At its call; or, for a stretch, halfway along the middle run that is in sight."""
    planned = canvas.network.trains[pin.train].calls
    calls: Sequence[Any] = plan.trains[pin.train] if plan else planned
    arrivals = [new.arrival or due.arrival for new, due in zip(calls, planned, strict=True)]
    departures = [new.departure or due.departure for new, due in zip(calls, planned, strict=True)]
    route = [call.station for call in planned]
    if not isinstance(pin, KeepPin | CancelPin | AddedPin):
        if pin.station not in canvas.km or pin.station not in route:
            return None
        at = route.index(pin.station)
        comes_first = isinstance(pin, TurnPin) or pin.kind == "track"
        time = (arrivals[at] if comes_first else None) or departures[at] or arrivals[at]
        return time or 0, canvas.km[pin.station]
    between = getattr(pin, "between", None)
    first, last = sorted(map(route.index, between)) if between else (0, 0)
    middles = [
        (
            ((departures[at] or 0) + (arrivals[at + 1] or 0)) / 2,
            (canvas.km[route[at]] + canvas.km[route[at + 1]]) / 2,
        )
        for at in range(first, last or len(route) - 1)
        if route[at] in canvas.km and route[at + 1] in canvas.km
    ]
    middles = [point for point in middles if canvas.start <= point[0] <= canvas.end] or middles
    return middles[len(middles) // 2] if middles else None
