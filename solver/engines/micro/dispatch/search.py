"""From any start to a good schedule: repair it, then improve it by quick moves and by the MILP."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from random import Random

from solver.engines.micro.dispatch.area import Neighbourhood
from solver.engines.micro.dispatch.earliest_times import retimed
from solver.engines.micro.dispatch.milp import Rivals, solve_around
from solver.engines.micro.dispatch.moves import Mover
from solver.engines.micro.dispatch.problem import FOREVER
from solver.engines.micro.dispatch.repair import repaired
from solver.engines.micro.dispatch.schedule import Schedule
from solver.runtime.budget import Budget
from solver.runtime.garbage_collection import without_garbage_collection
from solver.runtime.highs import PROOF_TOLERANCE

_FIRST_MOVES, _GROWTH, _MOST_MOVES_A_UNIT = 80, 1.4, 30  # in one round of annealing
_HEAT = 0.03  # at the start of a round, as a share of the cost that moves can change
_SECONDS_AN_AREA, _SECONDS_A_FIRST_PROOF = 1.5, 1.0
_ATTEMPTS = 25  # at repairing, between two tries at something else
_WORK_A_MOVE, _WORK_AN_AREA = 5, 150  # in moves of the macroscopic search
_SMALL, _PROVABLE = 1500, 4000  # operations


class Dispatcher:
    """`best` is sound. Once `finished` it is optimal or, if there is none, no schedule exists.

    `minute` is the length of one in the problem's time. `tick` is called often.
    """

    def __init__(self, start: Schedule, seed: int, minute: int, tick: Callable[[], None]) -> None:
        self.problem, self._start, self._seed, self._tick = start.problem, start, seed, tick
        self._chance = Random(seed)
        self._mover = Mover(self.problem, self._chance, minute)
        self.best: Schedule | None = None
        self.bound: float | None = None
        self.finished = False
        self._work, self._size, self._milp_share = 0, 2.0, 0.5
        self._moves = float(_FIRST_MOVES)
        self._rivals: Rivals = frozenset()

    def find_schedule(self, budget: Budget, patience: Budget | None = None) -> bool:
        """The start is changed as little as will do. If that takes force, it is tried again.

        After a fair number of attempts, it also gives up once `patience` has run out.
        """
        faulty, last = self._start, math.inf
        for attempt, found in enumerate(repaired(self._start, self._mover), start=1):
            self._tick()
            self._work += _WORK_A_MOVE
            self._offer(found)
            if (
                found is not None
                and found.faults
                and (faulty is self._start or found.score < faulty.score)
            ):
                faulty = found
            if self.best is None and attempt % _ATTEMPTS == 0:
                self._mend(faulty, budget, attempt // _ATTEMPTS)
            if self.best is not None:
                last = min(last, 3 * attempt - 2, attempt + _ATTEMPTS)
            allowed = patience if patience and attempt >= 2 * _ATTEMPTS else budget
            if attempt >= last or self.finished or not allowed.allows(self._work // 10):
                break
        self._work = 0
        return self.best is not None

    def improve(self, budget: Budget, patience: float) -> None:
        """Until the budget ends, there is a proof, or `patience` rounds in a row gain nothing."""
        started, idle, size = time.monotonic(), 0, len(self.problem.operations)
        proof_due, proof_seconds = started, _SECONDS_A_FIRST_PROOF
        while idle < patience and self._goes_on(budget):
            if size <= _SMALL and time.monotonic() >= proof_due:
                self._solve_whole(self._best, budget, proof_seconds)
                pause = math.inf if budget.moves is not None else 2 * proof_seconds
                proof_due, proof_seconds = time.monotonic() + pause, 2 * proof_seconds
            before = self._best.cost
            self._round(budget)
            idle = 0 if self._best.cost < before - PROOF_TOLERANCE else idle + 1
        if size <= (_PROVABLE if budget.moves is None else _SMALL) and self._goes_on(budget):
            seconds = max(_SECONDS_A_FIRST_PROOF, time.monotonic() - started)
            self._solve_whole(self._best, budget, seconds)
        self._tidy(budget)

    @property
    def _best(self) -> Schedule:
        assert self.best is not None
        return self.best

    def _goes_on(self, budget: Budget) -> bool:
        return not self.finished and budget.allows(self._work)

    def _offer(self, schedule: Schedule | None) -> None:
        if schedule and not schedule.faults and (not self.best or schedule.score < self.best.score):
            self.best = schedule
            if schedule.cost <= (self.bound or 0.0) + PROOF_TOLERANCE or not schedule.paths:
                self.bound, self.finished = schedule.cost, True

    def _mend(self, faulty: Schedule, budget: Budget, tries: int) -> None:
        """For when repairing alone fails. Each of the `tries` gets longer."""
        if faulty is not self._start:
            self._anneal(faulty, budget, until_whole=True)
        if self.best is None and len(self.problem.operations) <= _PROVABLE:
            self._solve_whole(faulty, budget, _SECONDS_A_FIRST_PROOF * tries)

    def _round(self, budget: Budget) -> None:
        """The MILP gets more of the time while it is the one that gains."""
        if self.finished:
            return
        started, before = time.monotonic(), self._best.cost
        self._anneal(self._best, budget)
        self._offer(retimed(self.problem, self._best.paths, self._best.bookings))
        until = time.monotonic() + self._milp_share * (time.monotonic() - started)
        between = self._best.cost
        while self._goes_on(budget):
            self._solve_area(budget)
            if budget.moves is not None or time.monotonic() >= until:
                break
        if before > self._best.cost:
            milp_leads = between - self._best.cost > before - between
            self._milp_share = min(2.0, max(0.2, self._milp_share * (1.5 if milp_leads else 0.7)))

    @without_garbage_collection()
    def _anneal(self, current: Schedule, budget: Budget, until_whole: bool = False) -> None:
        moves = min(round(self._moves), _MOST_MOVES_A_UNIT * len(current.paths))
        self._moves = moves * _GROWTH
        heat = 0.0 if until_whole else _HEAT * self._chance.random() * _delay_cost(current)
        for move in range(moves):
            if budget.is_over or (not current.faults if until_whole else not self._goes_on(budget)):
                break
            self._tick()
            self._work += _WORK_A_MOVE
            allowed = heat * (1 - move / moves) ** 2 * self._chance.expovariate(1)
            if (found := self._mover.move(current)) and found.score <= current.score + allowed:
                current = found
                self._offer(found)

    def _solve_area(self, budget: Budget) -> None:
        """Areas grow while they are solved in time, and shrink when they are not."""
        chance, minute = self._chance, self._mover.minute
        free = math.floor(self._size + chance.random())
        units, moment = self._mover.group(self._best, 2 * free + 1)
        reach = round(minute * chance.uniform(10, 20) * self._size)
        around = Neighbourhood(
            units[:free], units[free:], moment - reach, moment + reach, 10 * minute
        )
        part = _at_most(budget, _SECONDS_AN_AREA)
        answer = solve_around(self._best, around, part, self._seed, self._tick)
        self._work += _WORK_AN_AREA
        self._size = min(8.0, self._size + 0.2) if answer.finished else max(1.5, self._size - 0.5)
        self._offer(answer.best)

    def _solve_whole(self, schedule: Schedule, budget: Budget, seconds: float) -> None:
        everything = Neighbourhood(range(len(schedule.paths)))
        part = _at_most(budget, seconds)
        answer = solve_around(schedule, everything, part, self._seed, self._tick, self._rivals)
        self._rivals = answer.rivals
        self._offer(answer.best)
        if answer.bound is not None:
            self.finished |= answer.finished
            self.bound = max(self.bound or 0.0, answer.bound)

    def _tidy(self, budget: Budget) -> None:
        """Each unit in turn takes the plainest of its cheapest paths."""
        for unit, path in enumerate(self._best.paths):
            if path.dislike and not budget.is_over:
                rest = self._mover.taken_out(self._best, {unit: -FOREVER})
                self._offer(self._mover.put_back(rest, [unit], ()))


def _at_most(budget: Budget, seconds: float) -> Budget:
    """Under a work limit the clock must not matter, and HiGHS counts nodes instead."""
    if budget.moves is not None:
        return budget
    return replace(budget, deadline=min(budget.deadline, time.monotonic() + seconds))


def _delay_cost(schedule: Schedule) -> float:
    done = schedule.tasks_done
    tasks = enumerate(schedule.problem.tasks)
    return schedule.cost - sum(task.penalty for at, task in tasks if at not in done)
