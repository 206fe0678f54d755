"""The planned timetable's line tracks, and the runs that it leaves in each other's way."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from solver.model.network import MAX_TRACKS, Network
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.runtime.arrays import overlaps


class LineTracks(NamedTuple):
    """By row. A `tangled` run overtakes, is overtaken or meets another on its own track."""

    track: Ints
    tangled: Flags


_known: WeakKeyDictionary[Network, LineTracks] = WeakKeyDictionary()


def planned_line_tracks(network: Network) -> LineTracks:
    if network.calls.additions:
        usual, more = planned_line_tracks(network.timetable), (0, int(network.calls.added.sum()))
        return LineTracks(
            np.pad(usual.track, more, constant_values=ABSENT), np.pad(usual.tangled, more)
        )
    if network not in _known:
        track = _lowest_tracks(network)
        _known[network] = LineTracks(track, _tangled(network, track))
    return _known[network]


def _lowest_tracks(network: Network) -> Ints:
    """Each run takes the lowest track of its direction on which it overtakes nobody, or the last.

    No choice needs fewer tracks: a run on the third has passed one that passed another.
    """
    calls = network.calls
    width = np.array([section.tracks for section in network.sections])[calls.section]
    track = np.where(calls.forward | (width == 1), 1, 2)
    track[calls.section == ABSENT] = ABSENT
    wide = np.flatnonzero((width > 2) & (calls.section != ABSENT))
    last_exit: dict[tuple[int, int], int] = {}
    for row in wide[np.lexsort((calls.arrival[wide + 1], calls.departure[wide]))].tolist():
        section, exit_ = calls.section.item(row), calls.arrival.item(row + 1)
        own = range(track[row], width[row] + 1, 2)
        chosen = next((at for at in own if last_exit.get((section, at), 0) <= exit_), own[-1])
        last_exit[section, chosen] = max(exit_, last_exit.get((section, chosen), 0))
        track[row] = chosen
    return track


def _tangled(network: Network, track: Ints) -> Flags:
    calls = network.calls
    runs, entry, exit_ = (
        np.flatnonzero(track != ABSENT),
        calls.departure,
        np.roll(calls.arrival, -1),
    )
    line = calls.section * (MAX_TRACKS + 1) + track
    one, other = (runs[at] for at in overlaps(line[runs], entry[runs], exit_[runs]))
    clash = np.where(
        calls.forward[one] == calls.forward[other],
        (entry[one] < entry[other]) & (exit_[other] < exit_[one]),
        entry[one] < exit_[other],
    )
    tangled = np.zeros(len(calls), dtype=np.bool_)
    tangled[one[clash]] = tangled[other[clash]] = True
    return tangled
