"""The figures that a railway reports. docs/reference/rules.md defines each."""

from typing import NamedTuple

import numpy as np

from solver.checking.case import Case
from solver.checking.movements import Movements
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Flags
from solver.model.plan.added_trains import as_timetabled
from solver.model.scenario import Scenario
from solver.model.scenario.closures import sections_of
from solver.model.scenario.disruptions import Breakdown, Delay


class RailwayFigures(NamedTuple):
    trains_cancelled: int
    trains_part_cancelled: int
    km_lost: float
    destination_delay: float
    stop_punctuality: float
    back_at: int | None
    money: float | None


def railway_figures(case: Case) -> RailwayFigures:
    """A diverted train counts as itself, and other added trains not at all."""
    network, rates = case.network.timetable, case.scenario.reporting
    calls, actual = network.calls, as_timetabled(case.network, case.actual)
    cancelled = case.cancelled[: len(calls)]
    lost_runs = np.add.reduceat(cancelled.astype(np.int64), calls.first[:-1])
    wholly = int((lost_runs == np.diff(calls.first) - 1).sum())
    cut = int(np.count_nonzero(lost_runs))
    km = float(np.array([at.km for at in network.sections])[calls.section[cancelled]].sum())
    arrives, late = actual.arrival != ABSENT, np.maximum(actual.arrival - calls.arrival, 0)
    minutes = float(late[arrives & (actual.departure == ABSENT)].sum()) / 60
    due = counted_stops(network, case.scenario)
    on_time = arrives & ~actual.skipped & (late < rates.punctual_under)
    money = (
        cut * rates.cancelled_train
        + km * rates.train_km
        + minutes * rates.delay_minute
        + len(case.plan.buses) * rates.bus_trip
    )
    return RailwayFigures(
        trains_cancelled=wholly,
        trains_part_cancelled=cut - wholly,
        km_lost=round(km, 2),
        destination_delay=round(minutes, 2),
        stop_punctuality=float(on_time[due].mean()) if due.any() else 1.0,
        back_at=back_to_timetable(case),
        money=round(money, 2) if rates.has_rates else None,
    )


def counted_stops(network: Network, scenario: Scenario) -> Flags:
    """The arrivals of the lines that are hit, from the first start to the end of the recovery."""
    calls, disruptions = network.calls, scenario.disruptions
    start = min((each.start for each in disruptions), default=scenario.clock or 0)
    end = max((each.end for each in disruptions), default=start)
    end += network.rules.overridden_by(scenario.rules).recovery
    hit = np.isin(calls.line, calls.line[calls.train[hit_runs(network, scenario)]])
    hit |= not disruptions  # only observations say what is late
    return hit[calls.train] & calls.stop & (start <= calls.arrival) & (calls.arrival < end)


def hit_runs(network: Network, scenario: Scenario) -> Flags:
    """Those that are planned over a disrupted section while it lasts, and all of a held train."""
    calls = network.calls
    hit, arrives = np.zeros(len(calls), dtype=np.bool_), np.roll(calls.arrival, -1)
    for each in scenario.disruptions:
        if isinstance(each, Delay | Breakdown):
            hit |= (calls.train == calls.train_ids.index(each.train)) & (calls.departure != ABSENT)
        during = (arrives > each.start) & (calls.departure < each.end)
        hit |= during & np.isin(calls.section, sections_of(network, each))
    return hit


def back_to_timetable(moves: Movements) -> int | None:
    """When the last late event happens, or the last run that is not made was to end."""
    times = np.concatenate(
        [
            moves.actual.arrival[moves.arrival_delay > 0],
            moves.actual.departure[moves.departure_delay > 0],
            moves.planned_exit[moves.cancelled | moves.bypassed],
        ]
    )
    return int(times.max()) if len(times) else None
