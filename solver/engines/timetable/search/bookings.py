"""Booking station and line tracks, and finding the gaps that are left."""

from typing import Any

from solver.engines.timetable.graph.records import FOREVER, NONE, RUN, STAY, TURN, Records
from solver.engines.timetable.search.graph_indexes import GraphIndexes
from solver.engines.timetable.search.state import Bookings
from solver.runtime.compiled import kernel
from solver.runtime.shifting import shift

WHOLE_TRACK = 1 << 16  # the load of one unit; each of those that share a track adds only 1


@kernel
def load_of(shares: bool) -> int:
    return 1 if shares else WHOLE_TRACK


@kernel
def full_load(indexes: GraphIndexes, pool: int, shares: bool) -> int:
    """The least load at which a pool has no room for one more."""
    return indexes.capacity[pool] * WHOLE_TRACK - load_of(shares) + 1


@kernel
def marks_up_to(marks: Records, count: int, key: int) -> int:
    low, high = 0, count
    while low < high:
        middle = (low + high) >> 1
        if marks[middle].key <= key:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def hold(
    book: Bookings, pool: int, start: int, end: int, change: int, events: tuple[int, int]
) -> None:
    """Add to a pool's load from `start` up to `end`, or take off what was added.

    `events` are those with which the hold starts and ends.
    """
    marks, count = book.marks[pool], book.mark_count[pool]
    first = marks_up_to(marks, count, 2 * start + 1)
    until = max(end, start + 1)  # a unit may come too late for the path that it rejoins
    last = marks_up_to(marks, count, 2 * until)
    if change > 0:
        shift(marks, last, count, 2)
        goes = marks[last + 1]
        goes.key, goes.load, goes.change = 2 * until, marks[last - 1].load if last else 0, -change
        for at in range(last - 1, first - 1, -1):
            marks[at + 1] = marks[at]
            marks[at + 1].load += change
        comes = marks[first]
        comes.key, comes.load = 2 * start + 1, marks[first - 1].load + change if first else change
        comes.change, comes.end, (comes.event, comes.end_event) = change, end, events
    else:
        while marks[first - 1].event != events[0]:
            first -= 1
        while marks[last - 1].change != change:
            last -= 1
        for at in range(first, last - 1):
            marks[at - 1] = marks[at]
            marks[at - 1].load += change
        shift(marks, last, count, -2)
    book.mark_count[pool] = count + (2 if change > 0 else -2)


@kernel
def free_period(marks: Records, count: int, full: int, time: int, horizon: int) -> tuple[int, int]:
    """The first period from `time` on with a track free. It is followed only up to `horizon`."""
    at = marks_up_to(marks, count, 2 * time + 1)
    while True:
        while at > 0 and marks[at - 1].load >= full:
            time = marks[at].key >> 1
            at += 1
        while at < count and marks[at].load < full and marks[at].key >> 1 <= horizon:
            at += 1
        if at == count or marks[at].key >> 1 > max(time, horizon):
            return time, FOREVER
        at += 1
        if marks[at - 1].key >> 1 > time:
            return time, marks[at - 1].key >> 1


@kernel
def passages_before(passages: Records, count: int, time: int) -> int:
    low, high = 0, count
    while low < high:
        middle = (low + high) >> 1
        if passages[middle].start < time:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _position(passages: Records, count: int, start: int, end: int) -> int:
    at = passages_before(passages, count, start)
    while at < count and passages[at].start == start and passages[at].end < end:
        at += 1
    return at


@kernel
def pass_along(
    book: Bookings, line: int, run: int, start: int, end: int, change: int, events: tuple[int, int]
) -> None:
    """Book (`change` 1) or give back (-1) a run's passage over a line track."""
    passages, count = book.passages[line], book.passage_count[line]
    at = _position(passages, count, start, end)
    if change > 0:
        shift(passages, at, count, 1)
        passages[at].start, passages[at].end, passages[at].run = start, end, run
        passages[at].tail, passages[at].head = events
    else:
        while passages[at].run != run:
            at += 1
        shift(passages, at + 1, count, -1)
    book.passage_count[line] = count + change


@kernel
def gaps(ahead: Any, behind: Any, headway: int, crossing: int) -> tuple[int, int]:
    """Headways at entry and exit, or the crossing time twice. As in `line_gaps`."""
    entry, exit_ = _gaps_by_rule(ahead, behind, headway, crossing)
    if ahead.seen and behind.seen:
        if ahead.forward != behind.forward:
            return -FOREVER, -FOREVER
        if ahead.entered and behind.entered:
            return 0, -FOREVER if behind.left else exit_
    return entry, exit_


@kernel
def _gaps_by_rule(ahead: Any, behind: Any, headway: int, crossing: int) -> tuple[int, int]:
    if ahead.added or behind.added:
        gap = headway if ahead.forward == behind.forward else crossing
        return gap, gap
    tangled = ahead.tangled and behind.tangled
    if ahead.forward != behind.forward:
        planned = behind.departure - ahead.arrival
        gap = min(crossing, planned) if planned >= 0 else crossing
        if tangled and planned < 0 and ahead.departure < behind.arrival and ahead.single_track:
            if ahead.entered and behind.entered:
                gap = -FOREVER
            elif ahead.departure <= behind.departure:
                gap = planned
        return gap, gap
    entry, exit_ = behind.departure - ahead.departure, behind.arrival - ahead.arrival
    if tangled and entry > 0 and exit_ < 0:
        return min(headway, entry), -FOREVER if behind.left else exit_
    if entry >= 0 and exit_ >= 0:
        return min(headway, entry), min(headway, exit_)
    return headway, headway


@kernel
def slot(
    runs: Records, passages: Records, count: int, place: int, link: Any, crossing: int
) -> tuple[int, int, int, int]:
    """When a run may enter (from, to) and leave (from, to), if it goes before `passages[place]`."""
    own, reach = runs[link.run], max(link.headway, crossing)
    enter_from = leave_from = -FOREVER
    enter_to = leave_to = FOREVER
    for at in range(place - 1, -1, -1):
        ahead = passages[at]
        is_in_order = not (runs[ahead.run].tangled or runs[ahead.run].seen)
        if ahead.end + reach <= enter_from and is_in_order:
            break
        entry, exit_ = gaps(runs[ahead.run], own, link.headway, crossing)
        same_way = runs[ahead.run].forward == own.forward
        enter_from = max(enter_from, ahead.start, (ahead.start if same_way else ahead.end) + entry)
        leave_from = max(leave_from, ahead.end + exit_)
    for at in range(place, count):
        behind = passages[at]
        if behind.start - reach >= leave_to:
            break
        entry, exit_ = gaps(own, runs[behind.run], link.headway, crossing)
        same_way = runs[behind.run].forward == own.forward
        enter_to = min(enter_to, behind.start - max(entry, 0))
        leave_to = min(leave_to, (behind.end if same_way else behind.start) - exit_)
    return enter_from, enter_to, leave_from, leave_to


@kernel
def places_in_order(runs: Records, passages: Records, count: int, run: int) -> tuple[int, int]:
    """The first and last place on a line track at which a run keeps the planned order."""
    first, last = 0, count
    for at in range(0 if runs[run].added or (runs[run].seen and runs[run].entered) else count):
        other = runs[passages[at].run]
        if other.added or (other.seen and other.entered):
            continue
        if other.single_track or other.forward == runs[run].forward:
            if other.departure < runs[run].departure:
                first = at + 1
            elif other.departure > runs[run].departure:
                last = min(last, at)
    return first, last


@kernel
def pinned_window(indexes: GraphIndexes, book: Bookings, run: int) -> tuple[int, int]:
    """When a run may leave, given the booked runs that it is pinned to go before or after."""
    earliest, latest = -FOREVER, FOREVER
    for at in range(len(indexes.orders)):
        ahead, behind = indexes.orders[at, 0], indexes.orders[at, 1]
        if behind == run and book.leaves_at[ahead] != NONE:
            earliest = max(earliest, book.leaves_at[ahead] + 1)
        elif ahead == run and book.leaves_at[behind] != NONE:
            latest = min(latest, book.leaves_at[behind] - 1)
    return earliest, latest


@kernel
def book_step(book: Bookings, status: Any, link: Any, start: int, end: int, change: int) -> None:
    """Take or give back every track that a step holds."""
    if link.kind == RUN:
        pass_along(book, link.line, link.run, start, end, change, (link.tail, link.head))
        book.leaves_at[link.run] = start if change > 0 else NONE
        for run in range(link.replaces, link.replaces_end):
            book.replaced[run] += change
        return
    if link.pool != NONE:
        leaves, events = start + status.shunt_time, (link.tail, link.tail)
        if link.kind in (STAY, TURN):
            leaves, events = end, (link.tail, link.head)
        hold(book, link.pool, start, leaves + link.headway, change * load_of(link.shares), events)
    if link.pool_out != NONE:
        load, events = change * load_of(link.shares_out), (link.head, link.head)
        hold(book, link.pool_out, end - status.shunt_time, end + link.headway, load, events)


@kernel
def is_free(
    indexes: GraphIndexes, book: Bookings, pool: int, shares: bool, start: int, end: int
) -> bool:
    full = full_load(indexes, pool, shares)
    free = free_period(book.marks[pool], book.mark_count[pool], full, start, end)
    return free[0] == start and free[1] >= end


@kernel
def may_replace(book: Bookings, link: Any) -> bool:
    taken = 0
    for run in range(link.replaces, link.replaces_end):
        taken += book.replaced[run] + (book.worked_by[run] != NONE)
    return taken == 0


@kernel
def step_fits(
    indexes: GraphIndexes, book: Bookings, status: Any, link: Any, start: int, end: int
) -> bool:
    """Whether a step could be booked as things stand, or once a `push` has made room."""
    if not link.opens <= start <= link.closes or end > link.ends_by:
        return False
    if link.head != NONE and not (
        link.least - status.lateness <= end - start <= link.most
        and indexes.events[link.head].earliest <= end <= indexes.events[link.head].latest
    ):
        return False
    for run in (link.run, link.cuts_off, link.restarts_after):
        if run != NONE and book.worked_by[run] != NONE:
            return False
    if link.kind == RUN:
        if book.replaced[link.run] or not may_replace(book, link):
            return False
        pinned = pinned_window(indexes, book, link.run)
        if not pinned[0] <= start <= pinned[1]:
            return False
        passages, count = book.passages[link.line], book.passage_count[link.line]
        first, last = 0, count
        if status.keep_order:
            first, last = places_in_order(indexes.runs, passages, count, link.run)
        place = _position(passages, count, start, end)
        if status.push:
            return first <= place <= last
        place = max(first, place)
        free = slot(indexes.runs, passages, count, place, link, status.crossing)
        return place <= last and free[0] <= start <= free[1] and free[2] <= end <= free[3]
    if status.push:
        return True
    leaves = end if link.kind in (STAY, TURN) else start + status.shunt_time
    return (
        link.pool == NONE
        or is_free(indexes, book, link.pool, link.shares, start, leaves + link.headway)
    ) and (
        link.pool_out == NONE
        or is_free(
            indexes,
            book,
            link.pool_out,
            link.shares_out,
            end - status.shunt_time,
            end + link.headway,
        )
    )
