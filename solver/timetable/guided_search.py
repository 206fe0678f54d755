"""The default engine: the ladder gives guidance and the bound, and the unit search gives plans."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from itertools import islice

from solver.model.plan import PlanTable
from solver.timetable.budget import Budget
from solver.timetable.engine import StageEngine
from solver.timetable.graph.paths import paths_of
from solver.timetable.ladder.proof import Proof
from solver.timetable.ladder.runner import Runner
from solver.timetable.search.annealing import MOVES_A_BURST, cycles
from solver.timetable.search.unit_search import UnitSearch
from solver.timetable.stage import Stage
from solver.timetable.standstill import standstill

_MOVES_A_LADDER_STEP = 200  # under a work limit, where the two take turns
_FINAL_TIDYING_MOVES = 300
_SECONDS_A_LOOK = 0.01
_MANY_FAULTS, _BURSTS_TO_A_PLAN, _BURSTS_TO_A_REPAIR, _REPAIRING_HEAT = 30, 40, 10, 40.0


class GuidedSearch(StageEngine):
    """Without `anneal`, the search gives only a first plan. Without `use_ladder`, no bound."""

    def __init__(
        self, stage: Stage, seed: int, use_ladder: bool = True, anneal: bool = True
    ) -> None:
        super().__init__(stage, seed)
        self._use_ladder, self._anneal = use_ladder, anneal
        self._moves = 0
        self._set_up()

    def offer(self, plan: PlanTable) -> None:
        self._search.start_from(paths_of(self.stage, self.graph, plan))
        self._collect()

    def run(self, budget: Budget, tick: Callable[[], None]) -> None:
        first_move = self._moves

        def goes_on() -> bool:
            enough = self.finished or (budget.first_plan_only and self.cost is not None)
            return not enough and budget.allows(self._moves - first_move)

        was_finished = self.finished
        by_turns = budget.moves is not None
        if goes_on():
            threaded = self._use_ladder and not by_turns
            with self._ladder.in_background() if threaded else nullcontext():
                while goes_on():
                    self._burst(by_turns)
                    tick()
        if self.finished and not was_finished and self.cost is not None:
            self._search.tidy(_FINAL_TIDYING_MOVES)
            self._collect()

    def close(self) -> None:
        """The ladder's thread ends by itself, at its next pause."""

    def _set_up(self) -> None:
        undisturbed = paths_of(self.stage, self.graph, self.stage.earlier)
        self._proof = Proof(self.graph, undisturbed, self.seed)
        self._ladder = Runner(self._proof)
        self._search = UnitSearch(self.graph, self.seed)
        self._search.start_from(undisturbed)
        self._cycles = self._bursts(cycles(self._search, undisturbed, self._ladder.take_advice))
        self._search_cost = self._proof_cost = math.inf
        self._collect()

    def _bursts(self, usual: Iterator[None]) -> Iterator[None]:
        """If the usual start is far from a plan, or leads to none, try from a standstill."""
        search = self._search
        patience = _BURSTS_TO_A_PLAN
        fewest, idle = search.faults, 0
        for _ in islice(usual, 0 if search.faults > _MANY_FAULTS else _BURSTS_TO_A_PLAN):
            yield
            fewest, idle = min(fewest, search.faults), 0 if search.faults < fewest else idle + 1
            if idle >= patience and search.best_cost is None:
                break
        if search.best_cost is None:
            search.start_from(paths_of(self.stage, self.graph, standstill(self.stage)))
            idle = 0
            while search.faults and idle < _BURSTS_TO_A_REPAIR:
                before = search.faults
                search.anneal(MOVES_A_BURST, _REPAIRING_HEAT)
                idle = 0 if search.faults < before else idle + 1
                yield
        yield from usual

    def _burst(self, by_turns: bool) -> None:
        if by_turns and self._use_ladder and self._moves % _MOVES_A_LADDER_STEP == 0:
            self._ladder.step()
        if self._anneal or self.cost is None:
            next(self._cycles)
        elif not by_turns:
            time.sleep(_SECONDS_A_LOOK)
        self._moves += MOVES_A_BURST
        self._collect()

    def _collect(self) -> None:
        """Take in what the search and the ladder have found."""
        proof = self._proof
        # In this order: the ladder may be running.
        finished, bound, best = proof.finished, proof.bound, proof.best
        if best is not None and best[0] < self._proof_cost:
            self._proof_cost = best[0]
            self._keep(best[1])
            self._search.start_from(best[1])
        if (cost := self._search.best_cost) is not None and cost < self._search_cost:
            self._search_cost = cost
            self._keep(self._search.best_paths())
        if self.cost is not None:
            proof.known_cost = self.cost
        if self._use_ladder:
            self.bound = max(self.bound or 0.0, bound)
        self.finished = finished or (self.cost is not None and bound >= proof.ceiling)
