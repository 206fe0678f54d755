"""Lays out a station's tracks as parallel rows joined by diagonals of one slope.

The straightest ways through a throat become rows, and the rows are ordered so that the diagonals
are short. Each diagonal then stands as near to the line as the ways that take it allow.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from components.figures.track_rows import Node, chains_of, nodes_of, row_order
from solver.analysis.throats import Way, throats_of
from solver.model.network import Network
from solver.model.network.layout import Layout

Edge = tuple[Node, Node]
Corner = tuple[float, int]
"""How far in from the line, where a diagonal takes 1 for each row that it crosses; and the row."""
STRAIGHT = 0.5  # the least between two switches


class Throat(NamedTuple):
    """Each way's corners from the line inwards. A row is `depth` long."""

    corners: dict[Way, list[Corner]]
    sections: dict[Corner, str]
    switches: list[Corner]
    depth: float


class TrackPlan(NamedTuple):
    """`ways` is by route, and `tracks` gives each station track's row."""

    ways: dict[str, Way]
    throats: tuple[Throat, Throat]
    tracks: dict[int, int]
    rows: int


@lru_cache(maxsize=16)
def track_plan(network: Network, layout: Layout, station: str) -> TrackPlan:
    throats = throats_of(network, layout, station)
    ways = dict.fromkeys(throats.ways.values())
    sides = [[way for way in ways if throats.sides[way.line.neighbour] == at] for at in (0, 1)]
    chains = [chains_of(layout, station, side, own) for side, own in enumerate(sides)]
    paths = [
        {way: [node for node in nodes_of(way) if node in chains[side]] for way in sides[side]}
        for side in (0, 1)
    ]
    tracks = network.stations[station].tracks
    order = row_order(tracks, chains, [list(own.values()) for own in paths], layout.assumed)
    row = {chain: place for place, chain in enumerate(order)}
    left, right = (
        _throat(paths[side], {node: row[chain] for node, chain in chains[side].items()})
        for side in (0, 1)
    )
    track_rows = {track: row[track] for track in range(1, tracks + 1)}
    return TrackPlan(throats.ways, (left, right), track_rows, len(order))


def _throat(paths: Mapping[Way, list[Node]], row: Mapping[Node, int]) -> Throat:
    starts = _starts(paths.values(), row)
    corners, sections = {}, dict[Corner, str]()
    for way, path in paths.items():
        corners[way] = [(0.0, row[way.line])]
        for one, other in pairwise(path):
            if rise := abs(row[other] - row[one]):
                start = starts[one, other]
                ends = (round(start, 3), row[one]), (round(start + rise, 3), row[other])
                corners[way] += ends
                sections |= {
                    at: node
                    for at, node in zip(ends, (one, other), strict=True)
                    if isinstance(node, str)
                }
    depth = max((own[-1][0] for own in corners.values()), default=0.0)
    return Throat(corners, sections, _switches(corners.values()), depth)


def _switches(ways: Iterable[list[Corner]]) -> list[Corner]:
    """The corners that another way runs straight through, unlike those that are only a bend."""
    pieces = {piece for way in ways for piece in pairwise([*way, (math.inf, way[-1][1])])}
    corners = sorted({corner for piece in pieces for corner in piece if 0 < corner[0] < math.inf})
    return [corner for corner in corners if len(_legs(corner, pieces)) > 2]


def _legs(corner: Corner, pieces: set[tuple[Corner, Corner]]) -> set[tuple[int, int]]:
    """The directions in which track leaves a corner."""
    (x, row), legs = corner, set()
    for (start, from_row), (end, to_row) in pieces:
        slope = (to_row > from_row) - (to_row < from_row)
        if start <= x <= end and abs(from_row + slope * (x - start) - row) < 0.01:
            legs |= {
                (sense, sense * slope) for sense, room in ((-1, x - start), (1, end - x)) if room
            }
    return legs


def _starts(paths: Iterable[list[Node]], row: Mapping[Node, int]) -> dict[Edge, float]:
    """Where each edge begins. The fans to the station tracks come after all else."""
    turns = dict.fromkeys(turn for path in paths for turn in pairwise(pairwise(path)))
    starts: dict[Edge, float] = defaultdict(lambda: STRAIGHT)

    def end(edge: Edge) -> float:
        rise = abs(row[edge[1]] - row[edge[0]])
        return starts[edge] + (rise + STRAIGHT if rise else 0)

    for _ in range(len(turns)):  # a bound, since ways may cross each other in a circle
        late = [(edge, after) for edge, after in turns if starts[after] < end(edge)]
        for edge, after in late:
            starts[after] = max(starts[after], end(edge))
        if not late:
            break
    fans = max((end(edge) for edge, _ in turns), default=STRAIGHT)
    starts.update({after: fans for _, after in turns if isinstance(after[1], int)})
    return starts
