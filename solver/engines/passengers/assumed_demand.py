"""A made-up demand for a network that has none: a gravity model on its timetable."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from solver.engines.passengers.geography import distances, is_reachable, run_lengths
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Floats
from solver.model.network.demand import Demand

JOURNEYS_A_STOP = 15
SIZE_EXPONENT = 1.5
MOST_PAIRS = 10_000
DAY, LEAD_IN = 24 * 3600, 1800
RATES = {0: 0.1, 6: 0.6, 7: 2.2, 9: 0.9, 16: 1.9, 19: 0.5, 22: 0.25}
"""From each of these hours on, how fast passengers turn up compared with the other hours."""


def with_demand(network: Network) -> Network:
    """The network with its assumed demand as a table, unless it has a table of its own.

    Args:
        network: The railway and its planned timetable.
    """
    return network if network.demand else replace(network, demand=demand_of(network))


def demand_of(network: Network) -> tuple[Demand, ...]:
    if network.demand:
        return network.demand
    if "assumed demand" not in network.derived:
        network.derived["assumed demand"] = _generated(network)
    return network.derived["assumed demand"]


def is_assumed(network: Network) -> bool:
    """Whether most passengers are. A table may have both kinds of row."""
    balance = sum(row.passengers * (1 if row.assumed else -1) for row in network.demand)
    return balance > 0 or all(row.assumed for row in network.demand)


def _generated(network: Network) -> tuple[Demand, ...]:
    daily, codes, bands = _daily_journeys(network), list(network.stations), _bands(network)
    return tuple(
        Demand(codes[origin], codes[destination], start, end, passengers, assumed=True)
        for origin, destination in np.argwhere(daily).tolist()
        for start, end, share in bands
        if (passengers := round(daily.item(origin, destination) * share, 2))
    )


def _daily_journeys(network: Network) -> Floats:
    """Stations draw by their number of stops, and less so the farther apart they are."""
    calls = network.calls
    size = np.bincount(calls.station[calls.stop], minlength=len(network.stations)) ** SIZE_EXPONENT
    usual_km = run_lengths(network).sum() / len(network.trains)
    pull = np.outer(size, size) * np.exp(-distances(network) / usual_km) * is_reachable(network)
    np.fill_diagonal(pull, 0)
    if pull.size > MOST_PAIRS:
        pull[pull <= np.partition(pull.ravel(), -MOST_PAIRS - 1)[-MOST_PAIRS - 1]] = 0
    journeys = JOURNEYS_A_STOP * np.count_nonzero(calls.stop & (calls.departure != ABSENT))
    return pull * (journeys / pull.sum()) if pull.any() else pull


def _bands(network: Network) -> list[tuple[int, int, float]]:
    """The start, end and share of each part of the day in which trains set out."""
    departures = network.calls.departure[network.calls.first[:-1]]
    first = max(0, int(departures.min()) - LEAD_IN) // 60 * 60
    last = max(int(departures.max()) // 60 * 60, first + 60)
    changes = [day + hour * 3600 for day in range(0, last, DAY) for hour in RATES]
    spans = list(pairwise([first, *(time for time in changes if first < time < last), last]))
    sizes = [
        (end - start) * RATES[max(hour for hour in RATES if hour * 3600 <= start % DAY)]
        for start, end in spans
    ]
    return [(*span, size / sum(sizes)) for span, size in zip(spans, sizes, strict=True)]
