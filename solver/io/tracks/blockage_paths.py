"""A blockage closes the shortest way between its ends, which must stay the way of the trains."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from solver.io.tracks.read import Floats
from solver.model.network import Network, Section

_LEAST_KM, _MOST_SHAVED = 0.01, 0.01


def lengthened(network: Network, links: Sequence[Section]) -> list[Section]:
    """The links, each just too long to be a short cut between two stations of one train."""
    number = {key: at for at, key in enumerate(network.stations)}
    routes = {
        frozenset(number[call.station] for call in at.calls) for at in network.trains.values()
    }
    pairs = {pair for route in routes for pair in combinations(sorted(route), 2)}
    one, other = np.array(list(pairs)).T
    km, sections = np.zeros(len(one)), list(network.sections)
    graph = _graph(number, sections)
    for station in np.unique(one) if links else ():
        km[one == station] = dijkstra(graph, directed=False, indices=station)[other[one == station]]
    for link in links:
        ends = [number[link.origin], number[link.destination]]
        start, end = dijkstra(_graph(number, sections), directed=False, indices=ends)
        saved = (km - np.minimum(start[one] + end[other], end[one] + start[other])).max()
        is_short_cut = link.km < saved + _LEAST_KM / 2
        longer = {"km": round(math.ceil(100 * saved) / 100 + _LEAST_KM, 2)} if is_short_cut else {}
        sections.append(link.with_values("guessed", **longer))
    return sections[len(network.sections) :]


def shaved(network: Network) -> tuple[Section, ...]:
    """The sections. One that runs past a station is measured as long as the two that call there,
    and gives up a few metres so that it can be blocked by itself."""
    number = {key: at for at, key in enumerate(network.stations)}
    graph, sections = _graph(number, network.sections), []
    for section in network.sections:
        far: Floats = dijkstra(graph, False, number[section.origin], limit=section.km + _LEAST_KM)
        round_by = min(
            (
                far[number[at]] + network.sections[index].km
                for at, index in network.neighbours[section.destination].items()
                if at != section.origin
            ),
            default=math.inf,
        )
        km = round(float(round_by) - _LEAST_KM, 2)
        is_tied = section.km * (1 - _MOST_SHAVED) - _LEAST_KM <= km < section.km
        may_change = km > 0 and section.source("km") == "measured"
        sections.append(
            section.with_values("measured", km=km) if is_tied and may_change else section
        )
    return tuple(sections)


def _graph(number: dict[str, int], sections: Sequence[Section]) -> csr_array:
    ends = [number[at.origin] for at in sections], [number[at.destination] for at in sections]
    return csr_array(([at.km for at in sections], ends), shape=(len(number),) * 2)
