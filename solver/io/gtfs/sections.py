"""Tells sections from express runs: a hop is a section only if no way over others explains it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import product

from solver.io.gtfs.hops import Hop, Pair, find_hops, pair
from solver.io.gtfs.places import StationPlace, km_between
from solver.io.gtfs.stop_times import TimedTrip
from solver.io.gtfs.track_map import SectionPath, TrackMap

# How much longer than the straight line a way may be: whatever the times, and by its doubt.
_PLAINLY_ALONG, _MOST_DETOUR = 1.15, (4.0, 1.6, 1.3)
_STOP_LOSS, _EXPRESS_GAIN = 180, (0.7, 0.85, 0.85)
_HIGH_SPEED_KMH, ROAD_KMH, _MANY_SECTIONS = 140, 45, 5
# The share of a way that may be wasted in passing a station: at the end of a line, and elsewhere.
_ASIDE_AT_END, _ASIDE = 0.15, 0.03


class Sections:
    """The lines of one mode. `roads` are hops that only a bus would make.

    Where trips are `complete`, with every point that they pass, each hop is a section.
    """

    def __init__(
        self, journeys: list[TimedTrip], places: Mapping[str, StationPlace], complete: bool
    ) -> None:
        self._places, self.map = places, TrackMap(places)
        self.hops = find_hops(journeys, places)
        self.roads: set[Pair] = set()
        self._ways: dict[Pair, tuple[str, ...]] = {}
        self._turns: defaultdict[Pair, set[tuple[str, str, str]]] = defaultdict(set)
        for stations in {tuple(at.station for at in visits) for _, visits in journeys}:
            for turn in zip(stations, stations[1:], stations[2:], strict=False):
                self.map.see(*turn)
                self._turns[pair(*turn[:2])].add(turn)
                self._turns[pair(*turn[1:])].add(turn)
        for hop in sorted(self.hops.values(), key=lambda hop: (hop.km, hop.ends)):
            (self.map.add if complete else self._lay)(hop)
        # On a horseshoe, the express's hop is the shortest, and so was laid first.
        for hop in sorted([] if complete else self.map.hops(), key=lambda hop: -hop.seconds):
            self._take_up_if_explained(hop)
        self._ways = {ends: self._likeliest(hop) for ends, hop in self.hops.items()}

    def way(self, origin: str, destination: str) -> tuple[str, ...]:
        stations = self._ways[pair(origin, destination)]
        return stations if stations[0] == origin else stations[::-1]

    def corners(self, way: tuple[str, ...]) -> list[tuple[str, Pair]]:
        """The junctions of a way that only trains without a stop there are taken to pass so."""
        return [
            (station, pair(before, after))
            for before, station, after in zip(way, way[1:], way[2:], strict=False)
            if len(self.map.sections[station]) > 2 and self.map.doubt(before, station, after)
        ]

    def _lay(self, hop: Hop) -> None:
        way = self._way_round(hop)
        if way is not None and self._explains(way, hop):
            self._ways[hop.ends] = way.stations
        else:
            self._ways[hop.ends] = self._over_a_gap(hop, connected=way is not None)
        for before, station, after in self._turns[hop.ends]:
            if pair(before, station) in self._ways and pair(station, after) in self._ways:
                self.map.see(self.way(station, before)[1], station, self.way(station, after)[1])

    def _take_up_if_explained(self, hop: Hop) -> None:
        self.map.remove(hop)
        way = self._way_round(hop)
        if way is not None and self._explains(way, hop):
            return
        if way is not None and self._is_road(hop, way):
            self.roads.add(hop.ends)
        else:
            self.map.add(hop)

    def _way_round(self, hop: Hop) -> SectionPath | None:
        return self.map.way(*hop.ends, within=_MOST_DETOUR[0] * hop.km)

    def _likeliest(self, hop: Hop) -> tuple[str, ...]:
        if hop.ends[1] in self.map.sections[hop.ends[0]]:
            return hop.ends
        way = self.map.way(*hop.ends)
        assert way is not None, "a hop is only taken up where another way remains"
        return way.stations

    def _explains(self, way: SectionPath, hop: Hop) -> bool:
        """Whether the hop's trains could have come this way, in the time that they take."""
        sections, detour = self.map.along(way.stations), way.km / hop.km
        # A line that long without any station is less likely than a curve that avoids a junction.
        doubt = min(way.doubt, 1) if len(sections) >= _MANY_SECTIONS else way.doubt
        if hop.located and all(section.located for section in sections):
            if detour <= _PLAINLY_ALONG:
                return True
            if detour > _MOST_DETOUR[doubt]:
                return False
        elif doubt and detour > _MOST_DETOUR[1]:
            return False
        stopping = sum(section.seconds for section in sections)
        nonstop = stopping - _STOP_LOSS * (len(sections) - 1)
        high_speed = 3600 * way.km / hop.seconds > _HIGH_SPEED_KMH and hop.seconds < stopping / 2
        slowest = max(section.seconds for section in sections)
        least = max(_EXPRESS_GAIN[doubt] * nonstop, 0.7 * slowest)
        return hop.seconds >= least and not high_speed

    def _is_road(self, hop: Hop, way: SectionPath) -> bool:
        """A short cut that is slower than stopping at every station the long way round."""
        sections = self.map.along(way.stations)
        stopping = sum(section.seconds for section in sections)
        return hop.located and hop.kmh < ROAD_KMH and hop.seconds >= stopping + 300

    def _over_a_gap(self, hop: Hop, connected: bool) -> tuple[str, ...]:
        """Lay the hop as a section, or only that part of it which no other train covers."""
        origin, destination = hop.ends
        gaps = [
            (km, out, back)
            for out, back in product(
                self._leads(origin, destination), self._leads(destination, origin)
            )
            if (km := self._gap(hop, out, back, connected)) is not None
        ]
        if not gaps:
            self.map.add(hop)
            return hop.ends
        km, out, back = min(gaps)
        share = km / (out.km + km + back.km)
        ends = pair(out.stations[-1], back.stations[-1])
        if ends[1] not in self.map.sections[ends[0]]:
            self.map.add(Hop(ends, km, True, None, max(share * hop.seconds, 30)))
        return out.stations + back.stations[::-1]

    def _leads(self, origin: str, towards: str) -> Iterator[SectionPath]:
        """The known ways that head straight for a station, if only the one that stays put."""
        if (whole := self._km(origin, towards)) is None:
            return
        for way in self.map.ways(origin, whole):
            end = way.stations[-1]
            aside = _ASIDE_AT_END if self.map.is_end(end) else _ASIDE
            left = self._km(end, towards)
            if left and way.doubt < 2 and way.km + left - whole <= aside * way.km:
                yield way

    def _gap(self, hop: Hop, out: SectionPath, back: SectionPath, connected: bool) -> float | None:
        """The length of the section that would join two leads, if that makes a likelier way."""
        km, covered = self._km(out.stations[-1], back.stations[-1]), out.km + back.km
        if not km or not covered or not set(out.stations).isdisjoint(back.stations):
            return None
        if covered + km - hop.km > _ASIDE_AT_END * covered:
            return None
        # A hop as short as its neighbours is a local's, which would have stopped in between.
        usual = covered / (len(out.stations) + len(back.stations) - 2)
        ends = all(self.map.is_end(way.stations[-1]) for way in (out, back) if way.km)
        return km if connected or hop.km >= (1.4 if ends else 3) * usual else None

    def _km(self, one: str, other: str) -> float | None:
        here, there = self._places[one].point, self._places[other].point
        return None if here is None or there is None else km_between(here, there)
