"""A start for the search on a line so full that its trains cannot all turn short.

The trains that are bound for the closure stand where they are until it ends, which keeps every
gap between them. No others start on their lines. From there, moves put the service back.
"""

from dataclasses import replace

import numpy as np

from solver.model.call_table import ABSENT
from solver.model.plan import PlanTable
from solver.model.situation import closures
from solver.timetable.scope import fleets
from solver.timetable.stage import Stage


def standstill(stage: Stage) -> PlanTable:
    """Not yet a plan: the trains after the recovery have no units."""
    calls, plan = stage.network.calls, stage.earlier
    shut = np.zeros(len(calls), dtype=np.bool_)
    wait = 0
    for closure in closures(stage.network, stage.known):
        due = (plan.departure >= max(stage.now, closure.start)) & (plan.departure < closure.end)
        shut |= due & (calls.section == closure.section)
        wait = max(wait, closure.end - stage.now)
    fleet = fleets(stage)[calls.train]
    affected = np.isin(fleet, fleet[shut]) & ~stage.frozen
    started = np.isin(calls.train, calls.train[stage.departed])
    stands = started & np.isin(calls.train, calls.train[shut])
    arrival, departure = (
        np.where(affected & ~started, ABSENT, times + wait * (stands & (times >= stage.now)))
        for times in (plan.arrival, plan.departure)
    )
    turns = (departure[stage.onward_row] != ABSENT) & (arrival != ABSENT)
    return replace(
        plan,
        arrival=arrival,
        departure=departure,
        turns_to=np.where(turns, plan.turns_to, ABSENT),
        yard=plan.yard & turns,
        unit_of=np.where(departure == ABSENT, ABSENT, plan.unit_of),
        spare=plan.spare & (departure != ABSENT),
    )
