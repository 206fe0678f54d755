"""Where a duty's legs lie in the timetable, what its driver knows, and how long a taxi takes."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver.model.network.call_table import ABSENT, Flags
from solver.model.network.crew import CrewRules, Duty, DutyLeg, Role, Sequel
from solver.model.network.stock import Compositions, Units

if TYPE_CHECKING:
    from solver.model.network.network import Network


class LegRows(NamedTuple):
    """A leg as rows of `network.calls`: it leaves at `first` and arrives at `last`."""

    first: int
    last: int
    role: Role = "driver"

    @property
    def runs(self) -> range:
        return range(self.first, self.last)


def first_rows(network: Network) -> dict[str, int]:
    if "first_rows" not in network.derived:
        calls = network.calls
        network.derived["first_rows"] = dict(
            zip(calls.train_ids, calls.first.tolist(), strict=False)
        )
    rows: dict[str, int] = network.derived["first_rows"]
    return rows


def span_of(network: Network, leg: DutyLeg) -> LegRows | None:
    """`None` if there is no such train, or it does not go that way."""
    if (train := network.trains.get(leg.train)) is None:
        return None
    route = [call.station for call in train.calls]
    visits = [at for at, station in enumerate(route) if station == leg.origin]
    if not 1 <= leg.visit <= len(visits):
        return None
    start, offset = visits[leg.visit - 1], first_rows(network)[leg.train]
    if leg.destination not in route[start + 1 :]:
        return None
    return LegRows(offset + start, offset + route.index(leg.destination, start + 1), leg.role)


def spans_of(network: Network, legs: Iterable[DutyLeg]) -> list[LegRows]:
    """The spans of those legs that have one."""
    return [span for leg in legs if (span := span_of(network, leg))]


def legs_of(network: Network, span: LegRows, then: Sequel | None = None) -> list[DutyLeg]:
    """One leg, unless the train calls at the span's last station on its way there too."""
    calls = network.calls
    train = network.trains[calls.train_ids[calls.train[span.first]]]
    route, offset = [call.station for call in train.calls], first_rows(network)[train.id]
    start, last = span.first - offset, span.last - offset
    legs = []
    while start < last:
        end = route.index(route[last], start + 1)
        visit = route[: start + 1].count(route[start])
        sequel = then if end == last else None
        legs.append(DutyLeg(train.id, route[start], route[end], span.role, sequel, visit))
        start = end
    return legs


def known_routes(network: Network, duty: Duty) -> Flags:
    """By row, whether the driver knows the section of the run that leaves there."""
    calls, cache = network.calls, network.derived.setdefault("known_routes", {})
    if duty.routes not in cache:
        lines = set(duty.routes)
        learnt = np.array([not lines or one.line in lines for one in network.trains.values()])
        sections = np.zeros(len(network.sections) + 1, dtype=np.bool_)
        # Assumed drivers are taken to know their lines' diversions too.
        taught = learnt[calls.train] & (~calls.added | (network.crew is None) | (not lines))
        sections[calls.section[taught]] = sections[ABSENT] = True
        cache[duty.routes] = sections[calls.section]
    known: Flags = cache[duty.routes]
    return known


class RunFormations:
    """What each run is formed of: as in `compositions`, or else as planned."""

    def __init__(self, network: Network, compositions: Compositions | None = None) -> None:
        self._known: dict[tuple[str, ...], Flags] = {}
        calls, stock = network.calls, network.stock
        self._fleets = {key: kind.fleet for key, kind in stock.types.items()} if stock else {}
        if stock is None:
            self._kinds: list[Units] = [(category,) for category in calls.categories]
            self._kind = calls.category[calls.train]
            return
        numbers: dict[Units, int] = {(): 0}
        self._kind = np.zeros(len(calls), dtype=np.int64)
        for train, formations in [*stock.compositions.items(), *(compositions or {}).items()]:
            route = (
                [call.station for call in network.trains[train].calls]
                if train in network.trains
                else []
            )
            offset, end = first_rows(network).get(train, 0), 0
            for origin, destination, units in formations:
                try:
                    start = route.index(origin, end)
                    end = route.index(destination, start + 1)
                except ValueError:  # for the check of the stock to report
                    break
                self._kind[offset + start : offset + end] = numbers.setdefault(units, len(numbers))
        for added in calls.additions:  # as far as it has no composition yet
            like = calls.train[
                np.argmax(calls.line[calls.train] == calls.line[calls.train[added.first]])
            ]
            own = self._kind[added.first : added.last]
            own[own == 0] = self._kind[calls.first[like if added.of == ABSENT else added.of]]
        self._kinds = list(numbers)

    def units(self, row: int) -> Units:
        """The unit types, or on a network without stock tables the train's category."""
        return self._kinds[int(self._kind[row])]

    def fleets(self, row: int) -> set[str]:
        return {self._fleets.get(unit, unit) for unit in self.units(row)}

    def known_to(self, duty: Duty) -> Flags:
        """By row, whether the driver may drive every unit of the run that leaves there."""
        if duty.stock not in self._known:
            names = set(duty.stock)
            known = [
                not names or all(unit in names or self._fleets.get(unit) in names for unit in units)
                for units in self._kinds
            ]
            self._known[duty.stock] = np.array(known, dtype=np.bool_)[self._kind]
        return self._known[duty.stock]


def taxi_times(network: Network, rules: CrewRules, base: str) -> dict[str, int]:
    """The seconds from each station on the same railway to `base`, the wait included."""
    cache = network.derived.setdefault("taxi_times", {})
    if (key := (base, rules.taxi_wait, rules.taxi_speed)) not in cache:
        cache[key] = {
            station: rules.taxi_wait + 60 * math.ceil(round(km * 60 / rules.taxi_speed, 6))
            for station, km in _distances(network, base).items()
        } | {base: 0}
    times: dict[str, int] = cache[key]
    return times


def _distances(network: Network, origin: str) -> dict[str, float]:
    found: dict[str, float] = {}
    frontier = [(0.0, origin)]
    while frontier:
        km, here = heapq.heappop(frontier)
        if here not in found:
            found[here] = km
            for onward, index in network.neighbours[here].items():
                heapq.heappush(frontier, (km + network.sections[index].km, onward))
    return found
