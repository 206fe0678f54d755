"""Whether a layout's routes take every train of the timetable from its start to its end."""

from __future__ import annotations

from collections import defaultdict
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING

from solver.model.network.layout import Layout

if TYPE_CHECKING:
    from solver.model.network.network import Call, Network, Train

Tracks = frozenset[int]


def coverage_problems(network: Network, layout: Layout) -> list[str]:
    """Each problem once, at the first train that has it."""
    coverage, trains = _Coverage(network, layout), defaultdict(list)
    for train in network.trains.values():
        for problem in coverage.problems(train):
            trains[problem].append(train.id)
    return [
        f"trains, {first}: {problem}" + (f" (for {len(more):,} more too)" if more else "")
        for problem, (first, *more) in trains.items()
    ]


def train_problems(network: Network, layout: Layout, train: Train) -> list[str]:
    """The same for one train, which need not be in the timetable."""
    return _Coverage(network, layout).problems(train)


class _Coverage:
    def __init__(self, network: Network, layout: Layout) -> None:
        self._stations, self._layout = network.stations, layout
        self._links = cache(self._track_pairs)
        self._onward = cache(self._reached)

    def problems(self, train: Train) -> list[str]:
        runs = dict.fromkeys(pairwise(call.station for call in train.calls))
        missing = [
            f"no route leads from {origin} to {destination} for category {train.category}; "
            "add one to the routes table"
            for origin, destination in runs
            if not self._links(origin, destination, train.category)
        ]
        return missing or self._dead_end(train)

    def _dead_end(self, train: Train) -> list[str]:
        """Follow all the tracks that the train can be on, from call to call."""
        tracks, before = self._usable(train.calls[0]), None
        for here, there in pairwise(train.calls):
            arriving = self._onward(tracks, here.station, there.station, train.category)
            if not arriving:
                return [_no_way_out(before, here, there)]
            if not (tracks := arriving & self._usable(there)):
                return [
                    f"it stops at {there.station}, but no route that it can take from "
                    f"{here.station} ends on a platform track; add one that does"
                ]
            before = here
        return []

    def _usable(self, call: Call) -> Tracks:
        station = self._stations[call.station]
        return _tracks_up_to(station.platforms if call.stop else station.tracks)

    def _track_pairs(self, origin: str, destination: str, category: str) -> set[tuple[int, int]]:
        routes = self._layout.routes_between(origin, destination, category)
        return {(route.from_track, route.to_track) for route in routes}

    def _reached(self, tracks: Tracks, origin: str, destination: str, category: str) -> Tracks:
        links = self._links(origin, destination, category)
        return frozenset(end for start, end in links if start in tracks)


@cache
def _tracks_up_to(last: int) -> Tracks:
    return frozenset(range(1, last + 1))


def _no_way_out(before: Call | None, here: Call, there: Call) -> str:
    track = "platform track" if here.stop else "track"
    if before is None:
        return f"no route to {there.station} starts on a {track} of {here.station}; add one"
    return (
        f"its routes into {here.station} from {before.station} and out to {there.station} share "
        f"no {track}; add a route that links them"
    )
