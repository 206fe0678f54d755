"""The default engine: heuristics find plans, and the DDD relaxation guides and bounds them."""

import math
import time
from collections.abc import Callable
from concurrent.futures import wait
from contextlib import nullcontext
from functools import partial

from solver.engines.timetable.ddd.background_thread import BackgroundThread
from solver.engines.timetable.ddd.branch_and_bound import BranchAndBound
from solver.engines.timetable.engine import TimetableEngine
from solver.engines.timetable.graph.fleets import fleets_of
from solver.engines.timetable.graph.paths import paths_of, plan_of
from solver.engines.timetable.graph.records import Paths
from solver.engines.timetable.heuristics import MOVES_A_BURST, Heuristics
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.second_search import SecondSearch
from solver.model.plan import PlanTable
from solver.runtime.budget import Budget

_MOVES_A_DDD_STEP = 200  # under a work limit, where the two take turns
_FINAL_TIDYING_MOVES = 300
_SECONDS_A_LOOK = 0.01
_RESTS_A_BURST, _LONGEST_REST = 6, 0.1  # the latter in seconds
_OTHER_SEED = 1 << 32


class DefaultEngine(TimetableEngine):
    """Without `anneal`, the heuristics give only a first plan. Without `use_ddd`, no bound."""

    def __init__(
        self, problem: DecisionProblem, seed: int, use_ddd: bool = True, anneal: bool = True
    ) -> None:
        super().__init__(problem, seed)
        self._use_ddd, self._anneal = use_ddd, anneal
        self._moves = 0
        undisturbed = paths_of(self.problem, self.graph, self.problem.earlier)
        fleets = fleets_of(self.graph, undisturbed)
        self._tree = BranchAndBound(self.graph, fleets, undisturbed, seed)
        self._tree.has_help = anneal
        heuristics = partial(Heuristics, self.graph, fleets, undisturbed, problem.now)
        self._heuristics = heuristics(seed)
        self._second = SecondSearch(
            self._tree, self._heuristics, partial(heuristics, abs(seed) + _OTHER_SEED)
        )
        self._bounding = BackgroundThread(self._tree, self._second.turn)
        self._search, self._bursts = self._heuristics.search, self._heuristics.bursts()
        self._improvements, self._tree_cost = 0, math.inf
        self._second_paths: Paths = []
        self._collect()

    def offer(self, plan: PlanTable) -> None:
        self._search.start_from(paths_of(self.problem, self.graph, plan))
        self._collect()

    def run(self, budget: Budget, tick: Callable[[], None]) -> None:
        first_move, was_finished, by_turns = self._moves, self.finished, budget.moves is not None

        def goes_on() -> bool:
            enough = self.finished or (budget.first_plan_only and self.cost is not None)
            return not enough and budget.allows(self._moves - first_move)

        self._heuristics.deadline = math.inf if by_turns else budget.deadline
        self._tree.pause_at = None if by_turns else budget.deadline
        if goes_on():
            threaded = self._use_ddd and not by_turns
            with self._bounding.in_background() if threaded else nullcontext():
                while goes_on():
                    self._burst(by_turns)
                    tick()
                    if threaded and self._second.is_in_vain and self._tree.has_open_nodes:
                        self._bound_on_both_cores(goes_on, tick)
        if self.finished and not was_finished and self.cost is not None:
            self._search.tidy(_FINAL_TIDYING_MOVES)
            self._collect()

    def nearest_to_a_plan(self) -> PlanTable:
        return plan_of(self.problem, self.graph, self._search.best_paths())

    def close(self) -> None:
        """The relaxation's thread ends by itself, at its next pause."""
        self._bursts.close()

    def _bound_on_both_cores(self, goes_on: Callable[[], bool], tick: Callable[[], None]) -> None:
        """The search keeps a small share of its core, and gets all of it back once it gains."""
        with self._bounding.with_help() as helping:
            while goes_on() and self._second.is_in_vain:
                began = time.monotonic()
                self._burst(by_turns=False)
                tick()
                wait([helping], min(_RESTS_A_BURST * (time.monotonic() - began), _LONGEST_REST))

    def _burst(self, by_turns: bool) -> None:
        if by_turns and self._use_ddd and self._moves % _MOVES_A_DDD_STEP == 0:
            self._bounding.step()
        if self._anneal or self.cost is None:
            self._heuristics.relaxed = self._bounding.relaxed
            next(self._bursts)
        elif not by_turns:
            time.sleep(_SECONDS_A_LOOK)
        self._moves += MOVES_A_BURST
        self._collect()

    def _collect(self) -> None:
        """Take in what the searches and the relaxation have found."""
        tree = self._tree
        # In this order: the relaxation may be running.
        finished, bound, best = tree.finished, tree.bound, tree.best
        if best is not None and best[0] < self._tree_cost:
            self._tree_cost = best[0]
            self._keep(best[1])
            self._search.start_from(best[1])
        if self._search.improvements != self._improvements:
            self._improvements = self._search.improvements
            if (cost := self._search.best_cost) is not None:
                self._keep(self._search.best_paths(), cost)
        if (second := self._second.best) is not None and second[1] is not self._second_paths:
            self._second_paths = second[1]
            self._keep(second[1], second[0])
        if self.cost is not None:
            tree.known_cost = self.cost
            if self._anneal:
                self._second.rival = self.cost, self._paths
        if self._use_ddd:
            self.bound = self._heuristics.bound = max(self.bound or 0.0, bound)
        self.finished |= finished or (self.cost is not None and bound >= tree.ceiling)
