"""A failed train's passengers are known, and travel as their new tickets say, or not at all."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.checking.case import Case
from solver.checking.journeys import journeys, left_behind, planned_end
from solver.engines.passengers.reroute import Aims
from solver.engines.passengers.routes import Routes
from solver.engines.passengers.simulation import Outcome
from solver.engines.passengers.travellers import Travellers
from solver.model.network.call_table import ABSENT, Floats
from solver.model.scenario.breakdown import Failure


class Ticketed(NamedTuple):
    """The usual day's `routes` and the `outcome`, and what its `demand` and `loads` gain."""

    routes: Routes
    outcome: Outcome
    demand: float
    loads: Floats


def with_ticketed(case: Case, usual: Routes, outcome: Outcome) -> Ticketed:
    """They take the place of the demand that would have stayed on the train beyond the failure."""
    calls, travellers = case.network.timetable.calls, outcome.travellers
    if not (groups := list(_groups(case))):
        return Ticketed(usual, outcome, 0.0, np.zeros(len(calls)))
    run, end, on, off, size = np.array(groups).T
    was = usual.take(travellers.usual)
    aboard = np.zeros(len(travellers), dtype=np.bool_)
    for failed in set(run.tolist()):
        aboard |= ((was.board <= failed) & (was.alight > failed + 1)).any(axis=1)

    leaves, arrives, own = calls.departure[run], calls.arrival[end], np.arange(len(run))
    routes = Routes(run[:, None], end[:, None], 0 * run, leaves, arrives, 0.0 * run, leaves)
    ticketed = Travellers(
        board=np.stack([run, on], axis=1),
        alight=np.stack([run + 1, off], axis=1),
        cohort=len(outcome.aims.origin) + own,
        usual=len(usual) + own,
        passengers=size.astype(np.float64),
        stranded=on == ABSENT,
        reroutings=(on != ABSENT).astype(np.int64),
    )
    aims = Aims(calls.station[run], calls.station[end], leaves.astype(np.float64), arrives, arrives)
    replaced = travellers.passengers * aboard
    demand = float(size.sum() - replaced.sum())
    outcome = Outcome(
        outcome.period,
        outcome.passengers + demand,
        Travellers.joined(travellers.take(~aboard), ticketed),
        Aims._make(map(np.append, outcome.aims, aims)),
        outcome.unseated,
    )
    loads = routes.loads(ticketed.passengers, len(calls)) - was.loads(replaced, len(calls))
    return Ticketed(Routes.joined(usual, routes), outcome, demand, loads)


def ticket_notes(case: Case) -> Iterator[str]:
    for failure in case.failures:
        if total := sum(failure.breakdown.groups.values()):
            left = sum(count for at, _, count in left_behind(case) if at is failure)
            yield (
                f"Of the {total:,} passengers of the failed train {failure.breakdown.train}, "
                f"{total - left:,} travel on their new seats and {left:,} are stranded."
            )


def _groups(case: Case) -> Iterator[tuple[int, int, int, int, int]]:
    """The failed run, the row they were bound for, their new train's rows, and their number."""

    def bound(failure: Failure, to: str) -> tuple[int, int]:
        return failure.run, planned_end(case, failure, to)

    for entry, failure, on, off in journeys(case):
        yield *bound(failure, entry.to), on, off, entry.passengers
    for failure, to, count in left_behind(case):
        yield *bound(failure, to), ABSENT, ABSENT, count
