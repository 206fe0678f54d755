"""Quick changes to a schedule: take a few units out from some moment, and put them back."""

from collections import defaultdict
from collections.abc import Iterable
from random import Random

from solver.engines.micro.dispatch.bookings import Meeting, ResourceBookings
from solver.engines.micro.dispatch.earliest_times import retimed
from solver.engines.micro.dispatch.insertion import Inserter
from solver.engines.micro.dispatch.paths import Path, cut
from solver.engines.micro.dispatch.problem import FOREVER, NONE, DispatchProblem
from solver.engines.micro.dispatch.schedule import Schedule

_FEW_UNITS, _FEW_STEPS = 16, 1200  # retiming all of so small a schedule costs less than choosing


class Mover:
    """`minute` is the length of one in the problem's time."""

    def __init__(self, problem: DispatchProblem, chance: Random, minute: int) -> None:
        self.problem, self.chance, self.minute = problem, chance, minute
        self._inserter = Inserter(problem, chance)
        self._neighbours: _Neighbours | None = None

    def move(self, schedule: Schedule) -> Schedule | None:
        chance = self.chance
        units, time = self.group(schedule, chance.choice((1, 2, 2, 2, 3, 3, 4, 5)))
        chance.shuffle(units)
        back = chance.choice((FOREVER, round(chance.expovariate(1 / 20) * self.minute)))
        few = sum(len(path.times) for path in schedule.paths) <= _FEW_STEPS
        few &= len(schedule.paths) <= _FEW_UNITS
        waiting = range(len(schedule.paths)) if few else self._around(schedule).waiting_for(units)
        rest = self.taken_out(schedule, dict.fromkeys(units, time - back))
        if chance.random() < 0.5 and (others := set(waiting).difference(units)):
            # Those who waited for these units now move up, and so get ahead of them.
            rest = retimed(self.problem, rest.paths, rest.bookings, {*others, *units}) or rest
        overlap = chance.choice((0, round(chance.expovariate(1 / 3) * self.minute)))
        return self.put_back(rest, units, waiting, overlap)

    def taken_out(self, schedule: Schedule, since: dict[int, int]) -> Schedule:
        """Each unit in `since` keeps its path only up to that time."""
        paths = list(schedule.paths)
        for unit, time in since.items():
            paths[unit] = cut(self.problem, paths[unit], time)
        return Schedule(self.problem, paths, like=(schedule.bookings, schedule.paths))

    def put_back(
        self,
        rest: Schedule,
        units: list[int],
        retiming: Iterable[int],
        overlap: int = 0,
        kept: frozenset[int] = frozenset(),
    ) -> Schedule | None:
        """Finish the paths of `units` in turn. The last may push the others by `overlap`.

        They do none of the tasks that are `kept`. Only they and those in `retiming` change times.
        """
        paths, bookings = list(rest.paths), ResourceBookings(rest.bookings)
        taken, retiming = rest.tasks_done | kept, {*retiming, *units}
        for unit in units:
            bookings.remove(unit, paths[unit])
            taken -= paths[unit].tasks
            push = overlap if unit == units[-1] else 0
            if (path := self._inserter.finished(unit, paths[unit], bookings, taken, push)) is None:
                return None
            paths[unit] = path
            bookings.add(unit, path)
            taken |= path.tasks
            for end, start, _, hold in path.bookings(unit) if push else ():
                retiming.update(at[2] for at in bookings[hold[0]] if at[1] < end and start < at[0])
        return retimed(self.problem, paths, bookings, retiming - {NONE})

    def alone(self, rest: Schedule, unit: int) -> Path | None:
        """How a unit would finish its path if no other were in its way."""
        path, empty = rest.paths[unit], ResourceBookings(self.problem.reserved_bookings)
        return self._inserter.finished(unit, path, empty, rest.tasks_done - path.tasks)

    def group(self, schedule: Schedule, size: int) -> tuple[list[int], int]:
        """Units that hold each other up or come close, and when the first two of them do."""
        chance, around = self.chance, self._around(schedule)
        if not around.close or chance.random() < 0.1:
            units = [chance.randrange(len(schedule.paths))]
            time = chance.choice(schedule.paths[units[0]].times)
        else:
            tight = around.tight and chance.random() < 0.8
            seed = chance.choice(around.tight if tight else around.close)
            units, time = chance.sample(sorted(seed.units), min(size, len(seed.units))), seed.time
        for _ in range(2 * size):
            among = around.tight_with if chance.random() < 0.5 else around.close_to
            near = [at for at in among[chance.choice(units)] if at[0] not in units]
            if near and len(units) < size:
                units.append(min(chance.choices(near, k=3), key=lambda at: abs(at[1] - time))[0])
        return units, time

    def _around(self, schedule: Schedule) -> "_Neighbours":
        if self._neighbours is None or abs(self._neighbours.score - schedule.score) > 1e-6:
            self._neighbours = _Neighbours(schedule, 10 * self.minute)
        return self._neighbours


class _Neighbours:
    """Where units follow each other closely, and where one could not be any sooner."""

    def __init__(self, schedule: Schedule, within: int) -> None:
        self.score, self.close = schedule.score, list(schedule.bookings.meetings(within))
        self.tight = [at for at in self.close if at.behind[1] <= at.ahead[0]]
        self.close_to, self.tight_with = _by_unit(self.close), _by_unit(self.tight)

    def waiting_for(self, units: list[int]) -> set[int]:
        return {behind[2] for ahead, behind in self.tight if ahead[2] in units} - {NONE}


def _by_unit(meetings: list[Meeting]) -> defaultdict[int, list[tuple[int, int]]]:
    """The other unit of each meeting, with its time."""
    found = defaultdict(list)
    for (_, _, one, _), (_, time, other, _) in meetings:
        if NONE not in (one, other):
            found[one].append((other, time))
            found[other].append((one, time))
    return found
