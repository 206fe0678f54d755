"""The ways from each line through a station's throats to its tracks, read from the routes."""

from collections import defaultdict
from typing import NamedTuple

from solver.model.network import Network
from solver.model.network.layout import Layout, Route
from solver.model.network.station_sides import station_sides


class Line(NamedTuple):
    neighbour: str
    track: int


class Way(NamedTuple):
    """From a `line`, by track `sections`, to a station `track`. It may be run in either sense."""

    line: Line
    sections: tuple[str, ...]
    track: int


class Throats(NamedTuple):
    """The ways of the routes, by id, and each neighbour's end of the station: 0 or 1."""

    ways: dict[str, Way]
    sides: dict[str, int]


def throats_of(network: Network, layout: Layout, station: str) -> Throats:
    """A junction outside the station counts as part of it if lines part there."""
    whole = {
        route.id: _whole_way(layout, route, station)
        for route in layout.routes.values()
        if station in (route.origin, route.destination)
    }
    users = defaultdict(set)
    for way in whole.values():
        for section in way.sections:
            users[section].add(way.line.neighbour)
    inside = {
        section
        for section, neighbours in users.items()
        if len(neighbours) > 1 or layout.sections[section].interlocking == station
    }
    ways = {
        route: way._replace(sections=tuple(at for at in way.sections if at in inside))
        for route, way in whole.items()
    }
    sides = dict(station_sides(network)[station])
    for section, neighbours in users.items():
        if layout.sections[section].track is None:  # lines that share a switch share an end
            sides |= dict.fromkeys(neighbours, sides[min(neighbours)])
    return Throats(ways, sides)


def _whole_way(layout: Layout, route: Route, station: str) -> Way:
    sections = [at for block in route.blocks for at in layout.blocks[block].sections][:-1]
    if route.destination == station:
        return Way(Line(route.origin, route.line_track), tuple(sections), route.to_track)
    return Way(Line(route.destination, route.line_track), tuple(sections[::-1]), route.from_track)
