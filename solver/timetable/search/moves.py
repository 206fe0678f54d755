"""One move: rip up a few units, route them again one by one, and keep or undo the result."""

import math

from solver.timetable.graph.records import DEPARTURE, FOREVER, NONE, ORIGIN, RUN, STAY, TURN
from solver.timetable.search.bookings import book_step
from solver.timetable.search.chance import below, uniform
from solver.timetable.search.choosing import choose_units, find_sore_runs
from solver.timetable.search.kernel import entry_point, kernel
from solver.timetable.search.state import MOST_RIPPED, Bookings, Railway, Search
from solver.timetable.search.units import (
    book_steps,
    keep_if_best,
    position,
    price_steps,
    reprice,
    route,
)

_MOVES_A_SURVEY = 24  # the sore runs change slowly, and listing them costs a few moves


@kernel
def _hold_place(rail: Railway, book: Bookings, search: Search, index: int, change: int) -> None:
    """Keep the least that a ripped unit needs where it is, so that others do not run it over."""
    ripped = search.ripped[index]
    if ripped.stub:
        step = search.old_steps[index, ripped.cut]
        link = rail.links[step.link]
        end = step.start + link.least
        if link.kind in (RUN, STAY):
            end = max(end, rail.events[link.head].earliest)
        elif link.kind != TURN:
            end = step.end
        book_step(book, search.status[0], link, step.start, end, change)
    ripped.stub = ripped.stub and change > 0


@kernel
def _rip(rail: Railway, book: Bookings, search: Search, index: int, since: int, until: int) -> None:
    """Give up a unit's steps from its last arrival before `since` to a departure after `until`."""
    status, ripped = search.status[0], search.ripped[index]
    unit = ripped.unit
    record, steps = search.units[unit], search.steps[unit]
    cut, rejoin = 0, record.length
    for at in range(record.length):
        tail = rail.events[rail.links[steps[at].link].tail]
        if tail.kind != DEPARTURE and steps[at].start <= since:
            cut = at
        elif tail.kind == DEPARTURE and steps[at].start >= until and at > 0:
            rejoin = at
            break
    ripped.cut, ripped.rejoin, ripped.old_length = cut, rejoin, record.length
    ripped.routed_to, ripped.takes, ripped.taken = cut, NONE, rejoin == record.length
    for at in range(cut, record.length):
        search.old_steps[index, at] = steps[at]
    for at in range(cut, rejoin):
        link = rail.links[steps[at].link]
        search.habit[link.connection] = status.habit_stamp
        if link.kind not in (RUN, STAY) and uniform(status) < 0.3:
            status.shunned = link.connection
    if rejoin < record.length:
        search.visits[rail.links[steps[rejoin].link].tail].rejoin = index
        cost, faults = price_steps(rail, steps, rejoin, record.length)
        ripped.tail_cost = cost + status.fault_cost * faults
    book_steps(rail, book, search, unit, cut, rejoin, -1)
    record.length = cut
    ripped.stub = cut < rejoin and rail.events[rail.links[steps[cut].link].tail].kind != ORIGIN
    _hold_place(rail, book, search, index, 1)


@kernel
def _reroute(rail: Railway, book: Bookings, search: Search, index: int) -> bool:
    """Route a ripped unit, and say whether its path is complete."""
    ripped = search.ripped[index]
    unit = ripped.unit
    record = search.units[unit]
    _hold_place(rail, book, search, index, -1)
    joined = route(rail, book, search, unit)
    ripped.routed_to = record.length
    if joined != NONE:
        waiting = search.ripped[joined]
        if record.length + waiting.old_length - waiting.rejoin <= search.steps.shape[1]:
            event, _ = position(rail, search, unit)
            search.visits[event].rejoin, waiting.taken = NONE, True
            for at in range(waiting.rejoin, waiting.old_length):
                search.steps[unit, record.length] = search.old_steps[joined, at]
                record.length += 1
    return position(rail, search, unit)[0] == NONE


@kernel
def _undo(rail: Railway, book: Bookings, search: Search) -> None:
    for index in range(search.status[0].ripped):
        ripped = search.ripped[index]
        _hold_place(rail, book, search, index, -1)
        book_steps(rail, book, search, ripped.unit, ripped.cut, ripped.routed_to, -1)
    for index in range(search.status[0].ripped):
        ripped = search.ripped[index]
        unit = ripped.unit
        for at in range(ripped.cut, ripped.old_length):
            search.steps[unit, at] = search.old_steps[index, at]
        if not ripped.taken:
            search.visits[rail.links[search.steps[unit, ripped.rejoin].link].tail].rejoin = NONE
        search.units[unit].length = ripped.old_length
        book_steps(rail, book, search, unit, ripped.cut, ripped.rejoin, 1)
        reprice(rail, search, unit)


@kernel
def _choose_manner(search: Search) -> None:
    """Follow the ladder, keep the same turns, or look further afield."""
    status = search.status[0]
    status.salt, status.beam = status.random, 4 if status.faults == 0 else 8
    firmness = status.fault_cost / 200 * 10 ** (2 * uniform(status) - 0.7)
    manner = uniform(status)
    status.guide_weight = firmness if manner < 0.5 else 0.0
    status.habit_weight = firmness if 0.4 < manner < 0.75 else 0.0
    status.noise = firmness * uniform(status) if manner > 0.85 else 0.0
    if uniform(status) < 0.8:
        status.shunned = NONE


@kernel
def _move(rail: Railway, book: Bookings, search: Search, heat: float) -> None:
    status = search.status[0]
    cost, faults = status.cost, status.faults
    wanted = min(MOST_RIPPED, 1 + int(1.4 + 5 * uniform(status) ** 2 - 0.6))
    time = choose_units(rail, book, search, wanted)
    since = time - int(4500 * uniform(status) ** 2)
    until = time + int(1200 + 6000 * uniform(status)) if uniform(status) < 0.7 else FOREVER
    for index in range(status.ripped - 1, 0, -1):
        other = search.ripped[below(status, index + 1)]
        unit = other.unit
        other.unit = search.ripped[index].unit
        search.ripped[index].unit = unit
    status.habit_stamp, status.shunned = status.habit_stamp + 1, NONE
    for index in range(status.ripped):
        _rip(rail, book, search, index, since, until)
    _choose_manner(search)

    sound = True
    for index in range(status.ripped):
        if sound and not _reroute(rail, book, search, index):
            sound = faults > 0
    for index in range(status.ripped):
        if not search.ripped[index].taken:
            sound = False
    if sound:
        for index in range(status.ripped):
            reprice(rail, search, search.ripped[index].unit)
        rise = status.cost - cost + status.fault_cost * (status.faults - faults)
        sound = rise <= -heat * math.log(uniform(status))
    if not sound:
        _undo(rail, book, search)
        return
    for index in range(status.ripped):
        ripped = search.ripped[index]
        for at in range(ripped.routed_to, search.units[ripped.unit].length):
            run = rail.links[search.steps[ripped.unit, at].link].run
            if run != NONE:
                book.worked_by[run] = ripped.unit
    keep_if_best(search)


@entry_point
def anneal(rail: Railway, book: Bookings, search: Search, moves: int, heat: float) -> None:
    """Make moves, accepting a rise in cost as simulated annealing does at this temperature."""
    status = search.status[0]
    for move in range(moves):
        if move % _MOVES_A_SURVEY == 0 or status.faults:
            find_sore_runs(rail, book, search)
        if status.sore:
            _move(rail, book, search, heat)
    status.moves += moves
