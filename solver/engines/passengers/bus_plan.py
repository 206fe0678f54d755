"""Buses from a limited fleet, timed to meet the trains that a blockage turns."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.checking.movements import Movements
from solver.engines.passengers.buses import shut_runs
from solver.engines.passengers.routes import Planner
from solver.engines.passengers.usual_day import usual_day
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.call_table import Floats
from solver.model.plan import BusCall, BusTrip, Plan
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import known_times

_SHARED_WITHIN = 300  # trains that come in so close together share their buses
_LEAST_PASSENGERS = 0.5


class _Need(NamedTuple):
    departure: int
    stops: tuple[str, ...]
    passengers: float
    by_train: int = 0  # when they would arrive if they waited for the line to reopen


def plan_buses(network: Network, scenario: Scenario, plan: Plan) -> tuple[BusTrip, ...]:
    """After those that are ordered, every trip gets a first vehicle before any gets a second."""
    gone = scenario.past.buses if scenario.past else ()
    offered = [(need, need.passengers, need.passengers) for need in _ordered(network, scenario)]
    if scenario.measures.buses:
        loads = usual_day(Planner(network, scenario.passengers)).loads
        moves = Movements(network, network.rules, plan)
        for need in _shared(sorted(_needs(moves, scenario, loads))):
            offered.append((need, 0, _worth_running(network, scenario, need)))
    offered.sort()
    needs, trips = [at[0] for at in offered], list(gone)
    given, wanted = [round(at[1]) for at in offered], [round(at[2]) for at in offered]
    if _vehicles(network, scenario, needs, given) is None:
        raise InputError(
            f"the ordered buses need more than the fleet of {scenario.buses.vehicles}; "
            "order fewer, or raise buses.vehicles"
        )
    for layer in range(1, min(max(wanted, default=0), scenario.buses.vehicles) + 1):
        for at in sorted(range(len(needs)), key=lambda at: -needs[at].passengers):
            if given[at] == layer - 1 < wanted[at]:
                more = [*given[:at], layer, *given[at + 1 :]]
                if _vehicles(network, scenario, needs, more) is not None:
                    given = more
        if max(given) < layer:
            break
    for vehicle, calls in _vehicles(network, scenario, needs, given) or ():
        trips.append(BusTrip(f"B{len(trips) + 1}", vehicle, scenario.buses.seats, calls))
    return tuple(trips)


def _ordered(network: Network, scenario: Scenario) -> Iterator[_Need]:
    """Those still to leave. They count vehicles, not passengers."""
    for order in scenario.buses.ordered:
        if order.departure >= (scenario.past.until if scenario.past else 0):
            yield _Need(order.departure, bus_stops(network, order.between), order.vehicles)


def bus_stops(network: Network, between: tuple[str, str]) -> tuple[str, ...]:
    way = network.shortest_path(*between) or ()
    return tuple(at for at in way if at in between or network.stations[at].platforms)


def _worth_running(network: Network, scenario: Scenario, need: _Need) -> int:
    """So many vehicles each save the weight `bus`, against waiting for the line to reopen."""
    seats = scenario.buses.seats
    arrival = bus_calls(network, scenario, need.stops, need.departure)[-1].arrival or 0
    minutes = max(need.by_train - arrival, 0) / 60
    aboard = np.diff(np.arange(0, need.passengers, seats), append=need.passengers)
    return int((aboard * minutes >= scenario.weights.bus).sum())


def _needs(moves: Movements, scenario: Scenario, loads: Floats) -> Iterator[_Need]:
    """One for each train that is cut, between the nearest stations to which any trains run."""
    network, calls = moves.network, moves.planned
    can_meet = moves.allows_turns | moves.is_first | moves.is_last
    is_cut = (moves.arrives != moves.departs) & ~moves.is_first & ~moves.is_last
    is_turning_place = np.isin(calls.station, calls.station[is_cut])
    reached, left = moves.arrives | is_turning_place, moves.departs | is_turning_place
    for disruption, known in zip(
        scenario.disruptions, known_times(scenario.disruptions), strict=True
    ):
        ready = max(scenario.clock or 0, known + scenario.buses.call_out)
        shut = np.flatnonzero(shut_runs(network, disruption, calls.departure) & moves.cancelled)
        for runs in np.split(shut, np.flatnonzero(np.diff(shut) > 1) + 1) if len(shut) else ():
            own = np.arange(*calls.first[calls.train[runs[0]] : calls.train[runs[0]] + 2])
            before, after = own[own <= runs[0]], own[own > runs[-1]]
            first = [*before[can_meet[before]], *before[reached[before]]][-1]
            last = [*after[left[after]], *after[can_meet[after]]][0]
            comes = moves.actual.arrival[first] if moves.arrives[first] else calls.departure[first]
            departure = max(int(comes) + scenario.passengers.min_transfer_time, ready)
            stops = [at for at in range(first, last + 1) if calls.stop[at] or at in (first, last)]
            if departure < disruption.end + scenario.passengers.min_transfer_time:
                by_train = disruption.end + int(calls.arrival[last] - calls.departure[first])
                names = tuple(map(moves.station, stops))
                yield _Need(departure, names, float(loads[runs].max()), by_train)


def _shared(needs: Sequence[_Need]) -> list[_Need]:
    found: list[_Need] = []
    opened: dict[tuple[str, ...], tuple[int, int]] = {}  # by stops: since when, and which
    for need in needs:
        since, at = opened.get(need.stops, (-_SHARED_WITHIN - 1, 0))
        if need.departure - since <= _SHARED_WITHIN:
            found[at] = need._replace(passengers=need.passengers + found[at].passengers)
        else:
            opened[need.stops] = need.departure, len(found)
            found.append(need)
    return sorted(need for need in found if need.passengers >= _LEAST_PASSENGERS)


def _vehicles(
    network: Network, scenario: Scenario, needs: Sequence[_Need], counts: Sequence[int]
) -> list[tuple[str, tuple[BusCall, ...]]] | None:
    """Each trip's vehicle and calls, or `None` if there are too few. One waits where it arrives."""
    gone = scenario.past.buses if scenario.past else ()
    waiting, found = {trip.vehicle: trip.calls[-1] for trip in gone}, []
    for need, count in zip(needs, counts, strict=True):
        calls = bus_calls(network, scenario, need.stops, need.departure) if count else ()
        for _ in range(count):
            ready = (
                vehicle
                for vehicle, at in waiting.items()
                if at.station == need.stops[0] and (at.arrival or 0) <= need.departure
            )
            waiting[vehicle := next(ready, str(len(waiting) + 1))] = calls[-1]
            found.append((vehicle, calls))
    return found if len(waiting) <= scenario.buses.vehicles or not found else None


def bus_calls(
    network: Network, scenario: Scenario, stops: Sequence[str], departure: int
) -> tuple[BusCall, ...]:
    lengths = network.derived.setdefault(__name__, {})
    choice, calls = scenario.passengers, [BusCall(stops[0], None, departure)]
    for here, there in pairwise(stops):
        if (here, there) not in lengths:
            way = network.shortest_path(here, there) or ()
            lengths[here, there] = sum(network.section(*ends).km for ends in pairwise(way))
        arrival = (calls[-1].departure or 0) + math.ceil(
            lengths[here, there] / choice.bus_kmh * 3600
        )
        calls.append(BusCall(there, arrival, arrival + choice.bus_dwell))
    return (*calls[:-1], calls[-1]._replace(departure=None))
