"""What the trips say about each pair of stations that some train serves one after the other."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from solver.io.gtfs.places import StationPlace, km_between
from solver.io.gtfs.stop_times import StopTime, TimedTrip

Pair = tuple[str, str]
_UNITS = (1.0, 0.001, 1.609344, 0.0003048)  # km, metres, miles and feet, in km
_LEAST_KM, _USUAL_KMH = 0.05, 60


class Hop(NamedTuple):
    """`km` is the straight line, or a guess where it is not `located`. `measured` is the feed's."""

    ends: Pair
    km: float
    located: bool
    measured: float | None
    seconds: float

    @property
    def kmh(self) -> float:
        return 3600 * self.km / self.seconds


def pair(one: str, other: str) -> Pair:
    return (one, other) if one < other else (other, one)


def find_hops(journeys: Iterable[TimedTrip], places: Mapping[str, StationPlace]) -> dict[Pair, Hop]:
    times: defaultdict[Pair, list[float]] = defaultdict(list)
    lengths: defaultdict[Pair, list[float]] = defaultdict(list)
    for _, visits in journeys:
        for (here, there), seconds in zip(pairwise(visits), running_times(visits), strict=True):
            ends = pair(here.station, there.station)
            times[ends].append(seconds)
            if here.distance is not None and there.distance is not None:
                lengths[ends].append(there.distance - here.distance)
    straight = {ends: km for ends in times if (km := _straight(ends, places)) is not None}
    along = {ends: length for ends, found in lengths.items() if (length := median(found)) > 0}
    unit, hops = _unit(along, straight), {}
    for ends, found in times.items():
        # Not the very quickest, which may be a misprint; and never nothing, as rounding gives.
        seconds = max(sorted(found)[len(found) // 5], 30)
        measured = unit * along[ends] if ends in along else None
        km = straight.get(ends) or max(measured or _USUAL_KMH * seconds / 3600, _LEAST_KM)
        credible = measured is not None and 0.8 * km <= measured <= 4 * km
        hops[ends] = Hop(ends, km, ends in straight, measured if credible else None, seconds)
    return hops


def running_times(visits: list[StopTime]) -> list[float]:
    """From each visit to the next. Visits without a time share out their leg evenly."""
    timed = [index for index, visit in enumerate(visits) if visit.arrival is not None]
    return [
        ((visits[end].arrival or 0) - (visits[start].departure or 0)) / (end - start)
        for start, end in pairwise(timed)
        for _ in range(start, end)
    ]


def _straight(ends: Pair, places: Mapping[str, StationPlace]) -> float | None:
    one, other = (places[end].point for end in ends)
    if one is None or other is None or one == other:
        return None
    return max(km_between(one, other), _LEAST_KM)


def _unit(along: Mapping[Pair, float], straight: Mapping[Pair, float]) -> float:
    """A feed does not name the unit of `shape_dist_traveled`, but its map gives it away."""
    ratios = [1.05 * straight[ends] / length for ends, length in along.items() if ends in straight]
    if not ratios:
        return 0.001 if along and median(along.values()) > 200 else 1.0
    return min(_UNITS, key=lambda unit: abs(math.log(unit / median(ratios))))
