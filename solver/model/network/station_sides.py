"""Which end of a station each line comes in at. The tables do not say, but the trains do."""

from collections import Counter, defaultdict
from weakref import WeakKeyDictionary

import numpy as np
from cachetools import cached

from solver.model.network.call_table import ABSENT
from solver.model.network.network import Network

Sides = dict[str, dict[str, int]]


@cached(WeakKeyDictionary(), key=lambda network: network)
def station_sides(network: Network) -> Sides:
    """By station and neighbour: 0 for the first neighbour's end, and 1 for the other.

    Lines between which many trains run through are put at opposite ends.
    """
    through = _through_trains(network)
    return {
        station: _split(list(neighbours), through[station])
        for station, neighbours in network.neighbours.items()
    }


def _through_trains(network: Network) -> defaultdict[str, Counter[frozenset[str]]]:
    calls, found = network.calls, defaultdict[str, Counter[frozenset[str]]](Counter)
    rows = np.flatnonzero((calls.arrival != ABSENT) & (calls.departure != ABSENT))
    ways = Counter(zip(*(calls.station[rows + step].tolist() for step in (-1, 0, 1)), strict=True))
    for way, trains in ways.items():
        before, station, after = (calls.station_ids[at] for at in way)
        found[station][frozenset((before, after))] += trains
    return found


def _split(neighbours: list[str], through: Counter[frozenset[str]]) -> dict[str, int]:
    sides = dict.fromkeys(neighbours[:1], 0)

    def pull(neighbour: str) -> int:
        """Above 0 if its trains mostly go on to end 0."""
        return sum(through[frozenset((neighbour, at))] * (1 - 2 * end) for at, end in sides.items())

    while rest := [neighbour for neighbour in neighbours if neighbour not in sides]:
        surest = max(rest, key=lambda neighbour: abs(pull(neighbour)))
        emptier = 2 * sum(sides.values()) < len(sides)
        sides[surest] = int(pull(surest) > 0 if pull(surest) else emptier)
    return {neighbour: sides[neighbour] for neighbour in neighbours}
