"""What a plan's reader must know about the failed units' later trains."""

from collections.abc import Iterator

from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import failures_of


def breakdown_notes(network: Network, scenario: Scenario) -> Iterator[str]:
    calls = network.calls
    for breakdown, _, _, lost, spare_for in failures_of(network, scenario.disruptions):
        trains = dict.fromkeys(calls.train_ids[calls.train[row]] for row in sorted(lost))
        if later := [train for train in trains if train != breakdown.train]:
            yield f"The failed unit of {breakdown.train} cannot work {', '.join(later)}."
        if spare_for is not None:
            yard = station_name(network, network.trains[spare_for].calls[0].station)
            yield f"A spare unit from the yard at {yard} is assumed for {spare_for}."
