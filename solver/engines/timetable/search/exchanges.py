"""A move that passes work along a chain of units, as an augmenting cycle does in a flow.

The cycle goes forward over links that no unit takes, and back over those that one does. It is
the cheapest by rough costs that know of no other trains; routing the units then tells the truth.
"""

from typing import Any

from solver.engines.timetable.graph.records import HAND_OVER, NONE, RUN, STAY, TURN
from solver.engines.timetable.search.bookings import is_free
from solver.engines.timetable.search.graph_indexes import GraphIndexes
from solver.engines.timetable.search.labels import delay_ahead, enqueue, next_label
from solver.engines.timetable.search.random_numbers import below, scatter, uniform
from solver.engines.timetable.search.state import MOST_LABELS, Bookings, Search
from solver.engines.timetable.search.unit_selection import pick, pick_passers
from solver.runtime.compiled import kernel

_LOWEST_KEY = 1 << 30


@kernel
def _extend(search: Search, parent: int, index: int, event: int, time: int, cost: float) -> None:
    """`event` is the link's head going forward, and its tail going back."""
    status, visit = search.status[0], search.visits[event]
    if visit.stamp == status.stamp:
        rival = search.labels[visit.first_label]
        if not rival.alive or rival.cost <= cost:
            return
        rival.alive = False
    if status.labels < MOST_LABELS - 1:
        visit.stamp, visit.first_label = status.stamp, status.labels
        label = search.labels[status.labels]
        label.event, label.earliest, label.cost = event, time, cost
        label.parent, label.link, label.alive = parent, index, True
        enqueue(search, max(0, _LOWEST_KEY + int(1000 * cost / status.run_cost)))


@kernel
def _go_back(indexes: GraphIndexes, search: Search, at: int, index: int) -> None:
    link, cost = indexes.links[index], search.labels[at].cost
    if link.kind == RUN:
        if indexes.runs[link.run].required:
            return
        head = indexes.events[link.head]
        delay = 2 * head.weight * (search.events[link.head].time - head.planned)
        cost += indexes.runs[link.run].cancel_cost - delay
    _extend(search, at, index, link.tail, search.events[link.tail].time, cost - link.cost)


@kernel
def _rough_price(
    indexes: GraphIndexes, book: Bookings, search: Search, link: Any, start: int, end: int
) -> float:
    status = search.status[0]
    if link.kind == RUN:
        head = indexes.events[link.head]
        delay = 2 * head.weight * (end - head.planned)
        return delay - indexes.runs[link.run].cancel_cost * (1 - status.discount)
    price = link.cost + status.guide_weight * (1 - min(1.0, 2 * search.guide[link.connection]))
    if link.kind != STAY:
        price += status.noise * scatter(status.salt, link.connection)
    if link.kind == TURN and end > start + 2 * link.headway:
        price += status.plan_weight * (
            not is_free(indexes, book, link.pool, False, start + 2 * link.headway, end)
        )
    if link.head != NONE and search.events[link.head].comes_by != NONE:
        later = end - search.events[link.head].time
        price += delay_ahead(indexes, indexes.events[link.head], later)
    return price


@kernel
def _go_on(indexes: GraphIndexes, book: Bookings, search: Search, at: int, index: int) -> None:
    link, label = indexes.links[index], search.labels[at]
    head, start = indexes.events[link.head], max(label.earliest, link.opens)
    end = max(start + link.least, head.earliest)
    if start <= link.closes and end <= head.latest and end - start <= link.most:
        cost = label.cost + _rough_price(indexes, book, search, link, start, end)
        _extend(search, at, index, link.head, end, cost)


@kernel
def _free_units(indexes: GraphIndexes, search: Search, at: int, index: int) -> None:
    """One unit ends its day, so any other of its fleet that did may now go on."""
    status, fleet = search.status[0], indexes.fleet[search.labels[at].event]
    ending = search.labels[status.labels]
    ending.event, ending.parent, ending.link, ending.cost = NONE, at, index, search.labels[at].cost
    at, status.labels = status.labels, status.labels + 1
    for unit in range(len(search.units)):
        if search.units[unit].length and indexes.fleet[search.units[unit].start] == fleet:
            last = search.steps[unit, search.units[unit].length - 1].link
            if indexes.links[last].head == NONE and indexes.links[last].kind != HAND_OVER:
                _go_back(indexes, search, at, last)


@kernel
def _find_cycle(indexes: GraphIndexes, book: Bookings, search: Search, first: int) -> int:
    """The last label of a cycle that takes the link `first`, or gives it up if it is taken."""
    status, labels, link = search.status[0], search.labels, indexes.links[first]
    status.stamp, status.labels, status.queued = status.stamp + 1, 1, 0
    taken, ended = search.events[link.tail].leaves_by == first, False
    target = link.head if taken else link.tail
    root = labels[0]
    root.event, root.earliest, root.cost = link.tail, indexes.events[link.tail].earliest, 0.0
    root.parent, root.link = NONE, NONE
    if taken:
        _go_back(indexes, search, 0, first)
    elif link.head == NONE:
        _free_units(indexes, search, 0, first)
        ended = True
    else:
        _go_on(indexes, book, search, 0, first)
    for _ in range(search.parameters.most_settled):
        at = next_label(search)
        if at == NONE or labels[at].event == target:
            return at
        label, came = labels[at], indexes.links[labels[at].link]
        label.alive, status.effort = False, status.effort + 1
        used, forward = search.events[label.event], came.head == label.event
        if used.comes_by != NONE and used.comes_by != first:
            _go_back(indexes, search, at, used.comes_by)
        if forward and used.comes_by != NONE:
            continue
        # A call has one unit, so a train that another restarts cannot also arrive there.
        gave_up_run = (
            came.kind == STAY and indexes.links[labels[label.parent].link].tail == came.head
        )
        if not forward and came.kind == STAY and not gave_up_run and label.parent != 0:
            continue
        here = indexes.events[label.event]
        status.effort += (here.end_link - here.first_link) // 4
        for index in range(here.first_link, here.end_link):
            onward = indexes.links[index]
            if (
                used.leaves_by != NONE
                and onward.connection == indexes.links[used.leaves_by].connection
            ):
                continue
            if forward and onward.cuts_off != NONE and book.worked_by[onward.cuts_off] != NONE:
                continue
            if onward.head != NONE:
                _go_on(indexes, book, search, at, index)
            elif not ended:
                _free_units(indexes, search, at, index)
                ended = True
    return NONE


@kernel
def _first_link(indexes: GraphIndexes, book: Bookings, search: Search, run: int) -> int:
    """A link that works the run if it is cancelled, or else one that works it or leads to it."""
    status = search.status[0]
    first, count = indexes.links_from[run], indexes.links_from[run + 1] - indexes.links_from[run]
    if count == 0:
        return NONE
    index = indexes.run_links[first + below(status, count)]
    if book.worked_by[run] == NONE:
        return index
    tail = search.events[indexes.links[index].tail]
    if tail.leaves_by == NONE or indexes.links[tail.leaves_by].head == NONE:
        return tail.comes_by
    onward = search.events[indexes.links[tail.leaves_by].head].leaves_by
    if onward != NONE and indexes.links[onward].kind != STAY and indexes.links[onward].head != NONE:
        return onward
    if tail.comes_by != NONE and indexes.links[tail.comes_by].kind != STAY:
        return tail.comes_by
    return NONE if indexes.runs[run].required else tail.leaves_by


@kernel
def choose_exchange(indexes: GraphIndexes, book: Bookings, search: Search) -> tuple[int, int]:
    """Fill `search.ripped` and `search.exchange`, and return the period that they span."""
    status = search.status[0]
    status.ripped = status.exchanged = 0
    status.salt, status.discount = status.random, uniform(status)
    status.noise = status.run_cost * 10 ** (1.5 * uniform(status) - 1)
    status.guide_weight = status.noise * (uniform(status) < search.parameters.guided_share)
    status.plan_weight = 5 * status.run_cost * uniform(status)
    first = _first_link(indexes, book, search, search.targets[below(status, status.targets)])
    at = NONE if first == NONE else _find_cycle(indexes, book, search, first)
    since, until, disorder = 1 << 30, 0, int(100 * 100 ** uniform(status))
    clearing = uniform(status) < search.parameters.clearing_share
    while at > 0 and status.exchanged < len(search.exchange):
        index, at = search.labels[at].link, search.labels[at].parent
        link, tail = indexes.links[index], search.events[indexes.links[index].tail]
        search.exchange[status.exchanged] = index if tail.leaves_by != index else ~index
        status.exchanged += 1
        if tail.leaves_by != NONE:
            run = indexes.events[link.tail].run
            unit = indexes.unit_at[link.tail] if run == NONE else book.worked_by[run]
            pick(search, unit, tail.time + below(status, disorder), False)
            since, until = min(since, tail.time), max(until, tail.time)
        if link.head != NONE:
            until = max(until, search.events[link.head].time, indexes.events[link.head].earliest)
        if clearing and link.kind == TURN and tail.leaves_by != index and not link.planned:
            pick_passers(indexes, book, search, indexes.events[link.tail].run)
    if at > 0 or status.ripped == len(search.ripped):
        status.ripped = 0
    return since, until
