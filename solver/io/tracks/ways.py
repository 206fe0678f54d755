"""The way between two stations, and what it shows: its tracks and its speed."""

from typing import NamedTuple

import numpy as np
import shapely

from solver.io.tracks.graph import REVERSAL, TrackGraph
from solver.io.tracks.pieces import aside, distinct, dot, norm, unit
from solver.io.tracks.read import Floats, Use
from solver.model.network.call_table import Ints

CUT_EVERY, FEWEST_CUTS, HALF_CUT = 100.0, 20, 60.0  # metres, cuts, metres
PARALLEL = np.cos(np.radians(30))
KEPT_OVER = 0.75
"""A section has the tracks that it keeps over this share of its length."""
_DETOUR, _DETOUR_SHARE = 1500.0, 0.05
_WINDING, _WAY_ROUND, _SINGLE_PART = 5, 2, 300.0


class Way(NamedTuple):
    """`arcs` is the shortest way. `usable` has the arcs of all that are hardly longer."""

    arcs: Ints
    usable: Ints
    line: shapely.LineString
    tracks: int = 1
    is_partly_single: bool = False


def find_way(graph: TrackGraph, origin: int, destination: int, expected: float) -> Way | None:
    """The shortest, but rather one that passes no other station. `expected` is in metres."""
    straight = float(norm(graph.stations[origin] - graph.stations[destination]))
    limit = max(_WINDING * straight, _WAY_ROUND * expected) + 2 * REVERSAL
    arcs = graph.arcs_to(graph.search(graph.all_moves, origin, limit), destination)
    if graph.passes_a_station(arcs, (origin, destination)):
        metres = graph.metres[arcs].sum()
        search = graph.search(graph.direct_moves, origin, _WAY_ROUND * max(metres, expected))
        if len(direct := graph.arcs_to(search, destination)):
            arcs = direct
        elif metres > _WAY_ROUND * max(straight, expected):  # the file lacks a piece of the line
            return None
    return way_along(graph, arcs, origin, destination) if len(arcs) else None


def way_along(graph: TrackGraph, arcs: Ints, origin: int, destination: int) -> Way:
    line = shapely.linestrings(graph.points(arcs))
    cost = graph.cost[arcs].sum() + REVERSAL * reversals(graph, arcs)
    limit = cost * (1 + _DETOUR_SHARE) + _DETOUR + graph.berth_cost(arcs, origin, destination)
    out, back = (graph.search(graph.all_moves, end, limit).cost for end in (origin, destination))
    usable = np.flatnonzero(out[: graph.size] + back[graph.back] - graph.cost <= limit)
    way = Way(arcs, usable, line)
    counts = _tracks_at_cuts(graph, way)
    tracks = int(np.quantile(counts, 1 - KEPT_OVER, method="lower"))
    is_partly_single = tracks > 1 and (counts == 1).mean() * line.length >= _SINGLE_PART
    return way._replace(tracks=tracks, is_partly_single=bool(is_partly_single))


def reversals(graph: TrackGraph, arcs: Ints) -> int:
    return int(graph.reverses(arcs[:-1], arcs[1:]).sum())


def _tracks_at_cuts(graph: TrackGraph, way: Way) -> Ints:
    """At evenly spaced cuts across the way: the running tracks that lead to both stations."""
    pieces, length = graph.pieces, way.line.length
    count = max(round(length / CUT_EVERY), FEWEST_CUTS)
    along = (np.arange(count) + 0.5) * length / count
    middle, behind, ahead = (points_along(way.line, along + at) for at in (0, -5, 5))
    heading = unit(ahead - behind)
    across = HALF_CUT * heading[:, ::-1] * (-1, 1)
    cuts = shapely.linestrings(np.stack([middle - across, middle + across], axis=1))
    cut, piece = pieces.tree.query(cuts, "intersects")
    points, which = shapely.get_coordinates(
        shapely.intersection(cuts[cut], pieces.shapes[piece]), return_index=True
    )
    cut, piece = cut[which], piece[which]
    into = shapely.line_locate_point(pieces.shapes[piece], shapely.points(points))
    marks = pieces.start[piece] + into
    counts = np.isin(graph.edge_at(marks), way.usable // 2) & (pieces.use[piece] == Use.RUNNING)
    counts &= pieces.railway[piece] == railway_of(graph, way)
    counts &= np.abs(dot(pieces.heading(marks), heading[cut])) > PARALLEL
    cut, piece, points = cut[counts], piece[counts], points[counts]
    offsets: Floats = aside(heading[cut], points - middle[cut])
    found = np.array([len(distinct(offsets[cut == at])) for at in range(count)])
    np.maximum.at(found, cut, pieces.tracks[piece])  # one line may be tagged as several tracks
    return np.maximum(found, 1)


def points_along(line: shapely.LineString, metres: Floats) -> Floats:
    return shapely.get_coordinates(shapely.line_interpolate_point(line, np.maximum(metres, 0)))


def railway_of(graph: TrackGraph, way: Way) -> int:
    kinds = graph.pieces.railway[graph.piece[way.arcs]]
    return int(np.bincount(kinds, graph.metres[way.arcs]).argmax())


def speed_of(graph: TrackGraph, way: Way) -> int | None:
    """The steady speed that takes as long as the limits do, if half of the way has any."""
    kmh, metres = graph.pieces.kmh[graph.piece[way.arcs]], graph.metres[way.arcs]
    known = (kmh > 0) & (graph.use[way.arcs] == Use.RUNNING)
    if 2 * metres[known].sum() < metres.sum():
        return None
    return round(metres[known].sum() / (metres[known] / kmh[known]).sum())
