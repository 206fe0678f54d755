"""The trains' paths: as they run, as they were planned, and where they are cancelled."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from components.figures import diagram_hover, style
from components.figures.diagram_legs import CorridorCall, CorridorLeg, is_wrong_way
from components.figures.strokes import Point, Strokes, marks
from components.figures.style import Trace
from components.figures.view import Canvas

RUNNING_WIDTH, FADED_WIDTH, FADED = 1.8, 1.1, 0.35
CANCELLED_LINE = {"color": style.CANCELLED, "width": 1.4, "dash": "5px,3px"}
PLANNED_LINE = {"width": 1.1, "dash": "1.5px,2.5px"}
WRONG_WAY_LINE = {"color": style.WRONG_WAY, "width": 8}
ADDED_LINE = {"color": style.ADDED, "width": 7}
EXTRA_STOP = {"symbol": "triangle-up", "size": 8, "color": style.INK}
SKIPPED_STOP = {"symbol": "x-thin", "size": 7, "line": {"color": style.INK, "width": 1.8}}


def train_traces(
    canvas: Canvas, legs: list[CorridorLeg], colours: Mapping[str, str], faded: Collection[str] = ()
) -> list[Trace]:
    """From the back to the front. Lines that share a colour share a trace."""
    by_colour: dict[str, list[CorridorLeg]] = defaultdict(list)
    behind: dict[str, list[CorridorLeg]] = defaultdict(list)
    for leg in legs:
        (behind if leg.train.id in faded else by_colour)[colours[leg.train.line]].append(leg)
    traces = [
        *(
            _running(own).trace("running", line={"color": at, "width": FADED_WIDTH}, opacity=FADED)
            for at, own in behind.items()
        ),
        _running([leg for leg in legs if leg.is_added]).trace("added", line=ADDED_LINE),
        _wrong_way(canvas, legs).trace("wrong-way", line=WRONG_WAY_LINE),
        _cancelled(legs).trace("cancelled", line=CANCELLED_LINE),
        *(
            _planned(own).trace("planned", line={**PLANNED_LINE, "color": colour})
            for colour, own in by_colour.items()
        ),
        *(
            _running(own).trace("running", line={"color": colour, "width": RUNNING_WIDTH})
            for colour, own in by_colour.items()
        ),
        marks("extra-stop", list(_extra_stops(canvas, legs)), marker=EXTRA_STOP),
        marks("skipped-stop", list(_skipped_stops(canvas, legs)), marker=SKIPPED_STOP),
    ]
    for trace in traces:
        trace["opacity"] = min(trace.get("opacity", 1), canvas.view.opacity)
    return [trace for trace in (*traces, *_selected(canvas, legs, colours)) if trace["x"]]


def _selected(
    canvas: Canvas, legs: list[CorridorLeg], colours: Mapping[str, str]
) -> Iterator[Trace]:
    for leg in legs:
        if not canvas.view.selected.isdisjoint((leg.train.id, leg.number)):
            colour = colours[leg.train.line]
            yield _cancelled([leg]).trace("selected", line={**CANCELLED_LINE, "width": 2})
            yield _planned([leg]).trace("selected", line={**PLANNED_LINE, "color": colour})
            yield _running([leg]).trace("selected", line={"color": colour, "width": 3})


def _running(legs: list[CorridorLeg]) -> Strokes:
    strokes = Strokes()
    for leg in legs:
        for visit, onward in zip(leg.visits, (*leg.visits[1:], None), strict=True):
            if visit.departure is None:
                continue
            if visit.arrival is not None and not visit.hands_over:
                strokes.add([(visit.arrival, visit.km), (visit.departure, visit.km)])
            if onward is not None and onward.arrival is not None:
                strokes.add([(visit.departure, visit.km), (onward.arrival, onward.km)])
    return strokes


def _planned(legs: list[CorridorLeg]) -> Strokes:
    strokes = Strokes()
    for leg in legs:
        for origin, destination in () if leg.is_added else leg.runs():
            if origin.departure_delay or destination.arrival_delay or origin.is_bypassed:
                strokes.add(_planned_run(origin, destination, dwell=origin.arrival_delay > 0))
    return strokes


def _cancelled(legs: list[CorridorLeg]) -> Strokes:
    strokes = Strokes()
    for leg in legs:
        for origin, destination in leg.runs():
            if origin.departure is None and not origin.is_bypassed:
                strokes.add(_planned_run(origin, destination, dwell=origin.arrival is None))
    return strokes


def _planned_run(origin: CorridorCall, destination: CorridorCall, dwell: bool) -> Iterator[Point]:
    if dwell and origin.planned.arrival is not None:
        yield origin.planned.arrival, origin.km
    yield origin.planned.departure or 0, origin.km
    yield destination.planned.arrival or 0, destination.km


def _wrong_way(canvas: Canvas, legs: list[CorridorLeg]) -> Strokes:
    strokes = Strokes()
    for leg in legs:
        for origin, to in leg.runs():
            if is_wrong_way(canvas.network, origin, to):
                strokes.add([(origin.departure or 0, origin.km), (to.arrival or 0, to.km)])
    return strokes


def _extra_stops(canvas: Canvas, legs: list[CorridorLeg]) -> Iterator[tuple[Point, str]]:
    for leg in legs:
        for visit in leg.visits:
            if visit.is_extra_stop:
                middle = ((visit.arrival or 0) + (visit.departure or 0)) / 2
                yield (middle, visit.km), diagram_hover.at_station(canvas, leg.train, visit)


def _skipped_stops(canvas: Canvas, legs: list[CorridorLeg]) -> Iterator[tuple[Point, str]]:
    for leg in legs:
        for visit in leg.visits:
            if visit.skipped and visit.arrival is not None:
                yield (visit.arrival, visit.km), diagram_hover.at_station(canvas, leg.train, visit)
