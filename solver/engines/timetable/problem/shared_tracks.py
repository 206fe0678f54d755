"""Units that the plan in force has on one station track together, since its timetable had.

They may go on sharing it within the times that they have now. Together they count as one unit.
"""

from typing import NamedTuple

import numpy as np

from solver.engines.timetable.problem.station_tracks import Holds, StationTracks
from solver.model.network import MAX_TRACKS
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.plan import PlanTable
from solver.runtime.arrays import overlaps


class Sharing(NamedTuple):
    """The flags are by hold."""

    holds: Holds  # a unit that has left is cut short where one that outlasts it took over
    gone: Flags  # it has left a track that it shared, or holds none
    shares: Flags
    caught: Flags  # it stands beside another now, so it cannot have the track to itself
    committed: Flags  # caught, or on the last section before it meets the others
    most: int  # no more than these share a track at once


def sharing(tracks: StationTracks, plan: PlanTable, now: int, moved: Flags | None) -> Sharing:
    """Calls that observations have `moved` meet by chance, and have no claim to share."""
    holds = tracks.holds(plan)
    unheld = tracks.unheld[holds.row]
    track = holds.pool * (MAX_TRACKS + 1) + plan.track[holds.row]
    one, other = overlaps(track, holds.start, holds.end)
    if moved is not None:
        usual = ~unheld & ~moved[holds.row] & ~np.append(moved, False)[holds.departure_row]
        one, other = (at[usual[one] & usual[other]] for at in (one, other))
    left = holds.end - tracks.headway[plan.station[holds.row]] < now
    standing = (holds.arrival_row != ABSENT) & (holds.start < now) & ~left

    def among(*chosen: Ints) -> Flags:
        found = np.zeros_like(left)
        found[np.concatenate(chosen)] = True
        return found

    gone, both_stand = among(one, other) & left, standing[one] & standing[other]
    caught = among(one[both_stand], other[both_stand])

    first, last = np.where(holds.end[one] <= holds.end[other], (one, other), (other, one))
    over = left[first] & (left | standing)[last]
    end = np.where(unheld, holds.start, holds.end)
    np.minimum.at(end, first[over], np.maximum(holds.start[first], holds.start[last])[over])
    still = np.maximum(holds.start[one], holds.start[other]) < np.minimum(end[one], end[other])
    most = 1 + int(np.bincount(other[still]).max(initial=0))
    shares = among(one[still], other[still])

    near = (holds.arrival_row != ABSENT) & (plan.departure[holds.row - 1] < now) & ~left
    both_near = near[one] & near[other]
    committed = among(one[both_near], other[both_near])
    # Two that were never to be there together must not meet by both staying longer.
    units, pairs = (
        np.bincount(pools, minlength=len(tracks.capacity))
        for pools in (holds.pool[committed], holds.pool[one[both_near]])
    )
    committed = caught | (committed & (2 * pairs == units * (units - 1))[holds.pool])
    return Sharing(holds._replace(end=end), gone | unheld, shares, caught, committed, most)
