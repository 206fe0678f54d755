"""The lines in metres, as short pieces that lie end to end on one scale.

A single number, a mark on that scale, therefore says on which piece a point is, and where.
"""

from collections.abc import Iterator

import numpy as np
import shapely
from pyproj import Proj
from scipy.spatial import KDTree

from solver.io.tracks.read import Floats, Line
from solver.model.network.call_table import Ints

TOUCHING, SAME_TRACK, WIDEST_GAP = 1.0, 2.0, 30.0  # metres
FURTHEST = 100_000
"""Metres from the nearest station, beyond which a line is of no use."""
_MOST_POINTS, _APART, _HEADING_OVER = 16, 100.0, 3.0


class Pieces:
    """`use`, `railway`, `kmh` and `tracks` are by piece."""

    def __init__(self, lines: list[Line]) -> None:
        """`lines` are in metres."""
        self.parts = parts = [part for line in lines for part in _chopped(line)]
        sizes = np.array([len(part.points) for part in parts])
        self.points: Floats = np.concatenate([part.points for part in parts])
        self.piece_of_point: Ints = np.repeat(np.arange(len(parts)), sizes)
        self.last: Ints = np.cumsum(sizes) - 1
        self.first: Ints = self.last - sizes + 1
        steps = np.append(0, norm(np.diff(self.points, axis=0)))
        steps[self.first] = _APART
        self.marks: Floats = np.cumsum(steps)
        self.start, self.end = self.marks[self.first], self.marks[self.last]
        self.use, self.railway, self.kmh, self.tracks = map(
            np.array, zip(*(part[1:] for part in parts), strict=True)
        )
        self.shapes = shapely.linestrings(self.points, indices=self.piece_of_point)
        self.tree = shapely.STRtree(self.shapes)
        self._x, self._y = self.points.T.copy()

    def piece(self, marks: Floats) -> Ints:
        return np.searchsorted(self.start, marks + _APART / 2) - 1

    def point(self, marks: Floats) -> Floats:
        return np.column_stack([np.interp(marks, self.marks, at) for at in (self._x, self._y)])

    def heading(self, marks: Floats) -> Floats:
        piece = self.piece(marks)
        ahead = self.point(np.minimum(marks + _HEADING_OVER, self.end[piece]))
        return unit(ahead - self.point(np.maximum(marks - _HEADING_OVER, self.start[piece])))

    def between(self, start: float, end: float) -> Floats:
        """The points from one mark to another on the same piece, either way."""
        first, last = np.searchsorted(self.marks, sorted((start, end)))
        inner = self.marks[first:last][:: 1 if start < end else -1]
        return self.point(np.array([start, *inner, end]))

    def near(self, points: Floats, metres: float) -> tuple[Ints, Floats]:
        """For each piece within reach of a point: that point's index, and the nearest mark."""
        spots = shapely.points(points)
        which, piece = self.tree.query(spots, "dwithin", metres)
        return which, self.start[piece] + shapely.line_locate_point(
            self.shapes[piece], spots[which]
        )


def lay_out(lines: list[Line], plane: Proj, stations: Floats) -> Pieces | None:
    """The lines around the stations, with their small gaps closed."""
    points = np.column_stack(plane(*np.concatenate([line.points for line in lines]).T))
    ends = np.cumsum([len(line.points) for line in lines])
    apart, _ = KDTree(stations).query(np.nan_to_num(points), distance_upper_bound=FURTHEST)
    kept = []
    for line, own, far in zip(lines, np.split(points, ends), np.split(apart, ends), strict=False):
        if far.min() < FURTHEST and np.isfinite(own).all():
            moves = np.append(True, np.diff(own, axis=0).any(axis=1))
            kept += [line._replace(points=own[moves])] if moves.sum() > 1 else []
    if not kept:
        return None
    pieces = Pieces(kept)
    return Pieces(kept + joins) if (joins := list(_joins(pieces))) else pieces


def _chopped(line: Line) -> Iterator[Line]:
    for first in range(0, len(line.points) - 1, _MOST_POINTS - 1):
        yield line._replace(points=line.points[first : first + _MOST_POINTS])


def _joins(pieces: Pieces) -> Iterator[Line]:
    """A line between each two loose ends that face one another."""
    ends = np.concatenate([pieces.start, pieces.end])
    outward = pieces.heading(ends) * np.repeat([-1, 1], len(pieces.start))[:, None]
    is_loose = np.bincount(pieces.near(pieces.point(ends), TOUCHING)[0]) == 1
    ends, outward = ends[is_loose], outward[is_loose]
    points = pieces.point(ends)
    for one, other in sorted(KDTree(points).query_pairs(WIDEST_GAP)):
        gap, piece = points[other] - points[one], pieces.piece(ends[one])
        faces = outward[one] @ outward[other] < -0.9 and gap @ outward[one] > 0
        if faces and abs(aside(unit(outward[one] - outward[other]), gap)) < SAME_TRACK:
            yield pieces.parts[int(piece)]._replace(points=points[[one, other]])


def distinct(offsets: Floats) -> Floats:
    """In order, each track once: a file may draw one twice, and two meet in a switch."""
    ordered = np.sort(offsets)
    return ordered[np.diff(ordered, prepend=-np.inf) > SAME_TRACK]


def norm(vectors: Floats) -> Floats:
    return np.hypot(vectors[..., 0], vectors[..., 1])


def unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(norm(vectors), 1e-9)[..., None]


def dot(one: Floats, other: Floats) -> Floats:
    return (one * other).sum(axis=-1)


def aside(heading: Floats, vectors: Floats) -> Floats:
    """How far to the left of the heading."""
    return heading[..., 0] * vectors[..., 1] - heading[..., 1] * vectors[..., 0]
