"""Corridors: the chains of adjacent stations that a diagram can show."""

from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from components.wording import station_name
from solver.model.errors import InputError
from solver.model.network import Network

Corridor = tuple[str, ...]
CONTEXT = 4
"""Stations wanted on each side of a disruption, where its trains queue and turn."""


def through(network: Network, origin: str, destination: str, via: str | None = None) -> Corridor:
    """The shortest way between two stations, by way of a third if one is given."""
    if origin == destination:
        raise InputError("A corridor needs two different stations; change one of its ends.")
    corridor = [origin]
    for here, there in pairwise([origin, *([via] if via else []), destination]):
        if (path := network.shortest_path(here, there)) is None:
            names = station_name(network, here), station_name(network, there)
            raise InputError("No line runs from {} to {}; choose other stations.".format(*names))
        corridor += path[1:]
    if via and len(set(corridor)) < len(corridor):
        raise InputError(
            f"The way by {station_name(network, via)} doubles back on itself; "
            "choose another station to go by, or clear it."
        )
    return tuple(corridor)


def via_of(network: Network, corridor: Corridor) -> str | None:
    """A station that tells a corridor from the shortest way between its ends, if it differs."""
    shortest = network.shortest_path(corridor[0], corridor[-1]) or ()
    detour = [station for station in corridor if station not in shortest]
    return detour[len(detour) // 2] if detour else None


@lru_cache(maxsize=16)
def presets(network: Network) -> dict[Corridor, list[str]]:
    """The route of each line's longest train, with the lines that take it. Longest first."""
    longest: dict[str, Corridor] = {}
    for train in network.trains.values():
        route = until_it_returns([call.station for call in train.calls])
        if len(route) > len(longest.get(train.line, ())):
            longest[train.line] = route
    order = {station: place for place, station in enumerate(network.stations)}
    lines: dict[Corridor, list[str]] = {}
    for line, route in longest.items():
        downwards = route if order[route[0]] < order[route[-1]] else route[::-1]
        lines.setdefault(downwards, []).append(line)
    return dict(sorted(lines.items(), key=lambda preset: -_length(network, preset[0])))


def best_for(network: Network, places: Sequence[Collection[str]]) -> Corridor:
    """The corridor that best shows `places`, each a set of stations. The first matters most."""
    known = list(presets(network))
    if not places:
        first = network.sections[0]
        return known[0] if known else (first.origin, first.destination)
    if not any(set(places[0]) <= set(corridor) for corridor in known):
        known.append(_grown(network, list(places[0])))
    return max(known, key=lambda corridor: _merit(network, corridor, places))


def _merit(
    network: Network, corridor: Corridor, places: Sequence[Collection[str]]
) -> tuple[float, ...]:
    """Best is one that shows the places, stations around them and many trains, yet is short."""
    shown = [set(place) <= set(corridor) for place in places]
    seen = [
        corridor.index(station)
        for place, whole in zip(places, shown, strict=True)
        for station in place
        if whole
    ] or [0]
    context = min(min(seen), CONTEXT) + min(len(corridor) - 1 - max(seen), CONTEXT)
    beside = [pair for pair in pairwise(corridor) if not set(pair).isdisjoint(places[0])]
    runs = np.isin(network.calls.section, [network.neighbours[a][b] for a, b in beside]).sum()
    return shown[0], sum(shown), context, int(runs), -_length(network, corridor)


def _grown(network: Network, path: list[str]) -> Corridor:
    """A path that no one line runs along, with some stations added at each end."""
    for _ in range(2 * CONTEXT):
        path += [onward for onward in network.neighbours[path[-1]] if onward not in path][:1]
        path.reverse()
    return tuple(path)


def until_it_returns(stations: list[str]) -> Corridor:
    """A route up to where it first comes back to a station, as a reversing train does."""
    for index, station in enumerate(stations):
        if station in stations[:index]:
            return tuple(stations[:index])
    return tuple(stations)


def _length(network: Network, corridor: Corridor) -> float:
    return sum(network.section(*pair).km for pair in pairwise(corridor))
