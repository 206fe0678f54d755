"""Tentative changes to the best plan, which something other than their cost then judges."""

import math
from typing import NamedTuple

from solver.engines.timetable.graph.records import NONE, RUN, Records
from solver.engines.timetable.search.graph_indexes import GraphIndexes
from solver.engines.timetable.search.state import Bookings, Search
from solver.engines.timetable.search.units import book_steps, keep_if_best, reprice
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.scenario.trial import Timing
from solver.runtime.by_reference import by_reference
from solver.runtime.compiled import entry_point, kernel


class Calling(NamedTuple):
    """What the graph's calls mean to passengers."""

    carries_on: Flags  # by link: they may stay aboard
    opens_after: Ints  # by link: the seconds of standing, from which they can get on
    may_open: Flags  # by row: they can get on and off if the train starts or ends there


@kernel
def is_retimed(indexes: GraphIndexes, search: Search) -> bool:
    """Whether any unit has other runs or times than in the best plan. Other tracks do not count."""
    found = False
    for unit in range(len(search.units)):
        record = search.units[unit]
        if record.changed:
            record.changed = record.length != record.best_length
            found |= record.changed > 0
            for at in range(min(record.length, record.best_length)):
                own, best = search.steps[unit, at], search.best_steps[unit, at]
                record.changed |= (own.link, own.start, own.end) != (
                    best.link,
                    best.start,
                    best.end,
                )
                runs = indexes.links[own.link].run, indexes.links[best.link].run
                found |= own.end != best.end or runs[0] != runs[1]
    return found


@kernel
def _write(
    indexes: GraphIndexes, path: Records, calling: Calling, timing: Timing, is_run: bool
) -> None:
    for at in range(len(path)):
        step, link = path[at], indexes.links[path[at].link]
        row = indexes.events[link.tail].row
        if link.kind == RUN:
            timing.departure[row] = step.start if is_run else ABSENT
            timing.arrival[row + 1] = step.end if is_run else ABSENT
            timing.doors[row + 1] = calling.may_open[row + 1]
        elif link.head != NONE:
            onward = indexes.events[link.head].row
            doors = not is_run or step.end - step.start >= calling.opens_after[step.link]
            timing.doors[onward] = doors and calling.may_open[onward]
            if calling.carries_on[step.link]:
                timing.doors[row], timing.onward[row] = doors, onward if is_run else ABSENT


@entry_point
def write_timing(
    indexes: GraphIndexes, search: Search, calling: Calling, timing: Timing, as_best: bool
) -> None:
    """Turn the best plan's `timing` into that of the current state, or the other way round."""
    indexes, search = by_reference(indexes), by_reference(search)
    for is_run in (False, True):
        for unit in range(len(search.units)):
            record = search.units[unit]
            if record.changed and is_run == as_best:
                best = search.best_steps[unit, : record.best_length]
                _write(indexes, best, calling, timing, is_run)
            elif record.changed:
                _write(indexes, search.steps[unit, : record.length], calling, timing, is_run)


@kernel
def _restore(indexes: GraphIndexes, book: Bookings, search: Search) -> None:
    for unit in range(len(search.units)):
        if search.units[unit].changed:
            book_steps(indexes, book, search, unit, 0, search.units[unit].length, -1)
    for unit in range(len(search.units)):
        record = search.units[unit]
        if record.changed:
            record.length = record.best_length
            for at in range(record.length):
                search.steps[unit, at] = search.best_steps[unit, at]
            book_steps(indexes, book, search, unit, 0, record.length, 1)
            reprice(indexes, search, unit)


@entry_point
def settle(indexes: GraphIndexes, book: Bookings, search: Search, keep: bool) -> None:
    """Make the current state the best, or else go back to that. What follows is tentative."""
    indexes, book, search = by_reference(indexes), by_reference(book), by_reference(search)
    if not keep:
        _restore(indexes, book, search)
    status = search.status[0]
    status.best_cost = math.inf
    keep_if_best(search)
    status.best_cost = -math.inf  # so that no move betters it
