"""Ways to make a schedule free of conflicts, from the gentlest to the roughest."""

from collections.abc import Iterator
from itertools import count

from solver.micro.dispatch.moves import Mover
from solver.micro.dispatch.problem import FOREVER, Problem
from solver.micro.dispatch.schedule import Path, Schedule, cut, path_of
from solver.micro.dispatch.timing import retimed


def repaired(start: Schedule, mover: Mover) -> Iterator[Schedule | None]:
    """One attempt after another, without end. A required task may be left undone."""
    problem, chance = start.problem, mover.chance
    paths = [
        path if path.operations else _waiting(problem, at) for at, path in enumerate(start.paths)
    ]
    start = Schedule(problem, paths)
    start = retimed(problem, paths, start.bookings) or start
    trouble = {unit: paths[unit].times[-1] for unit in start.unfinished}
    for conflict in reversed(start.conflicts):
        for unit in conflict.units:
            trouble[unit] = min(trouble.get(unit, FOREVER), conflict.time)
    units = sorted(trouble, key=lambda unit: (trouble[unit], unit))
    for attempt in count():
        paths = list(start.paths)
        for unit in units:
            back = round(mover.minute * (5 + attempt) * chance.uniform(0.5, 2))
            paths[unit] = cut(problem, paths[unit], trouble[unit] - back)
            if attempt and chance.random() < 0.5 and unit in start.unfinished:
                # Others must then leave this unit the time to get out of their way.
                *times, last = paths[unit].times
                longer = last + round(mover.minute * chance.expovariate(1 / 15))
                paths[unit] = paths[unit]._replace(times=[*times, longer])
        mover.stuck = None
        yield mover.put_back(paths, units)
        if mover.stuck is not None and attempt % 5 < 4:
            units.remove(mover.stuck)
            units.insert(0, mover.stuck)
            continue
        if others := [unit for unit in range(len(paths)) if unit not in trouble]:
            for unit in chance.sample(others, min(len(others), 1 + attempt // 5)):
                trouble[unit] = chance.choice(list(trouble.values()) or [-FOREVER])
        units = chance.sample(sorted(trouble), len(trouble))


def _waiting(problem: Problem, unit: int) -> Path:
    """A unit that has no path yet stands where it starts."""
    for index in problem.leaving[problem.starts[unit]]:
        operation = problem.operations[index]
        if operation.head not in problem.ends and not operation.tasks:
            return path_of(problem, [index], [operation.opens, operation.opens + operation.least])
    return path_of(problem, [], [0])
