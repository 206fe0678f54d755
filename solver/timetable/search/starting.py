"""The search's starting point: proposed paths as far as they fit, and new ones for the rest."""

from solver.model.call_table import Ints
from solver.timetable.graph.records import NONE, ORIGIN, RUN, STAY, TURN, Records
from solver.timetable.search.bookings import book_step, hold, load_of, pass_along
from solver.timetable.search.kernel import entry_point, kernel
from solver.timetable.search.railway import Railway
from solver.timetable.search.reference import by_reference
from solver.timetable.search.state import Bookings, Search
from solver.timetable.search.units import (
    book_steps,
    book_what_fits,
    keep_if_best,
    position,
    reprice,
    route,
)


@entry_point
def book_fixed(book: Bookings, holds: Records, runs: Records) -> None:
    """Book what the plan cannot change."""
    book = by_reference(book)
    for at in range(len(holds)):
        hold(book, holds[at].pool, holds[at].start, holds[at].end, load_of(holds[at].shares > 0))
    for at in range(len(runs)):
        pass_along(book, runs[at].line, runs[at].run, runs[at].start, runs[at].end, 1)


@kernel
def _hold_start(rail: Railway, book: Bookings, search: Search, unit: int, change: int) -> None:
    """Keep the place of a unit that is already on the railway, until it has a path."""
    start = rail.events[search.units[unit].start]
    if start.kind == ORIGIN or start.first_link == start.end_link:
        return
    link = rail.links[start.first_link]
    if link.kind in (RUN, STAY, TURN):
        end = start.earliest + link.least
        if link.kind != TURN:
            end = max(end, rail.events[link.head].earliest)
        book_step(book, search.status[0], link, start.earliest, end, change)


@entry_point
def start_from(
    rail: Railway, book: Bookings, search: Search, order: Ints, first: Ints, proposed: Records
) -> None:
    """Replace all paths. Unit `u` is offered `proposed[first[u]:first[u + 1]]`.

    Complete paths that fit are kept, in the given order. Then the other units are routed,
    drawn to the links that they were offered.
    """
    rail, book, search = by_reference(rail), by_reference(book), by_reference(search)
    status, take, give = search.status[0], 1, -1
    status.habit_stamp += 1
    for at in range(len(proposed)):
        search.habit[rail.links[proposed[at].link].connection] = status.habit_stamp
    for unit in order:
        book_steps(rail, book, search, unit, 0, search.units[unit].length, give)
        search.units[unit].length = 0
        _hold_start(rail, book, search, unit, take)

    for unit in order:
        length = first[unit + 1] - first[unit]
        if (
            0 < length <= search.steps.shape[1]
            and rail.links[proposed[first[unit + 1] - 1].link].head == NONE
        ):
            for at in range(length):
                search.steps[unit, at] = proposed[first[unit] + at]
            _hold_start(rail, book, search, unit, give)
            if not book_what_fits(rail, book, search, unit, length):
                book_steps(rail, book, search, unit, 0, search.units[unit].length, give)
                search.units[unit].length = 0
                _hold_start(rail, book, search, unit, take)

    status.beam, status.shunned, status.noise, status.guide_weight = 8, NONE, 0.0, 0.0
    status.plan_weight, status.quick_turns = 0.0, False
    status.habit_weight = 2 * status.run_cost
    for unit in order:
        if position(rail, search, unit)[0] != NONE:
            _hold_start(rail, book, search, unit, give)
            route(rail, book, search, unit)
        reprice(rail, search, unit)
    keep_if_best(search)
