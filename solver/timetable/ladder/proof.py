"""Branch and bound on the ladder, refining it at every node.

Refinement holds in every branch, so one ladder serves the whole tree.
"""

import heapq
import itertools
import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from solver.model.call_table import Floats
from solver.timetable.engine import PROOF_TOLERANCE
from solver.timetable.graph.records import EventGraph, Paths
from solver.timetable.ladder.branching import Decision, decision_rows, open_questions
from solver.timetable.ladder.formulation import Formulation
from solver.timetable.ladder.ladder import Ladder
from solver.timetable.ladder.simplex import Basis, Simplex, Solution


class Advice(NamedTuple):
    """A solution of the ladder, for the search to follow."""

    bound: float
    guide: Floats
    paths: Paths
    certainty: Floats
    settled: bool  # nothing in it is left to refine


class _Node(NamedTuple):
    bound: float
    number: int
    decisions: tuple[Decision, ...]
    basis: Basis | None


class Proof:
    """`bound` only rises. Once `finished`, no plan is cheaper than `ceiling`, which others lower."""

    def __init__(self, graph: EventGraph, undisturbed: Paths, seed: int) -> None:
        self._graph, self._undisturbed, self._simplex = graph, undisturbed, Simplex(seed)
        self.bound = graph.settled_cost
        self.finished = False
        self.search_ceiling = math.inf
        self.best: tuple[float, Paths] | None = None
        self._open: list[_Node] = []
        self._numbers = itertools.count()
        self._formulation: Formulation | None = None
        self.nodes = 0

    @property
    def ceiling(self) -> float:
        return min(self.search_ceiling, self.best[0] if self.best else math.inf) - PROOF_TOLERANCE

    def steps(self) -> Iterator[Advice | None]:
        """Work until finished, pausing after each solve."""
        self._ladder = Ladder(self._graph, self._undisturbed)
        node: _Node | None = _Node(self.bound, next(self._numbers), (), None)
        while node is not None:
            self.nodes += 1
            solved = yield from self._settle(node)
            node = None if solved is None else self._branch(node, *solved)
            if node is None and self._open and self._open[0].bound < self.ceiling:
                node = heapq.heappop(self._open)
        self.finished = True

    def _settle(
        self, node: _Node
    ) -> Generator[Advice | None, None, tuple[Formulation, Solution] | None]:
        """Solve and refine until the solution is true, or no better than a known plan."""
        ladder, basis = self._ladder, node.basis
        self._raise_bound(node.bound)
        while True:
            ladder.pruning.ceiling = self.ceiling
            formulation = ladder.formulate()
            self._simplex.load(
                formulation, decision_rows(node.decisions, formulation.arcs, ladder.rungs), basis
            )
            solution = yield from self._simplex.solve(self.ceiling)
            if solution is None:
                yield None
                return None
            self._raise_bound(solution.bound)
            guide = ladder.guide(formulation.arcs, solution.flow)
            paths, certainty = ladder.paths(formulation, solution.flow)
            settled = not ladder.refine(formulation, solution.flow, solution.reduced_cost < 1)
            if settled and not node.decisions:
                ladder.pruning.learn(
                    formulation, ladder.rungs, solution.bound, solution.reduced_cost
                )
            if settled and not np.any(np.abs(solution.flow - solution.flow.round()) > 1e-5):
                self.best = self._graph.cost(paths), paths
            yield Advice(solution.bound, guide, paths, certainty, settled)
            if settled:
                return formulation, solution
            basis = solution.basis

    def _branch(self, node: _Node, formulation: Formulation, solution: Solution) -> _Node | None:
        """Split a node, and return the half to look at next."""
        if solution.bound >= self.ceiling:
            return None
        questions = list(open_questions(formulation.arcs, solution.flow, self._ladder.rungs))
        rank = {"run": 0, "connection": 0, "head": 1, "link": 2}
        question, share, _ = min(
            questions, key=lambda q: (rank[q[0].field], round(abs(q[1] - 0.5) * 3), q[2])
        )
        likely, other = (
            _Node(
                solution.bound,
                next(self._numbers),
                (*node.decisions, Decision(question, answer)),
                solution.basis,
            )
            for answer in (share >= 0.5, share < 0.5)
        )
        heapq.heappush(self._open, other)
        return likely

    def _raise_bound(self, current: float) -> None:
        lowest = min(current, self._open[0].bound if self._open else math.inf, self.ceiling)
        self.bound = max(self.bound, lowest)
