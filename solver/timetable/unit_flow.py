"""Whether the units could be back in place after the recovery, if no train were in their way."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from solver.model.call_table import ABSENT, Flags, Ints
from solver.timetable.arrays import distinct, spans
from solver.timetable.graph.build import build_graph
from solver.timetable.graph.records import NONE, RUN, STAY, EventGraph
from solver.timetable.stage import Stage


class UnitFlow:
    """A relaxation of the stage. It knows of no tracks, and of no delay under `max_delay`."""

    def __init__(self, stage: Stage) -> None:
        self._calls = stage.network.calls
        self._graph = graph = build_graph(stage)
        link, self._tail, self._head = _arcs(graph, stage.rules.max_delay)
        self._run, self._row = (
            graph.links["run"][link],
            graph.events["row"][graph.links["tail"][link]],
        )

    def unfed(self, frozen: Flags) -> Ints:
        """The first calls of `frozen` trains that go without a unit, when the fewest do."""
        calls, graph = self._calls, self._graph
        feeding = (calls.next_train != ABSENT) & ~frozen[calls.first[:-1]]
        rows = graph.runs["row"][: graph.open_runs]
        wanted = np.isin(rows, calls.first[calls.next_train[feeding]]) & frozen[rows]
        feeds = np.append(wanted, False)[self._run]
        leads_on = ~frozen[self._row] & (self._head != NONE)
        # After the events come a node for each run, the source and the sink.
        first_run = max(len(graph.events), self._head.max(initial=0) + 1)
        ends, source = first_run + np.flatnonzero(wanted), first_run + len(rows)
        tails = (self._tail[leads_on], self._tail[feeds], ends, np.full(len(graph.units), source))
        heads = (
            self._head[leads_on],
            first_run + self._run[feeds],
            np.full(len(ends), source + 1),
            graph.units,
        )
        arcs = distinct((np.concatenate(tails) << 32) + np.concatenate(heads))
        places = (arcs >> 32).astype(np.int32), (arcs & 0xFFFFFFFF).astype(np.int32)
        network = csr_array((np.ones(len(arcs), np.int32), places), shape=(source + 2, source + 2))
        flow = maximum_flow(network, source, source + 1).flow
        return rows[wanted][flow[[source + 1]].toarray()[0, ends] == 0]


def _arcs(graph: EventGraph, max_delay: int) -> tuple[Ints, Ints, Ints]:
    """Links, tails and heads. An event that a caught train reaches very late is a further node."""
    links, events = graph.links, graph.events
    late: dict[tuple[int, int], int] = {}
    found = []
    link, tail = np.arange(len(links)), links["tail"]
    start = events["earliest"][tail]
    while len(link):
        head = links["head"][link]
        end = np.maximum(start, links["opens"][link]) + links["least"][link]
        possible = (start <= links["closes"][link]) & (end <= events["latest"][head])
        possible &= head != NONE
        known = len(late)
        goes_on = possible & np.isin(links["kind"][link], (RUN, STAY))
        for at in np.flatnonzero(goes_on & (end > events["earliest"][head] + max_delay)):
            head[at] = late.setdefault((head[at], end[at]), len(events) + len(late))
        found.append(np.stack([link, tail, head])[:, possible | (head == NONE)])
        event, time = np.array(list(late)[known:], dtype=np.int64).reshape(-1, 2).T
        node, link = spans(events["first_link"][event], events["end_link"][event])
        tail, start = len(events) + known + node, time[node]
    link, tail, head = np.concatenate([np.empty((3, 0), dtype=np.int64), *found], axis=1)
    return link, tail, head
