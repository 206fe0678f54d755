"""Rows for a run that is pinned to leave before another.

A row has a time. The first run cannot leave then or later while the second has left by then.
"""

import numpy as np

from solver.engines.timetable.ddd.capacity_rows import TOLERANCE
from solver.engines.timetable.ddd.formulation import Rows
from solver.engines.timetable.ddd.time_points import Arcs, pack, unpack
from solver.engines.timetable.graph.records import RUN, EventGraph
from solver.model.network.call_table import Floats, Ints


class OrderRows:
    def __init__(self, graph: EventGraph) -> None:
        links = graph.links
        self._pairs, self._tail = graph.orders, links["tail"]
        self._run = np.where(links["kind"] == RUN, links["run"], -1)
        self.links: Ints = np.flatnonzero(np.isin(self._run, graph.orders))
        self._keys: Ints = np.empty(0, dtype=np.int64)

    def rows(self, arcs: Arcs) -> Rows:
        run, found = self._run[arcs.link], [np.empty((2, 0), dtype=np.int64)]
        pair, time = unpack(self._keys)
        for index, (ahead, behind) in enumerate(self._pairs.tolist()):
            own, first, second = (
                np.flatnonzero(chosen) for chosen in (pair == index, run == ahead, run == behind)
            )
            for arc, inside in (
                (first, arcs.start[first] >= time[own, None]),
                (second, arcs.start_by[second] <= time[own, None]),
            ):
                row, at = np.nonzero(inside)
                found.append(np.stack([own[row], arc[at]]))
        row, arc = np.concatenate(found, axis=1)
        return Rows(self._keys, row, arc, upper=1.0)

    def refine(self, arcs: Arcs, flow: Floats) -> tuple[Ints, Ints]:
        """Add the rows that these arcs break. Return the times until which the second runs wait."""
        run, events, times = self._run[arcs.link], list[int](), list[int]()
        for index, (ahead, behind) in enumerate(self._pairs.tolist()):
            first, second = run == ahead, run == behind
            for time in np.unique(arcs.start[first]).tolist():
                too_soon = second & (arcs.start <= time)
                if flow[(first & (arcs.start >= time)) | too_soon].sum() > 1 + TOLERANCE:
                    self._keys = np.union1d(self._keys, pack(np.array([index]), np.array([time])))
                    waiting = np.unique(self._tail[self._run == behind]).tolist()
                    events += waiting
                    times += [time + 1] * len(waiting)
        return np.array(events, dtype=np.int64), np.array(times, dtype=np.int64)
