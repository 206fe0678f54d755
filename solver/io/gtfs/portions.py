"""One train that a feed lists as several trips: twins, and portions that run coupled.

The longest trip runs whole, and stands for the others where they share its times. What is left of
another is a train of its own, which waits for the first where they split, or is waited for.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from solver.io.gtfs.findings import Findings
from solver.io.gtfs.stop_times import StopTime
from solver.io.gtfs.topology import Topology
from solver.io.gtfs.working import Twin, Wait, Working

COUPLING_TIME = 120
# Separate trains do share their times for a few km, where a line has tracks side by side.
_SURE_KM, _ONE_RUN_KM, _SIDE_BY_SIDE = 20, 6, 60
_MISPRINT, _MOST_TRIED, _FEW = 180, 8, 5
Run = tuple[str, str, int, int]  # from one published time to the next: the stations and times


class _Stretch(NamedTuple):
    """The calls from `first` to `last` are the `host`'s, `offset` further on."""

    host: Working
    offset: int
    first: int
    last: int
    runs: int


def couple(
    workings: list[Working], topology: Topology, findings: Findings
) -> dict[Working, list[Working]]:
    """For each of `workings`, the trains that carry it from its start to its end."""
    coupler = _Coupler(workings, topology, findings)
    longest_first = sorted(workings, key=lambda working: (-len(working.stations), working.id))
    return {working: coupler.place(working) for working in longest_first}


def _runs(working: Working) -> Iterator[tuple[Run, int, int]]:
    """With the calls at both ends."""
    stations = working.stations
    for first, last in pairwise(at for at, known in enumerate(working.published) if known):
        times = working.departure[first], working.arrival[last]
        yield (stations[first], stations[last], *times), first, last


class _Coupler:
    def __init__(self, workings: list[Working], topology: Topology, findings: Findings) -> None:
        self._topology, self._findings = topology, findings
        self._ids = {working.id for working in workings}
        counts = Counter(run for working in workings for run, _, _ in _runs(working))
        self._hosts: dict[Run, list[tuple[Working, int]]] = {
            run: [] for run, count in counts.items() if count > 1
        }
        shared = {run[:2] for run in self._hosts}
        self._side_by_side = {
            one[:2]
            for one, other in pairwise(sorted(run for run in counts if run[:2] in shared))
            if one[:2] == other[:2] and (other[2] - one[2] <= _SIDE_BY_SIDE or other[3] < one[3])
        }

    def place(self, guest: Working) -> list[Working]:
        stretches = sorted(self._stretches(guest), key=lambda at: at.first - at.last)
        stretch = next((at for at in stretches if self._is_one_train(guest, at)), None)
        if stretch is None:
            for run, first, _ in _runs(guest):
                self._hosts.get(run, []).append((guest, first))
            self._findings.add(
                "assumed",
                "Trips with the same times for only a short way are separate trains, side by side.",
                (f"{at.host.id} and {guest.id}" for at in stretches if guest.start is None),
            )
            return [guest]
        host, _, first, last, _ = stretch = _widened(guest, stretch)
        end = len(guest.stations) - 1
        _take_along(guest, stretch)
        self._report(guest, stretch)
        before, after = [], []
        if first > 0:
            part = guest.part(0, first)
            part.joins = part.stops[-1] = True
            before = self.place(part)
            host.waits += (Wait(before[-1], guest.stations[first], COUPLING_TIME, True),)
        if last < end:
            part = guest.part(last, end)
            part.splits = part.stops[0] = True
            while first > 0 and part.id in self._ids:
                part.id += "b"
            self._ids.add(part.id)
            after = self.place(part)
            after[0].waits += (Wait(host, guest.stations[last], COUPLING_TIME, True),)
        return [*before, host, *after]

    def _stretches(self, guest: Working) -> list[_Stretch]:
        found: defaultdict[tuple[Working, int], list[_Stretch]] = defaultdict(list)
        for run, first, last in _runs(guest):
            for host, at in self._hosts.get(run, [])[-_MOST_TRIED:]:
                own = found[host, at - first]
                if own and _agree(guest, longer := own[-1]._replace(last=last), own[-1].last):
                    own[-1] = longer._replace(runs=longer.runs + 1)
                elif _agree(guest, stretch := _Stretch(host, at - first, first, last, 1), first):
                    own.append(stretch)
        return [stretch for own in found.values() for stretch in own]

    def _is_one_train(self, guest: Working, stretch: _Stretch) -> bool:
        host, offset, first, last, runs = stretch
        starts, ends = first == 0, last == len(guest.stations) - 1
        whole = starts and ends and (runs > 1 or len(host.stations) == len(guest.stations))
        if whole or guest.start is not None or host.start is not None:
            return whole  # the times in frequencies.txt are too rough to show more
        at_an_end = (starts and offset == 0) or (ends and last + offset == len(host.stations) - 1)
        km = self._topology.km(guest.stations[first : last + 1])
        shared = (run[:2] for run, at, _ in _runs(guest) if first <= at < last)
        alone = self._side_by_side.isdisjoint(shared)
        if km >= _SURE_KM:
            return alone or starts or ends or runs > 1
        return at_an_end and alone and (runs > 1 or km >= _ONE_RUN_KM)

    def _report(self, guest: Working, stretch: _Stretch) -> None:
        stations = guest.stations[stretch.first : stretch.last + 1]
        if len(stations) == len(guest.stations) and not (guest.splits or guest.joins):
            cause = (
                "Trips that repeat the stations and times of another are one train with it. They "
                "keep their ids for exports."
            )
            subject = f"{guest.id} runs as {stretch.host.id}"
        else:
            cause = (
                "Portions with the same times run coupled, as one train. Beyond that stretch each "
                "is a train of its own, and one waits for the other."
            )
            first, last = (self._topology.name(stations[at]) for at in (0, -1))
            subject = f"{guest.id} runs as {stretch.host.id} from {first} to {last}"
        self._findings.add("assumed", cause, [subject])


def _agree(guest: Working, stretch: _Stretch, since: int) -> bool:
    """Whether the calls after `since` are the same, give or take a misprinted time."""
    host, offset, _, last, _ = stretch
    calls = range(since + 1, last + 1)
    return last + offset < len(host.stations) and all(
        guest.stations[at] == host.stations[at + offset]
        and (
            not (guest.published[at] and host.published[at + offset])
            or abs(guest.arrival[at] - host.arrival[at + offset]) <= _MISPRINT
        )
        for at in calls
    )


def _widened(guest: Working, stretch: _Stretch) -> _Stretch:
    """Trips that differ only for a few calls, on the same way to the same end, do not split."""
    host, offset, first, last, _ = stretch
    few, end = (last - first) // _FEW, len(guest.stations) - 1
    if first <= few and guest.stations[:first] == host.stations[: first + offset]:
        first = 0
    if end - last <= few and guest.stations[last:] == host.stations[last + offset :]:
        last = end
    return stretch._replace(first=first, last=last)


def _take_along(guest: Working, stretch: _Stretch) -> None:
    """The train stops wherever one of its trips does."""
    host, offset, first, last, _ = stretch
    visits: list[StopTime | None] = [None] * len(host.stations)
    for at in range(first, last + 1):
        own = at + offset
        visits[own] = guest.visits[at]
        host.stops[own] |= guest.stops[at] or at in (first, last)
        if guest.published[at] and not host.published[own]:
            before = max(call for call in range(own) if host.published[call])
            after = host.published.index(True, own)
            times = guest.arrival[at], guest.departure[at]
            if host.departure[before] < times[0] and times[1] < host.arrival[after]:
                host.published[own], (host.arrival[own], host.departure[own]) = True, times
    host.twins += (Twin(guest.trip, guest.start, visits),)
