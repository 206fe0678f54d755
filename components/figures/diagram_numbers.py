"""Train numbers, written along the paths wherever there is room."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

from components.figures import style
from components.figures.diagram_disruptions import Window
from components.figures.diagram_legs import CorridorCall, CorridorLeg
from components.figures.style import Trace, as_text
from components.figures.view import PADDING, Canvas, minutes

MOST_NUMBERS, MOST_LETTERS = 90, 360
"""Long numbers, as feeds have, use up the room sooner."""
LETTER_WIDTH, LIFT = 6.2, 8
CELL = 4
CROWDED = 9
"""A number is left out if other paths fill more of the cells beneath it than this."""
Cell = tuple[int, int]


class PathSegment(NamedTuple):
    """A run, or several with no stop between, in pixels."""

    x: float
    y: float
    dx: float
    dy: float

    @property
    def length(self) -> float:
        return math.hypot(self.dx, self.dy)

    def cells(self) -> set[Cell]:
        steps = min(int(self.length / CELL) + 1, 400)
        x, y, dx, dy = self.x / CELL, self.y / CELL, self.dx / CELL / steps, self.dy / CELL / steps
        return {(int(x + dx * step), int(y + dy * step)) for step in range(steps + 1)}

    def beside(self, share: float, length: float, lift: float) -> "PathSegment":
        """A parallel of `length`, `lift` above the point `share` of the way along."""
        along, down = self.dx / self.length, self.dy / self.length
        x = self.x + self.dx * share - along * length / 2 + down * lift
        y = self.y + self.dy * share - down * length / 2 - along * lift
        return PathSegment(x, y, along * length, down * length)


def train_numbers(
    canvas: Canvas,
    legs: list[CorridorLeg],
    colours: Mapping[str, str],
    windows: list[Window],
    faded: Collection[str] = (),
) -> Trace:
    """Selected trains are served first, then those that the plan changes."""
    lines = [(part, list(_lines(canvas, part))) for leg in legs for part in _running_parts(leg)]
    lines = [(leg, own) for leg, own in lines if own]
    if len(lines) > 3 * MOST_NUMBERS:  # zoomed out too far for a number to point at one path
        lines = [(leg, own) for leg, own in lines if leg.train.id in canvas.view.selected]
    paths = Counter(cell for _, own in lines for line in own for cell in line.cells())
    taken = {cell for window in windows for cell in _badge_cells(canvas, window)}
    numbers: list[tuple[CorridorLeg, PathSegment]] = []
    letters = 0
    for leg, own in sorted(lines, key=lambda entry: _rank(canvas, entry[0], faded)):
        selected = leg.train.id in canvas.view.selected
        is_full = len(numbers) == MOST_NUMBERS or letters >= MOST_LETTERS
        if is_full or (canvas.view.selected and not selected):
            break
        if place := _best_place(canvas, leg, own, Counter() if selected else paths, taken):
            taken.update(_around(place))
            numbers.append((leg, place))
            letters += len(leg.number)
    inks = [
        style.mixed(colours[leg.train.line], style.INK, 0.3)
        if leg.train.id not in faded or canvas.view.selected
        else style.FAINT
        for leg, _ in numbers
    ]
    return _trace(canvas, numbers, inks)


def _running_parts(leg: CorridorLeg) -> Iterator[CorridorLeg]:
    """A train that is cut in two has a number on each side."""
    for runs, part in groupby(leg.runs(), key=lambda run: run[0].departure is not None):
        if runs:
            origins, ends = zip(*part, strict=True)
            yield CorridorLeg(leg.train, (*origins, ends[-1]))


def _rank(canvas: Canvas, leg: CorridorLeg, faded: Collection[str]) -> tuple[bool, bool]:
    return leg.train.id not in canvas.view.selected, leg.train.id in faded


def _lines(canvas: Canvas, leg: CorridorLeg) -> Iterator[PathSegment]:
    start: CorridorCall | None = None
    for origin, end in leg.runs():
        start = start or origin
        leaves, arrives = start.departure or 0, end.arrival or 0
        if (
            arrives >= canvas.start
            and leaves <= canvas.end
            and canvas.is_in_sight(start.km, end.km)
        ):
            (x, y), (to_x, to_y) = canvas.pixel(leaves, start.km), canvas.pixel(arrives, end.km)
            line = PathSegment(x, y, to_x - x, to_y - y)
            is_short = line.length < len(leg.number) * LETTER_WIDTH
            if is_short and end is not leg.visits[-1] and _goes_straight_on(canvas, end):
                continue
            if line.length:
                yield line
        start = None


def _goes_straight_on(canvas: Canvas, visit: CorridorCall) -> bool:
    if visit.arrival is None or visit.departure is None or visit.hands_over:
        return False
    return (visit.departure - visit.arrival) * canvas.px_per_second < 5


def _best_place(
    canvas: Canvas,
    leg: CorridorLeg,
    lines: list[PathSegment],
    paths: Counter[Cell],
    taken: set[Cell],
) -> PathSegment | None:
    """The place that the fewest other paths cross."""
    width = len(leg.number) * LETTER_WIDTH
    best, least = None, CROWDED + 1
    for line in sorted(lines, key=lambda line: -line.length)[:6]:
        if line.length < 0.7 * width:
            break
        for share in (0.5, 0.3, 0.7, 0.18, 0.82) if line.length > 2.5 * width else (0.5,):
            place = line.beside(share, width, LIFT)
            cells = place.cells() | line.beside(share, width, LIFT + CELL).cells()
            if _is_inside(canvas, place) and taken.isdisjoint(cells):
                crossings = sum(paths[cell] for cell in cells if cell in paths)
                if crossings == 0:
                    return place
                if crossings < least:
                    best, least = place, crossings
    return best


def _is_inside(canvas: Canvas, place: PathSegment) -> bool:
    ends = ((place.x, place.y), (place.x + place.dx, place.y + place.dy))
    return all(LIFT <= x <= canvas.width - LIFT and 0 <= y <= canvas.height for x, y in ends)


def _around(place: PathSegment) -> set[Cell]:
    near = range(-2, 3)
    return {(x + i, y + j) for x, y in place.cells() for i in near for j in near}


def _badge_cells(canvas: Canvas, window: Window) -> set[Cell]:
    x, y = canvas.pixel(window.start, (window.top + window.bottom) / 2)
    return _around(PathSegment(max(x - 16, 0), y, 16, 0))


def _trace(
    canvas: Canvas, numbers: list[tuple[CorridorLeg, PathSegment]], inks: list[str]
) -> Trace:
    """The page turns each number by the degrees in `customdata`.

    Plotly can turn only annotations, and this many of them would double the time of a redraw.
    """
    middles = [(place.x + place.dx / 2, place.y + place.dy / 2) for _, place in numbers]
    return {
        "type": "scatter",
        "mode": "text",
        "meta": "numbers",
        "x": [minutes(canvas.start + x / canvas.px_per_second) for x, _ in middles],
        "y": [round(canvas.stretch[0] + (y - PADDING) / canvas.px_per_km, 4) for _, y in middles],
        "text": [as_text(leg.number) for leg, _ in numbers],
        "customdata": [round(math.degrees(math.atan2(at.dy, at.dx))) for _, at in numbers],
        "textfont": {"size": 10, "weight": 500, "color": inks},
        "opacity": 1.0 if canvas.view.selected else canvas.view.opacity,
        "hoverinfo": "skip",
    }
