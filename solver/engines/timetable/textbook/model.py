"""The textbook model in Pyomo, one function a family of constraints.

docs/method/timetable.md gives each family's equation under the same name.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo

from solver.engines.timetable.graph.line_gaps import line_gaps
from solver.engines.timetable.graph.records import DEPARTURE, FOREVER, NONE
from solver.engines.timetable.textbook.sets import Moment, Passage, Sets, Visit, overlapping

Model = Any  # Pyomo makes its attributes on the fly
Constraints = Iterator[Any]


def build_model(sets: Sets) -> Model:
    model, graph = pyo.ConcreteModel(), sets.graph
    windows = {at: (sets.events[at].earliest, sets.events[at].latest) for at in sets.timed}
    model.time = pyo.Var(list(windows), bounds=lambda _, at: (windows[at][0], max(windows[at])))
    model.taken = pyo.Var(range(len(sets.links)), within=pyo.Binary)
    model.cancelled = pyo.Var(range(graph.open_runs), within=pyo.Binary)
    model.goes_first = pyo.VarList(domain=pyo.Binary)
    model.on_track = pyo.VarList(domain=pyo.Binary)
    model.clears = pyo.VarList()
    model.share = pyo.VarList(domain=pyo.UnitInterval)
    for family in FAMILIES:
        constraints = pyo.ConstraintList()
        model.add_component(family.__name__, constraints)
        for constraint in family(model, sets):
            constraints.add(pyo.Constraint.Infeasible if constraint is False else constraint)
    model.deviation = pyo.Objective(expr=deviation(model, sets))
    return model


def deviation(model: Model, sets: Sets) -> Any:
    """The objective. A cancelled event rests at its earliest time, and then costs no delay."""
    events, costs = sets.events, sets.graph.runs["cancel_cost"].tolist()
    cost = sum(costs[run] * model.cancelled[run] for run in model.cancelled)
    cost += sum(events[at].weight * (model.time[at] - events[at].earliest) for at in model.time)
    for index, link in enumerate(sets.links):
        head = events[link.head]
        certain_delay = 0 if link.head == NONE else head.weight * (head.earliest - head.planned)
        cost += (link.cost + certain_delay) * model.taken[index]
    return cost + sets.graph.settled_cost


def units_never_vanish(model: Model, sets: Sets) -> Constraints:
    leaving, coming, units = sets.links_by("tail"), sets.links_by("head"), set(sets.graph.units)
    for event in sorted({*leaving, *coming, *units}):
        yield _any(model, leaving[event]) - _any(model, coming[event]) == int(event in units)


def runs_run_or_are_cancelled(model: Model, sets: Sets) -> Constraints:
    working = sets.links_by("run")
    for run in model.cancelled:
        yield _any(model, working[run]) + model.cancelled[run] == 1
        if sets.graph.runs["required"][run]:
            yield model.cancelled[run] == 0


def short_turns_cancel_a_run(model: Model, sets: Sets) -> Constraints:
    for side in ("cuts_off", "restarts_after"):
        for run, links in sets.links_by(side).items():
            yield _any(model, links) <= model.cancelled[run]


def replaced_runs_are_not_made(model: Model, sets: Sets) -> Constraints:
    replacing, ending = defaultdict(list), sets.links_by("cuts_off")
    for index, link in enumerate(sets.links):
        for run in range(link.replaces, link.replaces_end):
            replacing[run].append(index)
    for run, links in replacing.items():
        yield _any(model, [*links, *ending[run]]) <= model.cancelled[run]


def pinned_calls_are_made(model: Model, sets: Sets) -> Constraints:
    ending = sets.links_by("cuts_off")
    for run in np.flatnonzero(sets.graph.runs["reached"][: sets.graph.open_runs]).tolist():
        yield model.cancelled[run] <= _any(model, ending[run])


def pinned_orders(model: Model, sets: Sets) -> Constraints:
    leaves = {event.run: at for at, event in enumerate(sets.events) if event.kind == DEPARTURE}
    for ahead, behind in sets.graph.orders.tolist():
        yield from _apart(model, sets.moment(leaves[ahead]), sets.moment(leaves[behind]), 1, 0)


def links_take_their_time(model: Model, sets: Sets) -> Constraints:
    for index, link in enumerate(sets.links):
        if link.head != NONE:
            tail, head, unless = (
                sets.moment(link.tail),
                sets.moment(link.head),
                1 - model.taken[index],
            )
            yield from _apart(model, tail, head, link.least, unless)
            yield from _apart(model, head, tail, -link.most, unless)
            yield from _apart(model, head, Moment(NONE, *[link.ends_by] * 3), 0, unless)


def closed_tracks_stay_empty(model: Model, sets: Sets) -> Constraints:
    for index, link in enumerate(sets.links):
        tail, unless = sets.moment(link.tail), 1 - model.taken[index]
        yield from _apart(model, Moment(NONE, *[link.opens] * 3), tail, 0, unless)
        yield from _apart(model, tail, Moment(NONE, *[link.closes] * 3), 0, unless)


def line_headways(model: Model, sets: Sets) -> Constraints:
    graph = sets.graph
    for passages in sets.passages.values():
        reach = max(graph.crossing, int(graph.runs["headway"][passages[0].run]))
        reach = FOREVER if graph.keep_order else reach
        for one, other in overlapping(
            [(p.enters.earliest, p.leaves.latest + reach) for p in passages]
        ):
            pair = passages[one], passages[other]
            if pair[0].links or pair[1].links:
                apart = sum(1 - _any(model, passage.links) for passage in pair if passage.links)
                first = model.goes_first.add()
                yield from _ahead(model, sets, *pair, unless=apart + 1 - first)
                yield from _ahead(model, sets, *pair[::-1], unless=apart + first)


def _ahead(model: Model, sets: Sets, ahead: Passage, behind: Passage, unless: Any) -> Constraints:
    gaps = line_gaps(sets.graph, np.array(ahead.run), np.array(behind.run))
    if not gaps.allowed:
        yield unless >= 1
        return
    passed = ahead.leaves if gaps.opposed else ahead.enters
    yield from _apart(model, passed, behind.enters, int(gaps.entry), unless)
    if not gaps.opposed:
        yield from _apart(model, ahead.leaves, behind.leaves, int(gaps.exit), unless)


def station_capacity(model: Model, sets: Sets) -> Constraints:
    """Each visit gets a track of its pool, and two on one track follow each other or share it."""
    for pool, visits in sets.visits.items():
        tracks = [[model.on_track.add() for _ in range(sets.graph.capacity[pool])] for _ in visits]
        clears = [model.clears.add() for _ in visits]
        for visit, track, clear in zip(visits, tracks, clears, strict=True):
            yield sum(track) == (1 if NONE in visit.ends else _any(model, list(visit.ends)))
            yield from _clears_track(model, visit, clear)
        for one, other in overlapping([(v.starts.earliest, v.latest_end) for v in visits]):
            first = model.goes_first.add()
            share = model.share.add() if visits[one].sharing and visits[other].sharing else 0
            for visit in (visits[one], visits[other]):
                if not isinstance(share, int) and NONE not in visit.sharing:
                    yield share <= _any(model, visit.sharing)
            for ahead, behind, order in ((one, other, 1 - first), (other, one, first)):
                unless = order + share
                starts = visits[behind].starts
                big_m = max(0, visits[ahead].latest_end - starts.earliest)
                for here, there in zip(tracks[one], tracks[other], strict=True):
                    yield _at(model, starts) >= clears[ahead] - big_m * (unless + 2 - here - there)


def _clears_track(model: Model, visit: Visit, clear: Any) -> Constraints:
    clear.bounds = visit.earliest_end, max(visit.earliest_end, visit.latest_end)
    for link, end in visit.ends.items():
        if link != NONE:
            big_m = max(0, end.latest - visit.earliest_end)
            yield clear >= _at(model, end) - big_m * (1 - model.taken[link])


FAMILIES = (
    units_never_vanish,
    runs_run_or_are_cancelled,
    short_turns_cancel_a_run,
    replaced_runs_are_not_made,
    links_take_their_time,
    closed_tracks_stay_empty,
    line_headways,
    station_capacity,
    pinned_calls_are_made,
    pinned_orders,
)


def _any(model: Model, links: list[int]) -> Any:
    return sum(model.taken[link] for link in links)


def _at(model: Model, moment: Moment) -> Any:
    return moment.offset if moment.event == NONE else model.time[moment.event] + moment.offset


def _apart(model: Model, earlier: Moment, later: Moment, gap: int, unless: Any) -> Constraints:
    """`later` is at least `gap` after `earlier`, unless that expression is 1 or more."""
    if (big_m := earlier.latest + gap - later.earliest) > 0:
        yield _at(model, later) - _at(model, earlier) >= gap - big_m * unless
