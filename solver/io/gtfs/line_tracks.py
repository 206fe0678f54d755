"""The tracks on which each section carries its trains, and how closely those follow."""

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
    days: list[list[Working]], km: Mapping[Pair, float], likely: Mapping[Pair, int], rules: Rules
) -> tuple[Section, ...]:
    """With the tracks that the neediest of these days takes, and at least the `likely` ones."""
    by_day = list(map(runs_by_way, days))
    sections = []
    for way in _in_line_order(list(km)):
        runs = [(day.get(way, []), day.get(way[::-1], [])) for day in by_day]
        tracks = max(likely.get(pair(*way), 1), *(tracks_needed(*both) for both in runs))
        used = [
            track
            for out, back in runs
            for track in (*_on_tracks(out, (tracks + 1) // 2), *_on_tracks(back, tracks // 2))
        ]
        section = Section(
            origin=way[0],
            destination=way[1],
            km=km[pair(*way)],
            tracks=tracks,
            headway=_headway(used, rules.headway),
            sources=guessed("km", "tracks", "headway"),
        )
        sections.append(section)
    return tuple(sections)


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


def tracks_needed(out: list[Run], back: list[Run]) -> int:
    odd, even = len(_on_tracks(out)), len(_on_tracks(back))
    if odd <= 1 and even <= 1 and not _meet(out, back):
        return 1
    return min(max(2 * odd - 1, 2 * even), MAX_TRACKS)


def _on_tracks(runs: list[Run], spread_over: int = 1) -> list[list[Run]]:
    """Each run takes a track on which it overtakes nobody: the first, or the longest free."""
    tracks: list[list[Run]] = []
    for run in runs:
        free = [track for track in tracks if track[-1][1] <= run[1]]
        if not free or len(tracks) < spread_over:
            tracks.append([run])
        else:
            (min(free, key=lambda track: track[-1]) if spread_over > 1 else free[0]).append(run)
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
