"""What the pointer reveals about a train."""

from collections.abc import Iterator

from components.figures.chart_layout import Spot, spots_trace
from components.figures.diagram_legs import CorridorCall, CorridorLeg, is_wrong_way
from components.figures.strokes import Point
from components.figures.style import Trace, as_text
from components.figures.view import Canvas
from components.text.words import duration
from solver.model.clock import short_clock
from solver.model.network import Train

SPACING = 36
"""Pixels between the points along a run that answer to the pointer."""


def hover_trace(canvas: Canvas, legs: list[CorridorLeg]) -> Trace:
    spots: list[Spot] = [
        (point, text, (leg.train.id,))
        for leg in legs
        for point, text in (*_on_calls(canvas, leg), *_on_runs(canvas, leg))
    ]
    return spots_trace("hover", spots)


def at_station(canvas: Canvas, train: Train, visit: CorridorCall) -> str:
    track = f", track {visit.track}" if visit.track else ""
    lines = [
        heading(canvas, train, visit.number),
        as_text(canvas.name(visit.planned.station)) + track,
    ]
    if visit.is_extra_stop or visit.skipped:
        lines[-1] += " · <b>stop skipped</b>" if visit.skipped else " · <b>extra stop</b>"
    if visit.arrival is not None and visit.arrival == visit.departure:
        return "<br>".join([*lines, _event("Passes", visit.arrival, visit.arrival_delay)])
    if visit.arrival is not None:
        lines.append(_event("Arrives", visit.arrival, visit.arrival_delay))
    if visit.departure is not None:
        lines.append(_event("Departs", visit.departure, visit.departure_delay))
    if visit.other_unit:
        lines.append(f"Takes {as_text(visit.other_unit)}")
    return "<br>".join(lines)


def _on_calls(canvas: Canvas, leg: CorridorLeg) -> Iterator[tuple[Point, str]]:
    for visit in leg.visits:
        time = visit.departure if visit.arrival is None else visit.arrival
        if time is not None and canvas.start <= time <= canvas.end and canvas.is_in_sight(visit.km):
            yield (time, visit.km), at_station(canvas, leg.train, visit)


def _on_runs(canvas: Canvas, leg: CorridorLeg) -> Iterator[tuple[Point, str]]:
    for origin, destination in leg.runs():
        start = (origin.planned.departure or 0) + origin.departure_delay
        end = (destination.planned.arrival or 0) + destination.arrival_delay
        if (
            end < canvas.start
            or start > canvas.end
            or not canvas.is_in_sight(origin.km, destination.km)
        ):
            continue
        rise = destination.km - origin.km
        pixels = max(abs(rise) * canvas.px_per_km, (end - start) * canvas.px_per_second)
        parts = min(round(pixels / SPACING), 12) + 1
        if parts == 1 and origin.departure is not None:
            continue  # the calls at its ends are near enough
        text, parts = _run(canvas, leg.train, origin, destination), max(parts, 2)
        for share in (part / parts for part in range(1, parts)):
            yield (start + (end - start) * share, origin.km + rise * share), text


def _run(canvas: Canvas, train: Train, origin: CorridorCall, destination: CorridorCall) -> str:
    way = as_text(" to ".join(canvas.name(at.planned.station) for at in (origin, destination)))
    if origin.departure is None or destination.arrival is None:
        planned = short_clock(origin.planned.departure or 0)
        fate = "Diverted" if origin.is_bypassed else "Cancelled"
        return f"{heading(canvas, train)}<br>{way}<br><b>{fate}</b>, was to leave at {planned}"
    if origin.line_track:
        way += f", track {origin.line_track}"
    if is_wrong_way(canvas.network, origin, destination):
        way += " · <b>wrong-way running</b>"
    leaves = _event("Departs", origin.departure, origin.departure_delay)
    arrives = _event("Arrives", destination.arrival, destination.arrival_delay)
    return "<br>".join([heading(canvas, train, origin.number), way, leaves, arrives])


def heading(canvas: Canvas, train: Train, number: str | None = None) -> str:
    destination = as_text(canvas.name(train.calls[-1].station))
    return f"<b>{as_text(train.category)} {as_text(number or train.id)}</b> for {destination}"


def _event(verb: str, time: int, delay: int) -> str:
    return f"{verb} {short_clock(time)}" + (f", <b>{duration(delay)} late</b>" if delay else "")
