"""One rule for each line and side: the station at which its trains turn."""

from collections import Counter, defaultdict

import numpy as np

from solver.checking.case import Case
from solver.model.network import Network
from solver.model.network.call_table import Floats
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.scenario.closures import sides_of


def off_pattern(network: Network, scenario: Scenario, plan: Plan | None) -> Floats:
    """By row: the price of turning elsewhere than is given or, if nothing is, than most do."""
    calls = network.calls
    side, usual = sides_of(network, scenario.disruptions), calls.station.copy()
    places = defaultdict[int, Counter[int]](Counter)
    if plan is not None:
        case = Case(network, scenario, plan)
        for row in case.turns.arriving[case.turns.new & ~case.turns.diverts].tolist():
            if row < len(calls) and not case.is_last[row]:
                places[side[row]][calls.station[row]] += 1
    for own, counts in places.items():
        usual[side == own] = counts.most_common(1)[0][0]
    is_off = usual != calls.station
    weight = np.array([scenario.weights_for(name).irregular for name in calls.categories])
    price = weight[calls.category][calls.train]
    for line, stations in scenario.pattern.items():
        rows = calls.line[calls.train] == calls.lines.index(line)
        is_off[rows] = ~np.isin(calls.station_ids, stations)[calls.station[rows]]
        price[rows] = np.maximum(price[rows], 10 * scenario.weights.cancel)
    return price * (is_off & (calls.departure >= 0))
