"""When each train meets a stretch."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from solver.model.network import Network
from solver.model.network.call_table import Ints
from solver.workflows.book.stretches import Stretch, sections_along


class StretchCall(NamedTuple):
    """The `call` at which a train is due to enter the stretch, or else is nearest to it."""

    time: int
    call: int
    crosses: bool


def stretch_calls(network: Network, stretch: Stretch) -> dict[str, StretchCall]:
    calls = network.calls
    inside = np.isin(calls.section, sections_along(network, stretch))
    distance = np.where(inside, -1, _hops(network, stretch)[calls.station])
    nearest = np.lexsort((distance, calls.train))[calls.first[:-1]]
    columns = np.maximum(calls.arrival, calls.departure)[nearest], nearest - calls.first[:-1]
    found = map(StretchCall, *(column.tolist() for column in (*columns, inside[nearest])))
    return dict(zip(calls.train_ids, found, strict=True))


def _hops(network: Network, stretch: Stretch) -> Ints:
    """The number of sections from each station to the stretch."""
    index = {station: at for at, station in enumerate(network.calls.station_ids)}
    ends = np.array([(index[each.origin], index[each.destination]) for each in network.sections])
    graph = coo_array((np.ones(len(ends)), ends.T), shape=(len(index), len(index))).tocsr()
    return dijkstra(graph, directed=False, indices=[index[at] for at in stretch], min_only=True)
