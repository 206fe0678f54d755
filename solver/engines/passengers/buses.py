"""The trips outside the timetable that passengers can take: replacement buses and shuttles."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.engines.passengers.geography import distances, station_numbers
from solver.engines.passengers.service import Service
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Flags
from solver.model.network.demand import RouteChoice
from solver.model.plan import BusCall, Plan, PlanCall
from solver.model.scenario.closures import Closure, closures
from solver.model.scenario.disruptions import Disruption

Way = tuple[str, ...]


class Bus(NamedTuple):
    """One trip of buses or, with a number as `train`, of a shuttle. Shuttles sort first.

    Each call has its station, arrival and departure, and whether the doors open.
    """

    is_bus: bool
    departure: int
    calls: tuple[tuple[str, int, int, bool], ...]
    train: str = ""
    seats: float = math.inf


def shut_runs(network: Network, disruption: Disruption, departure: np.ndarray) -> Flags:
    """The runs that would enter a section at `departure` while all its tracks are closed."""
    shut = np.zeros(len(departure), dtype=np.bool_)
    for closure in _full_closures(network, disruption):
        in_time = (closure.start <= departure) & (departure < closure.end)
        shut |= in_time & (network.calls.section == closure.section)
    return shut


def _full_closures(network: Network, disruption: Disruption) -> list[Closure]:
    closed = closures(network, [disruption])
    return [one for one in closed if one.closes_every_track(network)]


def replacement_buses(
    network: Network, disruptions: Sequence[Disruption], trains: Service, choice: RouteChoice
) -> set[Bus]:
    """Both ways over each stretch where `trains` are shut out, until it opens again."""
    planned = network.calls.departure
    return {
        Bus(True, departure, tuple(_calls(network, way[::heading], departure, choice)))
        for disruption in disruptions
        if choice.buses
        for way in _ways(
            network, shut_runs(network, disruption, planned) & (trains.departure != planned)
        )
        for departure in range(
            disruption.start + choice.bus_lead_time, disruption.end, choice.bus_headway
        )
        for heading in (1, -1)
    }


def _ways(network: Network, shut: Flags) -> list[Way]:
    """The trains' routes between the nearest stations where they can turn, each once."""
    ways = set(_stretches(network, shut))
    return [way for way in ways if not any(set(way) < set(other) for other in ways)]


def _stretches(network: Network, shut: Flags) -> Iterator[Way]:
    calls = network.calls
    for train in np.unique(calls.train[shut]).tolist():
        route = [call.station for call in network.trains[calls.train_ids[train]].calls]
        turns = [at for at, code in enumerate(route) if network.stations[code].turn]
        own = np.flatnonzero(shut[calls.first[train] : calls.first[train + 1]])
        for runs in np.split(own, np.flatnonzero(np.diff(own) > 1) + 1):
            first = max((at for at in turns if at <= runs[0]), default=0)
            last = min((at for at in turns if at > runs[-1]), default=len(route) - 1)
            way = tuple(route[first : last + 1])
            yield min(way, way[::-1])


def planned_trips(plan: Plan) -> set[Bus]:
    """A plan's shuttles and buses. Vehicles that leave together are one trip."""

    def timed(call: BusCall | PlanCall, doors: bool) -> tuple[str, int, int, bool]:
        arrival, departure = (ABSENT if time is None else time for time in call[1:3])
        return call.station, arrival, departure, doors

    seats = Counter[tuple[BusCall, ...]]()
    for trip in plan.buses:
        seats[trip.calls] += trip.seats
    return {
        Bus(True, calls[0].departure or 0, tuple(timed(at, True) for at in calls), seats=count)
        for calls, count in seats.items()
    } | {
        Bus(False, own.calls[0].departure or 0, tuple(map(timed, own.calls, own.stops)), train)
        for train, own in plan.added.items()
        if own.kind == "shuttle"
    }


def bus_service(network: Network, buses: Sequence[Bus], running: Collection[Bus]) -> Service:
    """All of `buses` get rows, so that every plan has the same; only `running` ones get times."""
    number = station_numbers(network)
    calls = [
        (number[station], *((arrival, departure) if bus in running else (ABSENT, ABSENT)), doors)
        for bus in buses
        for station, arrival, departure, doors in bus.calls
    ]
    station, arrival, departure, doors = np.array(calls, dtype=np.int64).reshape(-1, 4).T
    km = distances(network)[station, np.roll(station, -1)]
    km[np.cumsum([len(bus.calls) for bus in buses], dtype=np.int64) - 1] = 0
    return Service(station, km, arrival, departure, doors > 0)


def _calls(
    network: Network, way: Way, departure: int, choice: RouteChoice
) -> Iterator[tuple[str, int, int, bool]]:
    """It calls at every station with a platform."""
    arrival = ABSENT
    for here, there in pairwise(way):
        yield here, arrival, departure, network.stations[here].platforms > 0
        arrival = departure + max(1, round(network.section(here, there).km / choice.bus_kmh * 3600))
        departure = arrival + (choice.bus_dwell if network.stations[there].platforms else 0)
    yield way[-1], arrival, ABSENT, network.stations[way[-1]].platforms > 0
