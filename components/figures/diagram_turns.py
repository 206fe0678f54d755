"""Unplanned turns, each an arc from its arrival to its departure."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import pairwise

from components.figures import style
from components.figures.chart_layout import Spot, spots_trace
from components.figures.strokes import Point, Strokes
from components.figures.style import Trace, as_text
from components.figures.view import PADDING, Canvas
from components.text.words import TURN_KINDS, duration, turn_tracks
from solver.analysis import Turn
from solver.model.clock import short_clock

WIDTHS = {"short": 2.6, "terminal": 1.2}
STEPS = 16


def turn_traces(canvas: Canvas, turns: Iterable[Turn], colours: Mapping[str, str]) -> list[Trace]:
    groups: dict[tuple[str, str, bool], Strokes] = defaultdict(Strokes)
    tops: list[Spot] = []
    for turn in turns:
        if _is_drawn(canvas, turn):
            selected = not canvas.view.selected.isdisjoint((turn.arriving, turn.departing))
            arc = _arc(canvas, turn)
            groups[turn.kind, colours.get(turn.line, style.MUTED), selected].add(arc)
            tops.append((arc[STEPS // 2], _describe(canvas, turn), (turn.arriving, turn.departing)))
    traces = [
        arcs.trace(
            f"{kind}-turn",
            line={"color": colour, "width": 3 if selected else WIDTHS[kind], "simplify": False},
            opacity=1.0 if selected else canvas.view.opacity,
        )
        for (kind, colour, selected), arcs in groups.items()
    ]
    return [*traces, spots_trace("turn-hover", tops)] if tops else []


def _is_drawn(canvas: Canvas, turn: Turn) -> bool:
    in_time = turn.departure >= canvas.drawn[0] and turn.arrival <= canvas.drawn[1]
    return turn.station in canvas.km and in_time and canvas.shows(turn.arriving, turn.departing)


def _arc(canvas: Canvas, turn: Turn) -> list[Point]:
    """Half an ellipse that swings on in the direction in which the unit arrived."""
    half = (turn.departure - turn.arrival) / 2
    km, heading = canvas.km[turn.station], _heading(canvas, turn)
    beyond = [gap for other in canvas.km.values() if (gap := (other - km) * heading) > 0]
    room = 0.42 * min(beyond, default=math.inf) * canvas.px_per_km  # shared with the next station
    pixels = max(min(0.6 * half * canvas.px_per_second, room, PADDING - 4), 6)
    depth = heading * pixels / canvas.px_per_km
    angles = (math.pi * step / STEPS for step in range(STEPS + 1))
    return [(turn.arrival + half * (1 - math.cos(a)), km + depth * math.sin(a)) for a in angles]


def _heading(canvas: Canvas, turn: Turn) -> int:
    """1 for down the page. A unit that came in off the corridor swings away from its middle."""
    calls, km = canvas.network.trains[turn.arriving].calls, canvas.km[turn.station]
    came_from = [
        canvas.km.get(before.station)
        for before, call in pairwise(calls)
        if call.station == turn.station and (call.arrival or 0) <= turn.arrival
    ]
    origin = came_from[-1] if came_from else None
    return 1 if km > (canvas.length / 2 if origin is None else origin) else -1


def _describe(canvas: Canvas, turn: Turn) -> str:
    return (
        f"<b>{as_text(' becomes '.join(turn.numbers))}</b>"
        f" · {TURN_KINDS[turn.kind].lower()}<br>"
        f"{as_text(canvas.name(turn.station))}, track {turn_tracks(turn)}<br>"
        f"{short_clock(turn.arrival)} to {short_clock(turn.departure)}"
        f" ({duration(turn.departure - turn.arrival)})"
    )
