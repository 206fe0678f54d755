"""Branch and bound on the ladder, refining it at every node.

Refinement holds in every branch, so one ladder serves the whole tree.
"""

import heapq
import itertools
import math
from collections.abc import Generator, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from solver.engines.timetable.ddd.branching import (
    Decision,
    Doubt,
    Experience,
    decision_rows,
    doubts,
)
from solver.engines.timetable.ddd.relaxation import Ladder
from solver.engines.timetable.ddd.search_guidance import Advice
from solver.engines.timetable.ddd.simplex import Basis, Simplex, SimplexError, Solution
from solver.engines.timetable.engine import PROOF_TOLERANCE
from solver.engines.timetable.graph.fleets import Fleets
from solver.engines.timetable.graph.records import EventGraph, Paths

# Refining has stalled once a round closes less than this share of the gap.
_STALLED_AT_ROOT, _STALLED_BELOW = 0.01, 0.05
# Dives find plans and the lowest node raises the bound. They take turns, for so many nodes each.
_DIVING, _BOUNDING = 10, 30
_ROUNDS_ABOVE = 3  # of refining, after which a node that is not the lowest is put off


class _Node(NamedTuple):
    bound: float
    number: int
    decisions: tuple[Decision, ...]
    basis: Basis | None


class Proof:
    """`bound` only rises. Once `finished`, no plan is cheaper than `ceiling`."""

    def __init__(self, graph: EventGraph, fleets: Fleets, undisturbed: Paths, seed: int) -> None:
        self._fleets = fleets
        self._graph, self._undisturbed, self._simplex = graph, undisturbed, Simplex(seed)
        self.bound = graph.settled_cost
        self.finished = False
        self.pause_at: float | None = None  # on the clock; without it, pauses go by work
        self.known_cost = math.inf  # of the best plan found elsewhere
        self.best: tuple[float, Paths] | None = None
        self._open: list[_Node] = []
        self._numbers = itertools.count()
        self._experience = Experience()

    @property
    def ceiling(self) -> float:
        return min(self.known_cost, self.best[0] if self.best else math.inf) - PROOF_TOLERANCE

    def steps(self) -> Iterator[Advice | None]:
        """Work until finished, pausing after each solve. If HiGHS fails, the bound stays put."""
        with suppress(SimplexError):
            yield from self._explore(Ladder(self._graph, self._fleets, self._undisturbed))

    def _explore(self, ladder: Ladder) -> Iterator[Advice | None]:
        node = _Node(self.bound, next(self._numbers), (), None)
        for visited in itertools.count():
            halves = yield from self._visit(ladder, node)
            diving = visited % (_DIVING + _BOUNDING) < _DIVING or self.ceiling == math.inf
            diving &= len(halves) == 2
            for half in halves[diving:]:
                heapq.heappush(self._open, half)
            if halves and diving:
                node = halves[0]
            elif self._open and self._open[0].bound < self.ceiling:
                node = heapq.heappop(self._open)
            else:
                self.finished = True
                return

    def _visit(self, ladder: Ladder, node: _Node) -> Generator[Advice | None, None, list[_Node]]:
        """Solve and refine a node. Return its halves, the likelier first, or itself to put off."""
        basis, before = node.basis, node.bound
        self._raise_bound(node.bound)
        for rounds in itertools.count():
            ladder.pruning.ceiling = ceiling = self.ceiling
            model = ladder.formulate()
            decided = decision_rows(node.decisions, model.arcs, ladder.rungs)
            self._simplex.load(model, decided, basis)
            solution = yield from self._simplex.solve(ceiling, lambda: self.pause_at)
            if rounds == 0 and node.decisions:
                reached = ceiling if solution is None else solution.bound
                self._experience.note(node.decisions[-1], reached - node.bound)
            if solution is None:
                yield None
                return []
            self._raise_bound(solution.bound)
            advice = Advice(self._graph, self._undisturbed, model, solution.flow)
            undecided = doubts(model, solution.flow, ladder.rungs)
            untrue = ladder.refine(model, solution.flow, solution.reduced_cost, not node.decisions)
            lowest = not self._open or solution.bound < self._open[0].bound + PROOF_TOLERANCE
            if not untrue and not undecided and ladder.has_bystanders:
                # They make the model much larger, so they wait until nothing is lower without them.
                if not lowest:
                    yield advice
                    return [node._replace(bound=solution.bound, basis=solution.basis)]
                untrue = ladder.involve_bystanders(model, solution.flow, self.bound)
            if not untrue and not undecided:
                self._keep(advice.paths()[0], solution)
            share = _STALLED_BELOW if node.decisions else _STALLED_AT_ROOT
            gap = min(ceiling - solution.bound, abs(solution.bound))
            stalled = undecided and rounds > 0 and solution.bound - before < share * gap
            if (stalled or not untrue) and not node.decisions:
                ladder.pruning.learn(model, ladder.rungs, solution.bound, solution.reduced_cost)
            yield advice
            if stalled or not untrue:
                break
            if not lowest and rounds >= _ROUNDS_ABOVE and self.ceiling < math.inf:
                return [node._replace(bound=solution.bound, basis=solution.basis)]
            basis, before = solution.basis, solution.bound
        assert solution is not None
        return self._halves(node, solution, undecided) if undecided else []

    def _halves(self, node: _Node, solution: Solution, undecided: list[Doubt]) -> list[_Node]:
        doubt = self._experience.most_telling(undecided)
        return [
            _Node(
                max(node.bound, solution.bound),
                next(self._numbers),
                (*node.decisions, Decision(doubt.question, answer, abs(answer - doubt.share))),
                solution.basis,
            )
            for answer in (doubt.share >= 0.5, doubt.share < 0.5)
        ]

    def _keep(self, paths: Paths, solution: Solution) -> None:
        cost = self._graph.cost(paths)
        if not np.isclose(cost, solution.bound, rtol=1e-9, atol=PROOF_TOLERANCE):
            # Only links that take no time at all can form a loop that no unit is on.
            raise SimplexError("a whole solution is not a plan")
        self.best = cost, paths

    def _raise_bound(self, current: float) -> None:
        lowest = min(current, self._open[0].bound if self._open else math.inf, self.ceiling)
        self.bound = max(self.bound, lowest)
