"""Ripping up the chosen units, routing them again one by one, and keeping or undoing that."""

from solver.engines.timetable.graph.records import (
    DEPARTURE,
    FOREVER,
    HAND_OVER,
    NONE,
    ORIGIN,
    RUN,
    STAY,
    TURN,
)
from solver.engines.timetable.search.bookings import book_step
from solver.engines.timetable.search.graph_indexes import GraphIndexes
from solver.engines.timetable.search.knock_on import book_shifts
from solver.engines.timetable.search.random_numbers import uniform
from solver.engines.timetable.search.state import Bookings, Search
from solver.engines.timetable.search.units import book_steps, keep_if_best, position, reprice, route
from solver.runtime.compiled import kernel

_LABELS_A_STEP = 2  # take as long as giving it up and booking it again


@kernel
def _hold_place(
    indexes: GraphIndexes, book: Bookings, search: Search, index: int, change: int
) -> None:
    """Keep the least that a ripped unit needs where it is, so that others do not run it over."""
    ripped = search.ripped[index]
    if ripped.stub:
        step = search.old_steps[index, ripped.cut]
        link = indexes.links[step.link]
        end = step.start + link.least
        if link.kind in (RUN, STAY):
            end = max(end, indexes.events[link.head].earliest)
        elif link.kind != TURN:
            end = step.end
        book_step(book, search.status[0], link, step.start, end, change)
    ripped.stub = ripped.stub and change > 0


@kernel
def _claim_runs(
    indexes: GraphIndexes, book: Bookings, search: Search, index: int, unit: int
) -> None:
    """A unit that is only in the way keeps its runs, so that no other takes them meanwhile."""
    ripped = search.ripped[index]
    if ripped.keeps_runs:
        for at in range(ripped.cut, ripped.rejoin):
            run = indexes.links[search.old_steps[index, at].link].run
            if run != NONE:
                book.worked_by[run] = unit


@kernel
def _rip(
    indexes: GraphIndexes, book: Bookings, search: Search, index: int, since: int, until: int
) -> None:
    """Give up a unit's steps from its last arrival before `since` to a departure after `until`."""
    status, ripped = search.status[0], search.ripped[index]
    unit = ripped.unit
    record, steps = search.units[unit], search.steps[unit]
    cut, rejoin = 0, record.length
    for at in range(record.length):
        tail = indexes.events[indexes.links[steps[at].link].tail]
        may_rejoin = status.lateness > 0 or steps[at].start == tail.planned
        if tail.kind != DEPARTURE and steps[at].start <= since:
            cut = at
        elif tail.kind == DEPARTURE and at > 0 and until <= steps[at].start and may_rejoin:
            rejoin = at
            break
    ripped.cut, ripped.rejoin, ripped.old_length = cut, rejoin, record.length
    ripped.routed_to, ripped.taken = cut, rejoin == record.length
    ripped.had_duty = not ripped.taken or (
        record.length > 0 and indexes.links[steps[record.length - 1].link].kind == HAND_OVER
    )
    for at in range(cut, record.length):
        search.old_steps[index, at] = steps[at]
    for at in range(cut, rejoin):
        link = indexes.links[steps[at].link]
        search.habit[link.connection] = status.habit_stamp
        if link.run != NONE:
            run, tail = search.ripped_runs[link.run], indexes.events[link.tail]
            run.stamp, run.unit = status.habit_stamp, unit
            run.cost = 2 * tail.weight * (steps[at].start - tail.planned)
        if link.kind != RUN and not ripped.keeps_runs:
            # Each is as likely to be shunned as its weight says.
            weight = search.parameters.stay_weight if link.kind == STAY else 1.0
            status.shunnable += weight
            if uniform(status) * status.shunnable < weight:
                status.shunned = link.connection
    status.effort += _LABELS_A_STEP * (rejoin - cut)
    if rejoin < record.length:
        search.awaited[indexes.links[steps[rejoin].link].run] = index
    book_steps(indexes, book, search, unit, cut, rejoin, -1)
    record.length = cut
    _claim_runs(indexes, book, search, index, unit)
    ripped.stub = (
        cut < rejoin and indexes.events[indexes.links[steps[cut].link].tail].kind != ORIGIN
    )
    _hold_place(indexes, book, search, index, 1)


@kernel
def rip_all(indexes: GraphIndexes, book: Bookings, search: Search, since: int, until: int) -> None:
    status = search.status[0]
    status.habit_stamp, status.shunned, status.shunnable = status.habit_stamp + 1, NONE, 0.0
    for index in range(status.ripped):
        _rip(indexes, book, search, index, since, until)


@kernel
def _waiting(search: Search) -> tuple[int, int]:
    """How many paths wait for a unit to rejoin them, and until when."""
    count = until = 0
    for at in range(search.status[0].ripped):
        if not search.ripped[at].taken:
            count += 1
            until = max(until, search.old_steps[at, search.ripped[at].rejoin].start)
    return count, until + search.status[0].lateness


@kernel
def _reroute(indexes: GraphIndexes, book: Bookings, search: Search, index: int) -> bool:
    """Route a ripped unit, and say whether its path is complete."""
    ripped = search.ripped[index]
    unit = ripped.unit
    record = search.units[unit]
    _hold_place(indexes, book, search, index, -1)
    _claim_runs(indexes, book, search, index, NONE)
    status, traders = search.status[0], 0
    for later in range(index + 1, status.ripped):
        traders += not search.ripped[later].keeps_runs
    discount, status.only_unit = status.discount, unit if ripped.keeps_runs else NONE
    if ripped.keeps_runs or not traders:
        status.discount = 0.0
    eager = ripped.had_duty or not traders or status.faults
    status.duty_reward = status.fault_cost if eager else status.run_cost * uniform(status)
    paths, until = _waiting(search)
    status.horizon = until if paths >= status.ripped - index else FOREVER  # it must rejoin one
    joined = route(indexes, book, search, unit)
    status.discount = discount
    ripped.routed_to = record.length
    if joined != NONE:
        waiting = search.ripped[joined]
        if record.length + waiting.old_length - waiting.rejoin <= search.steps.shape[1]:
            run = indexes.links[search.old_steps[joined, waiting.rejoin].link].run
            search.awaited[run], waiting.taken = NONE, True
            for at in range(waiting.rejoin, waiting.old_length):
                search.steps[unit, record.length] = search.old_steps[joined, at]
                record.length += 1
    return position(indexes, search, unit)[0] == NONE


@kernel
def reroute_all(indexes: GraphIndexes, book: Bookings, search: Search) -> bool:
    """Say whether the result is worth pricing: a plan must not become less than a plan."""
    status = search.status[0]
    for index in range(status.ripped):
        if not _reroute(indexes, book, search, index) and status.faults == 0:
            return False
        if _waiting(search)[0] >= status.ripped - index:  # too few units are left for them
            return False
    return True


@kernel
def undo(indexes: GraphIndexes, book: Bookings, search: Search) -> None:
    for index in range(search.status[0].ripped):
        ripped = search.ripped[index]
        _hold_place(indexes, book, search, index, -1)
        book_steps(indexes, book, search, ripped.unit, ripped.cut, ripped.routed_to, -1)
    for index in range(search.status[0].ripped):
        ripped = search.ripped[index]
        unit = ripped.unit
        for at in range(ripped.cut, ripped.old_length):
            search.steps[unit, at] = search.old_steps[index, at]
        if not ripped.taken:
            search.awaited[indexes.links[search.steps[unit, ripped.rejoin].link].run] = NONE
        search.units[unit].length = ripped.old_length
        book_steps(indexes, book, search, unit, ripped.cut, ripped.rejoin, 1)
        reprice(indexes, search, unit)


@kernel
def commit(indexes: GraphIndexes, book: Bookings, search: Search) -> None:
    """The waiting paths stayed booked, but may have passed to other units."""
    for index in range(search.status[0].ripped):
        ripped = search.ripped[index]
        for at in range(ripped.routed_to, search.units[ripped.unit].length):
            run = indexes.links[search.steps[ripped.unit, at].link].run
            if run != NONE:
                book.worked_by[run] = ripped.unit
    book_shifts(indexes, book, search)
    keep_if_best(search)
