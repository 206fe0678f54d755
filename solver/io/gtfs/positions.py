"""Positions that cannot be true: zero, swapped, or further off than the trains could go."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise
from statistics import median

from solver.io.gtfs.findings import Findings
from solver.io.gtfs.places import Point, StationPlace, Stops, is_on_earth, km_between
from solver.model.network.plausibility import MOST_KMH, is_too_fast

Timed = tuple[str, int | None, int | None]
"""A stop or station of a trip, with its arrival and departure."""

_NEAR_ZERO, _GULF_OF_GUINEA = 0.1, 2.0  # degrees
_ROUNDING = 60
# A station is a spike if the way by it is this much longer, and run this much faster, than usual.
_SPIKE_DETOUR, _SPIKE_SPEED, _SPIKE_LEAST_KMH = 3, 2.5, 150
# A wrong time could explain a shorter leap: to one station, in usual runs, and to several, in km.
_LEAP_RUNS, _LEAP_KM = 5, 200


def check_positions(stops: Stops, trips: Iterable[Sequence[Timed]], findings: Findings) -> set[str]:
    """Corrects or forgets positions in `stops`. Returns the stations that lost theirs."""
    sites = _Sites(stops, trips)
    wrong = sites.invalid()
    sites.forget(wrong)
    for test in (sites.spikes, sites.strays):
        sites.forget(found := test())
        wrong += found
    # One that is put right may vouch for its neighbour.
    while repaired := [site for site in wrong if site not in sites.points and sites.repair(site)]:
        findings.add(
            "repaired",
            "Impossible positions were put right, by swapping latitude and longitude, by a sign, "
            "or from a platform.",
            map(stops.describe, repaired),
        )
    lost = [site for site in wrong if site not in sites.points]
    findings.add(
        "repaired",
        "Impossible positions were ignored: zero, or further off than the trains could go. Such "
        "a station is placed between its neighbours, if it has two.",
        map(stops.describe, lost),
    )
    stops.moved |= {site: sites.points.get(site) for site in wrong}
    return set(lost)


def place_between(
    places: dict[str, StationPlace], lost: Collection[str], trips: Iterable[Sequence[Timed]]
) -> None:
    """By the times of the train that stops closest on both sides."""
    guesses: defaultdict[str, list[tuple[int, Point]]] = defaultdict(list)
    for trip in trips if lost else ():
        known = [(at, point) for at, call in enumerate(trip) if (point := places[call[0]].point)]
        for (first, one), (last, other) in pairwise(known):
            leaves, arrives = trip[first][2], trip[last][1]
            if leaves is None or arrives is None or arrives <= leaves or one == other:
                continue
            for station, arrival, _ in trip[first + 1 : last]:
                if station in lost and arrival is not None:
                    share = (arrival - leaves) / (arrives - leaves)
                    north, east = (a + share * (b - a) for a, b in zip(one, other, strict=True))
                    guesses[station].append((arrives - leaves, (round(north, 6), round(east, 6))))
    for station, found in guesses.items():
        places[station] = places[station]._replace(point=min(found)[1])


class _Sites:
    """Parent stations and stops without a parent, with the usual time to each neighbour."""

    def __init__(self, stops: Stops, trips: Iterable[Sequence[Timed]]) -> None:
        times: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
        for trip in trips:
            timed = [at for at, call in enumerate(trip) if call[1] is not None]
            for first, last in pairwise(timed):
                if (seconds := (trip[last][1] or 0) - (trip[first][2] or 0)) >= 0:
                    for at in range(first, last):
                        times[trip[at][0], trip[at + 1][0]].append(seconds)
        self._near: defaultdict[str, dict[str, float]] = defaultdict(dict)
        self._given: defaultdict[str, dict[Point, None]] = defaultdict(dict)
        for ends, found in sorted(times.items()):
            for stop in ends:
                self._given[stops.top(stop)] |= dict.fromkeys(stops.points(stop))
            one, other = map(stops.top, ends)
            if one != other:
                usual = max(median(found) + _ROUNDING, self._near[one].get(other, 0))
                self._near[one][other] = self._near[other][one] = usual
        self.points = {site: next(iter(given)) for site, given in self._given.items() if given}
        self._at_zero = any(
            _NEAR_ZERO < _off_zero(at) < _GULF_OF_GUINEA for at in self.points.values()
        )

    def forget(self, sites: Iterable[str]) -> None:
        for site in sites:
            del self.points[site]

    def invalid(self) -> list[str]:
        return [site for site, point in self.points.items() if not self._is_valid(point)]

    def spikes(self) -> list[str]:
        """Stations far from their two nearest neighbours, which themselves lie close together."""
        speeds = [km / seconds for site in self.points for _, km, seconds in self._runs(site)]
        kmh = 3600 * sorted(speeds or [0])[len(speeds) // 4]
        most = min(max(_SPIKE_SPEED * kmh, _SPIKE_LEAST_KMH), MOST_KMH) / 3600
        found = []
        for site in self.points:
            runs = sorted(self._runs(site), key=lambda run: run[2])[:2]
            if len(runs) > 1 and all(km > most * seconds for _, km, seconds in runs):
                (one, out, _), (other, back, _) = runs
                direct = km_between(self.points[one], self.points[other])
                if out + back > _SPIKE_DETOUR * direct and min(out, back) > direct > 0:
                    found.append(site)
        return found

    def strays(self) -> list[str]:
        """Where no train could make a run, the stations on the side away from the railway."""
        runs = [(site, *run) for site in self.points for run in self._runs(site)]
        leaps = [run for run in runs if is_too_fast(*run[2:])]
        if not leaps:
            return []
        usual = median([run[2] for run in runs if not is_too_fast(*run[2:])] or [_LEAP_KM])
        north, east = (median(axis) for axis in zip(*self.points.values(), strict=True))
        found: dict[str, None] = {}
        for site, other, km, _ in leaps:
            out, back = (km_between(self.points[at], (north, east)) for at in (site, other))
            if out > back and site not in found and km > min(_LEAP_RUNS * usual, _LEAP_KM):
                group = self._within_reach(site)
                if other not in group and (len(group) == 1 or km > _LEAP_KM):
                    found |= dict.fromkeys(group)
        return list(found)

    def repair(self, site: str) -> bool:
        (north, east), *platforms = self._given[site]
        for point in (*platforms, (east, north), (north, -east), (-north, east)):
            if self._is_valid(point) and km_between(point, (north, east)) > 1:
                self.points[site] = point
                runs = list(self._runs(site))
                # Feeds that swap every position have no neighbour to go by.
                sure = runs or (abs(north) > 90 and point == (east, north))
                if sure and not any(is_too_fast(2 * km, seconds) for _, km, seconds in runs):
                    return True
                del self.points[site]
        return False

    def _is_valid(self, point: Point) -> bool:
        return is_on_earth(point) and (self._at_zero or _off_zero(point) > _NEAR_ZERO)

    def _runs(self, site: str) -> Iterator[tuple[str, float, float]]:
        """Each neighbour that has a position, with the km and seconds to it."""
        for other, seconds in self._near[site].items():
            if other in self.points:
                yield other, km_between(self.points[site], self.points[other]), seconds

    def _within_reach(self, site: str) -> list[str]:
        group, seen = [site], {site}
        for member in group:
            for other, km, seconds in self._runs(member):
                if other not in seen and not is_too_fast(km, seconds):
                    seen.add(other)
                    group.append(other)
        return group


def _off_zero(point: Point) -> float:
    return abs(point[0]) + abs(point[1])
