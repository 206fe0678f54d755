"""Rows that keep a station's pool, or the headway at either end of a line track, within capacity.

Each row is for one resource at one instant, and counts the arcs that surely hold it then.
"""

from typing import NamedTuple

import numpy as np

from solver.engines.timetable.ddd.formulation import Rows
from solver.engines.timetable.ddd.time_points import Arcs, pack, unpack
from solver.engines.timetable.graph.line_gaps import safe_headways
from solver.engines.timetable.graph.records import NONE, RUN, STAY, TURN, EventGraph
from solver.model.network.call_table import Flags, Floats, Ints
from solver.runtime.arrays import by_field, distinct, spans

TOLERANCE = 1e-5


class ArcHolds(NamedTuple):
    """Arc `arc` takes `resource` from `start` to `start_by`, and keeps it at least up to `end`."""

    arc: Ints
    resource: Ints
    start: Ints
    start_by: Ints
    end: Ints
    event: Ints  # which it starts `lead` before
    lead: Ints
    load: Floats  # those that share a track count for one at most, together


class CapacityRows:
    def __init__(self, graph: EventGraph) -> None:
        self._links, self._shunt = by_field(graph.links), graph.shunt_time
        links, pools = self._links, len(graph.capacity)
        self._capacity = np.concatenate(
            [graph.capacity, np.ones(4 * graph.first_line[-1], np.int64)]
        )
        running = links["kind"] == RUN
        entry, exit_ = safe_headways(graph)
        line_end = pools + 4 * links["line"] + 2 * graph.runs["forward"][links["run"]]
        self._at_tail = np.where(running, line_end, links["pool"])
        self._at_head = np.where(running, line_end + 1, links["pool_out"])
        self._throughout = np.isin(links["kind"], (STAY, TURN))
        self._after_tail = np.where(running, entry[links["run"]], self._shunt + links["headway"])
        self._after_head = np.where(running, exit_[links["run"]], links["headway"])
        self._lead = np.where(running, 0, self._shunt)
        self._tail_load, self._head_load, shared_load = (
            np.where(shares, 1 / graph.most_sharing, 1.0)
            for shares in (links["shares"], links["shares_out"], graph.fixed_holds["shares"])
        )

        holds, runs = graph.fixed_holds, graph.fixed_runs
        line_end = pools + 4 * runs["line"] + 2 * graph.runs["forward"][runs["run"]]
        resource = np.concatenate([holds["pool"], line_end, line_end + 1])
        starts = np.concatenate([holds["start"], runs["start"], runs["end"]])
        ends = [holds["end"], runs["start"] + entry[runs["run"]], runs["end"] + exit_[runs["run"]]]
        load = np.append(shared_load, np.ones(2 * len(runs)))
        self._fixed_starts, self._come = _running_total(pack(resource, starts), load)
        self._fixed_ends, self._gone = _running_total(pack(resource, np.concatenate(ends)), load)
        self.rows: Ints = np.empty(0, dtype=np.int64)

    def holds(self, arcs: Arcs) -> ArcHolds:
        tail = np.flatnonzero(self._at_tail[arcs.link] != NONE)
        head = np.flatnonzero(self._at_head[arcs.link] != NONE)
        first, second = arcs.link[tail], arcs.link[head]
        lead = self._lead[second]
        tail_end = np.where(
            self._throughout[first],
            arcs.end[tail] + self._after_head[first],
            arcs.start[tail] + self._after_tail[first],
        )
        return ArcHolds(
            arc=np.concatenate([tail, head]),
            resource=np.concatenate([self._at_tail[first], self._at_head[second]]),
            start=np.concatenate([arcs.start[tail], arcs.end[head] - lead]),
            start_by=np.concatenate([arcs.start_by[tail], arcs.end_by[head] - lead]),
            end=np.concatenate([tail_end, arcs.end[head] + self._after_head[second]]),
            event=np.concatenate([self._links["tail"][first], self._links["head"][second]]),
            lead=np.concatenate([np.zeros(len(tail), dtype=np.int64), lead]),
            load=np.concatenate([self._tail_load[first], self._head_load[second]]),
        )

    def limits(self, arcs: Arcs) -> Rows:
        holds = self.holds(arcs)
        hold, row = _covered(self.rows, holds.resource, holds.start_by, holds.end)
        return Rows(self.rows, row, holds.arc[hold], self.room(self.rows), value=holds.load[hold])

    def room(self, rows: Ints) -> Floats:
        """What the settled trains leave of the capacity."""
        come = self._come[np.searchsorted(self._fixed_starts, rows, side="right")]
        gone = self._gone[np.searchsorted(self._fixed_ends, rows, side="right")]
        return self._capacity[unpack(rows)[0]] - come + gone

    def overfull(self, arcs: Arcs, flow: Floats) -> Ints:
        """The rows that these arcs break: each the last instant before a track comes free."""
        holds = self.holds(arcs)
        starts, ends = pack(holds.resource, holds.start), pack(holds.resource, holds.end)
        all_starts = np.sort(np.concatenate([starts, self._fixed_starts]))
        all_ends = distinct(np.concatenate([ends, self._fixed_ends]))
        come = np.searchsorted(all_starts, all_ends)
        rows = all_ends[np.diff(come, prepend=0) > 0] - 1
        hold, row = _covered(rows, holds.resource, holds.start, holds.end)
        load = np.bincount(row, flow[holds.arc[hold]] * holds.load[hold], minlength=len(rows))
        return rows[load > np.maximum(self.room(rows), 0) + TOLERANCE]

    def releases(self, arcs: Arcs, rows: Ints) -> tuple[Ints, Ints, Ints]:
        """The arcs that may hold a resource at these rows, with the times at which it is free."""
        holds = self.holds(arcs)
        hold, row = _covered(rows, holds.resource, holds.start, holds.end)
        return holds.arc[hold], holds.event[hold], unpack(rows[row])[1] + 1 + holds.lead[hold]

    def too_close(self, one: Arcs, other: Arcs) -> Flags:
        """Whether these rows are enough to part two runs on one line track."""
        found = np.zeros(len(one), dtype=np.bool_)
        for after, times, others in (
            (self._after_tail, one.start, other.start),
            (self._after_head, one.end, other.end),
        ):
            last = np.maximum(times, others)
            found |= last < np.minimum(times + after[one.link], others + after[other.link])
        return found & (self._at_tail[one.link] == self._at_tail[other.link])


def _running_total(keys: Ints, load: Floats) -> tuple[Ints, Floats]:
    order = np.argsort(keys)
    return keys[order], np.append(0, np.cumsum(load[order]))


def _covered(rows: Ints, resource: Ints, start: Ints, end: Ints) -> tuple[Ints, Ints]:
    return spans(
        np.searchsorted(rows, pack(resource, start)), np.searchsorted(rows, pack(resource, end))
    )
