"""The ways that an added train can take through the network, and how long they take."""

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

import numpy as np

from solver.model.network import Call, Network
from solver.model.network.added_trains import usual_runs
from solver.model.network.call_table import ABSENT
from solver.model.network.rules import Rules

Way = tuple[str, ...]
_SHARPEST_CURVE = math.radians(60)


class Ways:
    def __init__(self, network: Network, rules: Rules) -> None:
        self._network, self._rules = network.timetable, rules
        self._onward: dict[tuple[str, str], set[str]] = self._network.derived.setdefault(
            __name__, {}
        )
        if not self._onward:
            self._onward |= _through_moves(self._network)

    def reverses(self, before: str, station: str, after: str) -> bool:
        """The tables do not say at which end a line comes in, but trains and the map do."""
        one, other = (self._onward.get((at, station), set()) for at in (before, after))
        if before == after or after in one:
            return before == after
        return bool(one & other) or self._angle(before, station, after) < _SHARPEST_CURVE

    def can_turn(self, station: str) -> bool:
        return (place := self._network.stations[station]).turn and place.platforms > 0

    def quickest(
        self, start: str, category: str, shut: Collection[int], ends: Collection[str], most: float
    ) -> Iterator[tuple[int, Way]]:
        """The ways to any of `ends`, and through none: one for each line in, the quickest first."""
        seconds, settled = usual_runs(self._network, category), set[Way]()
        frontier: list[tuple[int, Way]] = [(0, (start,))]
        while frontier:
            time, way = heapq.heappop(frontier)
            if way[-2:] in settled or time > most:
                continue
            settled.add(way[-2:])
            if len(way) > 1 and way[-1] in ends:
                yield time, way
                continue
            for onward, section in self._network.neighbours[way[-1]].items():
                reverses = len(way) > 1 and self.reverses(way[-2], way[-1], onward)
                if section not in shut and (not reverses or self.can_turn(way[-1])):
                    later = time + seconds[section] + self._rules.turn_time * reverses
                    heapq.heappush(frontier, (later, (*way, onward)))

    def calls(
        self,
        way: Sequence[str],
        category: str,
        departure: int,
        stops: Collection[str],
        kmh: float | None = None,
    ) -> tuple[Call, ...]:
        """A train that takes this way at once. It also stops wherever it must reverse."""
        network, seconds = self._network, usual_runs(self._network, category)
        calls = [Call(way[0], None, departure, way[0] in stops)]
        for place, (here, there) in enumerate(pairwise(way), start=1):
            slowed = math.ceil(network.section(here, there).km / kmh * 3600) if kmh else 0
            arrival = departure + max(seconds[network.neighbours[here][there]], slowed)
            if place == len(way) - 1:
                return (*calls, Call(there, arrival, None, there in stops))
            reverses = self.reverses(here, there, way[place + 1])
            departure = arrival + max(
                self._rules.turn_time * reverses, self._rules.min_dwell * (there in stops)
            )
            calls.append(Call(there, arrival, departure, reverses or there in stops))
        return tuple(calls)

    def is_possible(self, way: Sequence[str]) -> bool:
        moves = zip(way, way[1:], way[2:], strict=False)
        return all(self.can_turn(move[1]) for move in moves if self.reverses(*move))

    def _angle(self, *codes: str) -> float:
        """At the middle station, between the other two. Without positions it is a straight line."""
        places = [self._network.stations[code] for code in codes]
        if any(at.lat is None or at.lon is None for at in places):
            return math.pi
        narrowing = math.cos(math.radians(places[1].lat or 0))
        one, middle, other = (complex((at.lon or 0) * narrowing, at.lat or 0) for at in places)
        if middle in (one, other):
            return math.pi
        turn = (one - middle) / (other - middle)
        return abs(math.atan2(turn.imag, turn.real))


def _through_moves(network: Network) -> dict[tuple[str, str], set[str]]:
    """By two neighbours: the stations to which trains run on from the first through the second."""
    calls, found = network.calls, defaultdict[tuple[str, str], set[str]](set)
    rows = np.flatnonzero((calls.arrival != ABSENT) & (calls.departure != ABSENT))
    for move in set(
        zip(*(calls.station[rows + step].tolist() for step in (-1, 0, 1)), strict=True)
    ):
        before, station, after = (calls.station_ids[at] for at in move)
        if before != after:
            found[before, station].add(after)
            found[after, station].add(before)
    return found
