"""One move: rip up a few units, route them again one by one, and keep or undo the result."""

import math

from solver.timetable.graph.records import DEPARTURE, FOREVER, NONE, ORIGIN, RUN, STAY, TURN
from solver.timetable.search.bookings import book_step
from solver.timetable.search.chance import below, uniform
from solver.timetable.search.choosing import choose_units
from solver.timetable.search.kernel import entry_point, kernel
from solver.timetable.search.railway import Railway
from solver.timetable.search.reference import by_reference
from solver.timetable.search.routing import TIE_BREAK
from solver.timetable.search.sore import find_sore_runs
from solver.timetable.search.state import Bookings, Search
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
def _claim_runs(rail: Railway, book: Bookings, search: Search, index: int, unit: int) -> None:
    """A unit that is only in the way keeps its runs, so that no other takes them meanwhile."""
    ripped = search.ripped[index]
    if ripped.keeps_runs:
        for at in range(ripped.cut, ripped.rejoin):
            run = rail.links[search.old_steps[index, at].link].run
            if run != NONE:
                book.worked_by[run] = unit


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
    ripped.routed_to, ripped.taken = cut, rejoin == record.length
    for at in range(cut, record.length):
        search.old_steps[index, at] = steps[at]
    for at in range(cut, rejoin):
        link = rail.links[steps[at].link]
        search.habit[link.connection] = status.habit_stamp
        if link.kind not in (RUN, STAY) and not ripped.keeps_runs and uniform(status) < 0.3:
            status.shunned = link.connection
    if rejoin < record.length:
        search.visits[rail.links[steps[rejoin].link].tail].rejoin = index
        cost, faults = price_steps(rail, steps, rejoin, record.length)
        ripped.tail_cost = cost + status.fault_cost * faults
    book_steps(rail, book, search, unit, cut, rejoin, -1)
    record.length = cut
    _claim_runs(rail, book, search, index, unit)
    ripped.stub = cut < rejoin and rail.events[rail.links[steps[cut].link].tail].kind != ORIGIN
    _hold_place(rail, book, search, index, 1)


@kernel
def _reroute(rail: Railway, book: Bookings, search: Search, index: int) -> bool:
    """Route a ripped unit, and say whether its path is complete."""
    ripped = search.ripped[index]
    unit = ripped.unit
    record = search.units[unit]
    _hold_place(rail, book, search, index, -1)
    _claim_runs(rail, book, search, index, NONE)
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
    """Lean towards the ladder, the same turns, the timetable's turns, or none in particular."""
    status = search.status[0]
    status.salt, status.beam = status.random, 4 if status.faults == 0 else 8
    firmness = status.run_cost * 10 ** (2 * uniform(status) - 0.7)
    exploring = 0.0 if status.tidying else firmness
    status.guide_weight = exploring * (uniform(status) < 0.55)
    status.habit_weight = exploring * (uniform(status) < 0.15)
    status.noise = exploring * uniform(status) * (uniform(status) < 0.4)
    status.plan_weight = firmness * (uniform(status) < (0.8 if status.tidying else 0.2))
    status.quick_turns = uniform(status) < (0.3 if status.faults else 0.02)
    if uniform(status) < 0.8:
        status.shunned = NONE


@kernel
def _reroute_all(rail: Railway, book: Bookings, search: Search) -> bool:
    """Say whether the result is worth pricing: a plan must not become less than a plan."""
    status = search.status[0]
    for index in range(status.ripped):
        if not _reroute(rail, book, search, index) and status.faults == 0:
            return False
    taken = 0
    for index in range(status.ripped):
        taken += search.ripped[index].taken
    return taken == status.ripped


@kernel
def _commit(rail: Railway, book: Bookings, search: Search) -> None:
    """The waiting paths stayed booked, but may have passed to other units."""
    for index in range(search.status[0].ripped):
        ripped = search.ripped[index]
        for at in range(ripped.routed_to, search.units[ripped.unit].length):
            run = rail.links[search.steps[ripped.unit, at].link].run
            if run != NONE:
                book.worked_by[run] = ripped.unit
    keep_if_best(search)


@kernel
def _move(rail: Railway, book: Bookings, search: Search, heat: float) -> None:
    status = search.status[0]
    cost, faults = status.cost, status.faults
    time = choose_units(rail, book, search)
    since = time - 300 - int(4500 * uniform(status) ** 2)
    until = time + 1200 + below(status, 9000) if uniform(status) < 0.4 else FOREVER
    status.habit_stamp, status.shunned = status.habit_stamp + 1, NONE
    for index in range(status.ripped):
        _rip(rail, book, search, index, since, until)
    _choose_manner(search)
    if _reroute_all(rail, book, search):
        for index in range(status.ripped):
            reprice(rail, search, search.ripped[index].unit)
        rise = status.cost - cost + status.fault_cost * (status.faults - faults)
        # Heat is for real costs. It would fill the plan with needless changes that cost nothing.
        only_odder = TIE_BREAK / 2 < rise < 100 * TIE_BREAK
        if not only_odder and rise <= TIE_BREAK / 2 - heat * math.log(uniform(status)):
            _commit(rail, book, search)
            return
    _undo(rail, book, search)


@entry_point
def anneal(rail: Railway, book: Bookings, search: Search, moves: int, heat: float) -> None:
    """Make moves as simulated annealing does. Without heat, they aim only at what looks odd."""
    rail, book, search = by_reference(rail), by_reference(book), by_reference(search)
    status = search.status[0]
    status.tidying = heat == 0
    for move in range(moves):
        if move % _MOVES_A_SURVEY == 0 or status.faults:
            find_sore_runs(rail, book, search)
        if status.sore:
            _move(rail, book, search, heat)
