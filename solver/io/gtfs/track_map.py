"""The sections found so far for one mode, and the ways that a train could take over them."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from solver.io.gtfs.hops import Hop, Pair, pair
from solver.io.gtfs.places import StationPlace, offset

_SHARP, _REVERSAL = 0.0, -0.7  # cosines of a change of direction: 90 and 135 degrees
_UNSEEN_KM, _SHARP_KM = 0.5, 10.0  # how far a train would go round to avoid such a turn


class SectionPath(NamedTuple):
    """`doubt` is 0 if trains are seen to make each of its turns, and 2 if one is too sharp."""

    stations: tuple[str, ...]
    km: float
    doubt: int


class TrackMap:
    def __init__(self, places: Mapping[str, StationPlace]) -> None:
        self._places = places
        self.sections: defaultdict[str, dict[str, Hop]] = defaultdict(dict)
        self._seen: defaultdict[str, set[Pair]] = defaultdict(set)

    def add(self, hop: Hop) -> None:
        one, other = hop.ends
        self.sections[one][other] = self.sections[other][one] = hop

    def remove(self, hop: Hop) -> None:
        one, other = hop.ends
        del self.sections[one][other], self.sections[other][one]

    def hops(self) -> list[Hop]:
        return sorted({hop for onward in self.sections.values() for hop in onward.values()})

    def along(self, stations: tuple[str, ...]) -> list[Hop]:
        return [self.sections[here][there] for here, there in pairwise(stations)]

    def see(self, before: str, station: str, after: str) -> None:
        """Record that a train comes to `station` from one neighbour and goes on to another."""
        self._seen[station].add(pair(before, after))

    def is_end(self, station: str) -> bool:
        """Whether no train is seen to run through."""
        return all(before == after for before, after in self._seen[station])

    def way(self, origin: str, destination: str, within: float = math.inf) -> SectionPath | None:
        return next(
            (at for at in self.ways(origin, within) if at.stations[-1] == destination), None
        )

    def ways(self, origin: str, within: float) -> Iterator[SectionPath]:
        """The likeliest way to each station, the nearest first."""
        frontier = [(0.0, SectionPath((origin,), 0.0, 0))]
        settled: set[tuple[str, ...]] = set()
        reached: set[str] = set()
        while frontier:
            cost, way = heapq.heappop(frontier)
            stations, here = way.stations, way.stations[-1]
            if stations[-2:] in settled:
                continue
            settled.add(stations[-2:])
            if here not in reached:
                reached.add(here)
                yield way
            for there, hop in self.sections[here].items():
                if way.km + hop.km <= within and there not in stations:
                    doubt = self.doubt(stations[-2], here, there) if len(stations) > 1 else 0
                    longer = SectionPath((*stations, there), way.km + hop.km, max(way.doubt, doubt))
                    penalty = (0.0, _UNSEEN_KM, _SHARP_KM)[doubt]
                    heapq.heappush(frontier, (cost + hop.km + penalty, longer))

    def doubt(self, before: str, station: str, after: str) -> int:
        """Of running through without a stop. A train that is seen to turn may have reversed."""
        cosine = self._cosine(before, station, after)
        if pair(before, after) in self._seen[station]:
            return int(cosine < _REVERSAL and len(self.sections[station]) > 2)
        return 2 if cosine < _SHARP else 1

    def _cosine(self, before: str, station: str, after: str) -> float:
        one, middle, other = (self._places[at].point for at in (before, station, after))
        if one is None or middle is None or other is None:
            return 1.0
        (east, north), (onward_east, onward_north) = offset(one, middle), offset(middle, other)
        size = math.hypot(east, north) * math.hypot(onward_east, onward_north)
        return (east * onward_east + north * onward_north) / size if size else 1.0
