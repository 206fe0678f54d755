"""Makes a schedule whole and free of conflicts, changing as little as will do."""

from collections import Counter
from collections.abc import Iterator
from itertools import product
from random import Random

import numpy as np

from solver.engines.micro.dispatch.kernels import edits
from solver.engines.micro.dispatch.paths import Path, path_of
from solver.engines.micro.dispatch.problem import FOREVER, NONE, DispatchProblem
from solver.engines.micro.dispatch.repair_by_waiting import Waiting
from solver.engines.micro.dispatch.schedule import Schedule
from solver.engines.micro.dispatch.workspace import NO_NODES, Workspace

_SETBACKS, _SETBACKS_A_UNIT = 20, 8  # before an attempt is given up
_SETBACKS_FOR_OWN_TASKS = 2
_SUSPECTS = 3
_MINUTES_NEARBY, _MINUTES_OF_PUSHING = 5, 10


class Repair:
    """One attempt. Its `result`, if it has one, may leave tasks undone."""

    def __init__(self, workspace: Workspace, start: Schedule, chance: Random) -> None:
        self._workspace, self._state, self._chance = workspace, workspace.state, chance
        self._start, self._minute = start, workspace.minute
        self._owed = Counter(start.unfinished)  # by unit: the faults that placing it should mend
        self._setbacks = Counter[int]()
        self.result: Schedule | None = None

    def steps(self) -> Iterator[None]:
        """Does the work in short steps, between which it can be given up."""
        problem, paths = self._start.problem, enumerate(self._start.paths)
        waiting = [path if path.operations else _waiting(problem, at) for at, path in paths]
        self._workspace.load(Schedule(problem, waiting))
        yield from Waiting(self._workspace, self._cut).steps()
        self._queue = sorted(self._owed, key=self._stands_since)
        allowed = _SETBACKS + _SETBACKS_A_UNIT * len(self._queue)
        while self._queue:
            if self._place(self._queue[0]):
                self._owed.pop(self._queue.pop(0))
            elif self._setbacks.total() >= allowed:
                return
            else:
                self._make_room(self._queue[0])
            yield
        if self._workspace.close_up():
            self.result = self._workspace.schedule()

    def is_hopeless(self) -> bool:
        """Whether a unit that had a setback has no way even with all other units gone."""
        state, problem = self._state, self._start.problem
        self._workspace.load(Schedule(problem, [path_of(problem, [], [0])] * len(state.units)))
        met = np.zeros(len(state.units), np.int64)
        worst = self._setbacks.most_common(_SUSPECTS)
        return not all(edits.find_rivals(state, unit, 0, met) for unit, _ in worst)

    def _cut(self, unit: int, time: int, stands_until: int = FOREVER) -> bool:
        changed, faults = edits.shorten(self._state, unit, time, stands_until)
        self._owed[unit] += faults
        return changed

    def _stands_since(self, unit: int) -> int:
        last = self._state.visits[self._state.units[unit]["last"]]
        return int(
            (last if last["previous"] == NONE else self._state.visits[last["previous"]])["time"]
        )

    def _place(self, unit: int) -> bool:
        """At first it keeps to its own required tasks, and leaves those of others alone."""
        keeps = self._setbacks[unit] < _SETBACKS_FOR_OWN_TASKS
        faults = max(1, self._owed[unit]) if keeps else 1
        noise = self._setbacks[unit] * self._chance.random()
        return any(
            self._workspace.place(unit, since, faults, minutes, noise, keeps)
            for since, minutes in product((FOREVER, -FOREVER), (_MINUTES_OF_PUSHING, 0))
        )

    def _make_room(self, unit: int) -> None:
        """A unit that finds no way pushes others out, which are then placed after it."""
        chance = self._chance
        self._setbacks[unit] += 1
        tries = self._setbacks[unit]

        def before(time: int) -> int:
            return time - round(self._minute * (2 + 3 * tries) * chance.uniform(0.5, 2))

        rivals = self._rivals(unit)
        waiting = [other for other in rivals if other in self._queue]
        out = [other for other in rivals if other not in self._queue and chance.random() < 0.7]
        out = out[: chance.randint(1, 1 + tries)]
        for other in (*waiting, *out):
            self._cut(other, before(rivals[other]))
        self._cut(unit, before(self._stands_since(unit)))
        self._queue[1:1] = out
        if waiting and (not out or chance.random() < 0.3):
            # One that is in the way may have to go first, while this unit stands.
            self._queue.remove(first := chance.choice(waiting[:tries]))
            self._queue.insert(0, first)
            self._stand_longer(unit)

    def _rivals(self, unit: int) -> dict[int, int]:
        """When each other unit first comes near the way that this one would take if alone."""
        met = np.full(len(self._state.units), FOREVER, np.int64)
        edits.find_rivals(self._state, unit, _MINUTES_NEARBY * self._minute, met)
        soonest = np.argsort(met, kind="stable")[: np.count_nonzero(met < FOREVER)]
        return {other: met.item(other) for other in soonest.tolist()}

    def _stand_longer(self, unit: int) -> None:
        last, times = self._state.units[unit]["last"], self._state.visits["time"]
        extra = round(self._minute * self._chance.expovariate(1 / 15))
        times[last] += extra
        if not edits.retime(self._state, NO_NODES, np.array([last], np.int64), True):
            times[last] -= extra


def _waiting(problem: DispatchProblem, unit: int) -> Path:
    """A unit that has no path yet stands where it starts."""
    for index in problem.leaving[problem.starts[unit]]:
        operation = problem.operations[index]
        if operation.head not in problem.ends and not operation.tasks:
            return path_of(problem, [index], [operation.opens, operation.opens + operation.least])
    return path_of(problem, [], [0])
