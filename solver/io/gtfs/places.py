"""Stations from a feed's stops, and the distances and angles between them."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from solver.io.gtfs.findings import Findings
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
        rows = tables.rows("stops", "stop_id stop_name? stop_lat? stop_lon? parent_station?")
        self._places = {
            key: StationPlace(key, _BLANKS.sub(" ", name).strip() or key, _point(lat, lon))
            for key, name, lat, lon, _ in rows
            if key
        }
        self._parents = {key: parent for key, *_, parent in rows if parent}

    def __contains__(self, stop: str) -> bool:
        return stop in self._places

    def stations(
        self, patterns: Iterable[tuple[GtfsRoute, tuple[str, ...]]], findings: Findings
    ) -> dict[str, StationPlace]:
        """The station of each stop at which these routes call."""
        routes: defaultdict[str, set[GtfsRoute]] = defaultdict(set)
        hops: set[tuple[str, str]] = set()
        for route, stops in patterns:
            hops.update(pairwise(stops))
            for stop in stops:
                routes[stop].add(route)
        both_ways = {stop for hop in hops if hop[::-1] in hops for stop in hop}
        members: defaultdict[str, list[str]] = defaultdict(list)
        for stop in sorted(routes):
            members[self._top(stop)].append(stop)
        sites = [
            _Site(
                self._place(key, stops),
                stops,
                frozenset(route for stop in stops for route in routes[stop]),
                is_parent=stops != [key],
                both_ways=not both_ways.isdisjoint(stops),
            )
            for key, stops in members.items()
        ]
        return _stations(sites, findings)

    def _top(self, stop: str) -> str:
        """A boarding area's parent is a platform, and that one's a station."""
        parent = self._parents.get(stop, stop)
        return self._parents.get(parent, parent)

    def _place(self, key: str, stops: list[str]) -> StationPlace:
        known = [self._places[at] for at in (key, *stops) if at in self._places]
        return StationPlace(key, known[0].name, next((at.point for at in known if at.point), None))


class _Site(NamedTuple):
    """A parent station with its stops, or a stop that has no parent."""

    place: StationPlace
    stops: list[str]
    routes: frozenset[GtfsRoute]
    is_parent: bool
    both_ways: bool

    @property
    def name(self) -> str:
        return _SIDE.sub("", self.place.name) or self.place.name


def _point(lat: str, lon: str) -> Point | None:
    north, east = number(lat), number(lon)
    if north is None or east is None or abs(north) > 90 or abs(east) > 180:
        return None
    return north, east


def _stations(sites: list[_Site], findings: Findings) -> dict[str, StationPlace]:
    namesakes: defaultdict[str, list[_Site]] = defaultdict(list)
    for site in sorted(_without_null_island(sites), key=lambda site: not site.is_parent):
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
            if len(groups) > 1:
                place = place._replace(name=f"{place.name} ({label})")
            stations |= {stop: place for site in group for stop in site.stops}
    return stations


def _labels(namesakes: list[list[_Site]]) -> list[str]:
    """What tells stations of one name apart: their lines, or else their ids."""
    lines = [min(route.name for site in group for route in site.routes) for group in namesakes]
    return lines if len(set(lines)) == len(lines) else [group[0].place.id for group in namesakes]


def _without_null_island(sites: list[_Site]) -> list[_Site]:
    """0, 0 stands for "unknown", unless the railway really is near there."""
    points = [site.place.point for site in sites if site.place.point not in (None, (0, 0))]
    if any(point and abs(point[0]) + abs(point[1]) < 2 for point in points):
        return sites
    return [
        site._replace(place=site.place._replace(point=None)) if site.place.point == (0, 0) else site
        for site in sites
    ]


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
    return here is None or there is None or km_between(here, there) <= _SAME_PLACE_KM


def _middle(group: list[_Site]) -> Point | None:
    points = [site.place.point for site in group if site.place.point]
    if group[0].is_parent or not points:
        return next(iter(points), None)
    north, east = (round(sum(axis) / len(points), 6) for axis in zip(*points, strict=True))
    return north, east
