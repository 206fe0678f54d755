"""The conflicts that a plan inherits from its timetable, and may keep while they get no worse.

Each function takes pairs of rows that are in conflict in the plan, and says which are excused.
"""

import numpy as np

from solver.checking.case import Case
from solver.checking.network_check import overtaking_chains
from solver.checking.station_capacity import demands, without_room
from solver.model.network.call_table import Flags, Ints


def overtakes_as_planned(case: Case, slow: Ints, fast: Ints) -> Flags:
    """The timetable has no track for this overtaking, and `fast` gains no more than planned."""
    planned_entry = case.planned.departure[fast] - case.planned.departure[slow]
    planned_exit = case.planned_exit[fast] - case.planned_exit[slow]
    planned = (planned_entry > 0) & (planned_exit < 0) & _timetabled(case, slow, fast)
    if not planned.any():
        return planned
    chains = overtaking_chains(case)
    tracks_in_use = np.array([len(chains.get(row, [row])) for row in slow.tolist()])
    entry = case.actual.departure[fast] - case.actual.departure[slow]
    no_worse = case.exit[fast] - case.exit[slow] >= planned_exit
    return (
        planned
        & (tracks_in_use >= case.tracks_that_way[slow])
        & (entry >= np.minimum(planned_entry, case.headway[slow]) * ~case.seen_leaving[fast])
        & (no_worse | _caught(case, case.exit[fast], case.exit[slow]))
    )


def meets_as_planned(case: Case, out: Ints, into: Ints) -> Flags:
    """The timetable sends `into` against `out` on single track, and no sooner before it is out."""
    planned_entry, entry = case.planned.departure, case.actual.departure
    planned_gap = planned_entry[into] - case.planned_exit[out]
    planned = (planned_gap < 0) & (planned_entry[out] <= planned_entry[into])
    planned &= (planned_entry[out] < case.planned_exit[into]) & (case.section_tracks[out] == 1)
    planned &= _timetabled(case, out, into)
    both_in = np.maximum(entry[out], entry[into])
    last_out = np.maximum(case.exit[out], case.exit[into])
    no_worse = entry[into] - case.exit[out] >= planned_gap
    return planned & (no_worse | _caught(case, both_in, last_out))


def shares_as_planned(case: Case, one: Ints, other: Ints, taken: Ints, freed: Ints) -> Flags:
    """The timetable has no room for one of the two, and has them there together for as long."""
    if not len(one):
        return np.zeros(0, dtype=np.bool_)
    headway = np.maximum(case.platform_headway, 1)
    asked = demands(case, headway)

    def together(start: Ints, end: Ints) -> Ints:
        return np.minimum(end[one], end[other]) - np.maximum(start[one], start[other])

    planned = together(asked.taken, asked.latest_clear) * _timetabled(case, one, other)
    if not (planned > 0).any():
        return planned > 0
    surplus = without_room(case)
    sets_out = np.where(case.arrives, np.roll(case.actual.departure, 1), taken)
    both_bound = np.maximum(sets_out[one], sets_out[other])
    first_out = np.minimum(freed[one], freed[other])
    no_worse = together(taken, freed + headway) <= planned
    return (
        (planned > 0)
        & (surplus[one] | surplus[other])
        & (no_worse | _caught(case, both_bound, first_out))
    )


def _timetabled(case: Case, one: Ints, other: Ints) -> Flags:
    return ~case.planned.added[one] & ~case.planned.added[other]


def _caught(case: Case, since: Ints, until: Ints) -> Flags:
    """Whether a disruption became known while the conflict was there: no plan can undo that."""
    moments = np.array(case.known_moments, dtype=np.int64)
    return np.searchsorted(moments, since, "right") < np.searchsorted(moments, until, "right")
