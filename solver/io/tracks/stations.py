"""What the track shows of a station: its tracks, its island platforms and its crossovers."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.io.tracks.graph import TrackGraph, components
from solver.io.tracks.pieces import SAME_TRACK, aside, dot, norm
from solver.io.tracks.read import Floats, Use
from solver.io.tracks.ways import PARALLEL, Way, railway_of
from solver.model.network.call_table import Flags, Ints

ROOM_FOR_PLATFORM, WIDEST_ISLAND, WIDEST_GAP = 7.0, 25.0, 60.0  # metres between two tracks
LONGEST_BAY = 150.0  # metres from the station's position to a dead end
MOST_SIDE_BY_SIDE = 4
"""Two platform tracks with two through tracks between them. Any more are a yard's."""
CROSSOVER_REACH = 2000.0


class StationTracks(NamedTuple):
    """`at_islands` lie beside room for an island platform. `switches` is None if it is unclear."""

    tracks: int
    at_islands: int
    switches: bool | None


class _Track(NamedTuple):
    offset: float
    is_usable: bool
    is_dead_end: bool
    is_taken: bool  # by the shortest way to a neighbour
    tracks: int
    node: int


def survey_station(graph: TrackGraph, station: int, ways: Sequence[Way]) -> StationTracks:
    """`ways` lead to its neighbours."""
    rows = [_together(row) for row in _rows(graph, station, ways)]
    kept = [track for row in rows for bundle in _bundles(row) for track in _in_use(bundle)]
    islands = {
        track
        for row in rows
        for one, other in pairwise(row)
        if ROOM_FOR_PLATFORM <= other.offset - one.offset <= WIDEST_ISLAND
        for track in (one, other)
    }
    least = max([min(way.tracks for way in ways), *(track.tracks for track in kept)])
    return StationTracks(
        max(len(kept), least),
        len(islands.intersection(kept)),
        _has_switches(graph, station, ways, kept) if least <= len(kept) else None,
    )


def _rows(graph: TrackGraph, station: int, ways: Sequence[Way]) -> Iterator[list[_Track]]:
    """The tracks side by side. A station where lines cross has a row for each."""
    arcs = graph.berths.arc[graph.berths.station == station]
    arcs = arcs[graph.pieces.railway[graph.piece[arcs]] == railway_of(graph, ways[0])]
    taken = np.isin(arcs // 2, [way.arcs[end] // 2 for way in ways for end in (0, -1)])
    usable = np.isin(arcs // 2, np.concatenate([way.usable for way in ways]) // 2)
    usable &= graph.use[arcs] != Use.YARD
    dead_end: Flags = np.bincount(graph.node)[graph.node[arcs]] == 1
    away: Floats = graph.point[arcs] - graph.stations[station]
    left = np.ones_like(taken)
    while (firsts := np.flatnonzero(taken & left)).size:
        heading = graph.heading[arcs[firsts[0]]]
        beside = left & (np.abs(dot(graph.heading[arcs], heading)) > PARALLEL)
        left &= ~beside
        left[firsts[0]] = False
        beside &= np.abs(dot(away - away[firsts[0]], heading)) <= LONGEST_BAY
        tracks = graph.pieces.tracks[graph.piece[arcs]]
        columns = aside(heading, away), usable, dead_end, taken, tracks, graph.node[arcs]
        yield _merged(sorted(map(_Track, *(column[beside].tolist() for column in columns))))


def _merged(row: list[_Track]) -> list[_Track]:
    """Of two in the same place, the one that is of more use stands for both."""
    return [
        max(same, key=lambda track: (track.is_taken, track.is_usable, not track.is_dead_end))
        for same in _split(row, SAME_TRACK)
    ]


def _together(row: list[_Track]) -> list[_Track]:
    """Without the groups that lie apart from those which the lines use."""
    groups = _split(row, WIDEST_GAP)
    return [track for group in groups if any(at.is_taken for at in group) for track in group]


def _bundles(row: list[_Track]) -> list[list[_Track]]:
    return _split(row, ROOM_FOR_PLATFORM)


def _split(row: list[_Track], gap: float) -> list[list[_Track]]:
    groups: list[list[_Track]] = []
    for track in row:
        if not groups or track.offset - groups[-1][-1].offset >= gap:
            groups.append([])
        groups[-1].append(track)
    return groups


def _in_use(bundle: list[_Track]) -> list[_Track]:
    """A dead end is a siding unless a platform can lie beside it."""
    usable = [
        track
        for track in bundle
        if track.is_usable
        and (track.is_taken or not track.is_dead_end or track in (bundle[0], bundle[-1]))
    ]
    return sorted(usable, key=lambda track: not track.is_taken)[:MOST_SIDE_BY_SIDE]


def _has_switches(
    graph: TrackGraph, station: int, ways: Sequence[Way], tracks: list[_Track]
) -> bool | None:
    """Whether its tracks are all joined nearby, and nearer to it than to a neighbour."""
    if (line_tracks := min(way.tracks for way in ways)) < 2:
        return None
    edges = []
    for way in ways:
        reach = min(CROSSOVER_REACH, way.line.length / 2)
        middles = (graph.point[way.usable] + graph.point[way.usable ^ 1]) / 2
        edges.append(way.usable[norm(middles - graph.stations[station]) <= reach])
    near: Ints = np.concatenate(edges)
    group = components(graph.node.max() + 1, graph.node[near], graph.node[near ^ 1])
    apart = len({group[track.node] for track in tracks})
    if apart == 1:
        return True
    return False if apart >= line_tracks and len(ways) <= 2 else None
