"""The cheapest duty for one driver: a shortest path, with the time since a break as its resource.

Tasks are taken in order of departure. A label is a way to have done a task, with its cost and the
end of its last break, and is dropped if another at that task is as good on both counts. A task
is passed over if the driver could be rested at its destination already, for no more.
"""

from typing import NamedTuple

import numpy as np

from solver.model.network.call_table import Flags, Floats, Ints
from solver.runtime.compiled import entry_point, kernel

NONE = -1
FULL = -1
"""Returned in place of a count if the labels do not fit."""
_NEARLY = 1.1
"""Of a new ride's price. Most rides differ from an earlier one by only a transfer's penalty."""


class TaskTable(NamedTuple):
    """The tasks as columns. Rows are those of the timetable."""

    origin: Ints
    destination: Ints
    departure: Ints
    arrival: Ints
    first_row: Ints
    last_row: Ints
    unit_from: Ints  # the row at which the task's unit arrived before it
    joins_from: Ints  # by task, a range of `joins`
    joins: Ints  # the rows from which some planned duty changes to the task
    canteen: Flags  # by station
    transfer_time: int
    break_time: int
    max_work: int
    new_transfer: float
    local_task: float


class Driver(NamedTuple):
    """Where a driver is when the free part of the duty begins, and how it has to end."""

    station: int
    since: int
    row: int
    rested: int
    base: int
    end: int
    taxi_from: int  # the earliest time at which one can be called
    taxi_time: Ints  # this and the next are by station
    taxi_cost: Floats
    local_tasks: Ints  # a row each: station, start, end


class Labels(NamedTuple):
    """Room to work in. `total` is the cost of going home from there, or infinite."""

    cost: Floats
    total: Floats
    rested: Ints
    task: Ints
    before: Ints
    beside: Ints  # the next label at the same station
    latest: Ints  # by station, its newest label
    cheapest: Floats  # by station, the least cost of its labels
    settled: Floats  # and of those that have had a break there


def room_for(labels: int, stations: int) -> Labels:
    whole = (np.zeros(size, dtype=np.int64) for size in (*[labels] * 4, stations))
    rested, task, before, beside, latest = whole
    cost, total = np.zeros(labels), np.zeros(labels)
    cheapest, settled = np.zeros(stations), np.zeros(stations)
    return Labels(cost, total, rested, task, before, beside, latest, cheapest, settled)


@kernel
def _wait(
    board: TaskTable, driver: Driver, station: int, since: int, until: int, rested: int
) -> tuple[int, int]:
    """The end of the last break after a wait, and the local tasks done in it, or `NONE`."""
    done, canteen = 0, board.canteen[station]
    for number in range(len(driver.local_tasks)):
        start, end = driver.local_tasks[number, 1], driver.local_tasks[number, 2]
        if driver.local_tasks[number, 0] == station and since <= start and end <= until:
            if canteen and start - since >= board.break_time:
                rested = start
            if end - rested > board.max_work:
                return rested, NONE
            since, done = end, done + 1
    if canteen and until - since >= board.break_time:
        rested = until
    return rested, done


@kernel
def _going_home(board: TaskTable, driver: Driver, station: int, since: int, rested: int) -> float:
    cost = 0.0
    if station != driver.base:
        leaves = max(since, driver.taxi_from)
        rested, done = _wait(board, driver, station, since, leaves, rested)
        since = leaves + driver.taxi_time[station]
        if done == NONE or since - rested > board.max_work:
            return np.inf
        cost = driver.taxi_cost[station] - done * board.local_task
    _, done = _wait(board, driver, driver.base, since, driver.end, rested)
    return np.inf if done == NONE or since > driver.end else cost - done * board.local_task


@kernel
def _transfer_cost(board: TaskTable, row: int, task: int) -> float:
    if row in (NONE, board.first_row[task]):
        return 0.0
    for at in range(board.joins_from[task], board.joins_from[task + 1]):
        if board.joins[at] == row:
            return 0.0
    return board.new_transfer


@kernel
def _keep(labels: Labels, first: int, count: int, cost: float, rested: int, before: int) -> int:
    """Add a label to those of one task, which start at `first`. Returns the new count."""
    for other in range(first, count):
        if labels.cost[other] <= cost and labels.rested[other] >= rested:
            return count
    kept = first
    for other in range(first, count):
        if labels.cost[other] < cost or labels.rested[other] > rested:
            labels.cost[kept], labels.rested[kept] = labels.cost[other], labels.rested[other]
            labels.before[kept] = labels.before[other]
            kept += 1
    labels.cost[kept], labels.rested[kept], labels.before[kept] = cost, rested, before
    return kept + 1


@kernel
def _settle(board: TaskTable, driver: Driver, labels: Labels, station: int, now: int) -> None:
    """Drop the labels that have had a break here, if a cheaper one has had its break too."""
    if len(driver.local_tasks) or not board.canteen[station]:
        return
    newer, label = NONE, labels.latest[station]
    while label != NONE:
        task = labels.task[label]
        since = driver.since if task == NONE else board.arrival[task]
        has_rested = now - since >= max(board.break_time, board.transfer_time)
        # A later label may be rested enough for the taxi that this one cannot take.
        is_tired = labels.total[label] == np.inf and since + driver.taxi_time[station] <= driver.end
        if has_rested and not is_tired:
            labels.settled[station] = min(labels.settled[station], labels.cost[label])
        is_dearer = labels.cost[label] > labels.settled[station] + board.new_transfer
        if has_rested and is_dearer and newer != NONE:
            labels.beside[newer] = labels.beside[label]
        else:
            newer = label
        label = labels.beside[label]


@kernel
def _is_pointless(board: TaskTable, labels: Labels, task: int, price: float) -> bool:
    least = labels.cheapest[board.origin[task]] + max(price, _NEARLY * price)
    return bool(
        least == np.inf or least > labels.settled[board.destination[task]] + board.new_transfer
    )


@kernel
def _extend(
    board: TaskTable, driver: Driver, labels: Labels, task: int, price: float, first: int
) -> int:
    """Label a task from the labels at its origin. Returns the new count."""
    station, leaves, count = board.origin[task], board.departure[task], first
    label = labels.latest[station]
    while label != NONE:
        before = labels.task[label]
        since = driver.since if before == NONE else board.arrival[before]
        row = driver.row if before == NONE else board.last_row[before]
        needed = 0 if row in (NONE, board.unit_from[task]) else board.transfer_time
        if leaves - since >= needed:
            rested, done = _wait(board, driver, station, since, leaves, labels.rested[label])
            if done != NONE and board.arrival[task] - rested <= board.max_work:
                cost = labels.cost[label] + price - done * board.local_task
                cost += _transfer_cost(board, row, task)
                # Breaks from which the duty can be finished are all equally good.
                rested = min(rested, driver.end - board.max_work)
                count = _keep(labels, first, count, cost, rested, label)
        label = labels.beside[label]
    return count


@entry_point
def label_tasks(
    board: TaskTable, driver: Driver, tasks: Ints, prices: Floats, labels: Labels
) -> int:
    """Fill `labels` for a driver who may do `tasks` at `prices`. Returns how many there are."""
    for station in range(len(labels.latest)):
        labels.latest[station] = NONE
        labels.cheapest[station] = labels.settled[station] = np.inf
    labels.cost[0], labels.rested[0] = 0.0, driver.rested
    labels.task[0] = labels.before[0] = labels.beside[0] = NONE
    labels.total[0] = _going_home(board, driver, driver.station, driver.since, driver.rested)
    labels.latest[driver.station], labels.cheapest[driver.station], count = 0, 0.0, 1
    for at in range(len(tasks)):
        if 2 * count >= len(labels.cost):
            return FULL
        task, first = tasks[at], count
        if _is_pointless(board, labels, task, prices[at]):
            continue
        station = board.destination[task]
        _settle(board, driver, labels, station, board.departure[task])
        if _is_pointless(board, labels, task, prices[at]):
            continue
        _settle(board, driver, labels, board.origin[task], board.departure[task])
        count = _extend(board, driver, labels, task, prices[at], first)
        for label in range(first, count):
            labels.task[label], labels.beside[label] = task, labels.latest[station]
            labels.latest[station] = label
            labels.cheapest[station] = min(labels.cheapest[station], labels.cost[label])
            home = _going_home(board, driver, station, board.arrival[task], labels.rested[label])
            labels.total[label] = labels.cost[label] + home
    return count


def compile_pricing() -> None:
    """Compile the search, or load it from the disk, by pricing a day without tasks."""
    none, one, cost = np.zeros(0, dtype=np.int64), np.zeros(1, dtype=np.int64), np.zeros(1)
    board = TaskTable._make([*[none] * 9, one > 0, 0, 0, 0, 0.0, 0.0])
    driver = Driver(0, 0, NONE, 0, 0, 0, 0, one, cost, none.reshape(0, 3))
    label_tasks(board, driver, none, cost, room_for(4, 1))
