"""From any start to a good schedule: repair it, anneal it, and prove it if it is small."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import count
from random import Random

from solver.engines.micro.dispatch.annealing import Round, anneal
from solver.engines.micro.dispatch.arrays import ProblemArrays
from solver.engines.micro.dispatch.repair import Repair
from solver.engines.micro.dispatch.schedule import Schedule
from solver.engines.micro.dispatch.workspace import Workspace
from solver.runtime.budget import Budget
from solver.runtime.garbage_collection import without_garbage_collection
from solver.runtime.highs import PROOF_TOLERANCE

# The length of a round of annealing, which grows faster after one that gains nothing.
_FIRST_MOVES_A_UNIT, _MOST_MOVES_A_STEP, _GROWTH, _GROWTH_WHEN_IDLE = 20, 40, 1.5, 2.5
_HEAT, _HEAT_EXPONENT, _HEAT_SPREAD = 3.0, 0.7, 2.5  # at one move a step; longer rounds are hotter
_IDLE_ROUNDS_BEFORE_A_PROOF, _SECONDS_A_PROOF = 2, 1.0
_FAIR_ATTEMPTS, _WORK_AN_ATTEMPT = 8, 20  # at repairing; work is in moves
_MENDING_MOVES_A_UNIT = 5  # for each attempt so far
_SMALL, _PROVABLE = 2000, 4000  # operations: to prove an optimum, and that there is no schedule


class Dispatcher:
    """`best` is sound. Once `finished` it is optimal or, if there is none, no schedule exists.

    `minute` is the length of one in the problem's time. `tick` is called often.
    """

    @without_garbage_collection()
    def __init__(self, start: Schedule, seed: int, minute: int, tick: Callable[[], None]) -> None:
        self.problem, self._start, self._seed, self._tick = start.problem, start, seed, tick
        self._chance, self._arrays = Random(seed), ProblemArrays(start.problem, minute)
        self._workspaces = [self._new_workspace()]
        self.best: Schedule | None = None
        self.bound: float | None = None
        self.finished = False
        self._work, self._moves = 0, float(_FIRST_MOVES_A_UNIT * len(start.paths))
        self._rivals: frozenset[tuple[int, int]] = frozenset()

    def find_schedule(self, budget: Budget, patience: Budget | None = None) -> bool:
        """The start is changed as little as will do. If that fails, it is tried again.

        After a fair number of attempts, it also gives up once `patience` has run out.
        Every other attempt takes no notice of the weights, so that they cannot stand in the way.
        """
        plain, faulty = None, self._start
        for attempt in count(1):
            if attempt == 2:
                plain = self._new_workspace(plain=True)
            workspace = plain if plain and attempt % 2 == 0 else self._workspaces[0]
            faulty = self._repair(workspace, budget, attempt) or faulty
            is_provable = len(self.problem.operations) <= _PROVABLE
            if self.best is None and is_provable and attempt % _FAIR_ATTEMPTS == 0:
                self._solve_whole(faulty, budget, _SECONDS_A_PROOF * attempt / _FAIR_ATTEMPTS)
            allowed = patience if patience and attempt >= _FAIR_ATTEMPTS else budget
            if self.best or self.finished or not allowed.allows(attempt * _WORK_AN_ATTEMPT):
                break
        return self.best is not None

    def improve(self, budget: Budget, patience: float) -> None:
        """Until the budget ends, there is a proof, or `patience` rounds in a row gain nothing."""
        idle, proof_is_due = 0, len(self.problem.operations) <= _SMALL
        while idle < patience and self._goes_on(budget):
            before = self._best.cost
            self._round(budget)
            idle = 0 if self._best.cost < before - PROOF_TOLERANCE else idle + 1
            self._moves *= _GROWTH_WHEN_IDLE if idle else _GROWTH
            has_settled = idle >= min(patience, _IDLE_ROUNDS_BEFORE_A_PROOF)
            if proof_is_due and (has_settled or not self._goes_on(budget)):
                self._solve_whole(self._best, budget, _SECONDS_A_PROOF)
                proof_is_due = False

    @property
    def _best(self) -> Schedule:
        assert self.best is not None
        return self.best

    def _new_workspace(self, plain: bool = False) -> Workspace:
        return Workspace(self._arrays, self._chance.getrandbits(62), plain)

    def _goes_on(self, budget: Budget) -> bool:
        return not self.finished and budget.allows(self._work)

    def _score(self, schedule: Schedule) -> float:
        return schedule.cost + self._arrays.prices.dislike * schedule.dislike

    def _offer(self, schedule: Schedule | None) -> None:
        if not schedule or schedule.faults:
            return
        if self.best is None or self._score(schedule) < self._score(self.best):
            self.best = schedule
            if schedule.cost <= (self.bound or 0.0) + PROOF_TOLERANCE or not schedule.paths:
                self.bound, self.finished = schedule.cost, True

    def _report(self, schedule: Schedule | None) -> bool:
        self._offer(schedule)
        self._tick()
        return not self.finished

    def _repair(self, workspace: Workspace, budget: Budget, attempt: int) -> Schedule | None:
        """Required tasks that an attempt leaves undone are left to annealing."""
        repair = Repair(workspace, self._start, self._chance)
        for _ in repair.steps():
            self._tick()
            if budget.is_over:
                return None
        if (found := repair.result) is None:
            self.finished = repair.is_hopeless()
        elif found.faults:
            workspace.start_annealing(found)
            heat = _HEAT * workspace.prices.second * workspace.minute
            moves = attempt * _MENDING_MOVES_A_UNIT * len(found.paths)
            while moves and workspace.status["faults"] and not budget.is_over:
                moves -= workspace.anneal(min(moves, 20), heat)
                self._tick()
            found = workspace.improved() or found
        self._offer(found)
        return found

    def _round(self, budget: Budget) -> None:
        if len(self._workspaces) == 1:
            self._workspaces.append(self._new_workspace())
        steps = 1 + sum(len(path.operations) for path in self._best.paths)
        self._moves = min(self._moves, _MOST_MOVES_A_STEP * steps)
        left = math.inf if budget.moves is None else budget.moves - self._work
        self._work += (moves := math.ceil(min(self._moves, left)))
        heat = _HEAT * (moves / steps) ** _HEAT_EXPONENT
        rounds = [
            Round(self._best, moves, heat * _HEAT_SPREAD ** (side * self._chance.random()))
            for side in (-1, 1)
        ]
        for found in anneal(self._workspaces, rounds, budget, self._report):
            self._offer(found)

    def _solve_whole(self, schedule: Schedule, budget: Budget, seconds: float) -> None:
        """Under a work limit the clock must not matter, and HiGHS counts nodes instead."""
        from solver.engines.micro.dispatch.area import Neighbourhood
        from solver.engines.micro.dispatch.milp import solve_around

        if self.finished or budget.is_over:
            return
        if budget.moves is None:
            budget = replace(budget, deadline=min(budget.deadline, time.monotonic() + seconds))
        everything = Neighbourhood(range(len(schedule.paths)))
        answer = solve_around(
            self._workspaces[0], schedule, everything, budget, self._seed, self._tick, self._rivals
        )
        self._rivals = answer.rivals
        self._offer(answer.best)
        if answer.bound is not None:
            self.finished |= answer.finished
            self.bound = max(self.bound or 0.0, answer.bound)
