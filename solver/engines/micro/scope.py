"""Which trains the microscopic model covers: the disturbed ones, and those in their way."""

from collections.abc import Iterable

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from solver.engines.micro.dispatch.problem import NONE
from solver.engines.micro.dispatch.schedule import Schedule
from solver.engines.micro.layout.blocking_times import BlockingTimes
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.model.network.call_table import ABSENT, Flags
from solver.model.plan import PlanTable
from solver.model.scenario.closures import held_departures, sections_of

_FEW_RUNS = 500  # a problem of this size is covered whole
_DECISIONS = (
    *("arrival", "departure", "track", "line_track", "skipped"),
    *("turns_to", "yard", "unit_of", "spare"),
)


def first_extent(macro_problem: DecisionProblem, start: BlockingTimes) -> Flags | None:
    """By row. `None` is everything."""
    if macro_problem.open_runs.sum() <= _FEW_RUNS:
        return None
    calls, plan, earlier = macro_problem.network.calls, start.plan, macro_problem.earlier
    hit = np.isin(
        calls.section,
        [at for d in macro_problem.known for at in sections_of(macro_problem.network, d)],
    )
    hit &= calls.departure < max((disruption.end for disruption in macro_problem.known), default=0)
    hit |= macro_problem.pinned
    if (
        macro_problem.scenario.past is not None
    ):  # what was decided for an earlier estimate is open again
        hit |= (earlier.departure != calls.departure) | (earlier.arrival != calls.arrival)
    hit[list(held_departures(macro_problem.network, macro_problem.known))] = True
    for column in _DECISIONS:
        hit |= getattr(plan, column) != getattr(earlier, column)
    hit[start.row[np.concatenate(start.overlaps)]] = True
    return _with_their_units(
        macro_problem, plan, calls.train[hit & (macro_problem.open_runs | macro_problem.present)]
    )


def widened(macro_problem: DecisionProblem, plan: PlanTable, trains: Iterable[int]) -> Flags | None:
    """The problem's own extent, unless one of `trains` is outside it and can still change."""
    calls = macro_problem.network.calls
    if macro_problem.scope is None:
        return None
    outside = calls.train[
        ~macro_problem.scope
        & ~macro_problem.beyond_recovery
        & (calls.departure >= macro_problem.now)
    ]
    if not len(added := np.intersect1d(outside, list(trains))):
        return macro_problem.scope
    return _with_their_units(
        macro_problem, plan, np.union1d(calls.train[macro_problem.scope], added)
    )


def trains_in_the_way(schedule: Schedule) -> set[int]:
    """Those outside the problem that a unit has to follow as closely as it can."""
    meetings = schedule.bookings.meetings(within=1)
    return {schedule.train_of(ahead) for ahead, _ in meetings if ahead[2] == NONE}


def _with_their_units(
    macro_problem: DecisionProblem, plan: PlanTable, trains: Iterable[int]
) -> Flags | None:
    """Trains that share a unit in any of the plans, or a connection, are covered together."""
    calls = macro_problem.network.calls
    number = {train: at for at, train in enumerate(calls.train_ids)}
    pairs = [
        (number[link.feeder], number[link.waiting]) for link in macro_problem.network.connections
    ]
    for onward, train in (
        (calls.next_train, np.arange(len(number))),
        (plan.turns_to, calls.train),
        (plan.unit_of, calls.train),
        (macro_problem.earlier.turns_to, calls.train),
        (macro_problem.earlier.unit_of, calls.train),
    ):
        pairs += zip(
            train[onward != ABSENT].tolist(), onward[onward != ABSENT].tolist(), strict=True
        )
    ends = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    joined = coo_array((np.ones(len(pairs)), tuple(ends)), shape=(len(number),) * 2)
    group = connected_components(joined, directed=False)[1]
    inside = np.isin(group, group[list(trains)])[calls.train]
    return None if inside.all() else inside
