"""Solves a small fleet's model whole, and a large one's only round what is wrong with it."""

from collections.abc import Iterator
from typing import NamedTuple

import highspy

from solver.engines.stock.fleets import Choice, Fleet, Store, made
from solver.engines.stock.greedy import first_come_first_served
from solver.engines.stock.model import CompositionModel
from solver.engines.stock.trips import StockTrip, trips_of
from solver.runtime.budget import Budget
from solver.runtime.pyomo_milp import PyomoMilp

WINDOW = 900
"""The most trips that are free at once, give or take a unit's day."""
_GAP = 1e-4


class FleetSolution(NamedTuple):
    """`cut_short`: the time ran out before the model was solved."""

    choice: Choice
    cut_short: bool = False


class _Fault(NamedTuple):
    """A penalty, with where and when it begins."""

    price: float
    cause: int | Store  # a working, by its number, or an inventory that ends the day off balance
    station: str
    time: int


def solve_fleet(fleet: Fleet, budget: Budget, window: int = WINDOW) -> FleetSolution:
    """From a first choice for every trip, it frees the workings near one fault after another."""
    choice = first_come_first_served(fleet)
    price, tried = fleet.price(choice), set[int | Store]()
    if sum(not trip.left_as for trip in fleet.options) <= window:
        return _improved(fleet, choice, fleet.trips, budget) if price else FleetSolution(choice)
    while faults := [fault for fault in _faults(fleet, choice) if fault.cause not in tried]:
        worst, free = max(faults, key=lambda fault: fault.price), list[StockTrip]()
        tried.add(worst.cause)
        elsewhere = {fault.cause for fault in faults if fault.station != worst.station}
        for number in _likeliest_first(fleet, worst, faults):
            if len(free) < window:
                free += (trip for trip in trips_of(fleet.workings[number]) if not trip.left_as)
                tried |= {number} - elsewhere
        choice, cut_short = _improved(fleet, choice, free, budget)
        if cut_short:
            return FleetSolution(choice, cut_short)
    return FleetSolution(choice)


def _faults(fleet: Fleet, choice: Choice) -> Iterator[_Fault]:
    """An imbalance counts only if some other composition costs less than it would save."""
    for number, working in enumerate(fleet.workings):
        prices = [
            (
                fleet.trip_price(trip, choice[trip]) + fleet.change_price(link, made(link, choice)),
                trip,
            )
            for link in working
            if (trip := link.after) and not trip.left_as
        ]
        if priced := [trip for price, trip in prices if price]:
            total = sum(price for price, _ in prices)
            yield _Fault(total, number, priced[0].origin, priced[0].departure)
    if (saving := 2 * fleet.penalties.end_of_day) > fleet.least_deviation:
        for store, surplus in fleet.off_balance(choice).items():
            if surplus < 0:
                yield _Fault(-surplus * saving, store, store[0], fleet.trips[-1].arrival)


def _likeliest_first(fleet: Fleet, worst: _Fault, faults: list[_Fault]) -> list[int]:
    """Those at fault at its station, then those that come by there nearest to its time."""
    beside = {fault.cause for fault in faults if fault.station == worst.station}
    apart: dict[int, tuple[bool, bool, int]] = {}
    for number, working in enumerate(fleet.workings):
        times = [
            trip.departure if trip.origin == worst.station else trip.arrival
            for trip in trips_of(working)
            if worst.station in (trip.origin, trip.destination) and not trip.left_as
        ]
        if times:
            gap = min(abs(time - worst.time) for time in times)
            apart[number] = number != worst.cause, number not in beside, gap
    return sorted(apart, key=apart.__getitem__)


def _improved(fleet: Fleet, choice: Choice, free: list[StockTrip], budget: Budget) -> FleetSolution:
    """The best choice for the `free` trips. No option that costs more than all now do can help."""
    price = fleet.price(choice)
    options = {trip: (units,) for trip, units in choice.items()} | {
        trip: tuple(one for one in fleet.options[trip] if fleet.trip_price(trip, one) <= price)
        for trip in free
    }
    if all(len(own) == 1 for own in options.values()):
        return FleetSolution(choice)
    if budget.is_over:
        return FleetSolution(choice, cut_short=True)
    model = CompositionModel(fleet, options)
    milp = PyomoMilp(model.pyomo, mip_rel_gap=_GAP)
    status = milp.solve(budget.seconds_left, lambda _: budget.is_over)
    if milp.solver.getInfo().primal_solution_status == int(highspy.kSolutionStatusFeasible):
        milp.set_variables()
        if fleet.price(found := choice | model.choice()) < price:
            choice = found
    return FleetSolution(choice, cut_short=status != highspy.HighsModelStatus.kOptimal)
