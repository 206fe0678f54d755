"""What a timetable costs passengers, nearly, in a thousandth of the time of an assignment.

Everyone takes the best route, and nobody's gain over a usual day counts: a plan is to make good a
disruption, not to better the timetable. See docs/method/added-trains.md.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.engines.passengers.arrays import total_by
from solver.engines.passengers.assumed_demand import demand_of
from solver.engines.passengers.buses import bus_service, planned_trips, replacement_buses
from solver.engines.passengers.cohorts import Cohorts
from solver.engines.passengers.quickest_ways import (
    DEPARTURE,
    NO_WAY,
    NONE,
    UNDER_WAY,
    Labels,
    Ways,
    scan,
)
from solver.engines.passengers.routes import Planner
from solver.engines.passengers.service import Service, plan_service
from solver.engines.passengers.usual_day import choose, usual_day
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, CallTable, Ints
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import Disruption
from solver.model.scenario.trial import Timing

_SECONDS_TO_ARRIVE = 3 * 3600  # for the last who set out
_MOST_TIMES, _COLUMNS_AT_ONCE = 4_000_000, 16  # in all labels of one kind, and in one instruction
_STEPS_A_SECOND, _MOST_STEPS = 16, 1 << 22  # at the greater weight, and for a penalty
_MOST_PERIODS = 24
_LEAST_SHARE = 0.1  # of the passengers, to be worth a scan of their own
_PARTS = 1 << 20  # of the busiest pair's passengers


class PassengerEstimate:
    """For those who set out before the end of `period`, to the busiest destinations.

    `calls` has the added trains too. The buses are those of `plan`, or of the `known` disruptions,
    and have seats for the share `seated` of those who want one.
    """

    def __init__(
        self,
        network: Network,
        scenario: Scenario,
        plan: Plan,
        seated: float,
        calls: CallTable,
        known: Sequence[Disruption],
        period: tuple[int, int],
    ) -> None:
        self._planner, self._calls = Planner(network, scenario.passengers), calls
        self._day, (self._start, self._end) = usual_day(self._planner), period
        self._buses = _buses(network, scenario, plan, known)
        self._transfer_times = self._planner.transfer_times()
        self.bus_stations: Ints = np.unique(self._buses.station)
        self._edges = _edges(network, *period)
        departures, self._place = self._departures()

        day = self._day
        cohorts = day.cohorts.take(
            (day.arrived_by >= self._start) & (day.cohorts.start < self._end)
        )
        self._column = self._columns(cohorts, len(departures))
        self._width = _COLUMNS_AT_ONCE * (max(0, self._column.max()) // _COLUMNS_AT_ONCE + 1)
        cohorts = cohorts.take(self._column[day.destination[cohorts.pair]] != ABSENT)
        self._parts = _PARTS / total_by(cohorts.pair, cohorts.passengers, 1).max(initial=1)
        weights = scenario.passengers.riding_weight, scenario.passengers.waiting_weight
        self._steps = _STEPS_A_SECOND / max(*weights, 0.01)
        under_way = self._under_way(cohorts.take(cohorts.start < self._start))
        usual = self._usual(departures, under_way)
        rates, self._scans = self._rates(cohorts), []
        for share, own in ((seated, departures), (1 - seated, self._without_buses(departures))):
            if share > _LEAST_SHARE:
                self._scans.append((share, self._new_ways(own, rates, under_way, *usual)))

    def minutes(self, timing: Timing) -> float:
        """It is the quicker, the less `timing` differs from the one before."""
        loss = sum(share * scan(ways, timing) for share, ways in self._scans)
        return float(loss / (self._parts * self._steps * 60))

    def ready_at(self, timing: Timing, station: int) -> Ints:
        """When those whom each train or bus brings to a station can go on."""
        rows = np.flatnonzero(self._calls.station == station)
        by_bus = self._buses.arrival[self._buses.station == station]
        arrivals = np.append(timing.arrival[rows[timing.doors[rows]]], by_bus)
        return arrivals[arrivals != ABSENT] + int(self._transfer_times[station])

    def _departures(self) -> tuple[NDArray[Any], Ints]:
        """The runs that passengers could take, and each row's place among them."""
        calls, buses = self._calls, self._buses
        station = np.append(calls.station, buses.station)
        planned = np.where(calls.of_kind("empty", "extra"), ABSENT, calls.departure)
        leaves = np.append(planned, buses.departure)
        arrives = np.roll(np.append(calls.arrival, buses.arrival), -1)
        is_in_time = np.maximum(arrives, np.roll(leaves, -1)) >= self._start
        is_in_time &= leaves < self._end + _SECONDS_TO_ARRIVE
        rows = np.flatnonzero((leaves != ABSENT) & is_in_time)
        place = np.full(len(station) + 1, NONE)
        place[rows] = 1 + np.arange(len(rows))
        departures = np.zeros(len(rows) + 1, dtype=DEPARTURE)
        own, is_bus = departures[1:], rows >= len(calls)
        own["row"], own["station"], own["next_station"] = rows, station[rows], station[rows + 1]
        own["leaves"], own["arrives"] = np.where(is_bus, leaves[rows], ABSENT), arrives[rows]
        doors = np.append(calls.stop, buses.doors)
        own["boards"], own["alights"], own["onward"] = doors[rows], doors[rows + 1], place[rows + 1]
        own["sort_key"], own["retimed"] = leaves[rows] * len(departures) + place[rows], 1
        return departures, place

    def _without_buses(self, departures: NDArray[Any]) -> NDArray[Any]:
        own = departures.copy()
        own["leaves"] = ABSENT  # a scan takes in the trains' times
        return own

    def _columns(self, cohorts: Cohorts, departures: int) -> Ints:
        """By station: its place among the destinations that there is room for."""
        stations = len(self._calls.station_ids)
        size = total_by(self._day.destination[cohorts.pair], cohorts.passengers, stations)
        count = min(int(np.count_nonzero(size)), max(_COLUMNS_AT_ONCE, _MOST_TIMES // departures))
        column = np.full(stations, ABSENT)
        column[np.argsort(-size, kind="stable")[:count]] = np.arange(count)
        return column

    def _rates(self, cohorts: Cohorts) -> Labels:
        day, stations, width = self._day, len(self._column), self._width
        pair = (day.origin * width + self._column[day.destination])[cohorts.pair]
        periods = list(pairwise(self._edges.tolist()))
        rates = np.zeros((stations, len(periods), width), dtype=np.int32)
        for at, (since, until) in enumerate(periods):
            seconds = np.minimum(cohorts.end, until) - np.maximum(cohorts.start, since)
            each = total_by(pair, cohorts.rate * seconds.clip(0), stations * width)
            rates[:, at] = np.round(self._parts * each).reshape(stations, width)
        return rates

    def _under_way(self, cohorts: Cohorts) -> NDArray[Any]:
        """Where a usual day has those who turned up before the start."""
        calls, day, start = self._calls, self._day, self._start
        chosen = choose(cohorts, day.routes, self._planner.choice)
        legs = day.routes.take(chosen.route)
        ahead = (legs.board != ABSENT) & (calls.arrival[legs.alight] >= start)
        board = legs.board[np.arange(len(legs)), ahead.argmax(axis=1)]
        has_left = (calls.departure != ABSENT) & (calls.departure < start)
        run = calls.first[:-1] + np.bincount(calls.train, has_left).astype(np.int64) - 1
        place = np.where(has_left[board], self._place[run[calls.train[board]]], NONE)
        columns = (
            place,
            calls.station[board] * (place == NONE),
            self._column[day.destination[legs.pair]],
        )
        sizes = len(self._place), len(self._column), self._width
        keys, group = np.unique(np.ravel_multi_index(columns, sizes), return_inverse=True)
        share = np.minimum(1, (start - cohorts.start) / (cohorts.end - cohorts.start))
        passengers = chosen.passengers * share[chosen.cohort] * ahead.any(axis=1)
        groups = np.zeros(len(keys), dtype=UNDER_WAY)
        groups["place"], groups["station"], groups["column"] = np.unravel_index(keys, sizes)
        groups["count"] = np.round(self._parts * total_by(group, passengers, len(keys)))
        return groups

    def _usual(
        self, departures: NDArray[Any], under_way: NDArray[Any]
    ) -> tuple[Labels, Ints, Ints]:
        """The three fields of `Ways` for a usual day. It also fills in those of `under_way`."""
        calls, stations = self._calls, np.arange(len(self._column))
        own = self._without_buses(departures)
        nobody = np.zeros((len(stations), 0, self._width), dtype=np.int32)
        ways = self._new_ways(own, nobody, under_way, nobody.reshape(0, 1), stations, stations)
        arrival, departure = np.where(calls.added, ABSENT, [calls.arrival, calls.departure])
        scan(ways, Timing(arrival, departure, np.arange(len(calls)), calls.stop.copy()))
        under_way["usual"] = under_way["time"]
        boarding = np.flatnonzero((own["boards"] > 0) & (own["leaves"] >= self._start))
        place = np.append(boarding, np.full_like(stations, NONE))
        station = np.append(own["station"][boarding], stations)
        leaves = np.where(place == NONE, NO_WAY, own["leaves"][place] - self._start)
        order = np.lexsort((place, leaves, station))
        return ways.waiting[place[order]], leaves[order], np.searchsorted(station[order], stations)

    def _new_ways(
        self,
        departures: NDArray[Any],
        rates: Labels,
        under_way: NDArray[Any],
        usual: Labels,
        usual_leaves: Ints,
        first_usual: Ints,
    ) -> Ways:
        choice, shape = self._planner.choice, (len(departures), self._width)
        return Ways(
            departures=departures,
            order=1 + np.argsort(-departures["sort_key"][1:]),
            place=self._place,
            riding=np.full(shape, NO_WAY, dtype=np.int32),
            waiting=np.full(shape, NO_WAY, dtype=np.int32),
            first=np.zeros_like(self._column),
            scans=np.zeros(1, dtype=np.int64),
            column=self._column,
            transfer_times=self._transfer_times,
            edges=self._edges[: rates.shape[1] + 1] - self._start,
            rates=rates,
            under_way=under_way,
            usual=usual,
            usual_leaves=usual_leaves,
            first_usual=first_usual,
            start=int(self._start),
            riding_weight=round(self._steps * choice.riding_weight),
            waiting_weight=round(self._steps * choice.waiting_weight),
            transfer_penalty=min(round(self._steps * 60 * choice.transfer_penalty), _MOST_STEPS),
            most_loss=min(round(self._steps * 60 * choice.stranded_penalty), _MOST_STEPS),
        )


def _edges(network: Network, start: int, end: int) -> Ints:
    """The times at which the demand changes or, if those are many, even steps."""
    times = {time for row in demand_of(network) for time in (row.start, row.end)}
    within = sorted(time for time in times if start < time < end)
    if len(within) < _MOST_PERIODS:
        return np.array([start, *within, end], dtype=np.int64)
    return np.unique(np.linspace(start, end, _MOST_PERIODS + 1, dtype=np.int64))


def _buses(
    network: Network, scenario: Scenario, plan: Plan, known: Sequence[Disruption]
) -> Service:
    buses = {trip for trip in planned_trips(plan) if trip.is_bus}
    if not scenario.measures.buses:
        trains = plan_service(network, scenario, plan)
        buses |= replacement_buses(network, known, trains, scenario.passengers)
    return bus_service(network, sorted(buses), buses)
