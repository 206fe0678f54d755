"""Which trains are on each section when, while their passing times are being chosen."""

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from solver.io.gtfs.hops import Pair
from solver.io.gtfs.trains import Working

CLEAR = 90  # seconds from the train ahead or behind, where there is room
Run = tuple[int, int]  # entry and exit


def runs_by_way(workings: list[Working]) -> dict[Pair, list[Run]]:
    """In order of entry."""
    runs: defaultdict[Pair, list[Run]] = defaultdict(list)
    for working in workings:
        times = zip(working.departure, working.arrival[1:], strict=False)
        for way, run in zip(pairwise(working.stations), times, strict=True):
            runs[way].append(run)
    return {way: sorted(own) for way, own in runs.items()}


class TimedLeg(NamedTuple):
    """From one published time to the next. `steady` has the times of its calls at one speed."""

    working: Working
    first: int
    steady: list[int]

    def runs(self) -> Iterator[tuple[Pair, Run]]:
        working = self.working
        for at in range(self.first, self.first + len(self.steady) - 1):
            way = working.stations[at], working.stations[at + 1]
            yield way, (working.departure[at], working.arrival[at + 1])

    def set(self, times: list[int]) -> None:
        inner = slice(self.first + 1, self.first + len(times) - 1)
        self.working.arrival[inner] = self.working.departure[inner] = times[1:-1]


class SectionTraffic:
    """The runs that have their times, by direction.

    `double` sections allow meetings, and those that are `abreast` overtaking as well.
    """

    def __init__(self) -> None:
        self._runs: defaultdict[Pair, list[Run]] = defaultdict(list)
        self._longest: defaultdict[Pair, int] = defaultdict(int)
        self.double: set[Pair] = set()
        self.abreast: set[Pair] = set()

    def start_day(self, legs: list[TimedLeg]) -> None:
        self._runs.clear()
        self._longest.clear()
        for leg in legs:
            self.add(leg)

    def add(self, leg: TimedLeg) -> None:
        for way, run in leg.runs():
            insort(self._runs[way], run)
            self._longest[way] = max(self._longest[way], run[1] - run[0])

    def remove(self, leg: TimedLeg) -> None:
        for way, run in leg.runs():
            del self._runs[way][bisect_left(self._runs[way], run)]

    def following(self, way: Pair, start: int, end: int) -> list[Run]:
        """The runs this way that are on the section at some time from `start` to `end`."""
        runs = self._runs[way]
        low, high = bisect_left(runs, (start - self._longest[way],)), bisect_right(runs, (end + 1,))
        return [run for run in runs[low:high] if run[1] >= start]

    def in_file(self, way: Pair, start: int, end: int) -> list[Run]:
        return [] if way in self.abreast else self.following(way, start, end)

    def opposing(self, way: Pair, start: int, end: int) -> list[Run]:
        return [] if way in self.double else self.following(way[::-1], start, end)

    def meets(self, way: Pair, run: Run) -> bool:
        return any(run[0] < out and into < run[1] for into, out in self.opposing(way, *run))

    def overtakes(self, way: Pair, run: Run) -> bool:
        return any((run[0] - into) * (run[1] - out) < 0 for into, out in self.in_file(way, *run))

    def clashes(self, leg: TimedLeg) -> bool:
        return any(self.overtakes(way, run) or self.meets(way, run) for way, run in leg.runs())

    def crowds(self, leg: TimedLeg) -> bool:
        """Whether a leg that is not yet among the runs passes a station close to another train."""
        return any(
            out <= exit_ + CLEAR
            for way, (_, exit_) in list(leg.runs())[:-1]
            for _, out in self.in_file(way, exit_ - CLEAR, exit_ + CLEAR)
        )

    def meetings(self, legs: list[TimedLeg]) -> set[Pair]:
        """The sections, both ways, on which these legs meet a train without a track for it."""
        met = {way for leg in legs for way, run in leg.runs() if self.meets(way, run)}
        return met | {way[::-1] for way in met}
