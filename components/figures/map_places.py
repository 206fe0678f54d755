"""Where each station lies on the map: by its coordinates, or else in a line diagram."""

import math
from collections import deque
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import accumulate, count, pairwise, starmap
from statistics import fmean
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from solver.model.network import Network

Place = tuple[float, float]
"""To the right and upwards. With coordinates, a unit is a degree of latitude either way."""
NUDGE = 0.01


class Places(NamedTuple):
    """`guessed` counts the stations without coordinates on a map that is `to_scale`."""

    of: dict[str, Place]
    to_scale: bool
    guessed: int = 0
    is_across: bool = False  # a line diagram that runs from left to right
    bends: Mapping[tuple[str, str], list[Place]] = MappingProxyType({})  # of each true line

    def line(self, stations: Sequence[str]) -> list[Place]:
        """Through these stations, along the true line where that is known."""
        points = [self.of[station] for station in stations[:1]]
        for one, other in pairwise(stations):
            bends = self.bends.get((one, other)) or self.bends.get((other, one), [])[::-1]
            points += [*bends, self.of[other]]
        return points

    def between(self, one: str, other: str, share: float) -> Place:
        """That share of the way along the line from one station to the next."""
        points = self.line((one, other))
        far = list(accumulate(starmap(math.dist, pairwise(points)), initial=0))
        x, y = (float(np.interp(share * far[-1], far, axis)) for axis in zip(*points, strict=True))
        return x, y

    def widened(self, factor: float) -> "Places":
        bends = {ends: [(factor * x, y) for x, y in own] for ends, own in self.bends.items()}
        return self._replace(
            of={key: (factor * x, y) for key, (x, y) in self.of.items()}, bends=bends
        )


@lru_cache(maxsize=8)
def places(network: Network) -> Places:
    known, narrowing = _projected(network)
    if len(set(known.values())) > 1 and 2 * len(known) >= len(network.stations):
        found = _with_guesses(network, known)
        if len(found) == len(network.stations):
            bends = {
                (at.origin, at.destination): [(lon * narrowing, lat) for lat, lon in at.way[1:-1]]
                for at in network.sections
                if len(at.way) > 2
            }
            return Places(found, to_scale=True, guessed=len(found) - len(known), bends=bends)
    return Places(_line_diagram(network), to_scale=False)


def _projected(network: Network) -> tuple[dict[str, Place], float]:
    """0, 0 is in the Atlantic: it is what a feed writes when it does not know."""
    degrees = {
        key: (station.lon, station.lat)
        for key, station in network.stations.items()
        if station.lon is not None and station.lat is not None and (station.lon or station.lat)
    }
    narrowing = math.cos(math.radians(fmean([lat for _, lat in degrees.values()] or [0])))
    return {key: (lon * narrowing, lat) for key, (lon, lat) in degrees.items()}, narrowing


def _with_guesses(network: Network, known: dict[str, Place]) -> dict[str, Place]:
    """A station without coordinates goes between its neighbours, or beside the only one."""
    found, queue = dict(known), deque(known)
    while queue:
        for station in network.neighbours[queue.popleft()]:
            if station not in found:
                near = [found[other] for other in network.neighbours[station] if other in found]
                x, y = (fmean(values) for values in zip(*near, strict=True))
                found[station] = (x + NUDGE, y - NUDGE) if len(near) == 1 else (x, y)
                queue.append(station)
    return found


def _line_diagram(network: Network) -> dict[str, Place]:
    """The longest line runs straight down, and each branch takes the nearest free column."""
    found: dict[str, Place] = {}
    for station in network.stations:
        if station not in found:
            first_column = int(max((x for x, _ in found.values()), default=-1)) + 1
            found |= _columns(_tree(network, _an_end(network, station)), first_column)
    return found


def _an_end(network: Network, station: str) -> str:
    """Of the two ends of the longest line, the one that the stations table lists first."""
    one = next(reversed(_tree(network, station)))
    other = next(reversed(_tree(network, one)))
    return min(one, other, key=list(network.stations).index)


def _tree(network: Network, root: str) -> dict[str, list[str]]:
    """Each station that can be reached, nearest first, with those that are reached from it."""
    tree: dict[str, list[str]] = {root: []}
    queue = deque([root])
    while queue:
        here = queue.popleft()
        tree[here] = [onward for onward in network.neighbours[here] if onward not in tree]
        tree |= {onward: [] for onward in tree[here]}
        queue.extend(tree[here])
    return tree


def _columns(tree: dict[str, list[str]], first_column: int) -> dict[str, Place]:
    length: dict[str, int] = {}
    for station in reversed(tree):
        length[station] = 1 + max((length[onward] for onward in tree[station]), default=0)
    found: dict[str, Place] = {}
    taken: set[tuple[int, int]] = set()
    branches = [(next(iter(tree)), first_column, 0)]
    while branches:  # the lowest branch first, so that higher ones pass outside it
        station, leftmost, top = branches.pop()
        rows = range(top, top + length[station])
        column = next(at for at in count(leftmost) if all((at, row) not in taken for row in rows))
        taken.update((column, row) for row in range(top - 1, rows.stop + 1))
        for row in rows:
            found[station] = (column, -row)
            station, *others = sorted(tree[station], key=lambda at: -length[at]) or [station]
            branches += [(other, column + 1, row + 1) for other in others]
    return found
