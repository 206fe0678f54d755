"""Conflicts in the timetable that come from the user's own changes to the network.

A plan may keep whatever the timetable has, so no rule of a plan would find them.
"""

from collections.abc import Iterator

import numpy as np

from solver.checking.columns import overlapping_pairs
from solver.checking.network_check import check_network, conflicts_by_place
from solver.checking.planned_calls import PlannedCalls
from solver.model.clock import short_clock
from solver.model.network import Network
from solver.model.network.corrections import Place, find_place, place_name
from solver.model.network.rules import Rules


def own_conflicts(network: Network, rules: Rules) -> list[str]:
    """Those of retimed trains, and at places whose tracks were corrected."""
    found = list(_at_corrected_places(network := network.timetable))
    if retimed := network.retimed_trains:
        found += _too_close(PlannedCalls(network, rules))
        found += [at.message for at in check_network(network, rules) if retimed & {*at.trains}]
    return found


def _at_corrected_places(network: Network) -> Iterator[str]:
    def is_corrected(place: Place) -> bool:
        record = find_place(network, place)
        return record is not None and "corrected" in map(record.source, ("tracks", "platforms"))

    ends = [(section.origin, section.destination) for section in network.sections]
    if any(map(is_corrected, network.stations)) or any(map(is_corrected, ends)):
        for at in conflicts_by_place(network):
            if is_corrected(place := at if isinstance(at, str) else ends[at]):
                yield f"{place_name(network, place)} has too few tracks for its timetable"


def _too_close(railway: PlannedCalls) -> Iterator[str]:
    """Each pair of trains once, where they first have to share a track."""
    calls, network, crossing = railway.planned, railway.network, railway.rules.crossing
    runs, entry, exit_ = np.flatnonzero(~railway.is_last), calls.departure, railway.planned_exit
    reach = exit_ + np.maximum(railway.headway, crossing)
    one, other = (
        runs[at] for at in overlapping_pairs(calls.section[runs], entry[runs], reach[runs])
    )
    retimed = np.isin(calls.train_ids, list(network.retimed_trains))[calls.train]
    gap = np.minimum(entry[other] - entry[one], exit_[other] - exit_[one])
    clash = np.where(
        calls.forward[one] == calls.forward[other],
        (railway.tracks_that_way[one] == 1) & (gap < railway.headway[one]),
        (railway.section_tracks[one] == 1) & (entry[other] - exit_[one] < crossing),
    )
    clash &= (retimed[one] | retimed[other]) & (calls.train[one] != calls.train[other])
    clash &= calls.next_train[calls.train[one]] != calls.train[other]
    pairs = sorted(zip(entry[other][clash].tolist(), one[clash], other[clash], strict=True))
    for time, ahead, behind in {
        frozenset(railway.trains(*at[1:])): at for at in pairs[::-1]
    }.values():
        place = place_name(network, (railway.station(behind), railway.station(behind + 1)))
        trains = " and ".join(railway.trains(ahead, behind))
        yield f"{trains} are too close on {place} at {short_clock(time)}"
