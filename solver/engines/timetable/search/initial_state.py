"""The search's starting point: proposed paths as far as they fit, and new ones for the rest."""

from solver.engines.timetable.graph.records import FOREVER, NONE, ORIGIN, RUN, STAY, TURN, Records
from solver.engines.timetable.search.bookings import book_step, hold, load_of, pass_along
from solver.engines.timetable.search.graph_indexes import GraphIndexes
from solver.engines.timetable.search.state import Bookings, Search
from solver.engines.timetable.search.units import (
    book_steps,
    book_what_fits,
    keep_if_best,
    position,
    reprice,
    route,
)
from solver.model.network.call_table import Ints
from solver.runtime.by_reference import by_reference
from solver.runtime.compiled import entry_point, kernel

_TAKE, _GIVE = 1, -1


@entry_point
def book_fixed(book: Bookings, holds: Records, runs: Records) -> None:
    """Book what the plan cannot change."""
    book = by_reference(book)
    for at in range(len(holds)):
        own = holds[at]
        hold(book, own.pool, own.start, own.end, load_of(own.shares > 0), (NONE, NONE))
    for at in range(len(runs)):
        pass_along(book, runs[at].line, runs[at].run, runs[at].start, runs[at].end, 1, (NONE, NONE))


@kernel
def _hold_start(
    indexes: GraphIndexes, book: Bookings, search: Search, unit: int, change: int
) -> None:
    """Keep the place of a unit that is already on the railway, until it has a path."""
    start = indexes.events[search.units[unit].start]
    if start.kind == ORIGIN or start.first_link == start.end_link:
        return
    link = indexes.links[start.first_link]
    if link.kind in (RUN, STAY, TURN):
        end = start.earliest + link.least
        if link.kind != TURN:
            end = max(end, indexes.events[link.head].earliest)
        book_step(book, search.status[0], link, start.earliest, end, change)


@kernel
def _is_whole(indexes: GraphIndexes, path: Records) -> bool:
    return len(path) > 0 and indexes.links[path[len(path) - 1].link].head == NONE


@kernel
def _has_path(search: Search, unit: int, path: Records) -> bool:
    if search.units[unit].length != len(path):
        return False
    for at in range(len(path)):
        step = search.steps[unit, at]
        if (step.link, step.start, step.end) != (path[at].link, path[at].start, path[at].end):
            return False
    return True


@kernel
def _route(
    indexes: GraphIndexes, book: Bookings, search: Search, unit: int, keeps_runs: bool
) -> None:
    search.status[0].only_unit = unit if keeps_runs else NONE
    _hold_start(indexes, book, search, unit, _GIVE)
    route(indexes, book, search, unit)
    if keeps_runs and position(indexes, search, unit)[0] != NONE:
        _give_up(indexes, book, search, unit)


@kernel
def _take_over(
    indexes: GraphIndexes, book: Bookings, search: Search, unit: int, path: Records
) -> None:
    """Book a path if it is whole, and all of it fits."""
    if _is_whole(indexes, path) and len(path) <= search.steps.shape[1]:
        for at in range(len(path)):
            search.steps[unit, at] = path[at]
        _hold_start(indexes, book, search, unit, _GIVE)
        if not book_what_fits(indexes, book, search, unit, len(path)):
            _give_up(indexes, book, search, unit)


@kernel
def _give_up(indexes: GraphIndexes, book: Bookings, search: Search, unit: int) -> None:
    book_steps(indexes, book, search, unit, 0, search.units[unit].length, _GIVE)
    search.units[unit].length = 0
    _hold_start(indexes, book, search, unit, _TAKE)


@entry_point
def start_from(
    indexes: GraphIndexes,
    book: Bookings,
    search: Search,
    order: Ints,
    first: Ints,
    proposed: Records,
) -> None:
    """Replace all paths. Unit `u` is offered `proposed[first[u]:first[u + 1]]`.

    Whole paths that fit are kept: first those that are booked already, then in the given order.
    The others get new times for the same runs
    or, failing that, any path.
    """
    indexes, book, search = by_reference(indexes), by_reference(book), by_reference(search)
    status = search.status[0]
    status.habit_stamp += 1
    for unit in order:
        for at in range(first[unit], first[unit + 1]):
            link = indexes.links[proposed[at].link]
            search.habit[link.connection] = status.habit_stamp
            if link.run != NONE and search.ripped_runs[link.run].stamp != status.habit_stamp:
                search.ripped_runs[link.run].stamp = status.habit_stamp
                search.ripped_runs[link.run].unit = unit
        offered = proposed[first[unit] : first[unit + 1]]
        stays = _is_whole(indexes, offered) and _has_path(search, unit, offered)
        search.units[unit].restarted = not stays
        if not stays:
            _give_up(indexes, book, search, unit)
    status.beam, status.shunned, status.noise, status.guide_weight = 8, NONE, 0.0, 0.0
    status.plan_weight, status.quick_turns, status.habit_weight = 0.0, False, 2 * status.run_cost
    status.wanted = NONE
    status.exchanged = status.push = status.lateness = 0
    status.slots, status.discount, status.duty_reward = 3, 0.0, status.fault_cost
    status.horizon = status.margin = status.most_late = status.most_layover = FOREVER
    for unit in order:
        if search.units[unit].restarted:
            _take_over(indexes, book, search, unit, proposed[first[unit] : first[unit + 1]])
    for keeps_runs in (True, False):
        for unit in order:
            whole = _is_whole(indexes, proposed[first[unit] : first[unit + 1]])
            if position(indexes, search, unit)[0] != NONE and (whole or not keeps_runs):
                _route(indexes, book, search, unit, keeps_runs)
    for unit in order:
        if search.units[unit].restarted:
            reprice(indexes, search, unit)
    keep_if_best(search)
