"""Which trips the timetable cannot give up, or only at a price that no penalty shows."""

from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.scenario.pins import CancelPin, KeepPin, pin_trains
from solver.model.scenario.timeline import recovery_start

FREE, LENGTHENS_RECOVERY, FORBIDDEN = 1.0, 2.0, 100.0


class CancellationPenalty:
    """A stage multiplies its penalty by this when it chooses what to leave uncovered."""

    def __init__(self, network: Network, scenario: Scenario, plan: Plan) -> None:
        self._network, self._calls = network, plan.trains
        self._clock = scenario.past.until if scenario.past else 0
        self._recovered = last_end(network, scenario) + recovery_of(network, scenario, plan)
        self._pins = [pin for pin in scenario.pins if not isinstance(pin, CancelPin)]

    def to_cancel(self, train: str, first: int, last: int) -> float:
        """For the train's runs between the calls with these indices."""
        if (self._calls[train][first].departure or 0) < self._clock:
            return FORBIDDEN
        if self._pins and self._is_pinned(train, first, last):
            return FORBIDDEN
        start = self._network.trains[train].calls[0].departure or 0
        return LENGTHENS_RECOVERY if start >= self._recovered else FREE

    def _is_pinned(self, train: str, first: int, last: int) -> bool:
        route = [call.station for call in self._calls[train]]
        for pin in (pin for pin in self._pins if train in pin_trains(pin)):
            if not isinstance(pin, KeepPin):
                if pin.station in route[first : last + 1]:
                    return True
                continue
            ends = [at for at, station in enumerate(route) if station in (pin.between or route)]
            if ends and max(first, ends[0]) < min(last, ends[-1]):
                return True
        return False


def last_end(network: Network, scenario: Scenario) -> int:
    return recovery_start(network, scenario, scenario.disruptions, 0)


def recovery_of(network: Network, scenario: Scenario, plan: Plan) -> int:
    return max(network.rules.overridden_by(scenario.rules).recovery, plan.recovery)
