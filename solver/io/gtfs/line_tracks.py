"""The fewest tracks on which each section carries its trains, and how closely they follow."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise

from solver.io.gtfs.hops import Pair, pair
from solver.io.gtfs.traffic import Run, runs_by_way
from solver.io.gtfs.trains import Working
from solver.model.network import MAX_TRACKS, Section
from solver.model.network.provenance import guessed
from solver.model.network.rules import Rules

LEAST_HEADWAY = 60


def size_sections(
    workings: list[Working], km: Mapping[Pair, float], rules: Rules
) -> tuple[Section, ...]:
    runs = runs_by_way(workings)
    return tuple(
        _section(way, km[pair(*way)], runs.get(way, []), runs.get(way[::-1], []), rules)
        for way in _in_line_order(list(km))
    )


def _in_line_order(sections: list[Pair]) -> list[Pair]:
    """Outwards from one end, so that track 1 keeps its direction along a line."""
    neighbours: defaultdict[str, list[str]] = defaultdict(list)
    for one, other in sections:
        neighbours[one].append(other)
        neighbours[other].append(one)
    ordered: dict[Pair, Pair] = {}
    reached: set[str] = set()
    for root in sorted(neighbours, key=lambda station: (len(neighbours[station]) > 1, station)):
        open_ways = [] if root in reached else [(root, there) for there in neighbours[root]]
        while open_ways:
            here, there = open_ways.pop()
            ordered.setdefault(pair(here, there), (here, there))
            if there not in reached:
                reached |= {here, there}
                open_ways += [(there, onward) for onward in neighbours[there] if onward != here]
    return list(ordered.values())


def _section(way: Pair, km: float, out: list[Run], back: list[Run], rules: Rules) -> Section:
    odd, even = _on_tracks(out), _on_tracks(back)
    tracks = max(2 * len(odd) - 1, 2 * len(even))
    if len(odd) <= 1 and len(even) <= 1 and not _meet(out, back):
        tracks = 1
    return Section(
        origin=way[0],
        destination=way[1],
        km=km,
        tracks=min(tracks, MAX_TRACKS),
        headway=_headway([*odd, *even], rules.headway),
        sources=guessed("km", "tracks", "headway"),
    )


def _on_tracks(runs: list[Run]) -> list[list[Run]]:
    """Each run takes the first track on which it overtakes nobody."""
    tracks: list[list[Run]] = []
    for run in runs:
        track = next((track for track in tracks if track[-1][1] <= run[1]), None)
        if track is None:
            tracks.append([run])
        else:
            track.append(run)
    return tracks


def _meet(out: list[Run], back: list[Run]) -> bool:
    """Neither direction overtakes, so only the last train to have entered can be in the way."""
    for entry, exit_ in out:
        entered = bisect_left(back, (exit_,))
        if entered and back[entered - 1][1] > entry:
            return True
    return False


def _headway(tracks: list[list[Run]], usual: int) -> int | None:
    """What one train in twenty keeps. The closest of all may be rounding, or coupled portions."""
    gaps = sorted(
        min(behind[0] - ahead[0], behind[1] - ahead[1])
        for track in tracks
        for ahead, behind in pairwise(track)
    )
    close = gaps[len(gaps) // 20] // 30 * 30 if gaps else usual
    return max(close, LEAST_HEADWAY) if close < usual else None
