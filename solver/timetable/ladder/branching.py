"""Splitting a fractional solution: a question that every plan answers with yes or no."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.model.call_table import Floats, Ints
from solver.timetable.graph.records import NONE, RUN
from solver.timetable.ladder.formulation import Rows
from solver.timetable.ladder.occupation import TOLERANCE
from solver.timetable.ladder.rungs import Arcs, Rungs, pack, unpack


class Question(NamedTuple):
    """Is a link taken whose `field` has this value, with its head at `not_before` or later?"""

    field: str
    value: int
    not_before: int = 0


class Decision(NamedTuple):
    question: Question
    answer: bool


def decision_rows(decisions: Sequence[Decision], arcs: Arcs, rungs: Rungs) -> Rows:
    members = []
    for (field, value, not_before), _ in decisions:
        values = arcs.link if field == "link" else rungs.links[field][arcs.link]
        members.append(np.flatnonzero((values == value) & (arcs.end >= not_before)))
    answers = np.array([answer for _, answer in decisions], dtype=np.float64)
    depth = np.arange(len(decisions))
    row = np.repeat(depth, [len(arc) for arc in members])
    return Rows(depth, row, np.concatenate([depth[:0], *members]), upper=answers, lower=answers)


def open_questions(arcs: Arcs, flow: Floats, rungs: Rungs) -> Iterator[tuple[Question, float, int]]:
    """What a solution leaves undecided, with its share of yes and the time that it concerns."""
    used, flow = arcs[flow > TOLERANCE], flow[flow > TOLERANCE]
    is_run = rungs.links["kind"][used.link] == RUN
    for field, values in (
        ("run", rungs.links["run"][used.link]),
        ("connection", np.where(is_run, NONE, rungs.links["connection"][used.link])),
        ("link", used.link),
    ):
        for value, share, arc in _fractional(values, flow):
            yield Question(field, value), share, int(used.start[arc])

    waiting = np.flatnonzero(used.head != NONE)
    times = pack(rungs.links["head"][used.link[waiting]], used.end[waiting])
    gates, first, at = np.unique(
        rungs.gates[np.searchsorted(rungs.gates, times, side="right") - 1],
        return_index=True,
        return_inverse=True,
    )
    event, time = unpack(gates)
    total = np.append(0, np.cumsum(np.bincount(at, flow[waiting], minlength=len(gates))))
    later = total[np.searchsorted(event, event, side="right")] - total[:-1]
    split = (np.diff(event, prepend=NONE) == 0) & (later < 1 - TOLERANCE)
    for gate in np.flatnonzero(split).tolist():
        yield (
            Question("head", int(event[gate]), int(time[gate])),
            float(later[gate]),
            int(time[gate]),
        )


def _fractional(values: Ints, flow: Floats) -> Iterator[tuple[int, float, int]]:
    distinct, first, at = np.unique(values, return_index=True, return_inverse=True)
    share = np.bincount(at, flow, minlength=len(distinct))
    split = (distinct != NONE) & (share < 1 - TOLERANCE)
    return zip(distinct[split].tolist(), share[split].tolist(), first[split].tolist(), strict=True)
