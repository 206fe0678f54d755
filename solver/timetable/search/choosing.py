"""Which units a move rips up: some that meet around a place where the plan hurts."""

from solver.timetable.graph.records import NONE, RUN, STAY
from solver.timetable.search.bookings import passages_before
from solver.timetable.search.chance import below, uniform
from solver.timetable.search.kernel import kernel
from solver.timetable.search.state import Bookings, Railway, Search
from solver.timetable.search.units import position

_TRIES = 40


@kernel
def _note(search: Search, run: int) -> None:
    status = search.status[0]
    if run != NONE and status.sore < len(search.sore):
        search.sore[status.sore] = run
        status.sore += 1


@kernel
def find_sore_runs(rail: Railway, book: Bookings, search: Search) -> None:
    """List the runs to aim at: the faults if there are any, else where cost arises."""
    status = search.status[0]
    status.sore, sound = 0, status.faults == 0
    for run in range(status.open_runs):
        search.left_at[run] = rail.runs[run].departure
        if book.worked_by[run] == NONE and (sound or rail.runs[run].required):
            _note(search, run)
    for unit in range(len(search.units)):
        delay = 0
        for at in range(search.units[unit].length):
            step = search.steps[unit, at]
            link = rail.links[step.link]
            if link.kind == RUN:
                search.left_at[link.run] = step.start
                before, delay = delay, step.end - rail.events[link.head].planned
                for _ in range(sound * ((delay > 0) + 2 * (delay > before))):
                    _note(search, link.run)
            if sound and link.dislike > (link.kind == STAY):
                _note(search, rail.events[link.tail].run)
        event, _ = position(rail, search, unit)
        if event != NONE:
            run = rail.events[event].run
            for index in range(rail.events[event].first_link, rail.events[event].end_link):
                if run == NONE and rail.links[index].head != NONE:
                    run = rail.events[rail.links[index].head].run
            _note(search, run)


@kernel
def _pick(search: Search, unit: int) -> None:
    status = search.status[0]
    for at in range(status.ripped):
        if search.ripped[at].unit == unit:
            return
    if unit != NONE:
        search.ripped[status.ripped].unit = unit
        status.ripped += 1


@kernel
def _unit_of(rail: Railway, book: Bookings, search: Search, run: int) -> int:
    """The unit that works a run, or else one that could and has nothing to do."""
    if book.worked_by[run] != NONE:
        return book.worked_by[run]
    return rail.spare_unit[run]


@kernel
def _related_run(rail: Railway, book: Bookings, search: Search, run: int, unit: int) -> int:
    """Walk from a run over possible stays and turns, until another unit is met."""
    status = search.status[0]
    for _ in range(12):
        count = rail.related_from[run + 1] - rail.related_from[run]
        if count == 0:
            break
        onward = rail.related[rail.related_from[run] + below(status, count)]
        if abs(search.left_at[onward] - search.left_at[run]) < 1800 + 3600 * uniform(status) ** 3:
            run = onward
            if _unit_of(rail, book, search, run) not in (NONE, unit):
                break
    return run


@kernel
def _nearby_run(rail: Railway, book: Bookings, search: Search, run: int) -> int:
    """A run that enters or leaves one of this run's stations at about the same time."""
    status, count = search.status[0], rail.nearby_from[run + 1] - rail.nearby_from[run]
    if count == 0:
        return run
    line = rail.nearby[rail.nearby_from[run] + below(status, count)]
    passages, count = book.passages[line], book.passage_count[line]
    time = search.left_at[run] + int(1800 * (2 * uniform(status) - 1) ** 3)
    place = passages_before(passages, count, time) - below(status, 2)
    if 0 <= place < count and passages[place].run < status.open_runs:
        return passages[place].run
    return run


@kernel
def _run_of(rail: Railway, search: Search, unit: int, time: int, otherwise: int) -> int:
    """The unit's first run that ends after `time`."""
    for at in range(search.units[unit].length):
        step = search.steps[unit, at]
        if rail.links[step.link].kind == RUN:
            otherwise = rail.links[step.link].run
            if step.end >= time:
                break
    return otherwise


@kernel
def choose_units(rail: Railway, book: Bookings, search: Search, wanted: int) -> int:
    """Fill `search.ripped` with up to `wanted` units, and return the time they meet around."""
    status = search.status[0]
    run = search.sore[below(status, status.sore)]
    time, status.ripped = search.left_at[run], 0
    _pick(search, _unit_of(rail, book, search, run))
    if status.faults:
        for unit in range(len(search.units)):
            event, since = position(rail, search, unit)
            if event != NONE and status.ripped < wanted and uniform(status) < 0.7:
                near = rail.events[event].run == run or rail.events[event].run == NONE
                if near or abs(since - time) < 900 * uniform(status):
                    _pick(search, unit)
    kinship = uniform(status)
    for _ in range(_TRIES):
        if status.ripped >= wanted:
            break
        around, unit = run, book.worked_by[run]
        if status.ripped and uniform(status) < 0.6:
            unit = search.ripped[below(status, status.ripped)].unit
            around = _run_of(rail, search, unit, time + int(3000 * (uniform(status) - 0.3)), run)
        if uniform(status) < kinship:
            around = _related_run(rail, book, search, around, unit)
        else:
            around = _nearby_run(rail, book, search, around)
        _pick(search, _unit_of(rail, book, search, around))
    return time
