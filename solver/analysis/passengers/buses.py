"""Replacement buses over the stretches that are closed to trains."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.analysis.passengers.geography import station_numbers
from solver.analysis.passengers.service import Service
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Flags, column
from solver.model.network.demand import RouteChoice
from solver.model.scenario.closures import Closure, closures
from solver.model.scenario.disruptions import Disruption

Way = tuple[str, ...]


class Bus(NamedTuple):
    """One trip. `way` lists every station along it, and it calls at those with a platform."""

    departure: int
    way: Way


def shut_runs(network: Network, disruption: Disruption, departure: np.ndarray) -> Flags:
    """The runs that would enter a section at `departure` while all its tracks are closed."""
    shut = np.zeros(len(departure), dtype=np.bool_)
    for closure in _full_closures(network, disruption):
        in_time = (closure.start <= departure) & (departure < closure.end)
        shut |= in_time & (network.calls.section == closure.section)
    return shut


def _full_closures(network: Network, disruption: Disruption) -> list[Closure]:
    closed = closures(network, [disruption])
    return [one for one in closed if len(one.tracks) == network.sections[one.section].tracks]


def replacement_buses(
    network: Network, disruptions: Sequence[Disruption], trains: Service, choice: RouteChoice
) -> set[Bus]:
    """Both ways over each stretch where `trains` are shut out, until it opens again."""
    planned = network.calls.departure
    return {
        Bus(departure, way[::heading])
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


def bus_service(
    network: Network, buses: Sequence[Bus], running: Collection[Bus], choice: RouteChoice
) -> Service:
    """All of `buses` get rows, so that every plan has the same; only `running` ones get times."""
    number = station_numbers(network)
    stations = [code for bus in buses for code in bus.way]
    calls = [
        (km, *(times if bus in running else (ABSENT, ABSENT)))
        for bus in buses
        for km, *times in _calls(network, bus, choice)
    ]
    return Service(
        station=column([number[code] for code in stations]),
        km=np.array([call[0] for call in calls], dtype=np.float64),
        arrival=np.array([call[1] for call in calls], dtype=np.int64),
        departure=np.array([call[2] for call in calls], dtype=np.int64),
        doors=np.array([network.stations[code].platforms > 0 for code in stations], dtype=np.bool_),
    )


def _calls(network: Network, bus: Bus, choice: RouteChoice) -> Iterator[tuple[float, int, int]]:
    """The km onward, the arrival and the departure at each station."""
    arrival, departure = ABSENT, bus.departure
    for here, there in pairwise(bus.way):
        km = network.section(here, there).km
        yield km, arrival, departure
        arrival = departure + max(1, round(km / choice.bus_kmh * 3600))
        departure = arrival + (choice.bus_dwell if network.stations[there].platforms else 0)
    yield 0.0, arrival, ABSENT
