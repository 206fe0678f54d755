"""From any start to a good schedule: repair it, anneal it, and prove it if it is small."""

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

_FIRST_MOVES_A_UNIT, _GROWTH, _MOST_MOVES_A_UNIT = 10, 1.6, 1000  # in one round of annealing
_HEAT = 3.0
_SECONDS_A_FIRST_PROOF = 1.0
_FAIR_ATTEMPTS, _WORK_AN_ATTEMPT = 8, 20  # at repairing; work is in moves
_SMALL, _PROVABLE = 1500, 4000  # operations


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
        self._work, self._moves_a_unit = 0, float(_FIRST_MOVES_A_UNIT)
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
            faulty = self._repair(workspace, budget) or faulty
            is_provable = len(self.problem.operations) <= _PROVABLE
            if self.best is None and is_provable and attempt % _FAIR_ATTEMPTS == 0:
                self._solve_whole(faulty, budget, _SECONDS_A_FIRST_PROOF * attempt / _FAIR_ATTEMPTS)
            allowed = patience if patience and attempt >= _FAIR_ATTEMPTS else budget
            if self.best or self.finished or not allowed.allows(attempt * _WORK_AN_ATTEMPT):
                break
        return self.best is not None

    def improve(self, budget: Budget, patience: float) -> None:
        """Until the budget ends, there is a proof, or `patience` rounds in a row gain nothing."""
        started, idle, size = time.monotonic(), 0, len(self.problem.operations)
        while idle < patience and self._goes_on(budget):
            before = self._best.cost
            self._round(budget)
            idle = 0 if self._best.cost < before - PROOF_TOLERANCE else idle + 1
        if size <= (_PROVABLE if budget.moves is None else _SMALL) and not budget.is_over:
            seconds = max(_SECONDS_A_FIRST_PROOF, time.monotonic() - started)
            self._solve_whole(self._best, budget, seconds)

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
        return True

    def _repair(self, workspace: Workspace, budget: Budget) -> Schedule | None:
        """One attempt. Required tasks that it leaves undone are left to quick moves."""
        repair = Repair(workspace, self._start, self._chance)
        for _ in repair.steps():
            self._tick()
            if budget.is_over:
                return None
        found = repair.result
        if found and found.faults:
            workspace.start_annealing(found)
            heat = _HEAT * workspace.prices.second * workspace.minute
            moves = 10 * _FIRST_MOVES_A_UNIT * len(found.paths)
            while moves and workspace.status["faults"] and not budget.is_over:
                moves -= workspace.anneal(min(moves, 20), heat)
                self._tick()
            found = workspace.improved() or found
        self._offer(found)
        return found

    def _round(self, budget: Budget) -> None:
        if len(self._workspaces) == 1:
            self._workspaces.append(self._new_workspace())
        moves = round(self._moves_a_unit * len(self.problem.starts))
        if budget.moves is not None:
            moves = max(1, min(moves, round(budget.moves) - self._work))
        self._work += moves
        self._moves_a_unit = min(_MOST_MOVES_A_UNIT, self._moves_a_unit * _GROWTH)
        rounds = [
            Round(self._best, moves, _HEAT * 4 ** self._chance.uniform(-1, 1)) for _ in range(2)
        ]
        for found in anneal(self._workspaces, rounds, budget, self._report):
            self._offer(found)

    def _solve_whole(self, schedule: Schedule, budget: Budget, seconds: float) -> None:
        """Under a work limit the clock must not matter, and HiGHS counts nodes instead."""
        from solver.engines.micro.dispatch.area import Neighbourhood
        from solver.engines.micro.dispatch.milp import solve_around

        if self.finished:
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
