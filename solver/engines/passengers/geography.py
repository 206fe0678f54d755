"""Distances by rail."""

import numpy as np

from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Flags, Floats


def station_numbers(network: Network) -> dict[str, int]:
    return {station: number for number, station in enumerate(network.stations)}


def distances(network: Network) -> Floats:
    """The shortest km between every two stations; infinite where no line joins them."""
    if "distances" not in network.derived:
        from scipy.sparse import csr_array  # slow to import
        from scipy.sparse.csgraph import dijkstra

        number, size = station_numbers(network), len(network.stations)
        origins = [number[section.origin] for section in network.sections]
        destinations = [number[section.destination] for section in network.sections]
        km = [section.km for section in network.sections]
        graph = csr_array((km, (origins, destinations)), shape=(size, size))
        network.derived["distances"] = dijkstra(graph, directed=False)
    return network.derived["distances"]


def is_reachable(network: Network) -> Flags:
    """From each station to each: whether trains run that way, at whatever times."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    calls, size = network.calls, len(network.stations)
    runs = np.flatnonzero(calls.departure != ABSENT)
    steps = calls.station[runs], calls.station[runs + 1]
    return np.isfinite(dijkstra(csr_array((np.ones(len(runs)), steps), shape=(size, size))))


def run_lengths(network: Network) -> Floats:
    """The km of the run that leaves each row of `network.calls`; 0 at a train's last."""
    return np.array([*(section.km for section in network.sections), 0.0])[network.calls.section]
