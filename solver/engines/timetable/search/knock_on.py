"""What a move does to the units that it did not route: they close up, or are held back.

Every track keeps the order in which it is booked, and every event takes the earliest time that
this order allows. The changes stay in `search.shift` until the move is accepted.
"""

from typing import Any

from solver.engines.timetable.graph.records import FOREVER, NONE, RUN, STAY, TURN
from solver.engines.timetable.search.bookings import (
    WHOLE_TRACK,
    book_step,
    gaps,
    marks_up_to,
    passages_before,
)
from solver.engines.timetable.search.graph_indexes import GraphIndexes
from solver.engines.timetable.search.labels import pop, push
from solver.engines.timetable.search.state import Bookings, Search
from solver.engines.timetable.search.units import position, reprice
from solver.runtime.compiled import kernel

_IMPOSSIBLE = 1e18
_EVENTS_A_LABEL = 2  # take as long


@kernel
def _time(search: Search, event: int) -> int:
    return int(search.events[event].time + search.shift[event])


@kernel
def _review(search: Search, event: int) -> None:
    """Have an event's time worked out again. The booked times are nearly the order of causes."""
    status, use = search.status[0], search.events[event]
    if use.queued != status.stamp:
        use.queued = status.stamp
        push(search, max(0, use.time), event)


@kernel
def _place(book: Bookings, search: Search, link: Any) -> int:
    passages = book.passages[link.line]
    at = passages_before(passages, book.passage_count[link.line], search.events[link.tail].time)
    while passages[at].run != link.run:
        at += 1
    return at


@kernel
def _line_clear(
    indexes: GraphIndexes, book: Bookings, search: Search, line: int, place: int, headway: int
) -> tuple[int, int]:
    """When the passages ahead let one enter and leave. As in `slot`."""
    passages, runs, crossing = book.passages[line], indexes.runs, search.status[0].crossing
    own, enters, leaves = runs[passages[place].run], -FOREVER, -FOREVER
    for at in range(place - 1, -1, -1):
        ahead, other = passages[at], runs[passages[at].run]
        start, end = ahead.start + search.shift[ahead.tail], ahead.end + search.shift[ahead.head]
        if end + max(headway, crossing) <= enters and not (other.tangled or other.seen):
            break
        entry, exit_ = gaps(other, own, headway, crossing)
        enters = max(enters, start, (start if other.forward == own.forward else end) + entry)
        leaves = max(leaves, end + exit_)
    return enters, leaves


@kernel
def _track_clear(
    indexes: GraphIndexes, book: Bookings, search: Search, pool: int, place: int, time: int
) -> int:
    """When, from `time` on, those that came before the mark at `place` have left it a track."""
    marks = book.marks[pool]
    room = indexes.capacity[pool] * WHOLE_TRACK - marks[place].change
    while True:
        # No hold that was booked to end by `since` can still be there.
        since, at, most = time - search.held_back[pool], place - 1, 0
        while at >= 0 and (marks[at].key >> 1 > since or marks[at].key == marks[at + 1].key):
            most += max(0, marks[at].change)
            at -= 1
        most += marks[at].load if at >= 0 else 0
        if most <= room:
            return time
        there, first_gone, last = 0, FOREVER, at
        for at in range(place - 1, -1, -1):
            mark = marks[at]
            if mark.change > 0 and (at > last or max(2 * mark.end, mark.key + 1) > marks[last].key):
                most -= mark.change
                gone = mark.end + search.shift[mark.end_event]
                if gone > time:
                    there, first_gone = there + mark.change, min(first_gone, gone)
                if most <= 0:
                    break
        if there <= room or first_gone == FOREVER:
            return time
        time = first_gone


@kernel
def _after_others(
    indexes: GraphIndexes,
    book: Bookings,
    search: Search,
    pool: int,
    event: int,
    lead: int,
    time: int,
) -> int:
    """The first time from `time` on for an event that needs a track `lead` before it."""
    if pool == NONE:
        return time
    marks = book.marks[pool]
    at = marks_up_to(marks, book.mark_count[pool], 2 * (search.events[event].time - lead) + 1) - 1
    while marks[at].event != event:
        at -= 1
    return _track_clear(indexes, book, search, pool, at, time - lead) + lead


@kernel
def _tracks_clear(
    indexes: GraphIndexes, book: Bookings, search: Search, event: int, time: int
) -> int:
    """The first time from `time` on at which an event has the tracks that it needs."""
    use, time = search.events[event], max(time, indexes.events[event].earliest)
    if use.comes_by != NONE:
        came = indexes.links[use.comes_by]
        if came.kind == RUN:
            place = _place(book, search, came)
            time = max(time, _line_clear(indexes, book, search, came.line, place, came.headway)[1])
        lead = search.status[0].shunt_time
        time = _after_others(indexes, book, search, came.pool_out, event, lead, time)
    if use.leaves_by == NONE:
        return time
    link = indexes.links[use.leaves_by]
    if link.kind == RUN:
        place = _place(book, search, link)
        time = max(time, _line_clear(indexes, book, search, link.line, place, link.headway)[0])
    return _after_others(indexes, book, search, link.pool, event, 0, max(time, link.opens))


@kernel
def _is_rigid(indexes: GraphIndexes, index: int) -> bool:
    return index != NONE and indexes.links[index].most == indexes.links[index].least


@kernel
def _earliest(indexes: GraphIndexes, book: Bookings, search: Search, event: int) -> int:
    """Links of fixed length move as one, or each end would keep the other from closing up."""
    use, later = search.events[event], 0
    time: int = use.time
    if use.comes_by != NONE:
        time = _time(search, indexes.links[use.comes_by].tail) + indexes.links[use.comes_by].least
    while True:
        index = search.events[event].leaves_by
        link, is_rigid = indexes.links[index], _is_rigid(indexes, index)
        if index != NONE and link.head != NONE and not is_rigid:
            time = max(time, _time(search, link.head) - link.most - later)
        time = _tracks_clear(indexes, book, search, event, time + later) - later
        if not is_rigid:
            return time
        event, later = link.head, later + link.least


@kernel
def _latest(indexes: GraphIndexes, search: Search, event: int) -> int:
    use, time = search.events[event], indexes.events[event].latest
    if use.comes_by == NONE:
        return int(use.time)
    if use.leaves_by != NONE:
        time = min(time, indexes.links[use.leaves_by].closes)
    return int(min(time, indexes.links[use.comes_by].ends_by))


@kernel
def _review_line(
    indexes: GraphIndexes, book: Bookings, search: Search, link: Any, first: int, until: int
) -> None:
    """Those from the place `first` on that a passage which ends at `until` may hold up."""
    status, passages = search.status[0], book.passages[link.line]
    for at in range(first, book.passage_count[link.line]):
        behind = passages[at]
        if behind.start + search.shift[behind.tail] > until + max(link.headway, status.crossing):
            return
        if behind.tail != NONE:
            _review(search, behind.tail)
            _review(search, behind.head)
        else:
            enters, leaves = _line_clear(indexes, book, search, link.line, at, link.headway)
            status.blocked |= enters > behind.start or leaves > behind.end


@kernel
def _review_pool(
    indexes: GraphIndexes,
    book: Bookings,
    search: Search,
    pool: int,
    since: int,
    until: int,
    taken: bool,
) -> None:
    """Those that come while a track has been `taken`, or else given up."""
    if pool == NONE:
        return
    status, marks, count = search.status[0], book.marks[pool], book.mark_count[pool]
    for at in range(marks_up_to(marks, count, 2 * (since - status.most_shift)), count):
        mark, booked = marks[at], marks[at].key >> 1
        if booked > until + status.most_shift:
            return
        if mark.change > 0 and since <= booked + search.shift[mark.event] <= until - taken:
            if mark.event != NONE:
                _review(search, mark.event)
            elif taken:
                status.blocked |= _track_clear(indexes, book, search, pool, at, booked) > booked


@kernel
def _review_step(
    indexes: GraphIndexes, book: Bookings, search: Search, step: Any, taken: bool
) -> None:
    """Those behind a step that a move has `taken`, or else given up."""
    link, shunt = indexes.links[step.link], search.status[0].shunt_time
    if link.kind == RUN:
        first = passages_before(book.passages[link.line], book.passage_count[link.line], step.start)
        _review_line(indexes, book, search, link, first, step.end)
        return
    leaves = step.end if link.kind in (STAY, TURN) else step.start + shunt
    _review_pool(indexes, book, search, link.pool, step.start, leaves + link.headway, taken)
    until = step.end + link.headway
    _review_pool(indexes, book, search, link.pool_out, step.end - shunt, until, taken)


@kernel
def _move_end(
    indexes: GraphIndexes,
    book: Bookings,
    search: Search,
    pool: int,
    event: int,
    old: int,
    after: int,
) -> None:
    """A hold ends `after` an event, which was at `old`."""
    if pool != NONE:
        new = _time(search, event)
        search.held_back[pool] = max(search.held_back[pool], search.shift[event])
        since, until = min(old, new) + after, max(old, new) + after
        _review_pool(indexes, book, search, pool, since, until, new > old)


@kernel
def _shift(indexes: GraphIndexes, book: Bookings, search: Search, event: int, by: int) -> None:
    """Change an event's time, and review all that depend on it."""
    status, use, old = search.status[0], search.events[event], _time(search, event)
    if use.shifted != status.stamp:
        use.shifted, search.shifted[status.shifted] = status.stamp, event
        status.shifted += 1
    search.shift[event] += by
    status.most_shift = max(status.most_shift, abs(search.shift[event]))
    came = indexes.links[use.comes_by]
    if came.most < FOREVER:
        _review(search, came.tail)
    pool = came.pool if came.kind in (STAY, TURN) else came.pool_out
    _move_end(indexes, book, search, pool, event, old, came.headway)
    if came.kind == RUN:
        _review_line(indexes, book, search, came, _place(book, search, came) + 1, old + max(by, 0))
    if use.leaves_by == NONE:
        return
    link = indexes.links[use.leaves_by]
    if link.head != NONE:
        _review(search, link.head)
    if link.kind == RUN:
        _review_line(indexes, book, search, link, _place(book, search, link) + 1, old + max(by, 0))
    elif link.kind not in (STAY, TURN):
        _move_end(indexes, book, search, link.pool, event, old, status.shunt_time + link.headway)


@kernel
def _review_changes(indexes: GraphIndexes, book: Bookings, search: Search) -> None:
    status = search.status[0]
    for index in range(status.ripped):
        for at in range(search.ripped[index].cut, search.ripped[index].rejoin):
            step = search.old_steps[index, at]
            link = indexes.links[step.link]
            tail = search.events[link.tail]
            ends = step.end if link.head == NONE else search.events[link.head].time
            if (tail.leaves_by, tail.time, ends) == (step.link, step.start, step.end):
                tail.kept = status.stamp
            else:
                _review_step(indexes, book, search, step, False)
    for index in range(status.ripped):
        ripped = search.ripped[index]
        for at in range(ripped.cut, ripped.routed_to):
            step = search.steps[ripped.unit, at]
            link = indexes.links[step.link]
            if search.events[link.tail].kept != status.stamp:
                _review(search, link.tail)
                if link.head != NONE:
                    _review(search, link.head)
                _review_step(indexes, book, search, step, True)


@kernel
def knock_on_cost(indexes: GraphIndexes, book: Bookings, search: Search, most: float) -> float:
    """What the ripped units' new paths add to all delays. It gives up once that is over `most`."""
    status, cost = search.status[0], 0.0
    status.stamp += 1
    status.queued = status.shifted = status.most_shift = status.blocked = 0
    search.held_back[:] = 0
    _review_changes(indexes, book, search)
    for reviewed in range(search.parameters.most_reviewed):
        if status.blocked or cost > most or not status.queued:
            break
        event = pop(search)
        search.events[event].queued = NONE
        status.effort += reviewed % _EVENTS_A_LABEL == 0
        if _is_rigid(indexes, search.events[event].comes_by):
            _review(search, indexes.links[search.events[event].comes_by].tail)
        time = _earliest(indexes, book, search, event)
        by = time - _time(search, event)
        if by:
            if time > _latest(indexes, search, event):
                return _IMPOSSIBLE
            cost += indexes.events[event].weight * by
            _shift(indexes, book, search, event, by)
    return _IMPOSSIBLE if status.blocked or status.queued else cost


@kernel
def forget_shifts(search: Search) -> None:
    for at in range(search.status[0].shifted):
        search.shift[search.shifted[at]] = 0
    search.status[0].shifted = 0


@kernel
def book_shifts(indexes: GraphIndexes, book: Bookings, search: Search) -> None:
    status = search.status[0]
    for index in range(status.shifted):
        event = search.shifted[index]
        if not search.shift[event]:
            continue
        unit = book.worked_by[indexes.events[event].run]
        for at in range(search.units[unit].length):
            step = search.steps[unit, at]
            link = indexes.links[step.link]
            start, end = search.shift[link.tail], search.shift[link.head]
            if start or end:
                book_step(book, status, link, step.start, step.end, -1)
                step.start += start
                step.end += start if link.head == NONE else end
                book_step(book, status, link, step.start, step.end, 1)
                search.events[link.tail].time, search.shift[link.tail] = step.start, 0
                if link.head != NONE:
                    search.events[link.head].time = step.end
        search.shift[position(indexes, search, unit)[0]] = 0  # a stranded unit's last event
        reprice(indexes, search, unit)
    status.shifted = 0
