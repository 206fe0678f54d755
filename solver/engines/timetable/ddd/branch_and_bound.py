"""Branch and bound on the relaxation, refining it at every node.

Refinement holds in every branch, so one relaxation serves the whole tree.
"""

import heapq
import itertools
import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from functools import cached_property
from threading import Condition
from typing import Literal, NamedTuple

import numpy as np

from solver.engines.timetable.ddd.branching import (
    Branch,
    BranchCandidate,
    Pseudocosts,
    branch_candidates,
    branch_rows,
)
from solver.engines.timetable.ddd.formulation import Formulation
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
_SECONDS_A_LOOK = 0.01  # for an open node, while another thread has the last


class _Node(NamedTuple):
    bound: float
    number: int
    branches: tuple[Branch, ...]
    basis: Basis | None
    is_new: bool = True


@dataclass(eq=False)
class _Worker:
    simplex: Simplex
    node: _Node | None = None


class BranchAndBound:
    """`bound` only rises. Once `finished`, no plan is cheaper than `ceiling`."""

    def __init__(self, graph: EventGraph, fleets: Fleets, undisturbed: Paths, seed: int) -> None:
        self._fleets = fleets
        self._graph, self._undisturbed, self._seed = graph, undisturbed, seed
        self.bound = graph.settled_cost
        self.finished, self._aim = False, -math.inf
        self.pause_at: float | None = None  # on the clock; without it, pauses go by work
        self.known_cost = math.inf  # of the best plan found elsewhere
        self.has_help = False  # in finding better ones
        self.best: tuple[float, Paths] | None = None
        self._numbers = itertools.count()
        self._open = [_Node(self.bound, next(self._numbers), (), None)]
        self._busy: list[_Worker] = []
        self._lock = Condition()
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

    @property
    def has_open_nodes(self) -> bool:
        return bool(self._open) and not self.finished

    def steps(self) -> Generator[RelaxedSolution | None, None, None]:
        """Work until finished, pausing after each solve. If HiGHS fails, the bound stays put.

        Several threads may each take steps of their own. Only their solves run at the same time.
        """
        worker = _Worker(Simplex(self._seed, self._lock))
        steps = self._explore(worker)
        try:
            while not self.finished:
                with self._lock:
                    step = next(steps, None)
                yield step
        except SimplexError:
            return
        finally:
            if worker.node is not None:
                with self._lock:
                    self._hand_back(worker, [worker.node._replace(is_new=False)])

    @cached_property
    def _relaxation(self) -> Relaxation:
        return Relaxation(self._graph, self._fleets, self._undisturbed)

    def _explore(self, worker: _Worker) -> Iterator[RelaxedSolution | None]:
        diving: list[_Node] = []
        for visited in itertools.count():
            while not (diving or (self._open and self._open[0].bound < self.ceiling)):
                self.finished = not self._busy
                if self._busy:
                    self._lock.wait(_SECONDS_A_LOOK)
                yield None
            worker.node = diving[0] if diving else heapq.heappop(self._open)
            self._busy.append(worker)
            halves = yield from self._visit(worker)
            dives = visited % (_DIVING + _BOUNDING) < _DIVING or self.ceiling == math.inf
            diving = halves[: dives and len(halves) == 2 and not self._is_far_off]
            self._hand_back(worker, halves[len(diving) :])

    def _hand_back(self, worker: _Worker, nodes: list[_Node]) -> None:
        self._busy.remove(worker)
        worker.node = None
        for node in nodes:
            heapq.heappush(self._open, node)

    def _visit(self, worker: _Worker) -> Generator[RelaxedSolution | None, None, list[_Node]]:
        """Solve and refine a node. Return its halves, the likelier first, or itself to put off."""
        node = worker.node
        assert node is not None
        before = node.bound
        self._raise_bound()
        for rounds in itertools.count():
            ceiling = self._next_aim() if node.branches else self.ceiling
            model, solution = yield from self._solve(worker.simplex, node, ceiling)
            if rounds == 0 and node.branches and node.is_new:
                reached = ceiling if solution is None else solution.bound
                self._pseudocosts.note(node.branches[-1], reached - node.bound)
            if solution is None:
                yield None
                return [node._replace(bound=ceiling, is_new=False)] * (ceiling < self.ceiling)
            worker.node = node = node._replace(
                bound=max(node.bound, solution.bound), basis=solution.basis
            )
            self._raise_bound()
            relaxed = RelaxedSolution(self._graph, self._undisturbed, model, solution.flow)
            undecided = branch_candidates(model, solution.flow, self._relaxation.points)
            lowest = not self._open or solution.bound < self._open[0].bound + PROOF_TOLERANCE
            share = _STALLED_BELOW if node.branches else _STALLED_AT_ROOT
            gap = min(self.ceiling - solution.bound, abs(solution.bound))
            is_slow = (rounds > 0 or not node.is_new) and solution.bound - before < share * gap
            outcome = self._refine(node, relaxed, solution, bool(undecided), is_slow, lowest)
            yield relaxed
            if outcome == "settled":
                break
            is_refined = rounds >= _ROUNDS_ABOVE or self._is_far_off
            if outcome == "put off" or (not lowest and is_refined and self.ceiling < math.inf):
                return [node._replace(bound=solution.bound, is_new=False)]
            before = solution.bound
        return self._halves(node, undecided) if undecided else []

    def _solve(
        self, simplex: Simplex, node: _Node, ceiling: float
    ) -> Generator[None, None, tuple[Formulation, LpSolution | None]]:
        relaxation = self._relaxation
        relaxation.pruning.ceiling = ceiling
        model = relaxation.formulate()
        simplex.load(model, branch_rows(node.branches, model.arcs, relaxation.points), node.basis)
        return model, (yield from simplex.solve(ceiling, lambda: self.pause_at))

    def _refine(
        self,
        node: _Node,
        relaxed: RelaxedSolution,
        solution: LpSolution,
        is_split: bool,
        is_slow: bool,
        is_lowest: bool,
    ) -> Literal["refined", "settled", "put off"]:
        """A node is settled once its solution is true, or is split and gains only slowly."""
        relaxation, model, flow = self._relaxation, relaxed.model, solution.flow
        at_root, is_stale = not node.branches, model.version != relaxation.version
        looks_ahead = at_root or not self._is_far_off
        untrue = relaxation.refine(model, flow, solution.reduced_cost, at_root, looks_ahead)
        if not untrue and not is_split:
            if is_stale:  # another thread has added what this solution may break
                return "refined"
            # Bystanders make the model much larger, so they wait until nothing is lower without.
            if relaxation.has_bystanders and not is_lowest:
                return "put off"
            if relaxation.has_bystanders and relaxation.involve_bystanders(model, flow, self.bound):
                return "refined"
            self._keep(relaxed.paths()[0], solution)
        if untrue and not (is_split and is_slow):
            return "refined"
        if at_root:
            # No proof is in sight, and the tree might never get as far as a whole solution.
            is_urgent = is_split and self._is_far_off and relaxation.has_bystanders
            if is_urgent and relaxation.involve_bystanders(model, flow, self.bound):
                return "refined"
            relaxation.pruning.learn(
                model, relaxation.points, solution.bound, solution.reduced_cost
            )
        return "settled"

    def _halves(self, node: _Node, undecided: list[BranchCandidate]) -> list[_Node]:
        candidate = self._pseudocosts.best_candidate(undecided)
        return [
            _Node(
                node.bound,
                next(self._numbers),
                (
                    *node.branches,
                    Branch(candidate.condition, answer, abs(answer - candidate.share)),
                ),
                node.basis,
            )
            for answer in (candidate.share >= 0.5, candidate.share < 0.5)
        ]

    def _keep(self, paths: Paths, solution: LpSolution) -> None:
        cost = self._graph.cost(paths)
        if not np.isclose(cost, solution.bound, rtol=1e-9, atol=PROOF_TOLERANCE):
            # Only links that take no time at all can form a loop that no unit is on.
            raise SimplexError("a whole solution is not a plan")
        self.best = cost, paths

    def _raise_bound(self) -> None:
        nodes = [*self._open[:1], *(worker.node for worker in self._busy)]
        self.bound = max(self.bound, min(self.ceiling, *(at.bound for at in nodes if at)))
