"""Rows for the queues at both ends of a single track.

Rows for pairs let half of each train through in each direction at once. These rows give each train
a prize for entering early, and allow no more in all than the best true sequence earns. The prizes
point from the nearest mixture of sequences to the solution, so they are Fenchel cuts, found by
Gilbert's method.
"""

from typing import NamedTuple

import numpy as np

from solver.engines.timetable.ddd.capacity_rows import TOLERANCE
from solver.engines.timetable.ddd.formulation import Rows
from solver.engines.timetable.ddd.single_track.best_sequence import Labels, best_sequence
from solver.engines.timetable.ddd.single_track.stretches import Stretch, stretches
from solver.engines.timetable.ddd.time_points import Arcs
from solver.engines.timetable.graph.records import EventGraph
from solver.model.network.call_table import Floats, Ints
from solver.runtime.arrays import look_up

_SEQUENCES = 150  # that are mixed for one row
_LEAST_DEPTH = 0.05  # by which a row must cut off the solution
_SLOTS_AHEAD = 2  # of a train's latest entry in the solution, that get release times
_LEAST_STEP = 0.05  # of a prize, as a share of its largest step


class _Row(NamedTuple):
    stretch: Stretch
    prize: Floats  # by train and slot
    most: float


class _TooHardError(Exception):
    """A stretch has too many sequences to search."""


class QueueRows:
    def __init__(self, graph: EventGraph) -> None:
        self._tail, self._stretches = graph.links["tail"], list(stretches(graph))
        self._labels, self._rows = Labels.new(), list[_Row]()

    def rows(self, arcs: Arcs) -> Rows:
        in_use = {id(row.stretch): row.stretch for row in self._rows}
        entries = {key: _entries(stretch, arcs, arcs.start_by) for key, stretch in in_use.items()}
        found = [(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))]
        for number, row in enumerate(self._rows):
            arc, train, slot = entries[id(row.stretch)]
            prize = row.prize[train, slot]
            earns = np.flatnonzero(prize)
            found.append((np.full(len(earns), number), arc[earns], prize[earns]))
        index, arc, value = map(np.concatenate, zip(*found, strict=True))
        most = np.array([row.most for row in self._rows])
        return Rows(np.arange(len(most)), index, arc, upper=most, value=value)

    def refine(self, arcs: Arcs, flow: Floats) -> tuple[Ints, Ints]:
        """Add the rows that these arcs break. Return the times at which their prizes fall."""
        releases, waiting, self._stretches = [np.empty((2, 0), dtype=np.int64)], self._stretches, []
        while waiting:
            stretch = waiting.pop()
            entered = _entered(stretch, arcs, flow)
            try:
                row = self._deepest_row(stretch, entered)
            except _TooHardError:
                waiting.extend(stretch.halves())
                continue
            self._stretches.append(stretch)
            if row is not None:
                self._rows.append(row)
                # A release time at every step of every prize would make the model far larger.
                last = (entered < entered[:, -1:] - TOLERANCE).sum(axis=1, keepdims=True)
                near = np.arange(entered.shape[1]) < last + _SLOTS_AHEAD
                link, slot = np.nonzero((np.diff(row.prize) * near)[stretch.train])
                queue, train = stretch.queue, stretch.train[link]
                times = queue.earliest[train] + queue.slot_length * (slot + 1)
                releases.append(np.stack([self._tail[stretch.link[link]], times]))
        events, times = np.concatenate(releases, axis=1)
        return events, times

    def _deepest_row(self, stretch: Stretch, entered: Floats) -> _Row | None:
        mixture, deepest, depth = np.zeros_like(entered), None, _LEAST_DEPTH
        slot, slots = np.zeros(len(entered), dtype=np.int64), np.arange(entered.shape[1])
        is_open = slots < stretch.queue.slots[:, None]
        for count in range(_SEQUENCES):
            missing = np.maximum(entered - mixture, 0) * is_open
            if np.linalg.norm(missing) < _LEAST_DEPTH:
                break
            steps = missing / missing.max()
            steps[steps < _LEAST_STEP] = 0
            prize = np.zeros((len(steps), steps.shape[1] + 1))
            prize[:, :-1] = steps[:, ::-1].cumsum(axis=1)[:, ::-1]
            most = best_sequence(stretch.queue, prize, self._labels, slot)
            if most == np.inf:
                raise _TooHardError
            if (own := ((steps * entered).sum() - most) / np.linalg.norm(steps)) > depth:
                deepest, depth = _Row(stretch, prize / prize.max(), most / prize.max()), own
            towards = ((slots >= slot[:, None]) & is_open) - mixture
            nearest = (missing * towards).sum() / max((towards**2 * (steps > 0)).sum(), 1e-9)
            mixture += np.clip(nearest, 0, 2 / (count + 2)) * towards
        return deepest


def _entered(stretch: Stretch, arcs: Arcs, flow: Floats) -> Floats:
    """The share of each train that has entered by the end of each slot."""
    arc, train, slot = _entries(stretch, arcs, arcs.start)
    entering = np.zeros((len(stretch.queue.earliest), stretch.queue.slots.max() + 1))
    np.add.at(entering, (train, slot), flow[arc])
    return entering.cumsum(axis=1)[:, :-1]


def _entries(stretch: Stretch, arcs: Arcs, times: Ints) -> tuple[Ints, Ints, Ints]:
    """The arcs that enter the stretch, each with its train and its slot."""
    at = look_up(stretch.link, arcs.link)
    arc = np.flatnonzero(at >= 0)
    train = stretch.train[at[arc]]
    delay = times[arc] - stretch.queue.earliest[train]
    return arc, train, np.minimum(delay // stretch.queue.slot_length, stretch.queue.slots[train])
