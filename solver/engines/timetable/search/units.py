"""A unit's path: booking it, giving it up, finding a new one and pricing it."""

from solver.engines.timetable.graph.records import ARRIVAL, DEPARTURE, NONE
from solver.engines.timetable.search.bookings import book_step, step_fits
from solver.engines.timetable.search.cheapest_path import cheapest_way, duties, tie_break, worth
from solver.engines.timetable.search.graph_indexes import GraphIndexes
from solver.engines.timetable.search.state import Bookings, Search
from solver.runtime.compiled import kernel

STRANDED_FAULTS = 2


@kernel
def book_steps(
    indexes: GraphIndexes,
    book: Bookings,
    search: Search,
    unit: int,
    first: int,
    end: int,
    change: int,
) -> None:
    """Take (`change` 1) or give back (-1) the tracks and runs of some of a unit's steps."""
    for at in range(first, end):
        step = search.steps[unit, at]
        link = indexes.links[step.link]
        book_step(book, search.status[0], link, step.start, step.end, change)
        tail = search.events[link.tail]
        tail.leaves_by, tail.time = step.link if change > 0 else NONE, step.start
        if link.head != NONE:
            head = search.events[link.head]
            head.comes_by, head.time = step.link if change > 0 else NONE, step.end
        if link.run != NONE:
            book.worked_by[link.run] = unit if change > 0 else NONE
            search.left_at[link.run] = (
                step.start if change > 0 else indexes.runs[link.run].departure
            )


@kernel
def book_what_fits(
    indexes: GraphIndexes, book: Bookings, search: Search, unit: int, end: int
) -> bool:
    """Book the steps from the unit's length up to `end`, and say whether all of them fit.

    If not, the path ends at its last arrival. A new path can clash with itself.
    """
    record, first = search.units[unit], search.units[unit].length
    for at in range(first, end):
        step = search.steps[unit, at]
        link = indexes.links[step.link]
        is_loop = link.head != NONE and search.events[link.head].comes_by != NONE
        if is_loop or not step_fits(indexes, book, search.status[0], link, step.start, step.end):
            if at > first and indexes.events[link.tail].kind != ARRIVAL:
                book_steps(indexes, book, search, unit, at - 1, at, -1)
                record.length = at - 1
            return False
        book_steps(indexes, book, search, unit, at, at + 1, 1)
        record.length = at + 1
    return True


@kernel
def position(indexes: GraphIndexes, search: Search, unit: int) -> tuple[int, int]:
    """The event and time at which a unit's path ends; no event if the path is complete."""
    record = search.units[unit]
    if record.length == 0:
        return record.start, indexes.events[record.start].earliest
    last = search.steps[unit, record.length - 1]
    return indexes.links[last.link].head, last.end


@kernel
def route(indexes: GraphIndexes, book: Bookings, search: Search, unit: int) -> int:
    """Extend a unit's path by the cheapest way, and say which waiting path it rejoins, if any."""
    event, time = position(indexes, search, unit)
    end, time, last_link = cheapest_way(indexes, book, search, event, time)
    labels, steps = search.labels, search.steps[unit]
    length, at = search.units[unit].length, end
    while labels[at].parent != NONE:
        length, at = length + 1, labels[at].parent
    if length >= len(steps):
        return NONE
    if last_link != NONE:
        steps[length].link, steps[length].start, steps[length].end = last_link, time, time
    place, at = length, end
    while labels[at].parent != NONE:
        label, place = labels[at], place - 1
        start = max(label.tail_time, time - indexes.links[label.link].most)
        steps[place].link, steps[place].start, steps[place].end = label.link, start, time
        time, at = start, label.parent
    fits = book_what_fits(indexes, book, search, unit, length + (last_link != NONE))
    reached = indexes.events[labels[end].event]
    return search.awaited[reached.run] if fits and reached.kind == DEPARTURE else NONE


@kernel
def reprice(indexes: GraphIndexes, search: Search, unit: int) -> None:
    """Bring a unit's cost and faults, and the totals, up to date with its path.

    Its cost is less what its runs earn. A fault is a required run that nobody works, or a unit
    with nowhere to go.
    """
    status, record = search.status[0], search.units[unit]
    cost, ties, faults, as_planned = 0.0, 0.0, STRANDED_FAULTS, True
    for at in range(record.length):
        step = search.steps[unit, at]
        link = indexes.links[step.link]
        cost, ties = cost + worth(indexes.runs, link), ties + tie_break(link)
        if link.head == NONE:
            faults -= STRANDED_FAULTS
        else:
            delay = step.end - indexes.events[link.head].planned
            cost += indexes.events[link.head].weight * delay
            as_planned &= delay == 0
        faults -= duties(indexes.runs, link)
        as_planned &= link.planned
    status.cost += cost - record.cost
    status.ties += ties - record.ties
    status.faults += faults - record.faults
    record.cost, record.ties, record.faults = cost, ties, faults
    record.as_planned, record.changed = as_planned, True


@kernel
def keep_if_best(search: Search) -> None:
    status = search.status[0]
    if status.faults < status.best_faults or (
        status.faults == status.best_faults and status.cost < status.best_cost - 1e-7
    ):
        status.best_cost, status.best_faults = status.cost, status.faults
        status.best_ties, status.improvements = status.ties, status.improvements + 1
        for unit in range(len(search.units)):
            record = search.units[unit]
            if record.changed:
                record.best_length, record.changed = record.length, False
                for at in range(record.length):
                    search.best_steps[unit, at] = search.steps[unit, at]
