"""What the open trains must respect besides each other's track: fixed trains, and waits."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from solver.engines.micro.dispatch.problem import FOREVER, Operation, Point, Reservation, Wait
from solver.engines.micro.layout.blocking_times import BlockingTimes
from solver.engines.micro.operations.area import Area
from solver.engines.timetable.graph.records import ARRIVAL, DEPARTURE
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.network.connection import Connection
from solver.model.network.connection_rows import transfer_rows
from solver.model.plan import PlanTable

ARRIVES, DEPARTS = -1, 0  # a call's events; its run's signals follow as 1, 2, …
Starting = Mapping[tuple[int, int], Mapping[int, int]]
"""By row and event: the operations that start then, each with its line track."""


def reservations(
    area: Area, earlier: BlockingTimes, operations: Sequence[Operation]
) -> list[Reservation]:
    """The blocking times that stand: of the plan in force, and of the plan outside the area."""
    problem, graph, times = area.traced.problem, area.traced.graph, area.traced.times
    first, last = _wanted(operations, len(times.section_ids))
    present, starting = (area.calls_at(at, ARRIVAL) for at in (graph.units, area.starts))
    to_start = (problem.open_runs & ~problem.departed) | problem.handovers

    def listed(own: BlockingTimes, kept: Flags, end: Ints) -> Iterator[Reservation]:
        kept = (
            kept & (own.start < end) & (end > first[own.section]) & (own.start < last[own.section])
        )
        trains = problem.network.calls.train[own.row[kept]]
        return map(
            Reservation,
            *(at.tolist() for at in (own.section[kept], own.start[kept], end[kept], trains)),
        )

    settled = ~np.where(
        earlier.leg == ABSENT, to_start[earlier.row], problem.open_runs[earlier.row]
    )
    until = _ends(earlier, present)
    # A run that is under way may have taken over a section from its own unit.
    ahead, behind = earlier.repeats
    taken_over = (area.rows & problem.departed)[earlier.row[behind]] & ~settled[behind]
    np.minimum.at(until, ahead[taken_over], earlier.start[behind[taken_over]])

    starts = to_start & ~area.rows & ~area.calls_at(area.exits, DEPARTURE)
    outside = np.where(
        times.leg == ABSENT, starts[times.row], (problem.open_runs & ~area.rows)[times.row]
    )
    outside[_arrivals(times, present & ~starting)] = True
    return [*listed(earlier, settled, until), *listed(times, outside, _ends(times, starting))]


def _ends(times: BlockingTimes, calls: Flags) -> Ints:
    """From the arrival at any of `calls` on, the station track is left to the dispatcher."""
    end, entries = times.end.copy(), _arrivals(times, calls)
    end[entries] = times.plan.arrival[times.row[entries] + 1]
    return end


def _arrivals(times: BlockingTimes, calls: Flags) -> Ints:
    """The entries for the station tracks that are reached at these calls."""
    last = np.flatnonzero(np.diff(times.row, append=ABSENT))
    return last[calls[times.row[last] + 1]]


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


def waits(area: Area, starting: Starting) -> list[Wait]:
    problem = area.traced.problem
    found = [_connection(area, starting, link) for link in problem.network.connections]
    found += _pinned_orders(area, starting)
    if not problem.scenario.measures.reordering:
        found += _planned_order(area, starting)
    return [at for at in found if at and (at.before.operations or at.after.operations)]


def _connection(area: Area, starting: Starting, link: Connection) -> Wait | None:
    network = area.traced.problem.network
    calls, (measured, arrives, leaves) = network.calls, transfer_rows(network, link)
    feeder = _point(area, starting, arrives, ARRIVES)
    waiting = _point(area, starting, leaves, DEPARTS)
    if feeder is None or waiting is None:
        return None
    unless = [(feeder, calls.departure.item(leaves) + link.max_wait - link.transfer_time)]
    event = DEPARTS if calls.arrival[measured] == ABSENT else ARRIVES
    if (upstream := _point(area, starting, measured, event)) is not None:
        planned = (calls.departure if event == DEPARTS else calls.arrival).item(measured)
        unless.append((upstream, planned + link.max_feeder_delay))
    return Wait(feeder, waiting, link.transfer_time, tuple(unless))


def _point(area: Area, starting: Starting, row: int, event: int) -> Point | None:
    if operations := starting.get((row, event)):
        return Point(tuple(operations))
    plan = _deciding(area, row + event)
    time = (plan.arrival if event == ARRIVES else plan.departure).item(row)
    return None if time == ABSENT or area.open_runs[row + event] else Point(time=time)


def _deciding(area: Area, run: int) -> PlanTable:
    """The plan that says how a run outside the area is made."""
    return area.traced.plan if area.traced.problem.open_runs[run] else area.traced.problem.earlier


def _pinned_orders(area: Area, starting: Starting) -> Iterator[Wait]:
    for rows in area.traced.problem.pin_requirements.orders:
        ahead, behind = (_point(area, starting, row, DEPARTS) for row in rows)
        if ahead is not None and behind is not None:
            yield Wait(ahead, behind, 1)


def _planned_order(area: Area, starting: Starting) -> Iterator[Wait]:
    """Without reordering: those who may take one line track enter it as they were planned to."""
    macro_problem = area.traced.problem
    calls = macro_problem.network.calls
    queues: defaultdict[tuple[int, int, bool], list[tuple[int, int, Point]]] = defaultdict(list)
    for row in np.flatnonzero(np.isin(calls.section, calls.section[area.open_runs])).tolist():
        section, own = calls.section.item(row), starting.get((row, DEPARTS), {})
        points = {
            line: Point(tuple(at for at in own if own[at] == line)) for line in set(own.values())
        }
        plan = _deciding(area, row)
        if not area.open_runs[row] and plan.departure[row] != ABSENT:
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
