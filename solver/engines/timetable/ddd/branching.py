"""Splitting a fractional solution on a question that every plan answers with yes or no."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.engines.timetable.ddd.capacity_rows import TOLERANCE
from solver.engines.timetable.ddd.formulation import Formulation, Rows
from solver.engines.timetable.ddd.time_points import Arcs, Rungs, pack, unpack
from solver.engines.timetable.graph.records import NONE, RUN, STAY
from solver.model.network.call_table import Floats, Ints


class Question(NamedTuple):
    """Is a link taken whose `field` has this value, with its head at `not_before` or later?"""

    field: str
    value: int
    not_before: int = 0


class Doubt(NamedTuple):
    """A question to which a solution says yes for only this share."""

    question: Question
    share: float
    time: int


class Decision(NamedTuple):
    question: Question
    answer: bool
    shift: float  # how far the solution before it was from this answer


class Experience:
    """What each answer has added to the bound so far, for a whole unit of shift: pseudocosts."""

    def __init__(self) -> None:
        self._gains: defaultdict[tuple[Question | str, bool], list[float]] = defaultdict(
            lambda: [0.0, 0]
        )

    def note(self, decision: Decision, gain: float) -> None:
        if math.isfinite(gain):
            for key in (decision.question, decision.question.field):
                self._gains[key, decision.answer][0] += max(gain, 0) / max(decision.shift, 0.05)
                self._gains[key, decision.answer][1] += 1

    def most_telling(self, undecided: list[Doubt]) -> Doubt:
        """The doubt whose two answers are both expected to cost most; of equals, the earliest."""
        essential = [doubt for doubt in undecided if doubt.question.field != "link"]
        return max(
            essential or undecided, key=lambda doubt: (round(self._promise(doubt), 3), -doubt.time)
        )

    def _promise(self, doubt: Doubt) -> float:
        yes, no = (self._expected(doubt.question, answer) for answer in (True, False))
        return (yes * (1 - doubt.share) + 0.1) * (no * doubt.share + 0.1)

    def _expected(self, question: Question, answer: bool) -> float:
        for key in (question, question.field):
            if (known := self._gains.get((key, answer))) is not None:
                return known[0] / known[1]
        return 1e6  # untried kinds of question go first


def decision_rows(decisions: Sequence[Decision], arcs: Arcs, rungs: Rungs) -> Rows:
    fields = {decision.question.field for decision in decisions}
    values = {
        name: arcs.link if name == "link" else rungs.links[name][arcs.link] for name in fields
    }
    members = [
        np.flatnonzero((values[field] == value) & (arcs.end >= not_before))
        for (field, value, not_before), _, _ in decisions
    ]
    answers = np.array([decision.answer for decision in decisions], dtype=np.float64)
    depth = np.arange(len(decisions))
    row = np.repeat(depth, [len(arc) for arc in members])
    return Rows(depth, row, np.concatenate([depth[:0], *members]), upper=answers, lower=answers)


def doubts(model: Formulation, flow: Floats, rungs: Rungs) -> list[Doubt]:
    """What a solution leaves undecided. Without any, it is whole."""
    used, flow = model.arcs[flow > TOLERANCE], flow[flow > TOLERANCE]
    kind = rungs.links["kind"][used.link]
    found = [
        Doubt(Question(field, value), share, int(used.start[arc]))
        for field, values in (
            ("run", rungs.links["run"][used.link]),
            (
                "connection",
                np.where(np.isin(kind, (RUN, STAY)), NONE, rungs.links["connection"][used.link]),
            ),
            ("link", used.link),
        )
        for value, share, arc in _fractional(values, flow)
    ]
    return [*found, *_split_times(used, flow, model.gates, rungs)]


def _fractional(values: Ints, flow: Floats) -> Iterator[tuple[int, float, int]]:
    distinct, first, at = np.unique(values, return_index=True, return_inverse=True)
    share = np.bincount(at, flow, minlength=len(distinct))
    split = (distinct != NONE) & (share < 1 - TOLERANCE)
    return zip(distinct[split].tolist(), share[split].tolist(), first[split].tolist(), strict=True)


def _split_times(used: Arcs, flow: Floats, all_gates: Ints, rungs: Rungs) -> Iterator[Doubt]:
    """The gates that a part of an event's flow waits for."""
    onward = np.flatnonzero(used.head != NONE)
    times = pack(rungs.links["head"][used.link[onward]], used.end[onward])
    passed = all_gates[np.searchsorted(all_gates, times, side="right") - 1]
    gates, at = np.unique(passed, return_inverse=True)
    event, time = unpack(gates)
    total = np.append(0, np.cumsum(np.bincount(at, flow[onward], minlength=len(gates))))
    later = total[np.searchsorted(event, event, side="right")] - total[:-1]
    split = (np.diff(event, prepend=NONE) == 0) & (later < 1 - TOLERANCE)
    columns = event[split].tolist(), time[split].tolist(), later[split].tolist()
    for head, gate, share in zip(*columns, strict=True):
        yield Doubt(Question("head", head, gate), share, gate)
