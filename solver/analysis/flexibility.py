"""How much flexibility a plan's slots give: in all, by train and by stop. All in seconds."""

from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from solver.checking.movements import Movements
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Flags
from solver.model.plan import Plan, Slots, stops


class StopSlots(NamedTuple):
    """`call` is the stop's place among its train's calls, from 0. The times are the plan's."""

    train: str
    station: str
    call: int
    arrival: int | None
    departure: int | None
    early_arrival: int
    late_arrival: int
    late_departure: int


class TrainSlots(NamedTuple):
    train: str
    early_arrival: int
    late_arrival: int
    departure: int
    stops: int


@dataclass(frozen=True)
class SlotTotals:
    """Sums over the stops of the trains that run while the plan has any slack."""

    early_arrival: int
    late_arrival: int
    departure: int
    total: int
    stops: int
    per_stop: float
    by_train: tuple[TrainSlots, ...]
    by_stop: tuple[StopSlots, ...]


def slot_totals(network: Network, plan: Plan) -> SlotTotals | None:
    """The widths of a plan's slots in all, by train and by stop. `None` if it has no slots.

    Args:
        network: The railway and its planned timetable.
        plan: A plan for that network.
    """
    if plan.calls.slots is None:
        return None
    moves = Movements(network, network.rules, plan)
    slots = moves.actual.slots or ()
    rows = np.flatnonzero(stops(moves.planned, moves.actual)).tolist()
    made = {row: _stop(moves, row, slots[row]) for row in rows}
    counted = _in_the_period(moves, [row for row, stop in made.items() if any(_widths(stop))])
    by_stop = tuple(stop for row, stop in made.items() if counted[row])
    by_train = tuple(
        TrainSlots(train, *_sums(list(own))) for train, own in groupby(by_stop, attrgetter("train"))
    )
    early, late, departure, count = _sums(list(by_stop))
    total = early + late + departure
    return SlotTotals(
        early, late, departure, total, count, total / max(count, 1), by_train, by_stop
    )


def _stop(moves: Movements, row: int, slots: Slots) -> StopSlots:
    arrival, departure = (
        None if (time := times.item(row)) == ABSENT else time
        for times in (moves.actual.arrival, moves.actual.departure)
    )
    return StopSlots(
        moves.train(row),
        moves.station(row),
        row - moves.planned.first.item(moves.planned.train[row]),
        arrival,
        departure,
        _between(slots.earliest_arrival, arrival),
        _between(arrival, slots.latest_arrival),
        _between(departure, slots.latest_departure),
    )


def _between(earlier: int | None, later: int | None) -> int:
    return 0 if earlier is None or later is None else later - earlier


def _widths(stop: StopSlots) -> tuple[int, int, int]:
    return stop.early_arrival, stop.late_arrival, stop.late_departure


def _sums(own: list[StopSlots]) -> tuple[int, int, int, int]:
    early, late, departure = map(sum, zip((0, 0, 0), *map(_widths, own), strict=True))
    return early, late, departure, len(own)


def _in_the_period(moves: Movements, with_slack: list[int]) -> Flags:
    """The rest of the day has no slack, and would make every figure per stop look poor."""
    if not with_slack:
        return np.ones_like(moves.arrives)
    times = np.maximum(moves.actual.arrival, moves.actual.departure)
    opens, closes, train = times[with_slack].min(), times[with_slack].max(), moves.planned.train
    begun = np.isin(train, train[(times != ABSENT) & (times <= closes)])
    return begun & np.isin(train, train[times >= opens])
