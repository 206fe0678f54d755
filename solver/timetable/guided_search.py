"""The default engine: the ladder gives guidance and the bound, and the unit search gives plans."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from threading import Event

import numpy as np

from solver.model.plan import PlanTable
from solver.timetable.budget import Budget
from solver.timetable.engine import StageEngine
from solver.timetable.graph.paths import paths_of
from solver.timetable.ladder.proof import Advice, Proof
from solver.timetable.search.unit_search import UnitSearch
from solver.timetable.stage import Stage

_MOVES_A_BURST = 50
_BURSTS_A_LADDER_STEP = 5  # under a work limit, where the two take turns
_TIDYING_BURSTS = 6
_HOT, _COLD = 20.0, 0.5


class GuidedSearch(StageEngine):
    def __init__(
        self, stage: Stage, seed: int, use_ladder: bool = True, anneal: bool = True
    ) -> None:
        super().__init__(stage, seed)
        undisturbed = paths_of(stage, self.graph, stage.earlier)
        self.search = UnitSearch(self.graph, seed)
        self.search.start_from(undisturbed)
        self._proof = Proof(self.graph, undisturbed, seed)
        self._steps = self._proof.steps() if use_ladder else iter(())
        self._use_ladder, self._anneal = use_ladder, anneal
        self._advice: deque[Advice] = deque(maxlen=1)
        self._proving: Future[None] | None = None
        self._bursts = self._cycles()
        self._search_cost = math.inf
        self._proof_cost = math.inf

    def offer(self, plan: PlanTable) -> None:
        self.search.start_from(paths_of(self.stage, self.graph, plan))
        self._collect()

    def run(self, budget: Budget, tick: Callable[[], None]) -> None:
        if self._proving is not None:
            self._proving.result()
        pause, first_move = Event(), self.search.moves
        self._collect()
        if self.finished or (budget.first_plan_only and self.cost is not None):
            return
        if budget.moves is None:
            helper = ThreadPoolExecutor(1, "ladder")
            self._proving = helper.submit(self._prove_until, pause)
            helper.shutdown(wait=False)
        try:
            while not self.finished and budget.allows(self.search.moves - first_move):
                if (
                    budget.moves is not None
                    and self.search.moves % (_MOVES_A_BURST * _BURSTS_A_LADDER_STEP) == 0
                ):
                    self._prove()
                next(self._bursts)
                self._collect()
                tick()
                if budget.first_plan_only and self.cost is not None:
                    break
        finally:
            pause.set()
        if self._proving is not None and self._proving.done():
            self._proving.result()
        if self.cost is not None and self.finished:
            self._tidy(budget)

    def close(self) -> None:
        """The ladder's thread ends by itself, at its next pause."""

    def _prove(self) -> bool:
        for advice in self._steps:
            if advice is not None:
                self._advice.append(advice)
            return True
        return False

    def _prove_until(self, pause: Event) -> None:
        while not pause.is_set() and self._prove():
            pass

    def _collect(self) -> None:
        """Take in what the search and the ladder have found."""
        proof, finished = self._proof, self._proof.finished
        if proof.best is not None and proof.best[0] < self._proof_cost:
            self._proof_cost, paths = proof.best
            self._keep(paths)
            self.search.start_from(paths)
        cost = self.search.best_cost
        if cost is not None and cost < self._search_cost:
            self._search_cost = cost
            self._keep(self.search.best_paths())
        if self.cost is not None:
            proof.search_ceiling = self.cost
        self.finished = finished or (self.cost is not None and proof.bound >= proof.ceiling)
        self.bound = proof.bound if self._use_ladder else None

    def _cycles(self) -> Iterator[None]:
        """Anneal again and again, from the ladder's latest solution or from the best plan."""
        search, bursts = self.search, 4.0
        for cycle in range(10**9):
            if self._advice and cycle % 3 != 2:
                advice = self._advice.pop()
                search.follow(advice.guide)
                search.start_from(advice.paths, advice.certainty)
            elif cycle:
                search.start_from(search.best_paths())
            for heat in np.geomspace(_HOT, _COLD, round(bursts)):
                search.anneal(_MOVES_A_BURST, heat)
                yield
            bursts = min(100, bursts * 1.2)

    def _tidy(self, budget: Budget) -> None:
        """Among equally cheap plans, look for one with fewer odd turns and tracks."""
        self.search.start_from(self._paths)
        for _ in range(_TIDYING_BURSTS):
            if not budget.is_over:
                self.search.anneal(_MOVES_A_BURST, 0.0)
        self._collect()
