"""Station names on the map: as many as fit without touching, the most important first."""

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from components.figures import style
from components.figures.diagram_numbers import CELL, Cell, PathSegment
from components.figures.map_places import Place, Places
from components.figures.style import Trace, as_text, shortened
from solver.model.network import Network, Station

MOST_NAMES, MOST_TRIED, LONGEST_NAME = 60, 300, 44
CROWD, NAMES_IN_A_CROWD = 120, 26
"""With more stations in sight than this, fewer are named, so that the lines can be seen."""
CHIEF, CHIEF_IN_A_CROWD = 4, 14
"""So many stations are named even across lines."""
LETTER_WIDTH, NAME_HEIGHT, GAP = 6.3, 13, 8
MOST_COVERED = 3
"""A name is left out if lines fill more of the cells beneath it than this."""
SIDES = {
    "middle right": (1, 0),
    "middle left": (-1, 0),
    "top right": (1, -1),
    "bottom left": (-1, 1),
    "bottom right": (1, 1),
    "top left": (-1, -1),
    "top center": (0, -1),
    "bottom center": (0, 1),
}
LABEL_SIDES = ("middle left", "middle right", "top center", "bottom center")
ROOMY_GAPS = {"middle right": 14, "middle left": 14, "top center": 14, "bottom center": 14}
"""Never at a corner: from so far off, such a name would seem to be the next station's."""


class MapCanvas(NamedTuple):
    """`bounds` are left, right, bottom and top in the map's units, and `size` is in pixels."""

    bounds: tuple[float, ...]
    size: tuple[int, int]

    def pixel(self, place: Place) -> Place:
        left, right, bottom, top = self.bounds
        x, y = (place[0] - left) / (right - left), (top - place[1]) / (top - bottom)
        return x * self.size[0], y * self.size[1]

    def holds(self, pixel: Place) -> bool:
        return 0 <= pixel[0] <= self.size[0] and 0 <= pixel[1] <= self.size[1]


def name_trace(
    network: Network,
    where: Places,
    canvas: MapCanvas,
    selected: Collection[str],
    plain: bool = False,
    marks: Collection[Place] = (),
) -> Trace:
    """`plain` names go without their number of tracks, and leave room for trains to pass.

    No name covers one of the `marks`. Beside those, only turning stations are named.
    """
    gaps = ROOMY_GAPS if plain and not marks else dict.fromkeys(SIDES, GAP)
    sides = _sides(network, where, canvas, selected, gaps, marks)
    stations = [network.stations[key] for key in sides]
    return {
        "type": "scatter",
        "mode": "markers+text",  # an unseen marker keeps the name clear of the station's own
        "meta": "names",
        "x": [round(where.of[key][0], 5) for key in sides],
        "y": [round(where.of[key][1], 5) for key in sides],
        "text": [
            as_text(shortened(each.name or each.id, LONGEST_NAME))
            + ("" if plain else _tracks(each))
            for each in stations
        ],
        "textposition": list(sides.values()),
        "textfont": {"color": [style.INK if each.turn else style.MUTED for each in stations]},
        "marker": {
            "size": [GAP + 1.6 * (gaps[side] - GAP) for side in sides.values()],
            "opacity": 0,
        },
        "hoverinfo": "skip",
    }


def label_sides(canvas: MapCanvas, labels: Sequence[tuple[Place, str]]) -> list[str | None]:
    """For each dot, a side at which its label covers no dot and no earlier label, if any."""
    pixels = [canvas.pixel(place) for place, _ in labels]
    taken = {cell for x, y in pixels for cell in _cells((x - 4, y - 4, x + 4, y + 4))}
    sides: list[str | None] = []
    for pixel, (_, text) in zip(pixels, labels, strict=True):
        width = len(text) * LETTER_WIDTH
        boxes = {side: _cells(_box(pixel, width, side, GAP)) for side in LABEL_SIDES if text}
        side = next((it for it, cells in boxes.items() if taken.isdisjoint(cells)), None)
        taken |= boxes[side] if side else set()
        sides.append(side)
    return sides


def covered_by(canvas: MapCanvas, place: Place, text: str, side: str | None) -> Iterator[Place]:
    """The dot, and marks along its label."""
    yield place
    if side is not None:
        (left, right, bottom, top), (width, height) = canvas.bounds, canvas.size
        x, y, to_x, to_y = _box(canvas.pixel(place), len(text) * LETTER_WIDTH, side, GAP)
        for at in range(round(x) + GAP, round(to_x), GAP):
            yield left + at / width * (right - left), top - (y + to_y) / 2 / height * (top - bottom)


def _tracks(station: Station) -> str:
    return f' <span style="fill:{style.LINE_COLOURS[0]};font-weight:600">{station.tracks}</span>'


def _sides(
    network: Network,
    where: Places,
    canvas: MapCanvas,
    selected: Collection[str],
    gaps: dict[str, int],
    marks: Collection[Place],
) -> dict[str, str]:
    """The side of each named station on which its name crosses the fewest lines."""
    pixels = {key: canvas.pixel(place) for key, place in where.of.items()}
    wanted = dict.fromkeys([*selected, *_by_importance(network)])
    in_sight = [key for key in wanted if canvas.holds(pixels[key])]
    is_crowded = len(in_sight) > CROWD
    lines = set(_line_cells(network, where, canvas, set(in_sight)))
    margin = 3 if is_crowded else 0
    taken: set[Cell] = set()
    for x, y in map(canvas.pixel, marks):
        taken |= _cells((x - GAP, y - GAP, x + GAP, y + GAP))
    sides: dict[str, str] = {}
    named = [key for key in in_sight if not marks or network.stations[key].turn]
    for rank, key in enumerate(named[:MOST_TRIED]):
        width = (min(len(network.stations[key].name), LONGEST_NAME) + 2) * LETTER_WIDTH
        boxes = {side: _box(pixels[key], width, side, gap) for side, gap in gaps.items()}
        free = {
            side: len(cells & lines)
            for side, box in boxes.items()
            if canvas.holds(box[:2]) and canvas.holds(box[2:])
            if taken.isdisjoint(cells := _cells(box))
        }
        is_needed = rank < (CHIEF_IN_A_CROWD if is_crowded else CHIEF)
        if free and (is_needed or min(free.values()) <= MOST_COVERED):
            sides[key] = min(free, key=free.__getitem__)
            taken |= _cells(boxes[sides[key]], margin)
        if len(sides) == (NAMES_IN_A_CROWD if is_crowded else MOST_NAMES):
            break
    return sides


@lru_cache(maxsize=8)
def _by_importance(network: Network) -> list[str]:
    """Where most trains stop, and above all where they start and end."""
    calls = network.calls
    is_end = (calls.arrival < 0) | (calls.departure < 0)
    use = np.bincount(calls.station, calls.stop + 4.0 * is_end, len(calls.station_ids))
    return [calls.station_ids[index] for index in np.argsort(-use, kind="stable")]


def _line_cells(
    network: Network, where: Places, canvas: MapCanvas, in_sight: set[str]
) -> Iterator[Cell]:
    for section in network.sections:
        if section.origin in in_sight or section.destination in in_sight:
            line = map(canvas.pixel, where.line((section.origin, section.destination)))
            for (x, y), (to_x, to_y) in pairwise(line):
                yield from PathSegment(x, y, to_x - x, to_y - y).cells()


def _box(pixel: Place, width: float, side: str, gap: int) -> tuple[float, float, float, float]:
    across, down = SIDES[side]
    x, y = pixel[0] + across * (gap + width / 2), pixel[1] + down * (gap - 2 + NAME_HEIGHT / 2)
    return x - width / 2, y - NAME_HEIGHT / 2, x + width / 2, y + NAME_HEIGHT / 2


def _cells(box: tuple[float, ...], margin: int = 0) -> set[Cell]:
    left, top, right, bottom = (round(edge / CELL) for edge in box)
    rows = range(top - margin, bottom + margin)
    return {(x, y) for x in range(left - margin, right + margin) for y in rows}
