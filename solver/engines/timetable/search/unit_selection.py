"""Which units a move rips up, and in which order it routes them again.

Some of them may trade runs. The others are only in the way, and keep theirs.
"""

from solver.engines.timetable.graph.records import FOREVER, IDLE, NONE, RUN, TURN, YARD_TURN
from solver.engines.timetable.search.bookings import passages_before
from solver.engines.timetable.search.graph_indexes import (
    AFTER,
    BEFORE,
    SECTION,
    STATION,
    GraphIndexes,
)
from solver.engines.timetable.search.random_numbers import below, uniform
from solver.engines.timetable.search.state import QUEUE, Bookings, Search
from solver.engines.timetable.search.units import position
from solver.runtime.compiled import kernel

_HALF_HOUR, _DAY = 1800, 86400


@kernel
def pick(search: Search, unit: int, rank: int, keeps_runs: bool) -> None:
    """Add a unit to `search.ripped`, which is in order of rank."""
    status, ripped = search.status[0], search.ripped
    for at in range(status.ripped):
        if ripped[at].unit == unit:
            ripped[at].keeps_runs = ripped[at].keeps_runs and keeps_runs
            return
    if unit == NONE or status.ripped == len(ripped):
        return
    at = status.ripped
    while at > 0 and ripped[at - 1].rank > rank:
        ripped[at] = ripped[at - 1]
        at -= 1
    ripped[at].unit, ripped[at].rank, ripped[at].keeps_runs = unit, rank, keeps_runs
    status.ripped += 1


@kernel
def _unit_of(indexes: GraphIndexes, book: Bookings, run: int) -> int:
    return indexes.first_unit[run] if book.worked_by[run] == NONE else book.worked_by[run]


@kernel
def _nearest_unit(indexes: GraphIndexes, book: Bookings, run: int, way: int) -> int:
    """The unit of a run or, if it is cancelled, of the nearest one in its planned circulation."""
    for _ in range(len(indexes.circulation)):
        if _unit_of(indexes, book, run) != NONE or indexes.circulation[run, way] == NONE:
            break
        run = indexes.circulation[run, way]
    return _unit_of(indexes, book, run)


@kernel
def _related_run(indexes: GraphIndexes, book: Bookings, search: Search, run: int) -> int:
    """Walk from a run over possible stays and turns, until another unit is met."""
    status, own = search.status[0], book.worked_by[run]
    for _ in range(12):
        count = indexes.related_from[run + 1] - indexes.related_from[run]
        if count == 0:
            break
        onward = indexes.related[indexes.related_from[run] + below(status, count)]
        layover = abs(search.left_at[onward] - search.left_at[run])
        if layover < _HALF_HOUR * (1 + 2 * uniform(status) ** 3):
            run, unit = onward, _unit_of(indexes, book, onward)
            if unit not in (NONE, own):
                break
    return run


@kernel
def _nearby_run(indexes: GraphIndexes, book: Bookings, search: Search, run: int) -> int:
    """A run that enters or leaves one of this run's stations at about the same time."""
    status, lines = search.status[0], indexes.nearby_from[run + 1] - indexes.nearby_from[run]
    if lines == 0:
        return run
    line = indexes.nearby[indexes.nearby_from[run] + below(status, lines)]
    passages, count = book.passages[line], book.passage_count[line]
    time = search.left_at[run] + int(_HALF_HOUR * (2 * uniform(status) - 1) ** 3)
    place = passages_before(passages, count, time) - below(status, 2)
    if 0 <= place < count and passages[place].run < status.open_runs:
        return passages[place].run
    return run


@kernel
def _run_in_hand(indexes: GraphIndexes, search: Search, run: int) -> int:
    """This run, or one that a unit already picked works a little earlier or later."""
    status = search.status[0]
    if status.ripped == 0 or uniform(status) < 0.4:
        return run
    unit = search.ripped[below(status, status.ripped)].unit
    time = search.left_at[run] + int(_HALF_HOUR * (1.7 * uniform(status) - 0.5))
    for at in range(search.units[unit].length):
        step = search.steps[unit, at]
        if indexes.links[step.link].kind == RUN:
            run = indexes.links[step.link].run
            if step.end >= time:
                break
    return run


@kernel
def _pick_traders(
    indexes: GraphIndexes, book: Bookings, search: Search, run: int, disorder: int
) -> None:
    """A few units that could take over each other's runs."""
    status, time = search.status[0], search.left_at[run]
    for way in (BEFORE, AFTER):
        pick(search, _nearest_unit(indexes, book, run, way), time + below(status, disorder), False)
    wanted = 1 + int(search.parameters.most_trading * uniform(status) ** 1.5)
    for _ in range(4 * wanted):
        if status.ripped < wanted:
            other = _related_run(indexes, book, search, _run_in_hand(indexes, search, run))
            rank = search.left_at[other] + below(status, disorder)
            pick(search, _unit_of(indexes, book, other), rank, False)


@kernel
def _pick_queue(indexes: GraphIndexes, book: Bookings, search: Search, run: int) -> None:
    """All that use a run's section or next station for a while, in order as now or as planned.

    One direction gets a head start, which makes flights of trains over a single track.
    """
    status = search.status[0]
    queue = indexes.queue_of[run, SECTION if uniform(status) < 0.6 else STATION]
    length = 300 + int(search.parameters.longest_queue * uniform(status) ** 2)
    length = min(length, status.reach or length)
    opens = search.left_at[run] - below(status, length)
    disorder = int(60 * 20 ** uniform(status))
    head_start = int(1200 * (2 * uniform(status) - 1) ** 3)
    keeps_runs, as_now = uniform(status) < search.parameters.keeping_share, uniform(status) < 0.5
    for at in range(indexes.queue_from[queue], indexes.queue_from[queue + 1]):
        other = indexes.queue[at]
        if opens <= search.left_at[other] <= opens + length:
            planned = indexes.runs[other]
            rank = search.left_at[other] if as_now else planned.departure
            rank += below(status, disorder) + head_start * planned.forward
            if book.worked_by[other] != NONE:
                pick(search, book.worked_by[other], rank, keeps_runs and other != run)
            else:
                pick(search, _nearest_unit(indexes, book, other, BEFORE), rank, False)
                pick(search, _nearest_unit(indexes, book, other, AFTER), rank + 900, False)


@kernel
def pick_passers(indexes: GraphIndexes, book: Bookings, search: Search, run: int) -> None:
    """All that come into a station where a picked unit does. They keep their runs, and go last."""
    if run == NONE:
        return
    status = search.status[0]
    queue, length = indexes.queue_of[run, STATION], 300 + below(status, 1200)
    opens = search.left_at[run] - below(status, length) // 2
    for at in range(indexes.queue_from[queue], indexes.queue_from[queue + 1]):
        if opens <= search.left_at[indexes.queue[at]] <= opens + length:
            pick(
                search,
                book.worked_by[indexes.queue[at]],
                search.left_at[indexes.queue[at]] + _DAY,
                True,
            )


@kernel
def _pick_stranded(indexes: GraphIndexes, search: Search, run: int, disorder: int) -> None:
    status = search.status[0]
    for unit in range(len(search.units)):
        event, since = position(indexes, search, unit)
        if event != NONE and uniform(status) < 0.7:
            here = indexes.events[event].run in (run, NONE)
            if here or abs(since - search.left_at[run]) < below(status, 900):
                pick(search, unit, since + below(status, disorder), False)


@kernel
def _pick_idle(indexes: GraphIndexes, search: Search, run: int, disorder: int) -> None:
    """The units that stand unused, and could enter service on this run."""
    status = search.status[0]
    for at in range(indexes.entering_from[run], indexes.entering_from[run + 1]):
        unit = indexes.entering[at]
        if indexes.links[search.steps[unit, 0].link].kind == IDLE and uniform(status) < 0.5:
            pick(search, unit, search.left_at[run] + below(status, disorder), False)


@kernel
def _pick_displaced(indexes: GraphIndexes, search: Search, unit: int) -> None:
    """The units whose trains this one has turned to. They go last, to take what is left."""
    for at in range(search.units[unit].length):
        link = indexes.links[search.steps[unit, at].link]
        if link.kind in (TURN, YARD_TURN) and not link.planned:
            pick(search, indexes.first_unit[indexes.events[link.head].run], FOREVER, False)


@kernel
def _pick_replaced(indexes: GraphIndexes, book: Bookings, search: Search, run: int) -> None:
    """The unit that could work an added train goes first. Those on the runs it replaces go last."""
    if indexes.links_from[run] == indexes.links_from[run + 1]:
        return
    link, time = indexes.links[indexes.run_links[indexes.links_from[run]]], search.left_at[run]
    pick(search, _nearest_unit(indexes, book, run, BEFORE), time - _DAY, False)
    for other in range(link.replaces, link.replaces_end):
        pick(search, book.worked_by[other], search.left_at[other] + _HALF_HOUR, False)


@kernel
def _pick_ordered(indexes: GraphIndexes, book: Bookings, search: Search, run: int) -> None:
    """Two runs that are pinned in an order hem each other in, however far apart their tracks."""
    status = search.status[0]
    for at in range(len(indexes.orders)):
        ahead, behind = indexes.orders[at, 0], indexes.orders[at, 1]
        time = search.left_at[ahead]
        if run in (ahead, behind) or abs(time - search.left_at[run]) < below(status, _HALF_HOUR):
            pick(search, _nearest_unit(indexes, book, ahead, BEFORE), time, uniform(status) < 0.5)
            rank = time + below(status, _HALF_HOUR)
            pick(search, _nearest_unit(indexes, book, behind, BEFORE), rank, uniform(status) < 0.5)


@kernel
def choose_units(indexes: GraphIndexes, book: Bookings, search: Search) -> int:
    """Fill `search.ripped`, and return the run that its units meet around."""
    status = search.status[0]
    run, status.ripped = search.targets[below(status, status.targets)], 0
    disorder = int(100 * 100 ** uniform(status))
    if len(indexes.orders) and uniform(status) < 0.5:
        _pick_ordered(indexes, book, search, run)
    if indexes.runs[run].added and book.worked_by[run] == NONE:
        _pick_replaced(indexes, book, search, run)
    _pick_idle(indexes, search, run, disorder)
    if status.faults:
        _pick_stranded(indexes, search, run, disorder)
    if status.kind == QUEUE:
        _pick_queue(indexes, book, search, run)
    else:
        _pick_traders(indexes, book, search, run, disorder)
        if uniform(status) < search.parameters.passers_share:
            pick_passers(indexes, book, search, _run_in_hand(indexes, search, run))
    for _ in range(below(status, int(search.parameters.most_in_the_way) + 1)):
        other = _nearby_run(indexes, book, search, _run_in_hand(indexes, search, run))
        rank = search.left_at[other] + below(status, disorder)
        pick(search, book.worked_by[other], rank, uniform(status) < 0.9)
    for index in range(status.ripped):
        _pick_displaced(indexes, search, search.ripped[index].unit)
    return run
