"""The ways round a blockage that a train is offered."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.engines.timetable.added.hit_trains import HitTrain
from solver.engines.timetable.added.ways import Way, Ways
from solver.model.network import Network, Train
from solver.model.network.added_trains import Addition
from solver.model.scenario import Scenario
from solver.model.scenario.pins import DivertPin

MOST_A_TRAIN = 2
_SECONDS_A_MISSED_STOP = 300


class _WayRound(NamedTuple):
    """From the call at the place `leaves` to that at `rejoins`, with the reversals at its ends."""

    leaves: int
    rejoins: int
    way: Way
    seconds: int


class Diversions:
    def __init__(self, network: Network, scenario: Scenario, ways: Ways) -> None:
        self._network, self._limits, self._ways = network, scenario.diversions, ways
        self._rules = network.rules.overridden_by(scenario.rules)
        self._pins = {pin.train: pin for pin in scenario.pins if isinstance(pin, DivertPin)}
        self._known: dict[object, list[_WayRound]] = {}

    def of(self, hit: HitTrain) -> Iterator[Addition]:
        """The best, and one that is quicker or misses fewer stops. A pinned train gets only one."""
        train, pin = hit.train, self._pins.get(hit.train.id)
        if self._limits.categories is not None and train.category not in self._limits.categories:
            return
        key = hit.route, train.category, hit.enters, hit.clears, hit.shut
        if key not in self._known:
            self._known[key] = list(self._ways_round(hit))
        most = self._limits.max_extra_time
        if not (pin or hit.ahead):
            most = min(most, self._rules.max_delay)
        ranked = sorted(
            (
                max(extra, 0) + _SECONDS_A_MISSED_STOP * missed + option.seconds // 10,
                extra,
                missed,
                option,
            )
            for option in self._known[key]
            for extra, missed in [_losses(train, option)]
            if option.leaves >= hit.ahead and extra <= most
            if pin is None or pin.via in (None, *option.way)
        )
        others = [at for at in ranked if at[1] < ranked[0][1] > 0 or at[2] < ranked[0][2]]
        for *_, option in (*ranked[:1], *others)[: 1 if pin else MOST_A_TRAIN]:
            yield self._addition(train, option)

    def _ways_round(self, hit: HitTrain) -> Iterator[_WayRound]:
        network, ways, route, train = self._network, self._ways, hit.route, hit.train
        avoided = (network.neighbours[station].values() for station in self._limits.avoid)
        shut = hit.shut.union(*avoided)
        for leaves in range(hit.enters + 1):
            if len(network.neighbours[route[leaves]]) < 2 + bool(leaves):
                continue
            most = (train.calls[-1].arrival or 0) - (train.calls[leaves].departure or 0)
            most += self._limits.max_extra_time
            for seconds, way in ways.quickest(route[leaves], train.category, shut, route, most):
                if (rejoins := route.index(way[-1])) < hit.clears:
                    continue
                moves = [(before, *way[:2]) for before in route[:leaves][-1:]]
                moves += [(*way[-2:], after) for after in route[rejoins + 1 :][:1]]
                reversals = [move[1] for move in moves if ways.reverses(*move)]
                if all(map(ways.can_turn, reversals)):
                    turning = len(reversals) * self._rules.turn_time
                    yield _WayRound(leaves, rejoins, way, seconds + turning)

    def _addition(self, train: Train, option: _WayRound) -> Addition:
        leaves, rejoins, way, _ = option
        ends = train.calls[leaves], train.calls[rejoins]
        stops = [call.station for call in ends if call.stop]
        calls = self._ways.calls(way, train.category, ends[0].departure or 0, stops)
        own = Train(f"{train.id}D", train.line, train.category, calls)
        return Addition(own, "diversion", train.id, (leaves, rejoins))


def _losses(train: Train, option: _WayRound) -> tuple[int, int]:
    """The extra seconds, and the stops that are missed."""
    first, *between, last = train.calls[option.leaves : option.rejoins + 1]
    usual = (last.arrival or 0) - (first.departure or 0)
    return option.seconds - usual, sum(call.stop for call in between)
