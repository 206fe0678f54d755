"""Branch and bound on the relaxation, refining it at every node.

Refinement holds in every branch, so one relaxation serves the whole tree.
"""

import heapq
import itertools
import math
from collections.abc import Generator, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from solver.engines.timetable.ddd.branching import (
    Branch,
    BranchCandidate,
    Pseudocosts,
    branch_candidates,
    branch_rows,
)
from solver.engines.timetable.ddd.relaxation import Relaxation
from solver.engines.timetable.ddd.search_guidance import RelaxedSolution
from solver.engines.timetable.ddd.simplex import Basis, LpSolution, Simplex, SimplexError
from solver.engines.timetable.graph.fleets import Fleets
from solver.engines.timetable.graph.records import EventGraph, Paths
from solver.runtime.highs import PROOF_TOLERANCE

# Refining has stalled once a round closes less than this share of the gap.
_STALLED_AT_ROOT, _STALLED_BELOW = 0.01, 0.05
# Dives find plans and the lowest node raises the bound. They take turns, for so many nodes each.
_DIVING, _BOUNDING = 10, 30
_ROUNDS_ABOVE = 3  # of refining, after which a node that is not the lowest is put off
_FAR_OFF, _AIM = 0.1, 0.3  # a gap, and the share of such a one to close at a time


class _Node(NamedTuple):
    bound: float
    number: int
    branches: tuple[Branch, ...]
    basis: Basis | None
    is_new: bool = True


class BranchAndBound:
    """`bound` only rises. Once `finished`, no plan is cheaper than `ceiling`."""

    def __init__(self, graph: EventGraph, fleets: Fleets, undisturbed: Paths, seed: int) -> None:
        self._fleets = fleets
        self._graph, self._undisturbed, self._simplex = graph, undisturbed, Simplex(seed)
        self.bound = graph.settled_cost
        self.finished, self._aim = False, -math.inf
        self.pause_at: float | None = None  # on the clock; without it, pauses go by work
        self.known_cost = math.inf  # of the best plan found elsewhere
        self.has_help = False  # in finding better ones
        self.best: tuple[float, Paths] | None = None
        self._open: list[_Node] = []
        self._numbers = itertools.count()
        self._pseudocosts = Pseudocosts()

    @property
    def ceiling(self) -> float:
        return min(self.known_cost, self.best[0] if self.best else math.inf) - PROOF_TOLERANCE

    @property
    def _is_far_off(self) -> bool:
        """Then it works only where the bound rises, as all refinement slows every later solve."""
        return self.has_help and self.bound < (1 - _FAR_OFF) * self.ceiling < math.inf

    def _next_aim(self) -> float:
        """A bound to prove before any higher. Far more arcs can be left out than for `ceiling`."""
        if not self._is_far_off:
            return self.ceiling
        if self._aim <= self.bound:
            self._aim = self.bound + _AIM * (self.ceiling - self.bound)
        return min(self._aim, self.ceiling)

    def steps(self) -> Iterator[RelaxedSolution | None]:
        """Work until finished, pausing after each solve. If HiGHS fails, the bound stays put."""
        with suppress(SimplexError):
            yield from self._explore(Relaxation(self._graph, self._fleets, self._undisturbed))

    def _explore(self, relaxation: Relaxation) -> Iterator[RelaxedSolution | None]:
        node = _Node(self.bound, next(self._numbers), (), None)
        for visited in itertools.count():
            halves = yield from self._visit(relaxation, node)
            diving = visited % (_DIVING + _BOUNDING) < _DIVING or self.ceiling == math.inf
            diving &= len(halves) == 2 and not self._is_far_off
            for half in halves[diving:]:
                heapq.heappush(self._open, half)
            if halves and diving:
                node = halves[0]
            elif self._open and self._open[0].bound < self.ceiling:
                node = heapq.heappop(self._open)
            else:
                self.finished = True
                return

    def _visit(
        self, relaxation: Relaxation, node: _Node
    ) -> Generator[RelaxedSolution | None, None, list[_Node]]:
        """Solve and refine a node. Return its halves, the likelier first, or itself to put off."""
        basis, before = node.basis, node.bound
        self._raise_bound(node.bound)
        for rounds in itertools.count():
            relaxation.pruning.ceiling = ceiling = (
                self._next_aim() if node.branches else self.ceiling
            )
            model = relaxation.formulate()
            decided = branch_rows(node.branches, model.arcs, relaxation.points)
            self._simplex.load(model, decided, basis)
            solution = yield from self._simplex.solve(ceiling, lambda: self.pause_at)
            if rounds == 0 and node.branches and node.is_new:
                reached = ceiling if solution is None else solution.bound
                self._pseudocosts.note(node.branches[-1], reached - node.bound)
            if solution is None:
                yield None
                return (
                    [node._replace(bound=ceiling, is_new=False)] if ceiling < self.ceiling else []
                )
            self._raise_bound(solution.bound)
            relaxed = RelaxedSolution(self._graph, self._undisturbed, model, solution.flow)
            undecided = branch_candidates(model, solution.flow, relaxation.points)
            at_root = not node.branches
            untrue = relaxation.refine(
                model,
                solution.flow,
                solution.reduced_cost,
                at_root,
                at_root or not self._is_far_off,
            )
            lowest = not self._open or solution.bound < self._open[0].bound + PROOF_TOLERANCE
            if not untrue and not undecided and relaxation.has_bystanders:
                # They make the model much larger, so they wait until nothing is lower without them.
                if not lowest:
                    yield relaxed
                    return [node._replace(bound=solution.bound, basis=solution.basis, is_new=False)]
                untrue = relaxation.involve_bystanders(model, solution.flow, self.bound)
            if not untrue and not undecided:
                self._keep(relaxed.paths()[0], solution)
            share = _STALLED_BELOW if node.branches else _STALLED_AT_ROOT
            gap = min(self.ceiling - solution.bound, abs(solution.bound))
            stalled = (
                undecided
                and (rounds > 0 or not node.is_new)
                and solution.bound - before < share * gap
            )
            is_settled = (stalled or not untrue) and at_root
            # No proof is in sight, and the tree might never get as far as a whole solution.
            is_urgent = is_settled and undecided and self._is_far_off and relaxation.has_bystanders
            if is_urgent and relaxation.involve_bystanders(model, solution.flow, self.bound):
                untrue, stalled = True, False
            elif is_settled:
                relaxation.pruning.learn(
                    model, relaxation.points, solution.bound, solution.reduced_cost
                )
            yield relaxed
            if stalled or not untrue:
                break
            is_refined = rounds >= _ROUNDS_ABOVE or self._is_far_off
            if not lowest and is_refined and self.ceiling < math.inf:
                return [node._replace(bound=solution.bound, basis=solution.basis, is_new=False)]
            basis, before = solution.basis, solution.bound
        assert solution is not None
        return self._halves(node, solution, undecided) if undecided else []

    def _halves(
        self, node: _Node, solution: LpSolution, undecided: list[BranchCandidate]
    ) -> list[_Node]:
        candidate = self._pseudocosts.best_candidate(undecided)
        return [
            _Node(
                max(node.bound, solution.bound),
                next(self._numbers),
                (
                    *node.branches,
                    Branch(candidate.condition, answer, abs(answer - candidate.share)),
                ),
                solution.basis,
            )
            for answer in (candidate.share >= 0.5, candidate.share < 0.5)
        ]

    def _keep(self, paths: Paths, solution: LpSolution) -> None:
        cost = self._graph.cost(paths)
        if not np.isclose(cost, solution.bound, rtol=1e-9, atol=PROOF_TOLERANCE):
            # Only links that take no time at all can form a loop that no unit is on.
            raise SimplexError("a whole solution is not a plan")
        self.best = cost, paths

    def _raise_bound(self, current: float) -> None:
        lowest = min(current, self._open[0].bound if self._open else math.inf, self.ceiling)
        self.bound = max(self.bound, lowest)
