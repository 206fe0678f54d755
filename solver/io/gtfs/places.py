"""Stations from a feed's stops, and the distances and angles between them."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from solver.io.gtfs.findings import Findings
from solver.io.gtfs.modes import is_bus_stop
from solver.io.gtfs.schedule import GtfsRoute
from solver.io.gtfs.tables import Tables, number

_EARTH_KM, _SAME_PLACE_KM = 6371.0, 0.6
_BLANKS = re.compile(r"[\s\x00-\x1f\x7f]+")  # control characters would reach the terminal
_SIDE = re.compile(
    r"[\s,(\[/–-]+((north|south|east|west|in|out)-?bound( platform)?|[nsew]b"
    r"|(platform|plat\.?|track|gleis|spoor|voie|quai|binario|v[ií]a|and[eé]n|peron)\s*\d+[a-z]?"
    r"|platform [a-z])[)\]]?$",
    re.IGNORECASE,
)
Point = tuple[float, float]


class StationPlace(NamedTuple):
    """`point` is latitude and longitude."""

    id: str
    name: str
    point: Point | None


def km_between(one: Point, other: Point) -> float:
    return math.hypot(*offset(one, other))


def offset(one: Point, other: Point) -> tuple[float, float]:
    """Kilometres east and north. The earth is flat enough between two stops of a train."""
    east = ((other[1] - one[1] + 180) % 360 - 180) * math.cos(math.radians((one[0] + other[0]) / 2))
    return math.radians(east) * _EARTH_KM, math.radians(other[0] - one[0]) * _EARTH_KM


class Stops:
    """`stops.txt`."""

    def __init__(self, tables: Tables) -> None:
        columns = (
            "stop_id stop_name? stop_lat? stop_lon? parent_station? platform_code? vehicle_type?"
        )
        self._places, self._parents, self._kinds = {}, {}, {}
        for key, name, lat, lon, parent, platform, vehicle in tables.rows("stops", columns):
            if key:
                label = _BLANKS.sub(" ", name).strip() or key
                self._places[key] = StationPlace(key, label, _point(lat, lon))
                self._parents[key], self._kinds[key] = parent or key, (platform, vehicle)
        self.moved: dict[str, Point | None] = {}
        """The parent stations and lone stops whose positions were corrected or forgotten."""

    def is_for_buses(self, stop: str) -> bool:
        platform, vehicle = self._kinds[stop]
        code = None if (value := number(vehicle)) is None else int(value)
        return is_bus_stop(stop, f"{self._places[stop].name} {platform}", code)

    def points(self, stop: str) -> list[Point]:
        """As the feed gives them: its station's, and its own."""
        known = (self._places.get(at) for at in (self.top(stop), stop))
        return [at.point for at in known if at and at.point]

    def describe(self, key: str) -> str:
        place = self._places.get(key, StationPlace(key, key, None))
        return place.name + (" (at {:.5f}, {:.5f})".format(*place.point) if place.point else "")

    def __contains__(self, stop: str) -> bool:
        return stop in self._places

    def stations(
        self, patterns: Iterable[tuple[GtfsRoute, tuple[str, ...]]], findings: Findings
    ) -> dict[str, StationPlace]:
        """The station of each stop at which these routes call."""
        routes: defaultdict[str, set[GtfsRoute]] = defaultdict(set)
        hops: set[tuple[str, str]] = set()
        served: defaultdict[str, set[int]] = defaultdict(set)
        for pattern, (route, stops) in enumerate(patterns):
            hops.update(pairwise(stops))
            for stop in stops:
                routes[stop].add(route)
                served[stop].add(pattern)
        both_ways = {stop for hop in hops if hop[::-1] in hops for stop in hop}
        beside: defaultdict[str, set[str]] = defaultdict(set)
        for hop in hops:
            for stop, other in (hop, hop[::-1]):
                beside[stop].add(_plain(self._place(self.top(other), [other]).name).casefold())
        members: defaultdict[str, list[str]] = defaultdict(list)
        for stop in sorted(routes):
            members[self.top(stop)].append(stop)
        sites = [
            _Site(
                self._place(key, stops),
                stops,
                frozenset(route for stop in stops for route in routes[stop]),
                is_parent=stops != [key],
                both_ways=not both_ways.isdisjoint(stops),
                beside=frozenset(name for stop in stops for name in beside[stop]),
                patterns=frozenset().union(*(served[stop] for stop in stops)),
            )
            for key, stops in members.items()
        ]
        return _stations(sites, findings)

    def top(self, stop: str) -> str:
        """A boarding area's parent is a platform, and that one's a station."""
        parent = self._parents.get(stop, stop)
        return self._parents.get(parent, parent)

    def _place(self, key: str, stops: list[str]) -> StationPlace:
        known = [self._places[at] for at in (key, *stops) if at in self._places]
        point = self.moved.get(key, next((at.point for at in known if at.point), None))
        return StationPlace(key, known[0].name, point if point and is_on_earth(point) else None)


class _Site(NamedTuple):
    """A parent station with its stops, or a stop that has no parent.

    `beside` names the stops next to it, and `patterns` numbers the kinds of trip that call there.
    """

    place: StationPlace
    stops: list[str]
    routes: frozenset[GtfsRoute]
    is_parent: bool
    both_ways: bool
    beside: frozenset[str]
    patterns: frozenset[int]

    @property
    def name(self) -> str:
        return _plain(self.place.name)


def _plain(name: str) -> str:
    return _SIDE.sub("", name) or name


def _point(lat: str, lon: str) -> Point | None:
    north, east = number(lat), number(lon)
    return None if north is None or east is None else (north, east)


def is_on_earth(point: Point) -> bool:
    return abs(point[0]) <= 90 and abs(point[1]) <= 180


def _stations(sites: list[_Site], findings: Findings) -> dict[str, StationPlace]:
    namesakes: defaultdict[str, list[_Site]] = defaultdict(list)
    for site in sorted(sites, key=lambda site: not site.is_parent):
        namesakes[site.name.casefold()].append(site)
    stations: dict[str, StationPlace] = {}
    for alike in namesakes.values():
        groups = _grouped(alike)
        for group, label in zip(groups, _labels(groups), strict=True):
            place = group[0].place
            if len(group) > 1:
                place = place._replace(name=group[0].name, point=_middle(group))
                cause = "Stops with one name, close together and without a parent, are one station."
                findings.add("assumed", cause, [place.name])
            if len(groups) > 1 and not place.point:
                cause = (
                    "Stops with one name but no position stay apart, unless their trains join them."
                )
                findings.add("assumed", cause, [f"{place.name} ({place.id})"])
            if len(groups) > 1:
                place = place._replace(name=f"{place.name} ({label})")
            stations |= {stop: place for site in group for stop in site.stops}
    return stations


def _labels(namesakes: list[list[_Site]]) -> list[str]:
    """What tells stations of one name apart: their lines, or else their ids."""
    lines = [min(route.name for site in group for route in site.routes) for group in namesakes]
    return lines if len(set(lines)) == len(lines) else [group[0].place.id for group in namesakes]


def _grouped(namesakes: list[_Site]) -> list[list[_Site]]:
    groups: list[list[_Site]] = []
    for site in namesakes:
        own = next((group for group in groups if _are_one(group[0], site)), None)
        if own is None:
            groups.append([site])
        else:
            own.append(site)
    return groups


def _are_one(one: _Site, other: _Site) -> bool:
    modes = {route.mode for route in one.routes} & {route.mode for route in other.routes}
    if not modes or (one.is_parent and other.is_parent):
        return False
    # Where metro lines cross, each has a station of its own.
    if "rail" not in modes and one.both_ways and other.both_ways and not one.routes & other.routes:
        return False
    here, there = one.place.point, other.place.point
    if here is None or there is None:  # a name alone does not make them one
        shared = one.beside & other.beside
        in_turn = one.name.casefold() in shared  # one stop to arrive at, and one to leave from
        return in_turn or (bool(shared) and one.patterns.isdisjoint(other.patterns))
    return km_between(here, there) <= _SAME_PLACE_KM


def _middle(group: list[_Site]) -> Point | None:
    points = [site.place.point for site in group if site.place.point]
    if group[0].is_parent or not points:
        return next(iter(points), None)
    north, east = (round(sum(axis) / len(points), 6) for axis in zip(*points, strict=True))
    return north, east
