"""The runs that moves aim at: where the plan is broken, costs something, or looks odd."""

from solver.engines.timetable.graph.records import NONE, RUN
from solver.engines.timetable.search.graph_indexes import BEFORE, GraphIndexes
from solver.engines.timetable.search.random_numbers import uniform
from solver.engines.timetable.search.state import Bookings, Search
from solver.engines.timetable.search.units import position
from solver.runtime.compiled import kernel

_RUNS_AFTER_A_BREAK, _LATE_RUNS_LISTED = 6, 0.3


@kernel
def _note(search: Search, run: int, times: int) -> None:
    status = search.status[0]
    for _ in range(times if run != NONE and (status.faults or search.in_focus[run]) else 0):
        if status.targets < len(search.targets):
            search.targets[status.targets] = run
            status.targets += 1


@kernel
def _run_at(indexes: GraphIndexes, event: int) -> int:
    """The event's own run or, for a unit that has worked none yet, one that it could work."""
    run = indexes.events[event].run
    for index in range(indexes.events[event].first_link, indexes.events[event].end_link):
        if run == NONE and indexes.links[index].head != NONE:
            run = indexes.events[indexes.links[index].head].run
    return run


@kernel
def _note_break(indexes: GraphIndexes, book: Bookings, search: Search, run: int) -> None:
    """A run may lack its unit because of what happened hours earlier in its circulation."""
    lagging = run
    for steps in range(len(indexes.circulation)):
        before = indexes.circulation[run, BEFORE]
        if before == NONE or book.worked_by[before] != NONE:
            break
        run = before
        if steps >= _RUNS_AFTER_A_BREAK:
            lagging = indexes.circulation[lagging, BEFORE]
    for _ in range(_RUNS_AFTER_A_BREAK):
        if lagging != run:
            lagging = indexes.circulation[lagging, BEFORE]
            _note(search, lagging, 1 + 2 * (lagging == run))


@kernel
def _earns(indexes: GraphIndexes, run: int) -> bool:
    first = indexes.links_from[run]
    return first < indexes.links_from[run + 1] and indexes.links[indexes.run_links[first]].cost < 0


@kernel
def find_target_runs(indexes: GraphIndexes, book: Bookings, search: Search) -> None:
    """Faults come before all else. A run on which delay grows is listed three times."""
    status = search.status[0]
    status.targets, sound = 0, status.faults == 0
    costs_count = sound and not status.tidying
    for run in range(status.open_runs):
        own = indexes.runs[run]
        pays = not own.added or _earns(indexes, run)
        wanted = (costs_count and pays) or own.required or (own.reached and not sound)
        if wanted and book.worked_by[run] == NONE:
            _note(search, run, 1)
            if not sound:
                _note_break(indexes, book, search, run)
    for unit in range(len(search.units)):
        delay = 0
        for at in range(search.units[unit].length * (sound and not search.units[unit].as_planned)):
            step = search.steps[unit, at]
            link = indexes.links[step.link]
            if link.kind == RUN:
                before, delay = delay, step.end - indexes.events[link.head].planned
                only_late = delay > 0 and uniform(status) < _LATE_RUNS_LISTED
                _note(search, link.run, costs_count * (3 if delay > before else only_late))
            if not link.planned:
                _note(search, _run_at(indexes, link.tail), 1)
        stranded_at, _ = position(indexes, search, unit)
        if stranded_at != NONE:
            _note(search, _run_at(indexes, stranded_at), 1)
