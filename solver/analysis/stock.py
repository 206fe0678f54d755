"""Each unit's day, and what stands at each station, as planned or under a plan."""

from collections import Counter, defaultdict
from itertools import accumulate
from typing import NamedTuple

from solver.model.assumed.stock import planned_circulation, stock_of
from solver.model.network import Network
from solver.model.network.stock import Stock
from solver.model.plan import Plan
from solver.model.plan.added_trains import with_added
from solver.model.plan.circulation import Circulation, FormationRun, Handover
from solver.model.resource_history import failed_units, stock_at_dawn
from solver.model.scenario import Scenario


class UnitLeg(NamedTuple):
    """`position` counts from 1 at the front of the train."""

    train: str
    origin: str
    destination: str
    departure: int
    arrival: int
    position: int


class UnitDay(NamedTuple):
    """A unit starts the day at `station`. A spare has no legs."""

    id: str
    type: str
    station: str
    legs: tuple[UnitLeg, ...]


def unit_days(
    network: Network, plan: Plan | None = None, scenario: Scenario | None = None
) -> list[UnitDay]:
    """The same units in the same order, whatever the plan. It must have sound compositions.

    A plan names only types. Where several units would do, the one planned for that train goes,
    or the unused or spare one that the plan gives it. The scenario says which break down.
    """
    network = with_added(network, plan)
    planned = _Roster(planned_circulation(network), {})
    if plan is None:
        return planned.days()
    preferred, days = dict(planned.units_on), planned.days()
    idle = [_Unit(day.id, day.type, day.station) for day in days if not day.legs]
    for train, calls in plan.all_trains.items():
        for at, call in enumerate(calls):
            if call.unit_of or call.spare:
                preferred[train, at] = planned.units_on[call.unit_of, 0] if call.unit_of else idle
    return _Roster(_circulation(network, plan, scenario), preferred).days()


def inventory_levels(
    network: Network, plan: Plan | None = None, scenario: Scenario | None = None
) -> dict[tuple[str, str], list[tuple[int, int]]]:
    """By station and type: the number of ready units from each time on, beginning at 0."""
    network = with_added(network, plan)
    stock = stock_of(network)
    circulation = _circulation(network, plan, scenario) if plan else planned_circulation(network)
    levels = {}
    for key in dict.fromkeys([*stock.inventories, *circulation.movements]):
        movements = circulation.movements.get(key, [])
        start = stock.inventories[key].start if key in stock.inventories else 0
        counts = accumulate((movement.change for movement in movements), initial=start)
        times = [0, *(movement.time for movement in movements)]
        levels[key] = list(dict(zip(times, counts, strict=True)).items())
    return levels


def _circulation(network: Network, plan: Plan, scenario: Scenario | None) -> Circulation:
    return Circulation(
        network,
        stock_at_dawn(network, scenario, plan),
        plan,
        failed=failed_units(network, scenario),
    )


class _Unit(NamedTuple):
    id: str
    type: str
    station: str


class _Roster:
    """Gives each place in each formation a unit, in order of time."""

    def __init__(
        self, circulation: Circulation, preferred: dict[tuple[str, int], list[_Unit]]
    ) -> None:
        self._stock, self._preferred = circulation.stock, preferred
        self._failed = circulation.failed
        self._legs: dict[_Unit, list[UnitLeg]] = {unit: [] for unit in _units(self._stock)}
        self._standing: dict[str, dict[_Unit, int]] = defaultdict(dict)  # and when each is ready
        for unit in reversed(self._legs):
            self._standing[unit.station][unit] = 0
        self.units_on: dict[tuple[str, int], list[_Unit]] = {}
        self._staying: dict[FormationRun, list[_Unit]] = {}
        onward = {handover.before: handover for handover in circulation.handovers}
        feeding = {h.after: h for h in circulation.handovers if h.after}
        for stretch in sorted(feeding, key=lambda stretch: (stretch.departure, stretch.arrival)):
            units = self._leave(feeding[stretch], stretch)
            self._arrive(onward[stretch], stretch, units[::-1] if stretch.turned_round else units)

    def days(self) -> list[UnitDay]:
        return [UnitDay(*unit, tuple(legs)) for unit, legs in self._legs.items()]

    def _leave(self, handover: Handover, stretch: FormationRun) -> list[_Unit]:
        units = self._staying.pop(stretch, [])
        added = len(stretch.units) - len(units)
        if self._end(handover) == "front":
            units = [self._take(stretch, kind) for kind in stretch.units[:added]] + units
        else:
            units += [self._take(stretch, kind) for kind in stretch.units[len(units) :]]
        for position, unit in enumerate(units, start=1):
            ends = stretch.origin, stretch.destination, stretch.departure, stretch.arrival
            self._legs[unit].append(UnitLeg(stretch.train, *ends, position))
        self.units_on |= {(stretch.train, at): units for at in range(stretch.first, stretch.last)}
        return units

    def _arrive(self, handover: Handover, stretch: FormationRun, units: list[_Unit]) -> None:
        if (stretch.train, stretch.last) in self._failed:
            return
        count = min(len(handover.needed), len(units))
        staying = units[len(units) - count :] if self._end(handover) == "front" else units[:count]
        ready = stretch.arrival + self._stock.at(handover.station).reuse_time
        self._standing[handover.station] |= {unit: ready for unit in units if unit not in staying}
        if handover.after:
            self._staying[handover.after] = staying[::-1] if handover.reverses else staying

    def _end(self, handover: Handover) -> str:
        rule = self._stock.at(handover.station)
        allowed = rule.couple if handover.couples else rule.uncouple
        return allowed if allowed in handover.ends else max(handover.ends, default="rear")

    def _take(self, stretch: FormationRun, kind: str) -> _Unit:
        """The planned unit, or else the last to come in, so that spares stay spare."""
        standing = self._standing[stretch.origin]
        ready = [u for u, time in standing.items() if u.type == kind and time <= stretch.departure]
        planned = self._preferred.get((stretch.train, stretch.first), [])
        unit = next((unit for unit in planned if unit in ready), ready[-1])
        del standing[unit]
        return unit


def _units(stock: Stock) -> list[_Unit]:
    numbers, found = Counter[str](), []
    for kind in stock.types:
        for (station, own), inventory in stock.inventories.items():
            for _ in range(inventory.start if own == kind else 0):
                numbers[kind] += 1
                found.append(_Unit(f"{kind}-{numbers[kind]:02}", kind, station))
    return found
