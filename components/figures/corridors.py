"""Corridors: the chains of adjacent stations that a diagram can show."""

from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Ints
from solver.model.network.network import station_name

Corridor = tuple[str, ...]
CONTEXT = 4
"""Stations wanted on each side of a disruption, where its trains queue and turn."""
MOST_STATIONS, CUT_TO = 32, 19
"""A diagram has room for about this many names, and is easy to read with that many."""
METRO_RUNS, METRO_STATIONS = 40, 9
"""With more runs an hour than this, the paths over more stations than that blur into a mesh."""
MOST_PRESETS = 14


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
    """The route of each line's longest train, with the lines that take it.

    The longest come first, or on a large network those that add the most traffic.
    """
    longest: dict[str, Corridor] = {}
    for train in network.trains.values():
        if len(train.calls) > len(known := longest.get(train.line, ())):
            route = until_it_returns([call.station for call in train.calls])
            longest[train.line] = max(known, route, key=len)
    order = {station: place for place, station in enumerate(network.stations)}
    lines: dict[Corridor, list[str]] = {}
    for line, route in longest.items():
        downwards = route if order[route[0]] < order[route[-1]] else route[::-1]
        lines.setdefault(downwards, []).append(line)
    if len(lines) > MOST_PRESETS:
        return {route: lines[route] for route in _main_routes_first(network, lines)}
    return dict(sorted(lines.items(), key=lambda preset: -_length(network, preset[0])))


def best_for(network: Network, places: Sequence[Collection[str]]) -> Corridor:
    """The corridor that best shows `places`, each a set of stations. The first matters most."""
    if not places:
        return _busiest(network)
    first = set(places[0])
    known = [route for route in presets(network) if first.issubset(route)]
    best = max(
        known or [_grown(network, list(places[0]))],
        key=lambda corridor: _merit(network, corridor, places),
    )
    shown = [station for place in places if set(place) <= set(best) for station in place]
    return cut_around(network, best, shown)


def cut_around(network: Network, corridor: Corridor, stations: Collection[str]) -> Corridor:
    """A corridor that is too long to read is cut down to these stations and their surroundings."""
    wanted = [index for index, station in enumerate(corridor) if station in stations]
    if not wanted:
        return corridor
    length = max(_readable(network, corridor), wanted[-1] - wanted[0] + 1 + 2 * CONTEXT)
    start = max(0, min((wanted[0] + wanted[-1] + 1 - length) // 2, len(corridor) - length))
    return corridor[start : start + length]


def cut_close_to(corridor: Corridor, stations: Collection[str]) -> Corridor:
    """Of a long corridor, only these stations and the few on each side."""
    wanted = [index for index, station in enumerate(corridor) if station in stations]
    if not wanted or len(corridor) <= CUT_TO:
        return corridor
    return corridor[max(wanted[0] - CONTEXT, 0) : wanted[-1] + CONTEXT + 1]


def sections_of(network: Network, corridor: Sequence[str]) -> list[int]:
    return [network.neighbours[here][there] for here, there in pairwise(corridor)]


@lru_cache(maxsize=16)
def traffic(network: Network) -> Ints:
    """The day's runs on each section."""
    sections = network.calls.section
    return np.bincount(sections[sections != ABSENT], minlength=len(network.sections))


@lru_cache(maxsize=16)
def _peak_traffic(network: Network) -> Ints:
    """The runs on each section in its busiest hour."""
    calls = network.calls
    runs = calls.section != ABSENT
    hourly = np.zeros((len(network.sections), calls.departure.max() // 3600 + 1), np.int64)
    np.add.at(hourly, (calls.section[runs], calls.departure[runs] // 3600), 1)
    return hourly.max(axis=1)


def _readable(network: Network, corridor: Corridor) -> int:
    """How many of its stations one diagram should show."""
    peaks = _peak_traffic(network)[sections_of(network, corridor)]
    if len(peaks) and np.median(peaks) > METRO_RUNS:
        return METRO_STATIONS
    return len(corridor) if len(corridor) <= MOST_STATIONS else CUT_TO


def _main_routes_first(network: Network, routes: Collection[Corridor]) -> list[Corridor]:
    """A route earns nothing for the sections that an earlier one has, so the first few differ."""
    rest = {route: np.array(sections_of(network, route)) for route in routes}
    unseen, first = traffic(network).copy(), []
    for _ in range(MOST_PRESETS):
        first.append(max(rest, key=lambda route: unseen[rest[route]].sum()))
        unseen[rest.pop(first[-1])] = 0
    return first + sorted(rest, key=lambda route: -traffic(network)[rest[route]].sum())


@lru_cache(maxsize=16)
def _busiest(network: Network) -> Corridor:
    """The route with the busiest stretch; only that stretch, if the route is too long to read."""

    def with_runs(route: Corridor) -> tuple[int, Corridor]:
        runs = traffic(network)[sections_of(network, route)]
        totals = np.convolve(runs, np.ones(min(CUT_TO - 1, len(runs)), int), "valid")
        start = int(totals.argmax())
        return totals[start], route[start : start + CUT_TO]

    route = max(presets(network), key=lambda route: with_runs(route)[0])
    stretch = with_runs(route)[1]
    return cut_around(network, route, [stretch[len(stretch) // 2]])


def _merit(
    network: Network, corridor: Corridor, places: Sequence[Collection[str]]
) -> tuple[float, ...]:
    """Best is one that shows the places, stations around them and many trains, yet is short."""
    shown = [place for place in places if set(place) <= set(corridor)]
    seen = [corridor.index(station) for place in shown for station in place] or [0]
    context = min(min(seen), CONTEXT) + min(len(corridor) - 1 - max(seen), CONTEXT)
    beside = [pair for pair in pairwise(corridor) if not set(pair).isdisjoint(places[0])]
    runs = sum(traffic(network)[network.neighbours[a][b]] for a, b in beside)
    return len(shown), context, int(runs), -_length(network, corridor)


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
