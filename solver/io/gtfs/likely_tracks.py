"""The sections that probably have more tracks than their timetable strictly needs.

On a double line, trains may happen to meet only at stations. To learn how easily that happens, the
trains of one direction are shifted against the others, minute by minute.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.io.gtfs.hops import Pair, pair
from solver.io.gtfs.traffic import TimedLeg
from solver.model.network.call_table import Ints

EVEN_ODDS_TRAINS = 100  # a day, both ways: about the most that a single line usually carries
CONTINUITY = 5  # multiplies the odds for each end at which the trains run on over double track
NEEDED_ODDS = 2  # a track that is not there spoils a plan more than one that is overlooked
CLOSE_A_DAY = 10  # each way, for four tracks
_ROUNDING = 60  # seconds by which two published times may be out
_PASS_DOUBT = 0.25  # of a pass's distance in time from the nearest published one
_SAME_TRAINS, _LONGEST_GAP, _MOST_RUNS = 0.75, 3, 500
_SHIFTS, _UNSHIFTED = np.arange(-30, 30) * 60, 30


class _Run(NamedTuple):
    """The doubts are how far the times may be out. `service` is equal for trains that are alike."""

    entry: int
    exit: int
    entry_doubt: int
    exit_doubt: int
    service: int


def likely_tracks(days: list[list[TimedLeg]]) -> dict[Pair, int]:
    """2 or 4, by section. The legs of each day are at their steady times."""
    traffic = _Traffic(days)
    four = {section for section in traffic.trains if traffic.runs_abreast(section)}
    for line in list(traffic.stretches(four)):
        if len(line) <= _LONGEST_GAP + 1 and min(traffic.onward(line, four)) >= _SAME_TRAINS:
            four |= _sections(line)
    double = four | {section for section in traffic.trains if traffic.meets_often(section)}
    odds = {line: traffic.odds_of_double(line) for line in traffic.stretches(double)}
    whole = {at: own for own in map(_sections, traffic.stretches(set())) for at in own}

    def continuity(line: tuple[str, ...]) -> float:
        """Between two loops a line stays single, but a gap in a mostly double line is rare."""
        ends, own = traffic.onward(line, double), whole[pair(*line[:2])]
        is_gap = min(ends) >= _SAME_TRAINS and 2 * len(own & double) > len(own)
        return float(CONTINUITY ** (sum(ends) * (2 if is_gap else 1)))

    while likely := [line for line, own in odds.items() if own * continuity(line) > NEEDED_ODDS]:
        for line in likely:
            double |= _sections(line)
            del odds[line]
    return dict.fromkeys(double, 2) | dict.fromkeys(four, 4)


def _sections(line: tuple[str, ...]) -> set[Pair]:
    return {pair(*way) for way in pairwise(line)}


class _Traffic:
    """`trains` and `through` are counted on the day that has the most of them."""

    def __init__(self, days: list[list[TimedLeg]]) -> None:
        self.trains: Counter[Pair] = Counter()
        self._runs: defaultdict[Pair, set[tuple[tuple[_Run, ...], ...]]] = defaultdict(set)
        through: Counter[tuple[str, ...]] = Counter()
        for legs in days:
            runs = _runs_by_way(legs)
            for section in {pair(*way) for way in runs}:
                both = tuple(tuple(sorted(runs.get(way, ()))) for way in (section, section[::-1]))
                self._runs[section].add(both)
                self.trains[section] = max(self.trains[section], sum(map(len, both)))
            through |= _through(legs)
        self._through: defaultdict[Pair, dict[str, int]] = defaultdict(dict)
        for (before, station, after), count in sorted(through.items()):
            self._through[before, station][after] = count
        self.meetings = cache(self._meetings)

    def _meetings(self, way: Pair) -> Ints:
        """For each shift of the opposing trains."""
        step = 1 if way == pair(*way) else -1
        return np.sum([_meetings(*both[::step]) for both in self._runs[pair(*way)]], axis=0)

    def meets_often(self, section: Pair) -> bool:
        """A rare meeting may be a misprint, which says nothing of the line beyond."""
        meetings = self.meetings(section)
        return bool(meetings[_UNSHIFTED] >= max(2, meetings.mean() / 4))

    def runs_abreast(self, section: Pair) -> bool:
        return any(
            all(_close_runs(runs) >= CLOSE_A_DAY for runs in both) for both in self._runs[section]
        )

    def odds_of_double(self, line: tuple[str, ...]) -> float:
        """The odds from its traffic, times the chance that so few trains meet on a double line."""
        meetings = np.sum([self.meetings(way) for way in pairwise(line)], axis=0)
        trains = np.median([self.trains[section] for section in _sections(line)])
        return float((trains / EVEN_ODDS_TRAINS) ** 3 * np.mean(meetings <= meetings[_UNSHIFTED]))

    def onward(self, line: tuple[str, ...], sections: set[Pair]) -> list[float]:
        """At each end, the share of the trains that run on over one of `sections`."""
        return [
            min(sum(share for at, share in self._shares(*way) if pair(way[1], at) in sections), 1)
            for way in ((line[1], line[0]), (line[-2], line[-1]))
        ]

    def stretches(self, without: set[Pair]) -> Iterator[tuple[str, ...]]:
        """The other sections, joined up for as long as they carry much the same trains."""
        seen = set(without)
        for section in sorted(self.trains):
            if section in seen:
                continue
            seen.add(section)
            line = list(section)
            for _ in ("onwards", "backwards"):
                while (after := self._next(*line[-2:])) and pair(line[-1], after) not in seen:
                    seen.add(pair(line[-1], after))
                    line.append(after)
                line.reverse()
            yield tuple(line)

    def _next(self, before: str, station: str) -> str | None:
        shares = self._shares(before, station)
        return next((after for after, share in shares if share >= _SAME_TRAINS), None)

    def _shares(self, before: str, station: str) -> Iterator[tuple[str, float]]:
        """Of the busier of two sections' trains, so that a branch is not taken for its trunk."""
        own = self.trains[pair(before, station)]
        for after, count in self._through[before, station].items():
            yield after, count / max(own, self.trains[pair(station, after)])


def _runs_by_way(legs: list[TimedLeg]) -> dict[Pair, list[_Run]]:
    runs = defaultdict(list)
    services: dict[object, int] = {}
    for leg in legs:
        working, times = leg.working, leg.steady
        # A metro's trains follow closely, and the times of frequencies.txt are only nominal.
        is_exact = working.trip.route.mode == "rail" and not working.trip.starts
        kind = is_exact and (working.trip.route.id, working.stations[0], working.stations[-1])
        service = services.setdefault(kind, len(services))
        doubts = [int(_PASS_DOUBT * min(time - times[0], times[-1] - time)) for time in times]
        for at, way in enumerate(pairwise(working.stations[leg.first : leg.first + len(times)])):
            runs[way].append(_Run(times[at], times[at + 1], doubts[at], doubts[at + 1], service))
    return runs


def _through(legs: list[TimedLeg]) -> Counter[tuple[str, ...]]:
    """The trains of both directions over each three stations in a row."""
    found: Counter[tuple[str, ...]] = Counter()
    for line, count in Counter(tuple(at.working.stations) for at in legs if not at.first).items():
        for turn in zip(line, line[1:], line[2:], strict=False):
            if turn[0] != turn[2]:
                found[turn] += count
                found[turn[::-1]] += count
    return found


def _meetings(out: tuple[_Run, ...], back: tuple[_Run, ...]) -> Ints:
    """Those that neither rounding nor a doubtful pass could move to a station."""
    if not out or not back:
        return np.zeros_like(_SHIFTS)
    one, other = np.array(out[:_MOST_RUNS]).T, np.array(back[:_MOST_RUNS]).T
    least = (one[0] + one[2])[:, None] - (other[1] - other[3]) + _ROUNDING
    most = (one[1] - one[3])[:, None] - (other[0] + other[2]) - _ROUNDING
    near = (least < most) & (least < _SHIFTS[-1]) & (most > _SHIFTS[0])
    begun = np.searchsorted(np.sort(least[near]), _SHIFTS)
    return begun - np.searchsorted(np.sort(most[near]), _SHIFTS, side="right")


def _close_runs(runs: tuple[_Run, ...]) -> int:
    """Trains that overtake, or are at most a minute apart at one end. Portions keep together."""
    count = 0
    for ahead, behind in pairwise(runs):
        entry, exit_ = behind.entry - ahead.entry, behind.exit - ahead.exit
        count += (
            ahead.service != behind.service
            and (entry, exit_) != (0, 0)
            and (
                entry + ahead.entry_doubt + behind.entry_doubt <= _ROUNDING
                or exit_ + ahead.exit_doubt + behind.exit_doubt <= _ROUNDING
            )
        )
    return count
