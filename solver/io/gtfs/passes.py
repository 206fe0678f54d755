"""Times for the calls that the feed gives none: at a steady speed, unless a train is in the way.

A train that would overtake or meet another on the open line is moved, where it can be, so that
the two pass at a station. What cannot be moved there shows that the line has another track.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import accumulate, pairwise

import numpy as np

from solver.io.gtfs.findings import Findings
from solver.io.gtfs.hops import Pair, pair
from solver.io.gtfs.likely_tracks import likely_tracks
from solver.io.gtfs.traffic import CLEAR, SectionTraffic, TimedLeg
from solver.io.gtfs.trains import Working
from solver.model.network.call_table import Floats, Ints

_QUICKEST, _SLOWEST = 0.6, 3.0  # a run's time, as a share of its time at the steady speed
_OVERTAKING, _MEETING, _CLOSE = 100.0, 100.0, 5.0  # against 1 for doubling a minute's run
_ROUNDS, _STEPS, _GAPS = 2, 8, (0, 30, 60)
_DAY = 24 * 3600
_Placed = dict[Hashable, list[int]]  # the times of each leg's calls, from its start


def place_passes(
    workings: list[Working], days: list[list[Working]], km: Mapping[Pair, float], findings: Findings
) -> dict[Pair, int]:
    """Times the typical `days`, and then `workings`. Gives the tracks that sections likely have."""
    legs = [[leg for working in day for leg in _legs(working, km)] for day in days]
    likely = likely_tracks(legs)
    traffic = SectionTraffic()
    traffic.double = {way for section in likely for way in (section, section[::-1])}
    traffic.abreast = {way for way in traffic.double if likely[pair(*way)] > 2}
    placed: list[_Placed] = []
    for own in legs:
        placed.append(_place_day(own, traffic, placed))
    if not any(day is workings for day in days):
        _place_day([leg for working in workings for leg in _legs(working, km)], traffic, placed)
    findings.add(
        "assumed",
        "Trains that skip stations run over the stopping trains' sections, and pass at a steady "
        "speed, or so that they overtake and cross at stations.",
        (working.id for working in workings if None in working.visits[1:]),
    )
    return likely


def _place_day(legs: list[TimedLeg], traffic: SectionTraffic, earlier: list[_Placed]) -> _Placed:
    """A leg keeps the times that it has on the most similar earlier day, if they fit."""
    fixed = [leg for leg in legs if len(leg.steady) == 2]
    # The fewer passes a leg has, the less room it has to give way.
    free = sorted((leg for leg in legs if len(leg.steady) > 2), key=lambda leg: len(leg.steady))
    keys = list(map(_key, free))
    known: _Placed = {}
    for day in sorted(earlier, key=lambda day: len(day.keys() & keys)):
        known |= day
    new = [leg for leg, key in zip(free, keys, strict=True) if key not in known]
    traffic.start_day(fixed)
    traffic.double |= traffic.meetings(fixed)
    for leg, key in zip(free, keys, strict=True):
        if key in known:
            leg.set([leg.steady[0] + after for after in known[key]])
        traffic.add(leg)
    busy = traffic.meetings(new)
    for leg in new:
        traffic.remove(leg)
    for leg in new:
        _place(leg, traffic)
    clashing = free
    for _ in range(_ROUNDS):
        clashing = list(filter(traffic.clashes, clashing))
        _place_again(filter(traffic.clashes, clashing), traffic)
    # No train needs to give way where there is a second track after all.
    doubled = traffic.meetings(clashing)
    doubled |= _gaps_in_double_line(busy, traffic.double | doubled)
    traffic.double |= doubled
    _place_again((leg for leg in new if any(way in doubled for way, _ in leg.runs())), traffic)
    return {
        key: [0, *(run[1] - leg.steady[0] for _, run in leg.runs())]
        for leg, key in zip(free, keys, strict=True)
    }


def _key(leg: TimedLeg) -> Hashable:
    """The same for a night train on the morning after."""
    start, end = leg.steady[0], leg.steady[-1]
    return start % _DAY, end - start, *leg.working.stations[leg.first : leg.first + len(leg.steady)]


def _gaps_in_double_line(busy: set[Pair], double: set[Pair]) -> set[Pair]:
    """Where steady trains meet between two double sections, the second track does not stop."""
    ends = {station for station, _ in double}
    return {way for way in busy - double if ends.issuperset(way)}


def _legs(working: Working, km: Mapping[Pair, float]) -> Iterator[TimedLeg]:
    timed = [index for index, published in enumerate(working.published) if published]
    for first, last in pairwise(timed):
        leaves, arrives = working.departure[first], working.arrival[last]
        runs = pairwise(working.stations[first : last + 1])
        *along, whole = accumulate(km[pair(*run)] for run in runs)
        passes = [leaves + round((arrives - leaves) * at / whole) for at in along]
        leg = TimedLeg(working, first, [leaves, *passes, arrives])
        leg.set(leg.steady)
        yield leg


def _place(leg: TimedLeg, traffic: SectionTraffic) -> None:
    leg.set(leg.steady)
    if traffic.clashes(leg) or traffic.crowds(leg):
        leg.set(_best_times(leg, traffic))
    traffic.add(leg)


def _place_again(legs: Iterable[TimedLeg], traffic: SectionTraffic) -> None:
    for leg in legs:
        traffic.remove(leg)
        _place(leg, traffic)


def _best_times(leg: TimedLeg, traffic: SectionTraffic) -> list[int]:
    """The cheapest path through a few candidate times at each station."""
    ways, steady = [way for way, _ in leg.runs()], leg.steady
    start, end = steady[0], steady[-1]
    times = [np.array([start])]
    times += [_candidates(leg, at, ways[at - 1], ways[at], traffic) for at in range(1, len(ways))]
    times += [np.array([end])]
    cost, choices = np.zeros(1), []
    for at, way in enumerate(ways):
        usual = steady[at + 1] - steady[at]
        total = cost[:, None] + _run_costs(way, times[at], times[at + 1], usual, traffic)
        choices.append(total.argmin(axis=0))
        cost = total.min(axis=0)
    chosen, index = [end], 0
    for at in reversed(range(len(ways))):
        index = choices[at][index]
        chosen.append(int(times[at][index]))
    return chosen[::-1]


def _candidates(
    leg: TimedLeg, at: int, inward: Pair, outward: Pair, traffic: SectionTraffic
) -> Ints:
    """Growing steps either side of the steady time, and when others are at the station."""
    start, steady, end = leg.steady[0], leg.steady[at], leg.steady[-1]
    early = max(start + _QUICKEST * (steady - start), end - _SLOWEST * (end - steady))
    late = min(end - _QUICKEST * (end - steady), start + _SLOWEST * (steady - start))
    first, last = round(early), round(late)
    times = {
        steady + (edge - steady) * step**2 // _STEPS**2
        for edge in (first, last)
        for step in range(_STEPS + 1)
    }
    arriving = traffic.following(inward, first, last) + traffic.opposing(outward, first, last)
    leaving = traffic.following(outward, first, last) + traffic.opposing(inward, first, last)
    times.update(out + gap for _, out in arriving for gap in _GAPS)
    times.update(into - gap for into, _ in leaving for gap in _GAPS)
    return np.array(sorted(time for time in times if first <= time <= last))


def _run_costs(
    way: Pair, entries: Ints, exits: Ints, usual: int, traffic: SectionTraffic
) -> Floats:
    """By entry and exit."""
    taken = exits - entries[:, None]
    cost = (taken - usual) ** 2 / (60.0 * max(usual, 1))
    cost[(taken < int(_QUICKEST * usual)) | (taken > _SLOWEST * usual + 1)] = np.inf
    start, end = int(entries[0]), int(exits[-1])
    if others := traffic.in_file(way, start - CLEAR, end + CLEAR):
        into, out = np.array(others).T
        behind, after = entries[:, None] - into, exits[:, None] - out
        cost += _OVERTAKING * (_both(behind > 0, after < 0) + _both(behind < 0, after > 0))
        cost += _closeness(behind)[:, None] + _closeness(after)
    if others := traffic.opposing(way, start - CLEAR, end + CLEAR):
        into, out = np.array(others).T
        after_it, before_it = entries[:, None] - out, into - exits[:, None]
        cost += _MEETING * _both(after_it < 0, before_it < 0)
        cost += _closeness(after_it)[:, None] + _closeness(before_it)
    return cost


def _closeness(gaps: Ints) -> Floats:
    """`gaps` are by candidate and other train."""
    return _CLOSE * (np.maximum(1 - np.abs(gaps) / CLEAR, 0) ** 2).sum(axis=1)


def _both(at_entry: np.ndarray, at_exit: np.ndarray) -> Floats:
    """By entry and exit: the number of other trains for which both conditions hold."""
    return at_entry.astype(np.float64) @ at_exit.T.astype(np.float64)
