"""Which trips the timetable cannot give up, or only at a price that no penalty shows."""

import numpy as np

from solver.model.network import Network
from solver.model.network.call_table import ABSENT
from solver.model.plan import Plan
from solver.model.plan.resources import Reason
from solver.model.plan.uncovered import listed_runs
from solver.model.scenario import Scenario
from solver.model.scenario.pins import CancelPin, KeepPin, TurnPin
from solver.model.scenario.running import binding_pins
from solver.model.scenario.timeline import open_moments, recovery_start

_FREE, _LENGTHENS_RECOVERY, _FORBIDDEN = 1.0, 2.0, 100.0
LEAST_PENALTY = 10.0
"""So that a trip is covered where it can be, even at a penalty of 0."""


class Cancellability:
    """A trip is given by the rows of `network.calls` at which it leaves and arrives."""

    def __init__(self, network: Network, scenario: Scenario, plan: Plan) -> None:
        calls = network.calls
        self._may_cancel = scenario.measures.cancelling
        self._now = min(open_moments(network, scenario), default=0)
        self._departure: list[int] = plan.calls.departure.tolist()
        self._arrival: list[int] = plan.calls.arrival.tolist()
        recovered = last_end(network, scenario) + recovery_of(network, scenario, plan)
        self._is_late = calls.departure[calls.first[calls.train]] >= recovered
        places = [station.yard or station.turn for station in network.stations.values()]
        self._may_end: list[bool] = [places[at] for at in calls.station.tolist()]
        table, has_yard = plan.calls, np.array([one.yard for one in network.stations.values()])
        cut_short = (table.turns_to != ABSENT) & (calls.departure != ABSENT)
        self._turned_into = set(
            zip(table.turns_to[cut_short], calls.station[cut_short], strict=True)
        )
        self._calls, self._has_yard = calls, has_yard[calls.station]
        self._pinned = _pinned_runs(network, scenario)
        self._tried = listed_runs(network, plan)

    def obstacle(self, first: int, last: int) -> Reason | None:
        """Why no timetable can do without the trip, if that is plain to see."""
        if self._departure[first] < self._now:
            return "already_left"
        if not self._pinned.isdisjoint(range(first, last)):
            return "pinned"
        if not self._may_cancel:
            return "cancelling_off"
        row = first
        while self._arrival[row] != ABSENT and not self._may_end[row]:
            if self._departure[row := row - 1] < self._now:
                return "under_way"
        return None

    def strands(self, first: int) -> bool:
        """Whether the trip's unit would be left where it cannot be stabled."""
        start = self._calls.train[first], self._calls.station[first]
        has_come = self._arrival[first] != ABSENT or start in self._turned_into
        return has_come and not self._has_yard[first]

    def reluctance(self, first: int, last: int) -> float:
        """A stage multiplies its penalty by this when it chooses what to leave uncovered."""
        if first in self._tried or self.obstacle(first, last):
            return _FORBIDDEN
        return _LENGTHENS_RECOVERY if self._is_late[first] else _FREE


def _pinned_runs(network: Network, scenario: Scenario) -> set[int]:
    runs, calls = set[int](), network.calls
    for _, pin, row, other in binding_pins(network, scenario):
        if isinstance(pin, KeepPin):
            runs.update(range(row, other))
        elif isinstance(pin, TurnPin):
            runs.update((row - 1, other))
        elif not isinstance(pin, CancelPin):
            runs.update(at - int(calls.departure[at] == ABSENT) for at in (row, other))
    return runs


def last_end(network: Network, scenario: Scenario) -> int:
    return recovery_start(network, scenario, scenario.disruptions, 0)


def recovery_of(network: Network, scenario: Scenario, plan: Plan) -> int:
    return max(network.rules.overridden_by(scenario.rules).recovery, plan.recovery)
