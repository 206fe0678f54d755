"""Who gets a seat on a plan's buses, and how the others travel."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.engines.passengers.buses import Bus
from solver.engines.passengers.reroute import Aims, Change
from solver.engines.passengers.routes import Planner
from solver.engines.passengers.service import Service
from solver.engines.passengers.travellers import Travellers
from solver.model.network.call_table import ABSENT, Floats
from solver.runtime.arrays import spans

_ROUNDS = 2  # after which nobody looks for a seat on another bus
_ROUNDING = 1e-9


def seated(
    planner: Planner,
    aims: Aims,
    period: tuple[int, int],
    service: Service,
    buses: Sequence[Bus],
    travellers: Travellers,
) -> tuple[Travellers, float]:
    """Everyone's journey, and how many have no seat on the bus that they would choose.

    It is about the buses that leave in `period`. All who want one have the same chance. The others
    know in time, and take the best route without the full buses.
    """
    lengths = [len(service) - sum(len(bus.calls) for bus in buses), *(len(b.calls) for b in buses)]
    trip = np.repeat(np.arange(len(lengths)), lengths)  # by row; all trains count as one
    seats = [bus.seats if period[0] <= bus.departure < period[1] else np.inf for bus in buses]
    free, gone = np.array([np.inf, *seats])[trip], np.zeros(len(trip), dtype=np.bool_)
    settled, unseated = list[Travellers](), 0.0
    for done in itertools.count(1):
        if np.isinf(free).all():
            break
        wanted = travellers.loads(travellers.passengers, len(trip))
        is_full = wanted > free + _ROUNDING
        if not is_full.any():
            break
        share = _least_on_the_way(
            travellers, np.divide(free, wanted, where=is_full, out=1.0 + 0 * wanted)
        )
        settled.append(
            replace(travellers, passengers=travellers.passengers * share).take(share > 0)
        )
        free = np.maximum(free - settled[-1].loads(settled[-1].passengers, len(trip)), 0)
        others = replace(travellers, passengers=travellers.passengers * (1 - share)).take(share < 1)
        unseated = unseated or float(others.passengers.sum())
        gone |= np.isin(trip, trip[is_full]) if done < _ROUNDS else np.isfinite(free)
        arrival, departure = np.where(gone, ABSENT, [service.arrival, service.departure])
        without = replace(service, arrival=arrival, departure=departure)
        travellers = Change(planner, aims, period[0], service, without, False).reroute(others)
    return Travellers.joined(*settled, travellers) if settled else travellers, unseated


def _least_on_the_way(groups: Travellers, by_row: Floats) -> Floats:
    """For each group, over the runs that it rides."""
    low = np.flatnonzero(by_row < 1)
    group, leg = np.nonzero(groups.board != ABSENT)
    owner, at = spans(*np.searchsorted(low, [groups.board[group, leg], groups.alight[group, leg]]))
    least = np.ones(len(groups))
    np.minimum.at(least, group[owner], by_row[low[at]])
    return least
