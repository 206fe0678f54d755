"""Makes a schedule whole and free of conflicts, changing as little as will do."""

from collections import Counter
from collections.abc import Iterator

from solver.engines.micro.dispatch.earliest_times import retimed
from solver.engines.micro.dispatch.moves import Mover
from solver.engines.micro.dispatch.paths import Path, path_of
from solver.engines.micro.dispatch.problem import NONE, DispatchProblem
from solver.engines.micro.dispatch.repair_by_waiting import eased
from solver.engines.micro.dispatch.schedule import Schedule

_SETBACKS = 10  # and two more for each unit to be placed, before starting again
_MINUTES_NEARBY = 5


def repaired(start: Schedule, mover: Mover) -> Iterator[Schedule | None]:
    """`None` for each setback, and one result after another. These may leave tasks undone."""
    problem = start.problem
    paths = [
        path if path.operations else _waiting(problem, at) for at, path in enumerate(start.paths)
    ]
    rest = eased(Schedule(problem, paths), mover.minute)
    since = {unit: at.time for at in reversed(rest.conflicts) for unit in at.units}
    rest = mover.taken_out(rest, since)
    while True:
        yield from _Placing(rest, paths, mover).attempt()


class _Placing:
    """Units are put back one by one. One that finds no way pushes others out to make room."""

    def __init__(self, rest: Schedule, wanted: list[Path], mover: Mover) -> None:
        self._schedule, self._wanted, self._mover = rest, list(wanted), mover
        self._queue = sorted(rest.unfinished, key=lambda unit: rest.paths[unit].times[-1])
        self._setbacks = Counter[int]()

    def attempt(self) -> Iterator[Schedule | None]:
        allowed = _SETBACKS + 2 * len(self._queue)
        while self._queue:
            if not self._place(self._queue[0]):
                yield None
                if self._setbacks.total() >= allowed:
                    return
                self._make_room(self._queue[0])
        yield retimed(self._schedule.problem, self._schedule.paths, self._schedule.bookings)

    def _place(self, unit: int) -> bool:
        """At first it leaves alone the tasks of the others that are waiting."""
        others = () if self._setbacks[unit] > 1 else self._queue[1:]
        kept = frozenset[int]().union(*(self._wanted[other].tasks for other in others))
        if (placed := self._mover.put_back(self._schedule, [unit], (), kept=kept)) is None:
            return False
        self._schedule, self._wanted[unit] = placed, placed.paths[unit]
        self._queue.remove(unit)
        return True

    def _make_room(self, unit: int) -> None:
        mover, chance = self._mover, self._mover.chance
        self._setbacks[unit] += 1
        tries = self._setbacks[unit]

        def before(time: int) -> int:
            return time - round(mover.minute * (2 + 3 * tries) * chance.uniform(0.5, 2))

        rivals = self._rivals(unit)
        waiting = [other for other in rivals if other in self._queue]
        out = [other for other in rivals if other not in self._queue and chance.random() < 0.7]
        out = out[: chance.randint(1, 1 + tries)]
        since = {other: before(rivals[other]) for other in (*waiting, *out)}
        since[unit] = before(self._schedule.paths[unit].times[-2:][0])
        self._schedule = mover.taken_out(self._schedule, since)
        self._queue[1:1] = out
        if waiting and (not out or chance.random() < 0.3):
            # One that is in the way may have to go first, while this unit stands.
            self._queue.remove(first := chance.choice(waiting[:tries]))
            self._queue.insert(0, first)
            self._stand_longer(unit)

    def _rivals(self, unit: int) -> dict[int, int]:
        """When each other unit first comes near the way that this one would take if alone."""
        schedule, within = self._schedule, _MINUTES_NEARBY * self._mover.minute
        path, now = self._mover.alone(schedule, unit), schedule.paths[unit].times[-2:][0]
        near = (
            (other[1], other[2])
            for end, start, _, hold in (path.bookings(unit) if path else ())
            for other in schedule.bookings[hold[0]]
            if end > now and start - within < other[0] and other[1] < end + within
        )
        found: dict[int, int] = {}
        for time, other in sorted(near):
            if other not in (unit, NONE):
                found.setdefault(other, time)
        return found

    def _stand_longer(self, unit: int) -> None:
        """Up to the next booking of anything that it holds."""
        schedule, mover = self._schedule, self._mover
        *times, last = (path := schedule.paths[unit]).times
        extra = round(mover.minute * mover.chance.expovariate(1 / 15))
        for end, _, _, hold in path.bookings(unit):
            if hold[3] == len(times):
                later = (
                    at[1] for at in schedule.bookings[hold[0]] if at[0] > end and at[2] != unit
                )
                extra = max(0, min([extra, *(start - end for start in later)]))
        paths = list(schedule.paths)
        paths[unit] = path._replace(times=[*times, last + extra])
        self._schedule = Schedule(schedule.problem, paths, like=(schedule.bookings, schedule.paths))


def _waiting(problem: DispatchProblem, unit: int) -> Path:
    """A unit that has no path yet stands where it starts."""
    for index in problem.leaving[problem.starts[unit]]:
        operation = problem.operations[index]
        if operation.head not in problem.ends and not operation.tasks:
            return path_of(problem, [index], [operation.opens, operation.opens + operation.least])
    return path_of(problem, [], [0])
