"""The cheapest way for one unit through the gaps that the others leave.

This is safe-interval path planning with costs. A unit earns the cancellation cost of each run
that it works, and pays for delay. Labels are settled in order of time.
"""

import math
from typing import Any

from solver.engines.timetable.graph.records import (
    ARRIVAL,
    DEPARTURE,
    FOREVER,
    HAND_OVER,
    NONE,
    RUN,
    STAY,
    TURN,
    YARD_TURN,
    Records,
)
from solver.engines.timetable.search.bookings import (
    free_period,
    full_load,
    may_replace,
    passages_before,
    pinned_window,
    places_in_order,
    slot,
)
from solver.engines.timetable.search.graph_indexes import GraphIndexes
from solver.engines.timetable.search.labels import (
    add_label,
    cost_at,
    delay_ahead,
    has_worked,
    next_label,
)
from solver.engines.timetable.search.random_numbers import scatter
from solver.engines.timetable.search.state import Bookings, Search
from solver.runtime.compiled import kernel

TIE_BREAK = 1e-6  # the cost of one `Link.dislike`: far below a second of delay
_LABELS_A_BOOKING = 30  # take as long as giving up and booking a path


@kernel
def tie_break(link: Any) -> float:
    """Of plans at one cost, that with more runs and fewer changes wins."""
    return TIE_BREAK * (link.dislike - 8 * (link.run != NONE))


@kernel
def worth(runs: Records, link: Any) -> float:
    """What taking a link costs, apart from delay."""
    cost = link.cost + tie_break(link)
    return cost if link.run == NONE else cost - runs[link.run].cancel_cost


@kernel
def duties(runs: Records, link: Any) -> int:
    """How many of the things that every plan must do are done by taking a link: 0 or 1."""
    if link.run != NONE:
        return int(runs[link.run].required or runs[link.run].reached)
    return int(link.cuts_off != NONE and runs[link.cuts_off].reached)


@kernel
def _price(indexes: GraphIndexes, search: Search, status: Any, link: Any) -> float:
    """A link's worth, bent by the current move so that it tries something else."""
    price = worth(indexes.runs, link)
    was_worked = link.run != NONE and search.ripped_runs[link.run].stamp == status.habit_stamp
    if was_worked and link.kind == HAND_OVER:
        return price + indexes.runs[link.run].cancel_cost - status.duty_reward
    price -= status.fault_cost * duties(indexes.runs, link)
    if was_worked:
        spared = indexes.runs[link.run].cancel_cost - search.ripped_runs[link.run].cost
        price += status.discount * max(0.0, spared)
    if link.run != NONE:
        return price - status.bonus * (link.run == status.wanted)
    chance = scatter(status.salt, link.connection)
    if chance * chance >= search.guide[link.connection]:
        price += status.guide_weight
    if search.habit[link.connection] != status.habit_stamp:
        price += status.habit_weight
    price += status.plan_weight * (not link.planned)
    if link.connection == status.shunned:
        price += status.fault_cost / 4
    return price if link.kind == STAY else price + status.noise * chance


@kernel
def _is_taken(book: Bookings, search: Search, status: Any, run: int) -> bool:
    """Whether a run is another unit's. One that keeps its runs takes no others."""
    if run == NONE:
        return False
    if book.replaced[run]:
        return True
    if book.worked_by[run] != NONE:
        return search.awaited[run] == NONE
    before = search.ripped_runs[run]
    own = before.stamp == status.habit_stamp and before.unit == status.only_unit
    return status.only_unit != NONE and not own


@kernel
def _is_barred(indexes: GraphIndexes, book: Bookings, search: Search, at: int, index: int) -> bool:
    """Whether the link needs a run that is taken, or is of a kind that this move does not try."""
    status, link, onward = search.status[0], indexes.links[index], indexes.onward_run[index]
    if status.exchanged:
        return search.habit[link.connection] != status.habit_stamp
    turns = link.kind in (TURN, YARD_TURN) and not link.planned
    if turns and search.habit[link.connection] != status.habit_stamp:
        late = search.labels[at].earliest + link.least - indexes.events[link.head].earliest
        if late > status.most_late or -late > status.most_layover:
            return True
    # The runs that a spare unit can work are no gain, and would tempt this one to wait for them.
    if link.kind == TURN and link.most < FOREVER and not status.quick_turns:
        return True
    for run in (link.cuts_off, link.restarts_after):
        if run != NONE and book.worked_by[run] != NONE:
            return True
    for run in (onward, link.cuts_off, link.restarts_after):
        if run != NONE and has_worked(indexes, search.labels, at, run):
            return True
    return False


@kernel
def _follow_run(indexes: GraphIndexes, book: Bookings, search: Search, at: int, index: int) -> None:
    status, label, link = search.status[0], search.labels[at], indexes.links[index]
    pinned = pinned_window(indexes, book, link.run)
    earliest = max(label.earliest, link.opens, pinned[0])
    latest = min(label.latest, link.closes, pinned[1])
    if earliest > latest or not may_replace(book, link):
        return
    passages, count = book.passages[link.line], book.passage_count[link.line]
    first, last = 0, count
    if status.keep_order:
        first, last = places_in_order(indexes.runs, passages, count, link.run)
    price, found = _price(indexes, search, status, link), 0
    for place in range(max(first, passages_before(passages, count, earliest)), last + 1):
        free = slot(indexes.runs, passages, count, place, link, status.crossing)
        if free[0] > latest or found == status.slots:
            break
        until = free[1]  # to hold back the one behind, it must still enter first
        if place < count:
            until = max(until, min(until + status.push, passages[place].start - 1))
        leave = max(earliest, free[0]), min(latest, until)
        found += add_label(indexes, search, at, index, price, leave, (free[2], free[3]))
        if free[1] >= latest:
            break


@kernel
def _follow_stay(
    indexes: GraphIndexes, book: Bookings, search: Search, at: int, index: int
) -> None:
    """The unit holds one track from its arrival to its departure."""
    label, link = search.labels[at], indexes.links[index]
    marks, count = book.marks[link.pool], book.mark_count[link.pool]
    full = full_load(indexes, link.pool, link.shares)
    horizon = min(indexes.events[link.head].latest, search.status[0].horizon) + link.headway
    price, found = _price(indexes, search, search.status[0], link), 0
    time = max(label.earliest, link.opens)
    while time <= label.latest and found < search.status[0].slots:
        opens, time = free_period(marks, count, full, time, horizon)
        come, leave = (opens, min(label.latest, time - 1)), (-FOREVER, time - link.headway)
        found += add_label(indexes, search, at, index, price, come, leave)


@kernel
def _shunting_time(
    indexes: GraphIndexes,
    book: Bookings,
    pool: int,
    shares: bool,
    length: int,
    earliest: int,
    latest: int,
) -> tuple[int, int]:
    """The first span of starts, from `earliest` on, at which a track is free for `length`."""
    marks, count = book.marks[pool], book.mark_count[pool]
    full = full_load(indexes, pool, shares)
    while earliest <= latest:
        opens, earliest = free_period(marks, count, full, earliest, latest + length)
        if earliest - opens >= length:
            return opens, min(latest, earliest - length)
    return FOREVER, latest


@kernel
def _follow_shunt(
    indexes: GraphIndexes, book: Bookings, search: Search, at: int, index: int
) -> tuple[float, int]:
    """The unit comes from or goes to the yard. If its path ends there: the cost, and when."""
    status, label, link = search.status[0], search.labels[at], indexes.links[index]
    shunt, price = status.shunt_time, _price(indexes, search, status, link)
    arrive = max(label.earliest, link.opens), min(label.latest, link.closes)
    length = max(1, shunt + link.headway - status.push // 2)
    if link.pool != NONE:
        arrive = _shunting_time(indexes, book, link.pool, link.shares, length, *arrive)
    if arrive[0] > arrive[1]:
        return 0.0, NONE
    if link.head == NONE:
        return cost_at(indexes, search.labels, at, arrive[0]) + price, arrive[0]
    head = indexes.events[link.head]
    time = max(head.earliest, arrive[0] + link.least) - shunt
    for _ in range(status.slots):
        free = _shunting_time(
            indexes,
            book,
            link.pool_out,
            link.shares_out,
            length,
            time,
            head.latest - shunt,
        )
        if free[0] > free[1]:
            break
        add_label(indexes, search, at, index, price, arrive, (free[0] + shunt, free[1] + shunt))
        time = free[1] + 1
    return 0.0, NONE


@kernel
def _rejoining_cost(indexes: GraphIndexes, search: Search, at: int, step: Any) -> float:
    """Of going on with a waiting path's `step`. A short move guesses at the knock-on delay."""
    status, label = search.status[0], search.labels[at]
    here, later = indexes.events[label.event], label.earliest - step.start
    is_there = indexes.links[step.link].tail == label.event and step.start <= label.latest
    if not is_there or later > status.lateness:
        return math.inf
    cost: float = label.cost + delay_ahead(indexes, here, later)
    if not status.lateness:
        cost = cost_at(indexes, search.labels, at, step.start)
    return cost - float(status.duty_reward)


@kernel
def cheapest_way(
    indexes: GraphIndexes, book: Bookings, search: Search, event: int, time: int
) -> tuple[int, int, int]:
    """The label at which the best path from `event` ends, its time there, and its last link.

    Without a last link, the unit has rejoined a waiting path there, or is stranded.
    """
    status, labels = search.status[0], search.labels
    status.stamp += 1
    status.labels, status.queued = 1, 0
    root = labels[0]
    root.event, root.earliest, root.latest, root.cost = event, time, time, 0.0
    root.parent, root.furthest, root.free = NONE, -FOREVER, time
    stranded = 2 * status.fault_cost
    best, best_end = stranded, (0, time, NONE)
    at = 0
    while at != NONE:
        label = labels[at]
        here = indexes.events[label.event]
        waiting = search.awaited[here.run] if here.kind == DEPARTURE else NONE
        if waiting != NONE:
            step = search.old_steps[waiting, search.ripped[waiting].rejoin]
            cost = _rejoining_cost(indexes, search, at, step)
            if cost < best:
                best, best_end = cost, (at, step.start, NONE)
        elif here.kind != DEPARTURE or book.worked_by[here.run] == NONE:
            if here.kind == ARRIVAL and label.cost + stranded < best:
                best, best_end = label.cost + stranded, (at, label.earliest, NONE)
            for index in range(here.first_link, here.end_link):
                if _is_taken(book, search, status, indexes.onward_run[index]):
                    continue
                link = indexes.links[index]
                if link.kind == RUN:
                    _follow_run(indexes, book, search, at, index)
                elif _is_barred(indexes, book, search, at, index):
                    continue
                elif link.kind in (STAY, TURN):
                    _follow_stay(indexes, book, search, at, index)
                else:
                    cost, ends = _follow_shunt(indexes, book, search, at, index)
                    if ends != NONE and cost < best:
                        best, best_end = cost, (at, ends, index)
        at = next_label(search)
    status.effort += status.labels + _LABELS_A_BOOKING
    return best_end
