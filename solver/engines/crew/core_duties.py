"""A core of duties round a few tasks, rescheduled together while all others stay as they are."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence

from solver.engines.crew.schedule import LEAST_GAIN, Schedule
from solver.engines.crew.set_covering import Covering

_NEIGHBOURS = 3


def core_around(
    schedule: Schedule, tasks: Sequence[int], size: int, members: Iterable[str] = ()
) -> list[str]:
    """The drivers near these tasks, then those near to what they would have to drop, and so on."""
    board, now = schedule.pricing.board, schedule.pricing.work.now
    if len(working := [key for key, duty in schedule.duties.items() if duty.end > now]) <= size:
        return working
    core = dict.fromkeys(members)
    queue = deque(tasks)
    while queue and len(core) < size:
        task = queue.popleft()
        near = [key for key in schedule.nearest(task) if key not in core][:_NEIGHBOURS]
        for key in near:
            core[key], own = None, schedule.driven(schedule.columns[key])
            queue += own[board.arrival[own] > board.departure[task]][:1].tolist()
        if near and task in tasks:
            queue.append(task)
    return list(core)


def exchanging_with(schedule: Schedule, key: str, size: int) -> list[str]:
    """This duty, the changed ones with which it has exchanged tasks, those with theirs, and on."""
    pricing = schedule.pricing
    tasks = {
        other: {*column.tasks, *pricing.tasks_on(pricing.work.planned[other], "driver")}
        for other, column in schedule.columns.items()
        if column.cost or other == key
    }
    group = [key]
    for member in group:
        group += [other for other in tasks if other not in group and tasks[other] & tasks[member]]
    return group[:size]


def reschedule_core(schedule: Schedule, core: list[str], time_left: Callable[[], float]) -> None:
    """The schedule stays as it is, unless it gets cheaper."""
    if not core:
        return
    pricing, duties = schedule.pricing, [schedule.duties[key] for key in core]
    earlier, cost = {key: schedule.columns[key] for key in core}, schedule.cost
    tasks = [*schedule.left_to(core).tolist(), *schedule.uncovered()]
    planned = filter(None, map(pricing.as_planned, duties))
    penalties = {task: float(schedule.penalties[task]) for task in tasks}
    covering = Covering(pricing, duties, penalties, [*earlier.values(), *planned], time_left)
    for column in covering.solve():
        schedule.assign(column)
    if schedule.cost > cost - LEAST_GAIN:
        schedule.restore(earlier)
