"""A scenario laid on a network: which tracks close when, and which trains are held."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Ints
from solver.model.scenario.breakdown import Failure
from solver.model.scenario.disruptions import (
    Blockage,
    Breakdown,
    Delay,
    Disruption,
    SpeedLimit,
    StationClosure,
)


class Closure(NamedTuple):
    """No run enters `tracks` of a section from `start` up to `end`."""

    section: int
    tracks: frozenset[int]
    start: int
    end: int

    def closes_every_track(self, network: Network) -> bool:
        return len(self.tracks) == network.sections[self.section].tracks


class Slowdown(NamedTuple):
    """A run that enters a section from `start` up to `end` takes at least `seconds`."""

    section: int
    seconds: int
    start: int
    end: int


class SingleTrackStretch(NamedTuple):
    """The sections around a partial blockage, from switches to switches."""

    sections: frozenset[int]
    start: int
    end: int


def sections_of(network: Network, disruption: Disruption) -> list[int]:
    """The sections that a disruption closes or slows, as indices in `network.sections`."""
    if isinstance(disruption, Delay):
        return []
    if isinstance(disruption, StationClosure):
        return list(network.neighbours[disruption.station].values())
    if isinstance(disruption, Breakdown):
        return [network.neighbours[disruption.between[0]][disruption.between[1]]]
    path = network.shortest_path(*disruption.between) or ()
    return [network.neighbours[here][there] for here, there in pairwise(path)]


def next_disrupted(network: Network, disruptions: Sequence[Disruption]) -> Ints:
    """By row: its train's next run over a disrupted section, or else that train's last call."""
    calls = network.calls
    hit = np.isin(calls.section, [at for each in disruptions for at in sections_of(network, each)])
    rows = np.flatnonzero(hit | (calls.departure == ABSENT))
    return rows[np.searchsorted(rows, np.arange(len(calls)))]


def sides_of(network: Network, disruptions: Sequence[Disruption]) -> Ints:
    """By row: a number shared by the trains of a line that head for a disruption from one side.

    Those with none ahead share it if they are bound for one station.
    """
    calls, ahead = network.calls, next_disrupted(network, disruptions)
    place = 2 * calls.station[ahead] + (calls.departure[ahead] == ABSENT)
    return calls.line[calls.train] * 2 * len(calls.station_ids) + place


def closures(network: Network, disruptions: Sequence[Disruption]) -> list[Closure]:
    """One entry for each section of each blockage and station closure."""
    found = []
    for disruption in disruptions:
        if isinstance(disruption, Blockage | StationClosure):
            named = disruption.tracks if isinstance(disruption, Blockage) else None
            for section in sections_of(network, disruption):
                every = frozenset(range(1, network.sections[section].tracks + 1))
                tracks = every.intersection(named or every)
                found.append(Closure(section, tracks, disruption.start, disruption.end))
    return found


def blocked_track(network: Network, failure: Failure, track: int) -> Closure:
    """What a train that fails on line track `track` closes to the others."""
    section, breakdown = network.calls.section.item(failure.run), failure.breakdown
    return Closure(section, frozenset([track]), breakdown.start, breakdown.end)


def slowdowns(network: Network, disruptions: Sequence[Disruption]) -> list[Slowdown]:
    """One entry for each section of each speed limit."""
    return [
        Slowdown(
            section,
            math.ceil(round(network.sections[section].km / limit.kmh * 3600, 6)),
            limit.start,
            limit.end,
        )
        for limit in disruptions
        if isinstance(limit, SpeedLimit)
        for section in sections_of(network, limit)
    ]


def held_departures(network: Network, disruptions: Sequence[Disruption]) -> dict[int, int]:
    """The seconds by which departures are held, by row of `network.calls`."""
    held: dict[int, int] = {}
    for delay in disruptions:
        if isinstance(delay, Delay):
            first = int(network.calls.first[network.calls.train_ids.index(delay.train)])
            for row, call in enumerate(network.trains[delay.train].calls, start=first):
                if call.station == delay.station and (call.departure or 0) >= delay.start:
                    held[row] = max(held.get(row, 0), delay.seconds)
    return held


def stations_without_switches(network: Network, disruptions: Sequence[Disruption]) -> set[str]:
    """Where a train cannot cross to the other direction's side of the line.

    Where the network does not say, those are the directional stations between sections of
    several tracks. Naming one as the end of a partial blockage says that it has switches.
    """
    ends = {end for blockage in _partial(network, disruptions) for end in blockage.between}
    return {
        key
        for key, station in network.stations.items()
        if (station.switches is False or (station.switches is None and key not in ends))
        and network.is_directional(key)
        and all(network.sections[index].tracks > 1 for index in network.neighbours[key].values())
    }


def single_track_stretches(
    network: Network, disruptions: Sequence[Disruption]
) -> list[SingleTrackStretch]:
    """Where trains may use the other direction's tracks: one stretch a partial blockage."""
    plain = stations_without_switches(network, disruptions)
    stretches = []
    for blockage in _partial(network, disruptions):
        sections, ends = set(sections_of(network, blockage)), list(blockage.between)
        while ends:
            if (end := ends.pop()) in plain:
                ends += [to for to, at in network.neighbours[end].items() if at not in sections]
                sections.update(network.neighbours[end].values())
        stretches.append(SingleTrackStretch(frozenset(sections), blockage.start, blockage.end))
    return stretches


def _partial(network: Network, disruptions: Sequence[Disruption]) -> list[Blockage]:
    return [
        blockage
        for blockage in disruptions
        if isinstance(blockage, Blockage)
        and any(
            not closure.closes_every_track(network) for closure in closures(network, [blockage])
        )
    ]
