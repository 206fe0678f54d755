"""Loads by train and by section, and as weights for the next solve."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from solver.checking.row_order import in_timetable_order
from solver.engines.passengers.arrays import total_by
from solver.engines.passengers.results import PassengerImpact, RunLoad
from solver.engines.passengers.routes import Planner
from solver.engines.passengers.usual_day import usual_day
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Flags, Floats, Ints
from solver.model.plan import Plan
from solver.model.scenario import Scenario

LIGHTEST, HEAVIEST = 0.1, 10.0


def runs_in(network: Network, period: tuple[int, int]) -> Flags:
    """The rows whose run is planned to be under way at some time in `period`."""
    calls = network.calls
    in_time = (calls.departure <= period[1]) & (np.roll(calls.arrival, -1) >= period[0])
    return (calls.departure != ABSENT) & in_time


def trains_in(network: Network, period: tuple[int, int]) -> list[str]:
    calls = network.calls
    return [calls.train_ids[at] for at in np.unique(calls.train[runs_in(network, period)])]


def train_loads(
    network: Network, plan: Plan, impact: PassengerImpact, trains: Sequence[str] | None = None
) -> dict[str, list[RunLoad]]:
    """The passengers on each run of some trains, on a usual day and under a plan.

    Args:
        network: The railway and its planned timetable.
        plan: A plan for that network.
        impact: What `passenger_impact` gave for that plan.
        trains: Their ids. By default, the trains that run in the impact's period.
    """
    network = network.timetable
    calls, departure = network.calls, in_timetable_order(network, plan).departure
    first = dict(zip(calls.train_ids, calls.first.tolist(), strict=False))

    def runs(train: str) -> Iterator[RunLoad]:
        for row, (here, there) in enumerate(pairwise(network.trains[train].calls), first[train]):
            after = None if departure[row] == ABSENT else impact.loads_after.item(row)
            before = impact.loads_before.item(row)
            yield RunLoad(train, here.station, there.station, here.departure or 0, before, after)

    chosen = trains_in(network, impact.period) if trains is None else trains
    return {train: list(runs(train)) for train in chosen}


def section_loads(
    network: Network, impact: PassengerImpact, origin: str, destination: str
) -> tuple[float, float, float]:
    """One way between two neighbours in the period: usually, by train now, and by bus."""
    calls, section = network.calls, network.neighbours[origin][destination]
    forward = network.sections[section].origin == origin
    own = runs_in(network, impact.period) & (calls.section == section) & (calls.forward == forward)
    by_bus = sum(run.after or 0 for run in impact.buses if run[1:3] == (origin, destination))
    return float(impact.loads_before[own].sum()), float(impact.loads_after[own].sum()), by_bus


def weigh_by_load(
    network: Network, scenario: Scenario, impact: PassengerImpact | None = None
) -> Scenario:
    """The scenario with `train_weights` in proportion to the loads, in place of any that it had.

    Args:
        network: The railway and its planned timetable.
        scenario: The scenario to copy.
        impact: A run counts with its usual load, or with its load here if that is higher: a
            cancelled train is empty, and must not look cheap to cancel for that.
    """
    if impact is None:
        loads = usual_day(Planner(network, scenario.passengers)).loads
    else:
        loads = np.maximum(impact.loads_before, impact.loads_after)
    weights = _factors(network, loads, np.flatnonzero(runs_in(network, _open(network, scenario))))
    return Scenario(**{**scenario.to_dict(), "train_weights": weights})


def _open(network: Network, scenario: Scenario) -> tuple[int, int]:
    """The time in which a solve may change trains."""
    recovery = network.rules.overridden_by(scenario.rules).recovery
    start = min((disruption.start for disruption in scenario.disruptions), default=0)
    return start, max((each.end + recovery for each in scenario.disruptions), default=-1)


def _factors(network: Network, loads: Floats, runs: Ints) -> dict[str, float]:
    """Each train's mean load over the mean of all, so that costs keep their size."""
    if loads[runs].sum() < 1e-6:
        return {}
    calls, trains = network.calls, len(network.trains)
    counts = np.bincount(calls.train[runs], minlength=trains)
    means = total_by(calls.train[runs], loads[runs], trains) / np.maximum(counts, 1)
    factors = np.clip(means / loads[runs].mean(), LIGHTEST, HEAVIEST)
    return {calls.train_ids[at]: round(factors.item(at), 2) for at in np.flatnonzero(counts)}
