"""Trains that are seen to face each other where the network has no place for them to pass."""

from collections import defaultdict

import numpy as np

from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Flags
from solver.model.plan import PlanTable
from solver.model.plan.plan import turn_rows


def facing_trains(network: Network, running: PlanTable, clock: int) -> Flags:
    """By row: the calls and runs of such trains, up to the next station that has room.

    The railway must have a loop that the network lacks. So they take no station track there, and
    may be on one line track together.
    """
    calls, found = network.calls, np.zeros(len(network.calls), dtype=np.bool_)
    is_single = np.array([*(section.tracks == 1 for section in network.sections), False])
    tracks = np.array([station.tracks for station in network.stations.values()])[calls.station]
    arrived, left = (
        (times != ABSENT) & (times < clock) for times in (running.arrival, running.departure)
    )
    runs = (running.departure != ABSENT) & is_single[calls.section]
    onward = np.where(running.departure != ABSENT, np.arange(len(calls)), turn_rows(running))
    standing = np.flatnonzero(arrived & (onward != ABSENT) & (runs & ~left)[onward]).tolist()
    under_way = np.flatnonzero(runs & left & ~np.roll(arrived, -1)).tolist()

    # By section and direction: the trains that are on it, and those that wait to enter it.
    on_it, waiting = defaultdict(list), defaultdict(list)
    for row in under_way:
        on_it[calls.section[row], calls.forward[row]].append(row)
    for row in standing:
        waiting[calls.section[onward[row]], calls.forward[onward[row]]].append(row)

    def way_ahead(row: int) -> tuple[list[int], bool]:
        """Its calls and runs up to a station with room, and whether a train is in the way."""
        way, is_barred, run = [] if left[row] else [row], False, onward.item(row)
        while runs[run]:
            against = calls.section[run], not calls.forward[run]
            is_barred |= not left[run] and bool(on_it[against])
            is_full = len(waiting[against]) >= tracks[run + 1]
            way.append(run)
            if not is_full and tracks[run + 1] > 1:
                break
            is_barred |= is_full
            way.append(run := run + 1)
        return way, is_barred

    for row in under_way + [row for row in standing if tracks[row] == 1]:
        way, is_barred = way_ahead(row)
        found[way] |= is_barred
    return found
