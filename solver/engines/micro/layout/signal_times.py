"""When a train passes the signals of its route, given its departure and arrival."""

from functools import lru_cache
from itertools import accumulate
from operator import add, sub

from solver.model.network.block_times import BlockLeg, Paces, spread
from solver.model.plan import PlanTable, Routing


def signal_times(legs: tuple[BlockLeg, ...], departure: int, arrival: int) -> tuple[int, ...]:
    return tuple(departure + offset for offset in _signal_offsets(legs, arrival - departure))


@lru_cache(maxsize=4096)
def _signal_offsets(legs: tuple[BlockLeg, ...], seconds: int) -> tuple[int, ...]:
    """Time is made up where there is slack, and lost between the two stations' throats."""
    least, planned = [leg.least for leg in legs], [max(leg.least, leg.planned) for leg in legs]
    if seconds >= sum(planned):
        base, weights = planned, [0, *planned[1:-1], 0] if len(legs) > 2 else planned
    elif seconds >= sum(least):
        base, weights = least, list(map(sub, planned, least))
    else:
        base, weights = least, least
    return tuple(accumulate(map(add, base, spread(seconds - sum(base), weights))))[:-1]


def routing_on(paces: Paces, plan: PlanTable, row: int, route: str) -> Routing:
    times = plan.departure.item(row), plan.arrival.item(row + 1)
    return Routing(route, signal_times(paces.legs(row, route), *times))
