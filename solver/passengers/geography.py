"""Distances by rail."""

import numpy as np

from solver.model.call_table import Floats
from solver.model.network import Network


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


def run_lengths(network: Network) -> Floats:
    """The km of the run that leaves each row of `network.calls`; 0 at a train's last."""
    return np.array([*(section.km for section in network.sections), 0.0])[network.calls.section]
