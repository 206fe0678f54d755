"""Quick changes to a schedule: take a few units out from some moment, and put them back."""

from collections.abc import Sequence
from random import Random

from solver.micro.dispatch.insertion import Inserter
from solver.micro.dispatch.problem import FOREVER, Problem
from solver.micro.dispatch.schedule import Bookings, Meeting, Path, Schedule, cut
from solver.micro.dispatch.timing import retimed


class Mover:
    """`minute` is the length of one in the problem's time."""

    def __init__(self, problem: Problem, chance: Random, minute: int) -> None:
        self.problem, self.chance, self.minute = problem, chance, minute
        self._inserter = Inserter(problem, chance)
        self._known: tuple[Schedule, list[Meeting], list[Meeting]] | None = None
        self.stuck: int | None = None  # the unit that last found no way

    def move(self, schedule: Schedule) -> Schedule | None:
        chance = self.chance
        units, time = self.group(schedule, chance.choice((1, 2, 2, 2, 3, 3, 4, 5)))
        chance.shuffle(units)
        back = chance.choice((FOREVER, round(chance.expovariate(1 / 20) * self.minute)))
        paths = list(schedule.paths)
        for unit in units:
            paths[unit] = cut(self.problem, paths[unit], time - back)
        if chance.random() < 0.5:
            # Those who waited for these units now move up, and so get ahead of them.
            closed_up = retimed(self.problem, paths, Bookings(self.problem, paths))
            paths = paths if closed_up is None else list(closed_up.paths)
        overlap = chance.choice((0, round(chance.expovariate(1 / 3) * self.minute)))
        return self.put_back(paths, units, overlap)

    def put_back(
        self, paths: Sequence[Path], units: list[int], overlap: int = 0
    ) -> Schedule | None:
        """Finish the paths of `units` in turn. The last may push the others by `overlap`."""
        problem, paths = self.problem, list(paths)
        bookings = Bookings(problem, paths)
        taken = set(Schedule(problem, paths).tasks_done) if problem.tasks else set()
        for unit in units:
            bookings.remove(unit, paths[unit])
            taken -= self._tasks(paths[unit])
            push = overlap if unit == units[-1] else 0
            if (path := self._inserter.finished(unit, paths[unit], bookings, taken, push)) is None:
                self.stuck = unit
                return None
            paths[unit] = path
            bookings.add(unit, path)
            taken |= self._tasks(path)
        return retimed(problem, paths, bookings)

    def group(self, schedule: Schedule, size: int) -> tuple[list[int], int]:
        """Units that hold each other up or come close, and when the first two of them do."""
        chance = self.chance
        tight, close = self._meetings(schedule)
        if not close or chance.random() < 0.1:
            units = [chance.randrange(len(schedule.paths))]
            time = chance.choice(schedule.paths[units[0]].times or [0])
        else:
            seed = chance.choice(tight if tight and chance.random() < 0.8 else close)
            units, time = chance.sample(sorted(seed.units), min(size, len(seed.units))), seed.time
        while len(units) < size:
            among = tight if chance.random() < 0.5 else close
            near = [at for at in among if (at.ahead[2] in units) != (at.behind[2] in units)]
            if not (near := [at for at in near if len(at.units) == 2]):
                if among is close:
                    break
                continue
            nearest = min(chance.choices(near, k=3), key=lambda at: abs(at.time - time))
            units += nearest.units.difference(units)
        return units, time

    def _meetings(self, schedule: Schedule) -> tuple[list[Meeting], list[Meeting]]:
        if self._known is None or self._known[0] is not schedule:
            close = list(schedule.bookings.meetings(10 * self.minute))
            self._known = schedule, [at for at in close if at.behind[1] <= at.ahead[0]], close
        return self._known[1:]

    def _tasks(self, path: Path) -> set[int]:
        operations = self.problem.operations
        return {task for index in path.operations for task in operations[index].tasks}
