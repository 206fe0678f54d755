"""Which pieces of a station's track lie in line, and in what order those rows stand."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise

import numpy as np

from solver.analysis.throats import Line, Way
from solver.model.network.layout import Layout

Node = Line | str | int
"""A line, a track section of a throat, or a station track."""
Chain = tuple[int, Node] | int
"""What lies on one row: a station track, or else a piece of one throat, by its first node."""
Chains = Mapping[Node, Chain]
MOST_PASSES = 8
CROSSING = 25
"""What it costs to cross a through row, in rows of diagonal."""


def chains_of(layout: Layout, station: str, side: int, ways: list[Way]) -> Chains:
    """The straightest whole ways first, then what is left. A mere link between rows gets none."""
    switches = () if layout.assumed else layout.switches.values()  # those say nothing of straight
    tracks = {at.id: track for (own, track), at in layout.station_tracks.items() if own == station}
    pairs = ((switch.toe, switch.diverging) for switch in switches)
    diverging = {frozenset(tracks.get(at, at) for at in pair) for pair in pairs}

    def bends(piece: list[Node]) -> int:
        return sum(frozenset(step) in diverging for step in pairwise(piece))

    paths = [nodes_of(way) for way in sorted(ways, key=lambda way: (len(way.sections), way.track))]
    chains: dict[Node, Chain] = {}
    for path in sorted(paths, key=bends):
        if chains.keys().isdisjoint(path):
            chains |= dict.fromkeys(path, _chain(side, path))
    degree = Counter(
        node for edge in {at for path in paths for at in pairwise(path)} for node in edge
    )
    while pieces := list(_unplaced(paths, chains, degree)):
        piece = min(pieces, key=bends)
        chains |= dict.fromkeys(piece, _chain(side, piece))
    return chains


def nodes_of(way: Way) -> list[Node]:
    return [way.line, *way.sections, way.track]


def _chain(side: int, piece: list[Node]) -> Chain:
    return piece[-1] if isinstance(piece[-1], int) else (side, piece[0])


def _unplaced(
    paths: list[list[Node]], chains: Chains, degree: Counter[Node]
) -> Iterator[list[Node]]:
    for path in paths:
        for is_placed, group in groupby(path, key=chains.__contains__):
            piece = list(group)
            if not is_placed and any(not isinstance(at, str) or degree[at] > 2 for at in piece):
                yield piece


def row_order(
    tracks: int, chains: Sequence[Chains], paths: Sequence[list[list[Node]]], keep_tracks: bool
) -> list[Chain]:
    """Few crossings and short diagonals. `chains` and `paths` are by side.

    It starts from the tracks in order, and from odd and even ones on either side of the middle.
    """
    others = (chain for own in chains for chain in own.values() if not isinstance(chain, int))
    rows: list[Chain] = [*range(1, tracks + 1), *dict.fromkeys(others)]
    tangle = _Tangle(rows, chains, paths)
    loose = range(tracks if keep_tracks else 0, len(rows))
    split = [at - 1 for at in sorted(range(1, tracks + 1), key=lambda at: -at if at % 2 else at)]
    starts = [split] if keep_tracks else [list(range(tracks)), split]
    orders = (tangle.eased([*start, *range(tracks, len(rows))], loose) for start in starts)
    return [rows[at] for at in min(orders, key=tangle.cost)]


class _Tangle:
    def __init__(
        self, rows: list[Chain], chains: Sequence[Chains], paths: Sequence[list[list[Node]]]
    ) -> None:
        index = {chain: at for at, chain in enumerate(rows)}
        links = Counter(
            (side, index[chains[side][one]], index[chains[side][other]])
            for side in (0, 1)
            for path in paths[side]
            for one, other in pairwise(path)
            if chains[side][one] != chains[side][other]
        )
        table = np.array(list(links), dtype=np.int64).reshape(-1, 3)
        self._side, self._ends = table[:, 0], table[:, 1:]
        self._weights = np.sqrt(list(links.values()))
        reach_line = [{at for node, at in own.items() if isinstance(node, Line)} for own in chains]
        self._through = np.array([[row in own for row in rows] for own in reach_line])

    def cost(self, order: list[int]) -> float:
        upper, lower = np.sort(np.argsort(order)[self._ends], axis=1).T
        above = np.cumsum(self._through[:, order], axis=1)
        crossed = above[self._side, lower - 1] - above[self._side, upper]
        return round(float(self._weights @ ((lower - upper) ** 1.5 + CROSSING * crossed)), 6)

    def eased(self, order: list[int], loose: range) -> list[int]:
        """Moves one of the `loose` rows at a time to its best place."""
        for _ in range(MOST_PASSES):
            before = order
            for row in reversed(loose):
                rest = [at for at in order if at != row]
                moves = ([*rest[:at], row, *rest[at:]] for at in range(len(order)))
                order = min([order, *moves], key=self.cost)
            if order == before:
                break
        return order
