"""Which runs the micro level works on: where a plan differs from the timetable, and nearby."""

import numpy as np

from solver.engines.micro.layout.blocking_times import BlockingTimes
from solver.engines.micro.layout.track_choice import running_in
from solver.engines.micro.operations.area import TracedPlan
from solver.engines.timetable.graph.records import NONE
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.network.connection_rows import transfer_rows
from solver.runtime.arrays import overlaps, spans

FEW_RUNS = 500  # a problem of this size is covered whole
_BEFORE, _AFTER, _NEARBY = 300, 600, 180  # seconds, for each step of `reach`
_UNIT_DECISIONS = ("skipped", "turns_to", "yard", "unit_of", "spare")


def runs_to_repair(traced: TracedPlan, reach: int) -> Flags:
    """By row. From a `reach` of 1 on, cancelled runs and the trains nearby are among them."""
    runs = _disturbed(traced) | traced.untraced()
    if reach:
        runs |= traced.plan.departure == ABSENT
    runs = _with_their_journeys(traced, runs, reach)
    for _ in range(reach):
        near = np.concatenate(_close_pairs(traced.times, runs, _NEARBY))
        runs = _with_their_journeys(traced, runs | _rows(runs, near), 0)
    return runs


def runs_to_improve(traced: TracedPlan, earlier: Flags) -> Flags:
    """The same for a sound plan: those worked on `earlier`, and all that hold up a late train."""
    plan, calls = traced.plan, traced.problem.network.calls
    late = np.roll(plan.arrival > calls.arrival, -1) & traced.problem.open_runs
    ahead, behind = _close_pairs(traced.times, late, 1)
    runs = _disturbed(traced) | (plan.departure == ABSENT) | _rows(late, ahead[late[behind]])
    return earlier | _with_their_journeys(traced, runs, 0)


def everything(traced: TracedPlan) -> Flags:
    return _rows(traced.problem.open_runs, traced.run_rows)


def _disturbed(traced: TracedPlan) -> Flags:
    """The runs that are made otherwise than planned, or cannot be made as the plan has them."""
    problem, plan, times = traced.problem, traced.plan, traced.times
    calls, earlier, layout = problem.network.calls, problem.earlier, times.paces.columns
    retimed = (plan.departure != calls.departure) | (plan.departure != earlier.departure)
    retimed |= np.roll((plan.arrival != calls.arrival) | (plan.arrival != earlier.arrival), -1)
    other_unit = np.any([getattr(plan, at) != getattr(earlier, at) for at in _UNIT_DECISIONS], 0)
    runs = retimed | other_unit | np.roll(other_unit, -1) | (plan.line_track != earlier.line_track)
    route = layout.numbers_of([at.route for at in plan.routing or ()])
    too_quick = np.roll(plan.arrival, -1) - plan.departure < layout.running_time[route]
    runs |= (route == ABSENT) | too_quick | _rows(runs, times.row[np.concatenate(times.overlaps)])
    # A train that is past the last signal cannot take another track, nor do what depends on it.
    too_late = running_in(problem) & (plan.track != earlier.track)
    runs = (runs & (plan.departure != ABSENT)) | np.isin(calls.train, calls.train[too_late])
    return runs | problem.pinned | problem.failed_runs


def _with_their_journeys(traced: TracedPlan, runs: Flags, reach: int) -> Flags:
    """A late train may stay late to its end, and pass that on to its unit's next train."""
    calls, taken = traced.problem.network.calls, traced.run != NONE
    steps, row = traced.steps[taken], traced.run_rows[traced.run[taken]]
    starts, ends = ((traced.unit[taken] << 32) + steps[name] for name in ("start", "end"))
    goes_on = (np.diff(row) == 1) & (np.diff(traced.unit[taken]) == 0)
    last_runs = np.flatnonzero(np.append(~goes_on, True))
    runs = (runs | _added_and_replaced(traced)) & everything(traced)
    for link in traced.problem.network.connections:
        _, arrives, leaves = transfer_rows(traced.problem.network, link)
        runs[leaves] |= runs[arrives - 1] & (calls.departure[leaves] != ABSENT)
    own = np.flatnonzero(runs[row])
    first = ends.searchsorted(starts[own] - _BEFORE * (1 + reach))
    last = last_runs[last_runs.searchsorted(own)]
    onward = starts.searchsorted(ends[last] + _AFTER * (1 + reach), "right") - 1
    runs[row[spans(first, last_runs[last_runs.searchsorted(onward)] + 1)[1]]] = True
    # A unit that needs one section for two runs in a row would be in its own way.
    one, other = (traced.times.row[entries] for entries in traced.times.repeats)
    while (
        split := (runs[one] != runs[other]) & traced.problem.open_runs[[one, other]].all(0)
    ).any():
        runs[one[split]] = runs[other[split]] = True
    return runs & everything(traced)


def _added_and_replaced(traced: TracedPlan) -> Flags:
    """They are always decided together, as one shuts out the other."""
    calls = traced.problem.network.calls
    found = calls.added & traced.problem.open_runs
    for _, first, _, _, leaves, rejoins in calls.additions:
        found[leaves:rejoins] |= found[first]
    return found


def _close_pairs(times: BlockingTimes, runs: Flags, within: int) -> tuple[Ints, Ints]:
    """The rows of two runs, one of them in `runs`, that have a section less than `within` apart."""
    own = runs[times.row]
    first, last = np.full((2, len(times.section_ids)), [[2**40], [-(2**40)]])
    np.minimum.at(first, times.section[own], times.start[own] - within)
    np.maximum.at(last, times.section[own], times.end[own] + within)
    near = np.flatnonzero((times.end > first[times.section]) & (times.start < last[times.section]))
    pairs = overlaps(times.section[near], times.start[near], times.end[near] + within)
    ahead, behind = (times.row[near[at]] for at in pairs)
    wanted = runs[ahead] | runs[behind]
    return ahead[wanted], behind[wanted]


def _rows(like: Flags, rows: Ints) -> Flags:
    found = np.zeros_like(like)
    found[rows] = True
    return found
