"""Lines between stations that no section has: chords, freight lines and other ways round."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np
import shapely

from solver.io.tracks.graph import STATION_WIDTH, TrackGraph
from solver.io.tracks.pieces import norm
from solver.io.tracks.ways import HALF_CUT, Way, points_along, way_along
from solver.model.network import Network
from solver.model.network.call_table import Flags, Ints

Ends = tuple[str, str]
LONGEST_LINK = 150_000.0  # metres
LEAST_NEW_LINE = 300.0
"""Metres of a link that lie clear of every section, and of every shorter link."""
_STEP = 50.0


def find_links(
    graph: TrackGraph, network: Network, number: Mapping[str, int], ways: Mapping[Ends, Way]
) -> dict[Ends, Way]:
    """The shortest first. A link passes no station, and needs no reversal.

    `number` gives each station's index in the graph.
    """
    ids = list(number)
    lines, links = [way.line for way in ways.values()], dict[Ends, Way]()
    tree = shapely.STRtree(lines)
    for origin, destination, arcs in _candidates(graph, _served(graph, number, ways)):
        ends = ids[origin], ids[destination]
        if ends[1] in network.neighbours[ends[0]] or _fills_a_gap(network, ends, ways):
            continue
        line = shapely.linestrings(graph.points(arcs))
        spots = shapely.points(points_along(line, np.arange(_STEP / 2, line.length, _STEP)))
        known = np.unique(tree.query(spots, "dwithin", HALF_CUT)[0])
        if (len(spots) - len(known)) * _STEP >= LEAST_NEW_LINE:
            links[ends] = way_along(graph, arcs, origin, destination)
            lines.append(line)
            tree = shapely.STRtree(lines)
    return links


def _served(graph: TrackGraph, number: Mapping[str, int], ways: Mapping[Ends, Way]) -> Flags:
    """By berth: those beside where a section ends, or the nearest for a station on no section."""
    station, arc, cost, _ = graph.berths
    served = np.zeros(len(arc), dtype=np.bool_)
    ends = [
        (number[end], at)
        for (one, other), way in ways.items()
        for end, at in ((one, way.arcs[0]), (other, way.arcs[-1] ^ 1))
    ]
    for lone in set(station.tolist()) - {at for at, _ in ends}:
        ends.append((lone, arc[np.where(station == lone, cost, np.inf).argmin()]))
    for at, used in ends:
        own = np.flatnonzero(station == at)
        served[own] |= norm(graph.point[arc[own]] - graph.point[used]) <= STATION_WIDTH
    return served


def _candidates(graph: TrackGraph, served: Flags) -> Iterator[tuple[int, int, Ints]]:
    moves, found = graph.moves(served), []
    for origin in np.unique(graph.berths.station[served]).tolist():
        search = graph.search(moves, origin, LONGEST_LINK)
        costs = search.cost[graph.size : graph.size + origin]
        for other in np.flatnonzero(np.isfinite(costs)).tolist():
            found.append((costs[other], origin, other, graph.arcs_to(search, other)))
    return (each[1:] for each in sorted(found, key=lambda each: each[:3]))


def _fills_a_gap(network: Network, ends: Ends, ways: Mapping[Ends, Way]) -> bool:
    """Past a station that is wrongly placed, or not at all, the line itself would seem new."""
    path = network.shortest_path(*ends) or ()
    return bool(path) and not any(hop in ways or hop[::-1] in ways for hop in pairwise(path))
