"""Flexible paths: a band from the earliest to the latest that each train may run."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from components.figures.chart_layout import translucent
from components.figures.diagram_legs import CorridorCall, CorridorLeg
from components.figures.strokes import Point, Strokes
from components.figures.style import Trace
from components.figures.view import Canvas
from solver.model.plan import Plan, Slots


def band_traces(
    canvas: Canvas, plan: Plan | None, legs: list[CorridorLeg], colours: Mapping[str, str]
) -> list[Trace]:
    if plan is None or plan.calls.slots is None:
        return []
    first = dict(zip(plan.calls.train_ids, plan.calls.first.tolist(), strict=False))
    bands: dict[tuple[str, bool], Strokes] = defaultdict(Strokes)
    for leg in legs:
        row = first[leg.train.id] + leg.train.calls.index(leg.visits[0].planned)
        for outline in _outlines(leg, plan.calls.slots[row : row + len(leg.visits)]):
            bands[colours[leg.train.line], leg.train.id in canvas.view.selected].add(outline)
    return [
        strokes.trace(
            "band",
            fill="toself",
            fillcolor=translucent(colour, 0.2),
            line={"width": 0},
            opacity=1.0 if selected else canvas.view.opacity,
        )
        for (colour, selected), strokes in bands.items()
    ]


def _outlines(leg: CorridorLeg, slots: tuple[Slots, ...]) -> Iterator[list[Point]]:
    """One for each run that has any room, clockwise."""
    for (origin, end), leaving, reaching in zip(leg.runs(), slots, slots[1:], strict=False):
        if origin.departure is None or end.arrival is None:
            continue
        leaves = (*_departure_slot(origin, origin.departure, leaving), origin.km)
        arrives = (*_arrival_slot(end.arrival, reaching), end.km)
        if leaves[0] < leaves[1] or arrives[0] < arrives[1]:
            (a, b, top), (c, d, bottom) = sorted((leaves, arrives), key=lambda slot: slot[2])
            yield [(a, top), (b, top), (d, bottom), (c, bottom), (a, top)]


def _arrival_slot(arrival: int, slots: Slots) -> tuple[int, int]:
    earliest = arrival if slots.earliest_arrival is None else slots.earliest_arrival
    return earliest, slots.latest_arrival or arrival


def _departure_slot(visit: CorridorCall, departure: int, slots: Slots) -> tuple[int, int]:
    """No train leaves a stop early, but it may pass a station early."""
    passes = visit.arrival == departure and not visit.planned.stop
    earliest = _arrival_slot(departure, slots)[0] if passes else departure
    return earliest, slots.latest_departure or departure
