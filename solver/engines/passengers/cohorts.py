"""Passengers who turn up at one station, for one destination, between two of its departures.

All of a cohort have the same choice set, so nobody needs to be drawn at random.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver.engines.passengers.arrays import Columns, keyed, total_by, unkeyed
from solver.engines.passengers.geography import station_numbers
from solver.model.network import Network
from solver.model.network.call_table import Floats, Ints, column
from solver.model.network.demand import Demand
from solver.runtime.arrays import distinct, spans


@dataclass(frozen=True, eq=False)
class Cohorts(Columns):
    """They turn up at `rate` a second from `start` to `end`. Sorted by pair and time."""

    pair: Ints
    start: Ints
    end: Ints
    rate: Floats

    @property
    def passengers(self) -> Floats:
        return self.rate * (self.end - self.start)

    @property
    def middle(self) -> Floats:
        return (self.start + self.end) / 2

    def split(self, cuts: Ints) -> "Cohorts":
        """`cuts` are pairs and times, keyed."""
        starts, ends = keyed(self.pair, self.start), keyed(self.pair, self.end)
        edges = distinct(np.concatenate([starts, ends, cuts]))
        owner, edge = spans(np.searchsorted(edges, starts), np.searchsorted(edges, ends))
        times = unkeyed(edges)[1]
        return replace(self.take(owner), start=times[edge], end=times[edge + 1])


class Market(NamedTuple):
    """The pairs of stations that are assigned. The others had `dropped` passengers."""

    origin: Ints
    destination: Ints
    cohorts: Cohorts
    dropped: float


def market(network: Network, demand: Sequence[Demand], most_pairs: int) -> Market:
    number, size = station_numbers(network), len(network.stations)
    ends = column([number[row.origin] * size + number[row.destination] for row in demand])
    start, end = column([row.start for row in demand]), column([row.end for row in demand])
    passengers = np.array([row.passengers for row in demand], dtype=np.float64)
    pairs, pair = np.unique(ends, return_inverse=True)
    busiest = np.argsort(-total_by(pair, passengers, len(pairs)), kind="stable")[:most_pairs]
    kept, pairs = np.isin(pair, busiest), pairs[np.sort(busiest)]
    rows = Cohorts(np.searchsorted(pairs, ends), start, end, passengers / (end - start)).take(kept)
    return Market(pairs // size, pairs % size, _added_up(rows), float(passengers[~kept].sum()))


def _added_up(rows: Cohorts) -> Cohorts:
    """Rows of demand may overlap; cohorts do not."""
    parts = rows.split(keyed(rows.pair, rows.start))
    _, first, own = np.unique(
        keyed(parts.pair, parts.start), return_index=True, return_inverse=True
    )
    rate = total_by(own, parts.rate, len(first))
    return replace(parts.take(first), rate=rate).take(rate > 0)
