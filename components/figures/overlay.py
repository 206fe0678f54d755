"""Two plans on one time–distance diagram: grey where they agree, a colour each where not."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from components.figures import axes, style
from components.figures.chart_layout import chart_layout
from components.figures.diagram_disruptions import window_badges, window_traces, windows_on
from components.figures.diagram_hover import hover_trace
from components.figures.diagram_legs import CorridorLeg, legs_on
from components.figures.diagram_numbers import train_numbers
from components.figures.diagram_trains import CANCELLED_LINE
from components.figures.diagram_turns import turn_traces
from components.figures.strokes import Point, Strokes
from components.figures.style import Figure, Trace, as_text
from components.figures.view import Canvas, View
from components.text.rows import unplanned_turns
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.plan.added_trains import with_added

COLOURS = (style.LINE_COLOURS[0], style.LINE_COLOURS[6])
"""Of the first plan and the second, wherever two are compared."""
SHARED = style.CANCELLED


class _Piece(NamedTuple):
    """A run or a stay."""

    train: str
    start: Point
    end: Point


def overlay(
    network: Network, one: Plan, other: Plan, view: View, names: Sequence[str] = ("A", "B")
) -> Figure:
    """The traces of the paths have the `meta` "both", "one" and "other"."""
    canvas = Canvas(network, view)
    own = [Canvas(with_added(network, plan), view) for plan in (one, other)]
    legs, windows = list(map(legs_on, own, (one, other))), windows_on(canvas)
    lines = {train.line for each in own for train in each.network.trains.values()}
    traces = [
        *window_traces(windows),
        *axes.station_lines(canvas),
        *_paths(canvas, legs),
        *_turns(own, (one, other), lines),
        train_numbers(canvas, legs[0], dict.fromkeys(lines, style.MUTED), windows),
        *_hovers(canvas, legs, names),
    ]
    layout = {
        **chart_layout(canvas, {}, traces),
        "xaxis": axes.time_axis(canvas),
        "yaxis": axes.station_axis(canvas),
        "annotations": window_badges(canvas, windows),
    }
    only = [(f"Only in {name}", colour) for name, colour in zip(names, COLOURS, strict=True)]
    layout["meta"]["legend"] |= {"lines": [*only, ("In both", SHARED)], "members": [[], [], []]}
    layout["meta"]["title"] = ""
    return {"data": traces, "layout": layout}


def _paths(canvas: Canvas, legs: list[list[CorridorLeg]]) -> Iterator[Trace]:
    one, other = (dict.fromkeys(_running(own)) for own in legs)
    also_cancelled = set(_cancelled(legs[1]))
    groups = (
        ("cancelled", [p for p in _cancelled(legs[0]) if p in also_cancelled], CANCELLED_LINE),
        ("both", [p for p in one if p in other], {"color": SHARED, "width": 1}),
        ("one", [p for p in one if p not in other], {"color": COLOURS[0], "width": 2}),
        ("other", [p for p in other if p not in one], {"color": COLOURS[1], "width": 2}),
    )
    for role, pieces, line in groups:
        if strokes := _joined(pieces):
            faint = 0.6 if role in ("both", "cancelled") else 1
            yield strokes.trace(role, line=line, opacity=faint * canvas.view.opacity)
    for role, pieces, line in groups:
        if strokes := _joined(piece for piece in pieces if piece.train in canvas.view.selected):
            yield strokes.trace("selected", line={**line, "width": 2 if role == "cancelled" else 3})


def _running(legs: list[CorridorLeg]) -> Iterator[_Piece]:
    for leg in legs:
        for visit, onward in zip(leg.visits, (*leg.visits[1:], None), strict=True):
            if visit.departure is None:
                continue
            leaves = (visit.departure, visit.km)
            if visit.arrival is not None:
                yield _Piece(leg.train.id, (visit.arrival, visit.km), leaves)
            if onward is not None and onward.arrival is not None:
                yield _Piece(leg.train.id, leaves, (onward.arrival, onward.km))


def _cancelled(legs: list[CorridorLeg]) -> Iterator[_Piece]:
    for leg in legs:
        for origin, to in leg.runs():
            if origin.departure is None:
                start = (origin.planned.departure or 0, origin.km)
                yield _Piece(leg.train.id, start, (to.planned.arrival or 0, to.km))


def _joined(pieces: Iterable[_Piece]) -> Strokes:
    strokes = Strokes()
    for piece in pieces:
        strokes.add(piece[1:])
    return strokes


def _turns(own: Sequence[Canvas], plans: Sequence[Plan], lines: set[str]) -> Iterator[Trace]:
    """An arc does not show tracks, so turns that differ only in those count as the same."""
    first, second = (
        {replace(turn, track=0, departure_track=0): turn for turn in turns}
        for turns in map(unplanned_turns, (each.network for each in own), plans)
    )
    groups = (
        (SHARED, own[0], [turn for key, turn in first.items() if key in second]),
        (COLOURS[0], own[0], [turn for key, turn in first.items() if key not in second]),
        (COLOURS[1], own[1], [turn for key, turn in second.items() if key not in first]),
    )
    for colour, canvas, turns in groups:
        for trace in turn_traces(canvas, turns, dict.fromkeys(lines, colour)):
            is_thin = colour == SHARED and trace["meta"] == "short-turn"
            yield {**trace, "line": {**trace["line"], "width": 1.4}} if is_thin else trace


def _hovers(canvas: Canvas, legs: list[list[CorridorLeg]], names: Sequence[str]) -> Iterator[Trace]:
    shared = set(legs[0]) & set(legs[1])
    yield hover_trace(canvas, [leg for leg in legs[0] if leg in shared])
    for own, name in zip(legs, names, strict=True):
        trace = hover_trace(canvas, [leg for leg in own if leg not in shared])
        yield {**trace, "hovertext": [f"In {as_text(name)}: {text}" for text in trace["hovertext"]]}
