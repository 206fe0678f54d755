"""Rows for two runs that overtake or meet on one line track.

A row has a box of times for each of the two runs, such that neither order is possible with
both in their boxes. At most one of them can then be.
"""

from typing import NamedTuple

import numpy as np

from solver.engines.timetable.ddd.capacity_rows import TOLERANCE, CapacityRows
from solver.engines.timetable.ddd.formulation import Rows
from solver.engines.timetable.ddd.time_points import Arcs, pack
from solver.engines.timetable.graph.line_gaps import line_gaps
from solver.engines.timetable.graph.records import FOREVER, NONE, RUN, EventGraph
from solver.model.network.call_table import Flags, Floats, Ints
from solver.runtime.arrays import by_field, spans

# The columns of a box. Entry is from START and before START_BEFORE, and exit likewise.
_PASSAGE, _START, _END, _START_BEFORE, _END_BEFORE = range(5)


class _Passages(NamedTuple):
    arc: Ints  # none for a settled run
    line: Ints
    run: Ints
    start: Ints
    end: Ints


class ConflictRows:
    def __init__(self, graph: EventGraph, capacity: CapacityRows) -> None:
        self._graph, self._capacity, self._links = graph, capacity, by_field(graph.links)
        self._lines = int(graph.first_line[-1])
        self._reach = max(graph.crossing, int(graph.runs["headway"].max(initial=0)))
        self.boxes: Ints = np.empty((0, 2, 5), dtype=np.int64)

    def rows(self, arcs: Arcs) -> Rows:
        box, arc = self._inside(self.boxes, arcs, arcs.start_by, arcs.end_by)
        return Rows(np.arange(len(self.boxes)), box // 2, arc, upper=self.room(self.boxes))

    def room(self, boxes: Ints) -> Ints:
        settled = boxes[:, :, _PASSAGE] // self._lines >= self._graph.open_runs
        return 1 - settled.sum(axis=1)

    def broken(self, arcs: Arcs, flow: Floats) -> Ints:
        """For each pair of runs in conflict, the row that these arcs break most."""
        passages = self._passages(arcs)
        one, other = self._close_pairs(passages)
        both = np.flatnonzero((passages.arc[one] != NONE) & (passages.arc[other] != NONE))
        wanted = (passages.arc[one] != NONE) | (passages.arc[other] != NONE)
        wanted[both] = ~self._capacity.too_close(
            arcs[passages.arc[one[both]]], arcs[passages.arc[other[both]]]
        )
        boxes = self._conflict_boxes(passages, one[wanted], other[wanted])
        box, arc = self._inside(boxes, arcs, arcs.start, arcs.end)
        excess = np.bincount(box // 2, flow[arc], minlength=len(boxes)) - self.room(boxes)
        order = np.argsort(-excess, kind="stable")[: np.count_nonzero(excess > TOLERANCE)]
        pairs = np.sort(boxes[order, :, _PASSAGE], axis=1)
        return boxes[order[np.unique((pairs[:, 0] << 31) + pairs[:, 1], return_index=True)[1]]]

    def releases(self, arcs: Arcs, boxes: Ints) -> tuple[Ints, Ints, Ints]:
        """The arcs that may be in these boxes, with the release times that let each get out."""
        box, arc = self._inside(boxes, arcs, arcs.start, arcs.end)
        link, limits = arcs.link[arc], boxes.reshape(-1, 5)[box]
        return (
            np.tile(arc, 2),
            np.concatenate([self._links["tail"][link], self._links["head"][link]]),
            np.concatenate([limits[:, _START_BEFORE], limits[:, _END_BEFORE]]),
        )

    def _inside(self, boxes: Ints, arcs: Arcs, start_by: Ints, end_by: Ints) -> tuple[Ints, Ints]:
        flat = boxes.reshape(-1, 5)
        passage = self._links["run"][arcs.link] * self._lines + self._links["line"][arcs.link]
        order = np.flatnonzero(
            (self._links["kind"][arcs.link] == RUN) & np.isin(passage, flat[:, _PASSAGE])
        )
        order = order[np.argsort(passage[order], kind="stable")]
        box, at = spans(
            np.searchsorted(passage[order], flat[:, _PASSAGE]),
            np.searchsorted(passage[order], flat[:, _PASSAGE], side="right"),
        )
        arc = order[at]
        inside = (arcs.start[arc] >= flat[box, _START]) & (arcs.end[arc] >= flat[box, _END])
        inside &= (start_by[arc] < flat[box, _START_BEFORE]) & (
            end_by[arc] < flat[box, _END_BEFORE]
        )
        return box[inside], arc[inside]

    def _passages(self, arcs: Arcs) -> _Passages:
        arc, fixed = np.flatnonzero(self._links["kind"][arcs.link] == RUN), self._graph.fixed_runs
        columns = (
            np.concatenate([arc, np.full(len(fixed), NONE)]),
            np.concatenate([self._links["line"][arcs.link[arc]], fixed["line"]]),
            np.concatenate([self._links["run"][arcs.link[arc]], fixed["run"]]),
            np.concatenate([arcs.start[arc], fixed["start"]]),
            np.concatenate([arcs.end[arc], fixed["end"]]),
        )
        order = np.lexsort((columns[3], columns[1]))
        return _Passages(*(column[order] for column in columns))

    def _close_pairs(self, passages: _Passages) -> tuple[Ints, Ints]:
        until = passages.end + self._reach
        if self._graph.keep_order:
            until += (passages.start - self._graph.runs["departure"][passages.run]).max(initial=0)
        end = np.searchsorted(pack(passages.line, passages.start), pack(passages.line, until))
        one, other = spans(np.arange(len(end)) + 1, end)
        different = passages.run[one] != passages.run[other]
        return one[different], other[different]

    def _conflict_boxes(self, passages: _Passages, one: Ints, other: Ints) -> Ints:
        boxes = np.full((len(one), 2, 5), FOREVER)
        boxes[:, :, [_START, _END]] = -FOREVER
        conflict: Flags = np.ones(len(one), dtype=np.bool_)
        for side, (ahead, behind) in enumerate(((one, other), (other, one))):
            boxes[:, side, _PASSAGE] = passages.run[ahead] * self._lines + passages.line[ahead]
            gaps = line_gaps(self._graph, passages.run[ahead], passages.run[behind])
            enters = np.where(gaps.opposed, passages.end[ahead], passages.start[ahead]) + gaps.entry
            leaves = passages.end[ahead] + gaps.exit
            at_entry = gaps.allowed & (passages.start[behind] < enters)
            at_exit = gaps.allowed & ~at_entry & (passages.end[behind] < leaves)
            conflict &= at_entry | at_exit | ~gaps.allowed
            by_end = at_exit | (at_entry & gaps.opposed)
            boxes[:, side, _START] = np.where(at_entry & ~by_end, passages.start[ahead], -FOREVER)
            boxes[:, side, _END] = np.where(by_end, passages.end[ahead], -FOREVER)
            boxes[:, 1 - side, _START_BEFORE] = np.where(at_entry, enters, FOREVER)
            boxes[:, 1 - side, _END_BEFORE] = np.where(at_exit, leaves, FOREVER)
        return boxes[conflict]
