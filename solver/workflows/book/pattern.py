"""A plan as controllers know it: an hourly pattern, and the steps into and out of it.

Trains of one line and route that meet the stretch at the same minute past the hour share a slot.
The pattern has for each slot what is most often done to that line and route. What is done only
once is a step, unless it is how a slot's train is kept off the stretch.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.checking.movements import Movements
from solver.model.network import Network
from solver.model.network.call_table import Flags
from solver.model.plan import Plan
from solver.workflows.book.actions import BUS_LINE, TrainAction, changes, with_lines
from solver.workflows.book.stretches import Stretch, sections_along
from solver.workflows.book.trains_at_stretch import StretchCall, stretch_calls


@dataclass(frozen=True)
class Repeat:
    """The same action, on each of several trains of a line in turn."""

    line: str
    actions: tuple[TrainAction, ...]


@dataclass(frozen=True)
class Pattern:
    """Each change that the plan makes is in one of the three, once."""

    repeats: tuple[Repeat, ...]
    steps_in: tuple[TrainAction, ...]
    steps_out: tuple[TrainAction, ...]


def find_pattern(network: Network, plan: Plan, stretch: Stretch, start: int, end: int) -> Pattern:
    moves = Movements(network, network.rules, plan)
    inside = np.isin(moves.planned.section, sections_along(network, stretch))
    actions = changes(moves)
    repeats = _Hours(moves.network, stretch_calls(network, stretch), actions, start, end).repeats()
    repeats += _bus_routes(actions)
    repeated = {action for repeat in repeats for action in repeat.actions}
    steps = [action for action in actions if action not in repeated]
    steps += with_lines(moves, [*_clearing(moves, inside, start), *_resuming(moves, inside, end)])
    steps.sort(key=lambda action: action.time)
    early = [each for each in steps if each.kind == "clear" or each.time < (start + end) / 2]
    return Pattern(repeats, tuple(early), tuple(each for each in steps if each not in early))


class _Hours:
    def __init__(
        self,
        network: Network,
        met: dict[str, StretchCall],
        actions: list[TrainAction],
        start: int,
        end: int,
    ) -> None:
        self._network, self._meetings, self._middle = network, met, (start + end) / 2
        self._actions: dict[str, list[TrainAction]] = defaultdict(list)
        for action in actions:
            if action.train in met and action.kind != "bus":
                self._actions[action.train].append(action)
        self._due = [train for train, own in met.items() if start <= own.time < end]

    def repeats(self) -> tuple[Repeat, ...]:
        typical = self._typical()
        usual = {slot: self._fate(train) for slot, train in typical.items()}
        shut_out = {train for train in typical.values() if self._meetings[train].crosses}
        alike = defaultdict(list)
        for train, actions in self._actions.items():
            for action in actions:
                if (shape := self._shape(action)) in usual.get(self._slot(train), ()):
                    alike[self._route(train), shape].append(action)
        found = (
            Repeat(route[0], tuple(actions))
            for (route, _), actions in alike.items()
            if len(actions) > 1 or (actions[0].train in shut_out and actions[0].kind != "hold")
        )
        return tuple(sorted(found, key=self._place_in_book))

    def _typical(self) -> dict[Hashable, str]:
        """The train that stands for each slot."""
        seen = Counter(
            (self._route(train), self._shape(action))
            for train in self._due
            for action in self._actions.get(train, ())
        )
        fates = Counter((self._route(train), self._fate(train)) for train in self._due)

        def rank(train: str) -> tuple[float, ...]:
            route, fate = self._route(train), self._fate(train)
            rarest = min((seen[route, shape] for shape in fate), default=0)
            return fates[route, fate], rarest, -abs(self._meetings[train].time - self._middle)

        return {self._slot(train): train for train in sorted(self._due, key=rank)}

    def _route(self, train: str) -> tuple[str, str, str]:
        own = self._network.trains[train]
        return own.line, own.calls[0].station, own.calls[-1].station

    def _slot(self, train: str) -> Hashable:
        return self._route(train), self._meetings[train].time // 60 % 60

    def _fate(self, train: str) -> frozenset[Hashable]:
        return frozenset(map(self._shape, self._actions.get(train, ())))

    def _shape(self, action: TrainAction) -> Hashable:
        """The action without its train, its track and its hour."""
        origin = self._meetings[action.train].time // 60
        times = (time // 60 - origin for time in (action.time, action.leaves) if time is not None)
        becomes = action.into and self._network.trains[action.into].line
        return action.kind, action.stations, becomes, len(action.tracks), *times

    def _place_in_book(self, repeat: Repeat) -> tuple[Any, ...]:
        first = repeat.actions[0]
        order = ("divert", "turn", "unit", "stable", "cancel", "hold").index(first.kind)
        return len(repeat.line), repeat.line, order, first.stations, first.time


def _bus_routes(actions: list[TrainAction]) -> tuple[Repeat, ...]:
    routes = defaultdict(list)
    for action in actions:
        if action.kind == "bus":
            routes[action.stations].append(action)
    return tuple(Repeat(BUS_LINE, tuple(own)) for own in routes.values())


def _clearing(moves: Movements, inside: Flags, start: int) -> Iterator[TrainAction]:
    under_way = inside & moves.departs & (moves.actual.departure < start) & (moves.exit > start)
    for row in np.flatnonzero(under_way).tolist():
        yield TrainAction(
            "clear", moves.train(row), (moves.station(row + 1),), int(moves.exit[row])
        )


def _resuming(moves: Movements, inside: Flags, end: int) -> Iterator[TrainAction]:
    entering = inside & ~np.roll(inside, 1) & (moves.actual.departure >= end)
    rows = np.flatnonzero(entering)
    first: dict[tuple[str, str], int] = {}
    for row in rows[np.argsort(moves.actual.departure[rows], kind="stable")].tolist():
        first.setdefault((moves.network.trains[moves.train(row)].line, moves.station(row)), row)
    for row in first.values():
        time, late = int(moves.actual.departure[row]), int(moves.departure_delay[row])
        yield TrainAction("resume", moves.train(row), (moves.station(row),), time, late=late)
