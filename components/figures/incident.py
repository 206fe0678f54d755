"""Where a disruption is felt: its own stations, and those where its trains can turn."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.model.network import Network
from solver.model.scenario.closures import sections_of
from solver.model.scenario.disruptions import Blockage, Breakdown, Delay, Disruption, SpeedLimit


def place_of(network: Network, disruption: Disruption) -> tuple[str, ...]:
    """The stations that a corridor must hold to show a disruption."""
    if isinstance(disruption, Blockage | SpeedLimit | Breakdown):
        return network.shortest_path(*disruption.between) or ()
    if isinstance(disruption, Delay):
        route = [call.station for call in network.trains[disruption.train].calls]
        return tuple(route[route.index(disruption.station) :][:2])
    return (disruption.station,)


def incident_stations(network: Network, disruptions: Sequence[Disruption]) -> set[str]:
    """From the timetable alone, so that no chart moves when a plan arrives."""
    return {
        station
        for each in disruptions
        for station in (*place_of(network, each), *_turning_stations(network, each))
    }


def incident_on(
    network: Network, corridor: Sequence[str], disruptions: Sequence[Disruption]
) -> set[str]:
    """Those on a corridor. There are none unless a line is affected: a delay goes everywhere."""
    shown = [each for each in disruptions if set(place_of(network, each)) & set(corridor)]
    if all(isinstance(each, Delay | Breakdown) for each in shown):
        return set()
    return incident_stations(network, shown) & set(corridor)


def _turning_stations(network: Network, disruption: Disruption) -> Iterator[str]:
    """Of each train that it meets, the last stop before it at which a unit can turn."""
    if isinstance(disruption, Delay | SpeedLimit):
        return
    calls = network.calls
    meets = np.isin(calls.section, list(sections_of(network, disruption)))
    meets &= (calls.departure >= disruption.start) & (calls.departure < disruption.end)
    for row in np.flatnonzero(meets).tolist():
        before = range(row, int(calls.first[calls.train[row]]) - 1, -1)
        stops = (calls.station_ids[calls.station[at]] for at in before if calls.stop[at])
        if turn := next((at for at in stops if network.stations[at].turn), None):
            yield turn
