"""Which trains a large network's engine looks at first: those hit, and those nearest to them."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from solver.model.call_table import ABSENT, Flags, Ints
from solver.model.situation import held_departures, sections_of
from solver.timetable.line_tracks import planned_line_tracks
from solver.timetable.stage import Stage

_LEAST_RUNS = 1000  # narrowing a smaller problem saves less than widening it again would cost
_GROWTH = 4
_LARGE = 4000  # runs


def is_large(stage: Stage) -> bool:
    """Whether opening all trains would leave too little time to work on them."""
    return len(_undecided(stage)) > _LARGE


def next_scope(stage: Stage) -> Flags | None:
    """By row: whole fleets, several times as many runs as the stage's scope. `None` means all."""
    calls, rows = stage.network.calls, _undecided(stage)
    if len(rows) <= _LEAST_RUNS or stage.overstay:
        return None
    fleet = fleets(stage)[calls.train]
    size = np.bincount(fleet[rows], minlength=fleet.max() + 1)
    inside = np.zeros(len(size), dtype=np.bool_)
    inside[fleet[disturbed(stage) if stage.scope is None else stage.scope]] = True
    wanted = max(_LEAST_RUNS, _GROWTH * size[inside].sum())
    if stage.scope is None and len(rows) > _LARGE:
        wanted = min(wanted, size[inside].sum() + _LEAST_RUNS)
    if wanted >= 0.7 * len(rows):
        return None

    # The fewer tracks a shared station has, the sooner one fleet is in another's way.
    tracks = np.array([station.tracks for station in stage.network.stations.values()])
    crowding = 1 / tracks[calls.station[rows]] / size[fleet[rows]]
    while size[inside].sum() < wanted:
        shared = np.zeros(len(tracks), dtype=np.bool_)
        shared[calls.station[rows[inside[fleet[rows]]]]] = True
        closeness = np.bincount(fleet[rows], crowding * shared[calls.station[rows]], len(size))
        if (closeness := closeness * ~inside).max() == 0:
            break
        inside[closeness.argmax()] = True
    stuck = not inside.any() or (stage.scope is not None and (inside[fleet] == stage.scope).all())
    return None if stuck else inside[fleet]


def _undecided(stage: Stage) -> Ints:
    due = stage.network.calls.departure + stage.rules.max_delay >= stage.now
    return np.flatnonzero(due & ~stage.beyond_recovery)


def disturbed(stage: Stage) -> Flags:
    """By row: the calls that a disruption, a pin or an earlier decision touches."""
    calls, plan = stage.network.calls, stage.earlier
    hit = np.isin(calls.section, [at for d in stage.known for at in sections_of(stage.network, d)])
    hit[list(held_departures(stage.network, stage.known))] = True
    retimed = (plan.arrival != calls.arrival) | (plan.departure != calls.departure)
    planned_turn = np.where(calls.departure == ABSENT, calls.next_train[calls.train], ABSENT)
    if stage.scenario.past is not None:  # a track may have been changed for what no longer holds
        hit |= plan.line_track != planned_line_tracks(stage.network).track
    return hit | stage.pinned | retimed | plan.skipped | (plan.turns_to != planned_turn)


def fleets(stage: Stage) -> Ints:
    """By train: a number shared by all trains that could ever share a unit."""
    calls, group = stage.network.calls, stage.turn_group
    own, kin = np.arange(len(group)), np.unique(group, return_index=True)[1][group]
    onward = np.where(calls.next_train == ABSENT, own, calls.next_train)
    joined = coo_array(
        (np.ones(2 * len(kin)), (np.tile(own, 2), np.append(kin, onward))), shape=(len(kin),) * 2
    )
    return connected_components(joined, directed=False)[1].astype(np.int64)
