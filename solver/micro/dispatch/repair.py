"""Ways to make a schedule free of conflicts, from the gentlest to the roughest."""

from collections import Counter
from collections.abc import Iterator
from itertools import count

from solver.micro.dispatch.bookings import Bookings, Meeting
from solver.micro.dispatch.moves import Mover
from solver.micro.dispatch.paths import Path, cut, path_of
from solver.micro.dispatch.problem import FOREVER, NONE, Problem
from solver.micro.dispatch.schedule import Schedule
from solver.micro.dispatch.timing import obstacles, retimed
from solver.timetable.budget import watched
from solver.timetable.garbage import without_garbage_collection

_MINUTES_A_TANGLE, _CUTS_A_UNIT = 5, 3
_GENTLE_ATTEMPTS = 6  # in which no unit takes over another's tasks


def repaired(start: Schedule, mover: Mover) -> Iterator[Schedule | None]:
    """One attempt after another, without end. A required task may be left undone."""
    problem, chance = start.problem, mover.chance
    paths = [
        path if path.operations else _waiting(problem, at) for at, path in enumerate(start.paths)
    ]
    promised = Schedule(problem, paths)
    start = _eased(promised, mover)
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
        kept = promised if attempt < _GENTLE_ATTEMPTS else None
        yield mover.put_back(Schedule(problem, paths), units, range(len(paths)), promised=kept)
        stuck = mover.stuck
        if stuck is not None and units[0] != stuck and attempt % 3 < 2:
            units = [stuck, *(unit for unit in units if unit != stuck)]
            continue
        around = chance.choice(units) if stuck is None and units else stuck
        rivals = _rivals(promised, start, around, _MINUTES_A_TANGLE * mover.minute)
        rivals += [(chance.choice([*trouble.values(), 0]), chance.randrange(len(paths)))]
        for time, unit in [rival for rival in rivals if rival[1] not in trouble][:2]:
            trouble[unit] = time
        units = sorted(trouble, key=lambda unit: (unit != stuck) * chance.random())


def _rivals(
    wanted: Schedule, present: Schedule, unit: int | None, within: int
) -> list[tuple[int, int]]:
    """When which others are near the part of its `wanted` path that a unit has yet to make."""
    if unit is None:
        return []
    since = present.paths[unit].times[-1] if unit in present.unfinished else -FOREVER
    return sorted(
        (other[1], other[2])
        for end, start, _, hold in wanted.paths[unit].bookings(unit)
        for other in present.bookings[hold[0]]
        if other[2] not in (unit, NONE)
        and other[0] > max(since, start) - within
        and other[1] < end + within
    )


@without_garbage_collection()
def _eased(start: Schedule, mover: Mover) -> Schedule:
    """Trains wait for each other as they come. Those for which that cannot work are cut short."""
    problem, schedule, cuts = start.problem, start, Counter[int]()
    for _ in watched(range(_CUTS_A_UNIT * len(start.paths)), every=2):
        order = _untangled(schedule, _MINUTES_A_TANGLE * mover.minute)
        if not (culprits := obstacles(problem, schedule.paths, order)):
            return retimed(problem, schedule.paths, order) or start
        paths = list(schedule.paths)
        # The one that pushes is cut only if the one that is too late cannot be.
        for unit, time in culprits.items():
            cuts[unit] += 1
            paths[unit] = cut(problem, paths[unit], time - cuts[unit] * mover.minute)
            if paths[unit] is not schedule.paths[unit]:
                break
        schedule = Schedule(problem, paths)
    return start


def _untangled(schedule: Schedule, within: int) -> Bookings:
    """Where two units conflict on several resources at once, one goes first on all of them."""
    tangles: list[list[Meeting]] = []
    latest: dict[frozenset[int], list[Meeting]] = {}
    for conflict in schedule.conflicts:
        tangle = latest.get(pair := frozenset((conflict.ahead[2], conflict.behind[2])))
        if tangle is None or conflict.time - tangle[-1].time > within:
            tangle = latest[pair] = []
            tangles.append(tangle)
        tangle.append(conflict)
    order = Bookings.of(schedule.problem, schedule.paths)
    for tangle in tangles:
        first = min((at[2] for at in tangle[0]), key=lambda unit: _wait_behind(tangle, unit))
        for ahead, behind in tangle:
            if behind[2] == first:
                own = order[ahead[3][0]]
                own.remove(behind)
                own.insert(own.index(ahead), behind)
    return order


def _wait_behind(tangle: list[Meeting], unit: int) -> int:
    """How long the other has to wait if `unit` goes first. A reservation cannot wait at all."""
    if unit == NONE:
        return 0
    ways = (pair if pair[0][2] == unit else pair[::-1] for pair in tangle)
    return max(own[0] - other[1] for own, other in ways)


def _waiting(problem: Problem, unit: int) -> Path:
    """A unit that has no path yet stands where it starts."""
    for index in problem.leaving[problem.starts[unit]]:
        operation = problem.operations[index]
        if operation.head not in problem.ends and not operation.tasks:
            return path_of(problem, [index], [operation.opens, operation.opens + operation.least])
    return path_of(problem, [], [0])
