"""The gentlest repair: trains keep their paths, and wait for each other."""

from collections import Counter

from solver.engines.micro.dispatch.bookings import Meeting, ResourceBookings
from solver.engines.micro.dispatch.earliest_times import obstacles, retimed
from solver.engines.micro.dispatch.paths import cut
from solver.engines.micro.dispatch.problem import NONE
from solver.engines.micro.dispatch.schedule import Schedule
from solver.runtime.budget import watched
from solver.runtime.garbage_collection import without_garbage_collection

_MINUTES_A_TANGLE, _CUTS_A_UNIT = 5, 3


@without_garbage_collection()
def eased(start: Schedule, minute: int) -> Schedule:
    """Trains wait for each other as they come. Those for which that cannot work are cut short."""
    problem, schedule, cuts = start.problem, start, Counter[int]()
    for _ in watched(range(_CUTS_A_UNIT * len(start.paths)), every=2):
        order = _untangled(schedule, _MINUTES_A_TANGLE * minute)
        if not (culprits := obstacles(problem, schedule.paths, order)):
            return retimed(problem, schedule.paths, order) or schedule
        paths = list(schedule.paths)
        # The one that pushes is cut only if the one that is too late cannot be.
        for unit, time in culprits.items():
            cuts[unit] += 1
            paths[unit] = cut(problem, paths[unit], time - cuts[unit] * minute)
            if paths[unit] is not schedule.paths[unit]:
                break
        schedule = Schedule(problem, paths)
    return schedule


def _untangled(schedule: Schedule, within: int) -> ResourceBookings:
    """Where two units conflict on several resources at once, one goes first on all of them."""
    tangles: list[list[Meeting]] = []
    latest: dict[frozenset[int], list[Meeting]] = {}
    for conflict in schedule.conflicts:
        tangle = latest.get(pair := frozenset((conflict.ahead[2], conflict.behind[2])))
        if tangle is None or conflict.time - tangle[-1].time > within:
            tangle = latest[pair] = []
            tangles.append(tangle)
        tangle.append(conflict)
    order = ResourceBookings.of(schedule.problem, schedule.paths)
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
