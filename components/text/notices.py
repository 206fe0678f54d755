"""What to tell the passengers at each station: the cause, their trains, and what to do."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from components.text.headline import what_happened
from components.text.words import listed, minute
from solver.checking.movements import Movements
from solver.model.network import Network
from solver.model.network.call_table import ABSENT
from solver.model.network.network import station_name
from solver.model.plan import Plan
from solver.model.plan.added_trains import as_timetabled
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import Delay

MOST_CAUSES, MOST_TIMES = 3, 8


class Departure(NamedTuple):
    due: int
    bound_for: str
    change: str
    advice: str


class Notice(NamedTuple):
    causes: list[str]
    advice: list[str]
    departures: list[Departure]


def notices(network: Network, scenario: Scenario, plan: Plan) -> dict[str, Notice]:
    """For each station at which a departure is late, cancelled or does not go all the way."""
    board, departures = _Board(network, plan), defaultdict(list)
    for row in board.changed(scenario.reporting.punctual_under, scenario.clock or 0):
        departures[board.station(row)].append(board.departure(row))
    causes = [
        what_happened(network, each)
        + (f" because of {each.cause}" if each.cause else "")
        + (
            "."
            if isinstance(each, Delay)
            else f". That is expected to last until {minute(each.end)}."
        )
        for each in sorted(scenario.disruptions, key=lambda each: isinstance(each, Delay))
    ][:MOST_CAUSES] or ["Trains are running late."]
    served = {call.station for trip in plan.buses for call in trip.calls[:-1]}
    return {
        station: Notice(causes, list(board.advice(station, own)), sorted(own))
        for station in network.stations
        if (own := departures[station]) or station in served
    }


class _Board:
    """A diverted train is one train here, as it is to its passengers."""

    def __init__(self, network: Network, plan: Plan) -> None:
        moves = Movements(network, network.rules, plan)
        self._network, self._plan, self._calls = network, plan, network.timetable.calls
        self._actual = actual = as_timetabled(moves.network, moves.actual)
        self._boards = self._calls.stop & (actual.departure != ABSENT) & ~actual.skipped
        ends = np.flatnonzero(actual.departure == ABSENT)
        self._end = ends[ends.searchsorted(np.arange(len(self._calls)))]
        self._last = self._calls.first[self._calls.train + 1] - 1
        self._skips = np.cumsum(actual.skipped)

    def changed(self, late_from: int, now: int) -> list[int]:
        calls, leaves = self._calls, self._actual.departure
        changed = (
            ~self._boards | (self._end != self._last) | (leaves - calls.departure >= late_from)
        )
        changed |= self._skips[self._last] > self._skips
        changed &= calls.stop & (calls.departure != ABSENT)
        return np.flatnonzero(changed & (np.maximum(leaves, calls.departure) >= now)).tolist()

    def station(self, row: int) -> str:
        return self._calls.station_ids[self._calls.station[row]]

    def departure(self, row: int) -> Departure:
        due, leaves = self._calls.departure.item(row), self._actual.departure.item(row)
        end, last = self._end.item(row), self._last.item(row)
        if not self._boards[row]:
            change = "Does not call here" if self._actual.skipped[row] else "Cancelled"
            return Departure(due, self._name(last), change, self._instead(row))
        changes = [f"Leaves at {minute(leaves)}"] if leaves - due >= 60 else []
        if skipped := np.flatnonzero(self._actual.skipped[row:end]).tolist():
            changes.append(f"Not by {listed([self._name(row + at) for at in skipped], 3)}")
        onward = ""
        if end != last:
            changes.append(f"Only as far as {self._name(end)}")
            bus = self._bus(end, self._actual.arrival.item(end))
            onward = f"Change there to the {bus}" if bus else ""
        return Departure(due, self._name(last), ". ".join(changes), onward)

    def advice(self, station: str, departures: list[Departure]) -> Iterator[str]:
        buses = defaultdict[str, set[int]](set)
        for trip in self._plan.buses:
            for call in (call for call in trip.calls[:-1] if call.station == station):
                buses[trip.calls[-1].station].add(call.departure or 0)
        for bound_for, times in buses.items():
            at = listed([minute(time) for time in sorted(times)], MOST_TIMES)
            yield f"Buses to {station_name(self._network, bound_for)} leave here at {at}."
        if departures:
            until = minute(max(each.due for each in departures))
            put_off = any("Cancelled" in at.change or "Only" in at.change for at in departures)
            how = "Travel later if you can" if put_off and not buses else "Allow extra time"
            yield f"{how}. Departures after {until} are expected to run as usual."

    def _instead(self, row: int) -> str:
        """The next bus that goes its way, or the next train that gets to its next stop."""
        calls, actual, due = self._calls, self._actual, self._calls.departure.item(row)
        if bus := self._bus(row, due):
            return f"Take the {bus}"
        wanted = calls.station[row + 1 + np.argmax(calls.stop[row + 1 :])]
        later = np.flatnonzero(
            self._boards & (calls.station == calls.station[row]) & (actual.departure >= due)
        )
        for other in later[np.argsort(actual.departure[later])].tolist():
            ahead = slice(other + 1, self._end[other] + 1)
            if (
                calls.stop[ahead] & ~actual.skipped[ahead] & (calls.station[ahead] == wanted)
            ).any():
                leaves = minute(actual.departure.item(other))
                return f"Take the {leaves} train to {self._name(self._end[other])}"
        return ""

    def _bus(self, row: int, since: int) -> str:
        ahead = set(map(self.station, range(row + 1, self._last[row] + 1)))
        found = [
            (call.departure or 0, trip.calls[-1].station)
            for trip in self._plan.buses
            for call in trip.calls[:-1]
            if call.station == self.station(row) and (call.departure or 0) >= since
            if trip.calls[-1].station in ahead
        ]
        if not found:
            return ""
        return f"{minute(min(found)[0])} bus to {station_name(self._network, min(found)[1])}"

    def _name(self, row: int) -> str:
        return station_name(self._network, self.station(row))
