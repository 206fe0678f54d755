"""Leaving out the arcs that no plan, or no better plan, can use."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, dijkstra

from solver.engines.timetable.ddd.formulation import Formulation
from solver.engines.timetable.ddd.time_points import Arcs, TimePoints, pack
from solver.engines.timetable.graph.records import NONE
from solver.model.network.call_table import Flags, Floats, Ints
from solver.runtime.arrays import look_up


class Pruning:
    """Remembers, from one solved model, the least that a plan costs if it takes each arc.

    Arcs are told apart by their link and the release times that they follow. Those depend only on a
    plan's true times, so what is learnt here still holds after any refinement.
    """

    def __init__(self) -> None:
        self.ceiling = np.inf
        self._releases = self._keys = np.empty(0, dtype=np.int64)
        self._least_cost: Floats = np.empty(0)

    def learn(
        self, formulation: Formulation, points: TimePoints, bound: float, reduced: Floats
    ) -> None:
        arcs, reduced = formulation.arcs, np.maximum(reduced, 0) + 1e-12
        network, head = _network(arcs, formulation.origins, len(formulation.points), reduced)
        before = dijkstra(network, indices=network.shape[0] - 1)
        after = dijkstra(network.T.tocsr(), indices=network.shape[0] - 2)
        least_cost = bound + before[arcs.tail] + reduced + after[head]
        self._releases = formulation.releases
        keys = self._key(arcs, points)
        order = np.lexsort((least_cost, keys))
        self._keys, first = np.unique(keys[order], return_index=True)
        self._least_cost = least_cost[order[first]]

    def spares(self, arcs: Arcs, points: TimePoints) -> Flags:
        """Whether a plan cheaper than `ceiling` could take each arc."""
        known = look_up(self._keys, self._key(arcs, points))
        return np.append(self._least_cost, -np.inf)[known] < self.ceiling

    def _key(self, arcs: Arcs, points: TimePoints) -> Ints:
        tail, head = points.links["tail"][arcs.link], points.links["head"][arcs.link]
        left = np.searchsorted(self._releases, pack(tail, arcs.start), side="right")
        reached = np.searchsorted(self._releases, pack(head, arcs.end), side="right")
        return (arcs.link << 42) + (left << 21) + reached


def on_some_path(arcs: Arcs, origins: Ints, points: int) -> Flags:
    """Whether a unit can get to each arc, and on from it to the end of its day."""
    network, head = _network(arcs, origins, points)
    reached, finishes = np.zeros((2, points + 2), dtype=np.bool_)
    reached[breadth_first_order(network, points + 1, return_predecessors=False)] = True
    finishes[breadth_first_order(network.T.tocsr(), points, return_predecessors=False)] = True
    return reached[arcs.tail] & finishes[head]


def _network(
    arcs: Arcs, origins: Ints, points: int, length: Floats | None = None
) -> tuple[csr_array, Ints]:
    """The time points, then one sink and one source; and the node at the head of each arc."""
    head = np.where(arcs.head == NONE, points, arcs.head)
    rows = np.concatenate([arcs.tail, np.full(len(origins), points + 1)])
    columns = np.concatenate([head, origins])
    lengths = np.ones(len(rows))
    if length is not None:
        # Of parallel arcs the shortest counts; the matrix would add them up.
        lengths = np.concatenate([length, np.full(len(origins), 1e-12)])
        order = np.argsort(lengths, kind="stable")
        kept = order[np.unique(((rows << 32) + columns)[order], return_index=True)[1]]
        rows, columns, lengths = rows[kept], columns[kept], lengths[kept]
    indices = rows.astype(np.int32), columns.astype(np.int32)
    return csr_array((lengths, indices), shape=(points + 2, points + 2)), head
