"""Lengthening the recovery where no plan fits in it.

On a large network each try is dear. So the lines whose units cannot be back in place, even on an
empty railway, are found beforehand, and only they get longer.
"""

from bisect import bisect_left
from dataclasses import replace

import numpy as np

from solver.model.call_table import Flags
from solver.model.situation import held_departures
from solver.timetable.scope import disturbed, fleets, is_large
from solver.timetable.stage import Stage
from solver.timetable.unit_flow import UnitFlow

_LEAST_LENGTHENING = 1800


def lengthened(stage: Stage) -> Stage:
    """Twice the recovery. On a large network, only the lines that are hit get it at first."""
    stage, longer = replace(stage, scope=None), _doubled(stage.recovery)
    if is_large(stage) and ((hit := _hit_fleets(stage)) & stage.beyond_recovery).any():
        return _prolonged(stage, hit, longer)
    if stage.prolonged is None:
        return replace(stage, recovery=longer)
    usual = _doubled(stage.usual_recovery)
    if usual >= stage.recovery:
        return replace(stage, recovery=usual, prolonged=None)
    return replace(stage, usual_recovery=usual)


def _doubled(recovery: int) -> int:
    return recovery + max(recovery, _LEAST_LENGTHENING)


def with_delays_inside_recovery(stage: Stage) -> Stage:
    """A train that is given a delay cannot also keep its times."""
    calls = stage.network.calls
    held = list(held_departures(stage.network, stage.known))
    if stage.prolonged is not None and stage.beyond_recovery[held].any():
        stage = replace(stage, prolonged=None)
    short = calls.departure[calls.first[calls.train[held]]].max(initial=0) + 1 - stage.recovered
    return (
        replace(stage, recovery=stage.recovery + -(-int(short) // 60) * 60) if short > 0 else stage
    )


def with_time_for_units(stage: Stage) -> Stage:
    """The stage, with a longer recovery for the lines that would be short of a unit."""
    if not is_large(stage):
        return stage
    calls = stage.network.calls
    fleet, starts = fleets(stage)[calls.train], calls.departure[calls.first[calls.train]]
    unfed = UnitFlow(replace(stage, scope=_hit_fleets(stage))).unfed(stage.beyond_recovery)
    short = np.isin(fleet, fleet[unfed])
    if not short.any():
        return stage

    end = stage.recovered - stage.recovery
    tries = range(stage.recovery, starts[short].max() - end + 1, _LEAST_LENGTHENING)
    all_day = UnitFlow(replace(stage, recovery=tries.stop, prolonged=None, scope=short))
    enough = bisect_left(tries, True, key=lambda at: not len(all_day.unfed(starts >= end + at)))
    # With a margin, because the units have still to get past the other trains.
    return _prolonged(stage, short, stage.recovery + (enough + 2) * _LEAST_LENGTHENING)


def _prolonged(stage: Stage, calls: Flags, recovery: int) -> Stage:
    if stage.prolonged is None:
        return replace(stage, recovery=recovery, prolonged=calls, usual_recovery=stage.recovery)
    return replace(stage, recovery=recovery, prolonged=stage.prolonged | calls)


def _hit_fleets(stage: Stage) -> Flags:
    fleet = fleets(stage)[stage.network.calls.train]
    return np.isin(fleet, fleet[disturbed(stage)])
