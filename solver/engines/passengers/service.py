"""A timetable as passengers see it: when each train or bus lets them on and off."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.checking.row_order import in_timetable_order
from solver.engines.passengers.arrays import Columns
from solver.engines.passengers.geography import run_lengths
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Flags, Floats, Ints
from solver.model.plan import Plan
from solver.model.plan.added_trains import as_timetabled, with_added
from solver.model.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Service(Columns):
    """The rows of `network.calls`, and after them those of any shuttles and buses.

    `km` is the length of the run that leaves the row.
    """

    station: Ints
    km: Floats
    arrival: Ints
    departure: Ints
    doors: Flags

    @cached_property
    def boards(self) -> Flags:
        return self.doors & (self.departure != ABSENT)

    @cached_property
    def alights(self) -> Flags:
        return self.doors & (self.arrival != ABSENT)

    @cached_property
    def trip_end(self) -> Ints:
        """For each row, the one where its vehicle ends. A train cut in two makes two trips."""
        ends = np.flatnonzero(self.departure == ABSENT)
        return ends[np.searchsorted(ends, np.arange(len(self)))]

    def differs_from(self, other: "Service") -> Flags:
        retimed = (self.arrival != other.arrival) | (self.departure != other.departure)
        return retimed | (self.doors != other.doors)


def planned_service(network: Network) -> Service:
    calls = network.calls
    return Service(calls.station, run_lengths(network), calls.arrival, calls.departure, calls.stop)


def plan_service(network: Network, scenario: Scenario, plan: Plan) -> Service:
    """An extra stop opens the doors if it is at a platform, and lasts the minimum dwell."""
    whole = with_added(network, plan)
    planned, actual = network.calls, as_timetabled(whole, in_timetable_order(whole, plan))
    arrives, departs = actual.arrival != ABSENT, actual.departure != ABSENT
    on_the_way = (planned.arrival != ABSENT) & (planned.departure != ABSENT)
    platforms = np.array([station.platforms for station in network.stations.values()])
    least_dwell = max(1, network.rules.overridden_by(scenario.rules).min_dwell)
    extra_stop = (
        arrives
        & (planned.arrival == planned.departure)
        & (actual.departure - actual.arrival >= least_dwell)
        & (actual.track <= platforms[planned.station])
    )
    cut_short = on_the_way & (arrives != departs)
    doors = (planned.stop & ~actual.skipped) | extra_stop | cut_short
    return Service(planned.station, run_lengths(network), actual.arrival, actual.departure, doors)
