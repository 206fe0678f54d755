"""Rules on replacement buses. docs/reference/rules.md describes each."""

from collections import Counter, defaultdict
from itertools import pairwise

from solver.checking.case import Case
from solver.checking.verdict import Findings
from solver.checking.wording import clock
from solver.model.plan import BusTrip


def bus_trip(case: Case) -> Findings:
    """A bus goes between stations, no faster than it can, and not before it can be there."""
    network, ready = case.network, case.first_start + case.scenario.buses.call_out
    ordered = {(order.between, order.departure) for order in case.scenario.buses.ordered}
    for trip in _to_come(case):
        if not (case.measures.buses or _as_ordered(trip) in ordered):
            yield f"bus {trip.bus} runs, but buses are switched off", ()
        if (trip.calls[0].departure or 0) < ready:
            yield f"bus {trip.bus} leaves before any can be there, at {clock(ready)}", ()
        for here, there in pairwise(trip.calls):
            is_known = here.station in network.stations and there.station in network.stations
            way = is_known and network.shortest_path(here.station, there.station)
            if not way or here.departure is None or there.arrival is None:
                yield f"bus {trip.bus} has no way or no times from {here.station} on", ()
                continue
            km = sum(network.section(*ends).km for ends in pairwise(way))
            needed = int(km / case.scenario.passengers.bus_kmh * 3600)
            if there.arrival - here.departure < needed or here.departure < (here.arrival or 0):
                yield f"bus {trip.bus} needs {needed} s from {here.station} to {there.station}", ()


def bus_fleet(case: Case) -> Findings:
    """There are enough vehicles and seats, and each sets out from where its last trip ended."""
    fleet, days = case.scenario.buses, defaultdict[str, list[BusTrip]](list)
    for trip in sorted(case.plan.buses, key=lambda trip: trip.calls[0].departure or 0):
        days[trip.vehicle].append(trip)
    if len(needed := {trip.vehicle for trip in _to_come(case)}) > fleet.vehicles:
        yield f"the plan needs {len(needed)} buses, and there are {fleet.vehicles}", ()
    for trip in _to_come(case):
        if trip.seats > fleet.seats:
            yield f"bus {trip.bus} has {trip.seats} seats, and a vehicle has {fleet.seats}", ()
    for vehicle, trips in days.items():
        for one, other in pairwise(trips):
            end, start = one.calls[-1], other.calls[0]
            if end.station != start.station or (end.arrival or 0) > (start.departure or 0):
                yield f"vehicle {vehicle} is not at {start.station} in time for bus {other.bus}", ()


def past_buses(case: Case) -> Findings:
    """A plan that lists buses lists those that have left."""
    if (past := case.scenario.past) is not None and case.plan.buses:
        gone = {trip for trip in case.plan.buses if (trip.calls[0].departure or 0) < past.until}
        for trip in sorted(gone ^ set(past.buses), key=lambda trip: trip.bus):
            yield f"the plan changes the past: bus {trip.bus} is not as it left", ()


def ordered_bus(case: Case) -> Findings:
    """A plan that lists buses lists those that are ordered."""
    running = Counter(map(_as_ordered, case.plan.buses))
    for order in case.scenario.buses.ordered if case.plan.buses else ():
        running[order.between, order.departure] -= order.vehicles
        if running[order.between, order.departure] < 0:
            leaves = f"{order.between[0]} at {clock(order.departure)}"
            yield f"too few buses leave {leaves}, where {order.vehicles} are ordered", ()


RULES = (bus_trip, bus_fleet, past_buses, ordered_bus)


def _as_ordered(trip: BusTrip) -> tuple[tuple[str, str], int | None]:
    return (trip.calls[0].station, trip.calls[-1].station), trip.calls[0].departure


def _to_come(case: Case) -> list[BusTrip]:
    until = case.scenario.past.until if case.scenario.past else 0
    return [trip for trip in case.plan.buses if (trip.calls[0].departure or 0) >= until]
