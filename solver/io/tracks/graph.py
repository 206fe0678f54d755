"""The track as a train can run on it, which is never through the sharp angle of a switch.

Nodes are where lines end or meet, and where they pass a station. Edge `e` lies between two nodes,
and is run as arc `2e` or, backwards, as arc `2e + 1`. A search goes from arc to arc.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from solver.io.tracks.pieces import TOUCHING, Pieces, dot, norm
from solver.io.tracks.read import Floats, Use
from solver.model.network.call_table import Flags, Ints

STATION_WIDTH = 150.0
STATION_REACH = 500.0  # metres from a station's position to its tracks
REVERSAL = 5000.0  # metres of detour that a way takes rather than reverse
_COST_A_METRE = np.array([1.0, 1.2, 1.3, 4.0])  # by Use
_ANY_TURN, _SHARPEST_TURN = np.radians([25, 100])


class Berths(NamedTuple):
    """Where a track is nearest to a station: abreast of it, or at a dead end. `arc` leaves there.

    `cost` keeps a way from starting on a far track merely to be shorter.
    """

    station: Ints
    arc: Ints
    cost: Floats
    is_beside: Flags  # within the station's width of its nearest track


class Search(NamedTuple):
    """From one station: the cost up to the end of each arc, and then into each station."""

    cost: Floats
    before: Ints


class TrackGraph:
    """By arc: `mark` and `node` are where it starts, and `heading` is its direction there."""

    def __init__(self, pieces: Pieces, stations: Floats) -> None:
        self.pieces, self.stations = pieces, stations
        self.mark, self.node = _edges(pieces, stations)
        self.size = len(self.mark)
        self.back: Ints = np.arange(self.size) ^ 1
        self.piece = pieces.piece(self.mark)
        self.use: Ints = pieces.use[self.piece]
        self.metres: Floats = np.abs(self.mark - self.mark[self.back])
        self.cost: Floats = self.metres * _COST_A_METRE[self.use] + 1e-3
        self.point = pieces.point(self.mark)
        self._forward = np.tile([1, -1], self.size // 2)
        self.heading: Floats = pieces.heading(self.mark) * self._forward[:, None]
        self.berths = self._berths()
        self._from, self._to, self._reverses = self._turns()
        self.all_moves, self.direct_moves = self.moves(), self.moves(self.berths.is_beside)

    def edge_at(self, marks: Floats) -> Ints:
        return np.maximum(np.searchsorted(self.mark[::2], marks, "right") - 1, 0)

    def points(self, arcs: Ints) -> Floats:
        ends = zip(self.mark[arcs], self.mark[arcs ^ 1], strict=True)
        return np.concatenate([self.pieces.between(*each) for each in ends])

    def reverses(self, one: Ints, onward: Ints) -> Flags:
        """Whether a train reverses between each of these arcs and the one after it."""
        sharp = self._from[self._reverses] * self.size + self._to[self._reverses]
        return np.isin(one * self.size + onward, sharp)

    def passes_a_station(self, arcs: Ints, ends: tuple[int, int]) -> bool:
        others = self.berths.is_beside & ~np.isin(self.berths.station, ends)
        return bool(np.isin(self.node[arcs[1:]], self.node[self.berths.arc[others]]).any())

    def berth_cost(self, arcs: Ints, origin: int, destination: int) -> float:
        station, arc, cost, _ = self.berths
        leaves = (station == origin) & (arc == arcs[0])
        return cost[leaves | ((station == destination) & (arc == arcs[-1] ^ 1))].sum()

    def moves(self, ending_at: Flags | None = None) -> csr_array:
        """What a search may do. The arcs are followed by each station as a goal, and as a start.

        With `ending_at`, by berth, only those are used and none is run past, nor is a yard or a
        reversal allowed.
        """
        (station, arc, cost, _), allowed = self.berths, np.ones_like(self._reverses)
        if ending_at is not None:
            station, arc, cost = station[ending_at], arc[ending_at], cost[ending_at]
            allowed = ~np.isin(self.node[self._to], self.node[arc]) & ~self._reverses
            allowed &= self.use[self._to] != Use.YARD
        goal, count = self.size + station, len(self.stations)
        costs = (self.cost[self._to] + REVERSAL * self._reverses)[allowed]
        rows = np.concatenate([self._from[allowed], arc ^ 1, goal + count])
        columns = np.concatenate([self._to[allowed], goal, arc])
        weights = np.concatenate([costs, cost, cost + self.cost[arc]])
        return csr_array((weights, (rows, columns)), shape=(self.size + 2 * count,) * 2)

    def search(self, moves: csr_array, station: int, limit: float) -> Search:
        start = self.size + len(self.stations) + station
        return Search(*dijkstra(moves, indices=start, return_predecessors=True, limit=limit))

    def arcs_to(self, search: Search, station: int) -> Ints:
        """The cheapest way there; empty if there is none."""
        arcs, arc = [], search.before[self.size + station]
        while 0 <= arc < self.size:
            arcs.append(arc)
            arc = search.before[arc]
        return np.array(arcs[::-1], dtype=np.int64)

    def _berths(self) -> Berths:
        near = KDTree(self.point).query_ball_point(self.stations, STATION_REACH)
        station = np.repeat(np.arange(len(near)), [len(arcs) for arcs in near])
        arc = np.array([at for arcs in near for at in sorted(arcs)], dtype=np.int64)
        ahead = self.pieces.point(
            self.mark[arc] + (np.minimum(self.metres, 1) * self._forward)[arc]
        )
        apart = norm(self.point[arc] - self.stations[station])
        place = station * self.size + self.node[arc]
        leads_nearer = norm(ahead - self.stations[station]) < apart - 1e-6
        is_berth = ~np.isin(place, place[leads_nearer])
        station, arc, apart = station[is_berth], arc[is_berth], apart[is_berth]
        nearest = np.full(len(near), np.inf)
        np.minimum.at(nearest, station, apart)
        further = apart - nearest[station]
        return Berths(station, arc, 1e-3 + 2 * apart + further**2 / 50, further <= STATION_WIDTH)

    def _turns(self) -> tuple[Ints, Ints, Flags]:
        """Each arc with each that can follow it, and whether a train would have to reverse.

        A wide angle is taken only for want of a straighter one, so lines that cross stay apart.
        """
        leaves = csr_array((np.ones(self.size), (np.arange(self.size), self.node)))
        one, other = (leaves @ leaves.T).nonzero()
        one, other = one[one != other], other[one != other]
        angle = np.arccos(np.clip(-dot(self.heading[one], self.heading[other]), -1, 1))
        straightest = np.full(self.size, np.pi)
        np.minimum.at(straightest, one, angle)
        widest = np.maximum(straightest[one], straightest[other]) + 1e-3
        return one ^ 1, other, angle > np.clip(widest, _ANY_TURN, _SHARPEST_TURN)


def components(count: int, one: Ints, other: Ints) -> Ints:
    """A label for each of `count` things, the same for those that the pairs join."""
    joined = coo_array((np.ones(len(one)), (one, other)), shape=(count, count))
    return connected_components(joined, directed=False)[1].astype(np.int64)


def _edges(pieces: Pieces, stations: Floats) -> tuple[Floats, Ints]:
    """The mark and the node at which each arc starts. Lines that merely cross do not meet."""
    shared, uses = np.unique(pieces.points @ (1, 1j), return_counts=True)
    ends = np.concatenate([pieces.first, pieces.last])
    joints = np.unique(np.concatenate([shared[uses > 1], pieces.points[ends] @ (1, 1j)]))
    joint, marks = pieces.near(np.column_stack([joints.real, joints.imag]), TOUCHING)
    joint = np.append(joint, np.searchsorted(joints, pieces.points[ends] @ (1, 1j)))
    abreast = pieces.near(stations, STATION_REACH)[1]
    marks = np.concatenate([marks, pieces.marks[ends], abreast])
    joint = np.append(joint, len(joints) + np.arange(len(abreast)))
    order = np.argsort(marks)
    marks, joint = marks[order], joint[order]
    is_same = np.diff(marks) < TOUCHING / 10
    node = components(joint.max() + 1, joint[:-1][is_same], joint[1:][is_same])[joint]
    first = np.flatnonzero(~is_same & (np.diff(pieces.piece(marks)) == 0))
    arcs = np.column_stack([first, first + 1]).ravel()
    return marks[arcs], node[arcs]
