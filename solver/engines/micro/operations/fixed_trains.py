"""What the open trains must respect besides each other's track: fixed trains, and waits."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from solver.engines.micro.dispatch.problem import FOREVER, Operation, Point, Reservation, Wait
from solver.engines.micro.layout.blocking_times import blocking_times
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.model.network.block_times import Paces
from solver.model.network.call_table import ABSENT, Ints
from solver.model.network.connection import Connection
from solver.model.network.connection_rows import transfer_rows

ARRIVES, DEPARTS = -1, 0  # a call's events; its run's signals follow as 1, 2, …
Starting = Mapping[tuple[int, int], Mapping[int, int]]
"""By row and event: the operations that start then, each with its line track."""


def reservations(
    macro_problem: DecisionProblem,
    paces: Paces,
    present: list[int],
    operations: Sequence[Operation],
) -> list[Reservation]:
    """The blocking times that stay as they are. Units stand at the calls in `present`."""
    times = blocking_times(paces, macro_problem.earlier)
    on_start, open_ = times.leg == ABSENT, macro_problem.open_runs[times.row]
    decided = np.where(on_start, open_ & ~macro_problem.departed[times.row], open_)
    decided |= on_start & macro_problem.handovers[times.row]
    arrives = (times.row != np.append(times.row[1:], ABSENT)) & np.isin(times.row + 1, present)
    end = np.where(arrives, macro_problem.earlier.arrival[times.row + 1], times.end)

    first, last = _wanted(operations, len(times.section_ids))
    kept = ~decided & (times.start < end)
    kept &= (end > first[times.section]) & (times.start < last[times.section])
    columns = times.section, times.start, end, macro_problem.network.calls.train[times.row]
    return list(map(Reservation, *(column[kept].tolist() for column in columns)))


def _wanted(operations: Sequence[Operation], resources: int) -> tuple[Ints, Ints]:
    """By resource: from when to when any operation could hold it."""
    latest: dict[int, int] = {}
    for operation in operations:
        latest[operation.tail] = max(latest.get(operation.tail, 0), operation.closes)
    first, last = [FOREVER] * resources, [-FOREVER] * resources
    for operation in operations:
        for resource, lead, release in operation.claims:
            first[resource] = min(first[resource], operation.opens - lead)
            last[resource] = max(last[resource], latest.get(operation.head, 0) + release)
    return np.array(first), np.array(last)


def waits(macro_problem: DecisionProblem, starting: Starting) -> list[Wait]:
    found = [
        _connection(macro_problem, starting, link) for link in macro_problem.network.connections
    ]
    found += _pinned_orders(macro_problem, starting)
    if not macro_problem.scenario.measures.reordering:
        found += _planned_order(macro_problem, starting)
    return [at for at in found if at and (at.before.operations or at.after.operations)]


def _connection(
    macro_problem: DecisionProblem, starting: Starting, link: Connection
) -> Wait | None:
    calls = macro_problem.network.calls
    measured, arrives, leaves = transfer_rows(macro_problem.network, link)
    feeder, waiting = (
        _point(macro_problem, starting, arrives, ARRIVES),
        _point(macro_problem, starting, leaves, DEPARTS),
    )
    if feeder is None or waiting is None:
        return None
    unless = [(feeder, calls.departure.item(leaves) + link.max_wait - link.transfer_time)]
    event = DEPARTS if calls.arrival[measured] == ABSENT else ARRIVES
    if (upstream := _point(macro_problem, starting, measured, event)) is not None:
        planned = (calls.departure if event == DEPARTS else calls.arrival).item(measured)
        unless.append((upstream, planned + link.max_feeder_delay))
    return Wait(feeder, waiting, link.transfer_time, tuple(unless))


def _point(
    macro_problem: DecisionProblem, starting: Starting, row: int, event: int
) -> Point | None:
    if operations := starting.get((row, event)):
        return Point(tuple(operations))
    time = (
        macro_problem.earlier.arrival if event == ARRIVES else macro_problem.earlier.departure
    ).item(row)
    return None if time == ABSENT or macro_problem.open_runs[row + event] else Point(time=time)


def _pinned_orders(macro_problem: DecisionProblem, starting: Starting) -> Iterator[Wait]:
    for rows in macro_problem.pin_requirements.orders:
        ahead, behind = (_point(macro_problem, starting, row, DEPARTS) for row in rows)
        if ahead is not None and behind is not None:
            yield Wait(ahead, behind, 1)


def _planned_order(macro_problem: DecisionProblem, starting: Starting) -> Iterator[Wait]:
    """Without reordering: those who may take one line track enter it as they were planned to."""
    calls, plan = macro_problem.network.calls, macro_problem.earlier
    queues: defaultdict[tuple[int, int, bool], list[tuple[int, int, Point]]] = defaultdict(list)
    for row in np.flatnonzero(
        np.isin(calls.section, calls.section[macro_problem.open_runs])
    ).tolist():
        section, own = calls.section.item(row), starting.get((row, DEPARTS), {})
        points = {
            line: Point(tuple(at for at in own if own[at] == line)) for line in set(own.values())
        }
        if not macro_problem.open_runs[row] and plan.departure[row] != ABSENT:
            points = {plan.line_track.item(row): Point(time=plan.departure.item(row))}
        way = bool(calls.forward[row]) and macro_problem.network.sections[section].tracks > 1
        for line, point in points.items():
            queues[section, line, way].append((calls.departure.item(row), row, point))
    for queue in queues.values():
        queue.sort()
        for place, (planned, row, point) in enumerate(queue):
            latest = macro_problem.departure_window[1][row]
            for later, _, other in queue[place + 1 :]:
                if planned < later < latest:
                    yield Wait(point, other, 0)
