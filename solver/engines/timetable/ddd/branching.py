"""Splitting a fractional solution on a question that every plan answers with yes or no."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.engines.timetable.ddd.capacity_rows import TOLERANCE
from solver.engines.timetable.ddd.formulation import Formulation, Rows
from solver.engines.timetable.ddd.time_points import Arcs, TimePoints, pack, unpack
from solver.engines.timetable.graph.records import NONE, RUN, STAY
from solver.model.network.call_table import Floats, Ints


class BranchCondition(NamedTuple):
    """Is a link taken whose `field` has this value, with its head at `not_before` or later?"""

    field: str
    value: int
    not_before: int = 0


class BranchCandidate(NamedTuple):
    """A question to which a solution says yes for only this share."""

    condition: BranchCondition
    share: float
    time: int


class Branch(NamedTuple):
    condition: BranchCondition
    answer: bool
    shift: float  # how far the solution before it was from this answer


class Pseudocosts:
    """What each answer has added to the bound so far, for a whole unit of shift: pseudocosts."""

    def __init__(self) -> None:
        self._gains: defaultdict[tuple[BranchCondition | str, bool], list[float]] = defaultdict(
            lambda: [0.0, 0]
        )

    def note(self, branch: Branch, gain: float) -> None:
        if math.isfinite(gain):
            for key in (branch.condition, branch.condition.field):
                self._gains[key, branch.answer][0] += max(gain, 0) / max(branch.shift, 0.05)
                self._gains[key, branch.answer][1] += 1

    def best_candidate(self, undecided: list[BranchCandidate]) -> BranchCandidate:
        """The candidate whose two answers should both cost most; of equals, the earliest."""
        essential = [candidate for candidate in undecided if candidate.condition.field != "link"]
        return max(
            essential or undecided,
            key=lambda candidate: (round(self._promise(candidate), 3), -candidate.time),
        )

    def _promise(self, candidate: BranchCandidate) -> float:
        yes, no = (self._expected(candidate.condition, answer) for answer in (True, False))
        return (yes * (1 - candidate.share) + 0.1) * (no * candidate.share + 0.1)

    def _expected(self, condition: BranchCondition, answer: bool) -> float:
        for key in (condition, condition.field):
            if (known := self._gains.get((key, answer))) is not None:
                return known[0] / known[1]
        return 1e6  # untried kinds of question go first


def branch_rows(branches: Sequence[Branch], arcs: Arcs, points: TimePoints) -> Rows:
    fields = {branch.condition.field for branch in branches}
    values = {
        name: arcs.link if name == "link" else points.links[name][arcs.link] for name in fields
    }
    members = [
        np.flatnonzero((values[field] == value) & (arcs.end >= not_before))
        for (field, value, not_before), _, _ in branches
    ]
    answers = np.array([branch.answer for branch in branches], dtype=np.float64)
    depth = np.arange(len(branches))
    row = np.repeat(depth, [len(arc) for arc in members])
    return Rows(depth, row, np.concatenate([depth[:0], *members]), upper=answers, lower=answers)


def branch_candidates(
    model: Formulation, flow: Floats, points: TimePoints
) -> list[BranchCandidate]:
    """What a solution leaves undecided. Without any, it is whole."""
    used, flow = model.arcs[flow > TOLERANCE], flow[flow > TOLERANCE]
    kind = points.links["kind"][used.link]
    found = [
        BranchCandidate(BranchCondition(field, value), share, int(used.start[arc]))
        for field, values in (
            ("run", points.links["run"][used.link]),
            (
                "connection",
                np.where(np.isin(kind, (RUN, STAY)), NONE, points.links["connection"][used.link]),
            ),
            ("link", used.link),
        )
        for value, share, arc in _fractional(values, flow)
    ]
    return [*found, *_split_times(used, flow, model.releases, points)]


def _fractional(values: Ints, flow: Floats) -> Iterator[tuple[int, float, int]]:
    distinct, first, at = np.unique(values, return_index=True, return_inverse=True)
    share = np.bincount(at, flow, minlength=len(distinct))
    split = (distinct != NONE) & (share < 1 - TOLERANCE)
    return zip(distinct[split].tolist(), share[split].tolist(), first[split].tolist(), strict=True)


def _split_times(
    used: Arcs, flow: Floats, all_releases: Ints, points: TimePoints
) -> Iterator[BranchCandidate]:
    """The release times that a part of an event's flow waits for."""
    onward = np.flatnonzero(used.head != NONE)
    times = pack(points.links["head"][used.link[onward]], used.end[onward])
    passed = all_releases[np.searchsorted(all_releases, times, side="right") - 1]
    releases, at = np.unique(passed, return_inverse=True)
    event, time = unpack(releases)
    total = np.append(0, np.cumsum(np.bincount(at, flow[onward], minlength=len(releases))))
    later = total[np.searchsorted(event, event, side="right")] - total[:-1]
    split = (np.diff(event, prepend=NONE) == 0) & (later < 1 - TOLERANCE)
    columns = event[split].tolist(), time[split].tolist(), later[split].tolist()
    for head, release, share in zip(*columns, strict=True):
        yield BranchCandidate(BranchCondition("head", head, release), share, release)
