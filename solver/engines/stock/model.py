"""The composition model (Fioole et al.; Nielsen et al.). See docs/method/stock-and-crew.md."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from pyomo.core import Binary, ConcreteModel, ConstraintList, Objective, Var, VarList, quicksum

from solver.engines.stock.composition_changes import Change, changes
from solver.engines.stock.fleets import Choice, Fleet, Options, Store
from solver.engines.stock.trips import StockTrip, TripLink
from solver.model.network.stock import Units

Constraints = Iterator[Any]


class CompositionModel:
    """`options` has every trip. One with a single option is a constant, as the past is."""

    def __init__(self, fleet: Fleet, options: Options) -> None:
        self.fleet, self.options = fleet, options
        self.pyomo = model = ConcreteModel()
        self.free = {trip: at for at, trip in enumerate(options) if len(options[trip]) > 1}
        model.runs_as = Var(
            [
                (at, option)
                for trip, at in self.free.items()
                for option in range(len(options[trip]))
            ],
            domain=Binary,
        )
        model.changes = VarList(bounds=(0, 1))  # whole once the compositions are
        model.inventory, model.off_balance = VarList(bounds=(0, None)), VarList(bounds=(0, None))
        self.changes = {link: self._changes(link) for link in fleet.links}
        self.movements = self._movements()
        for family in FAMILIES:
            model.add_component(family.__name__, constraints := ConstraintList())
            for constraint in family(self):
                constraints.add(constraint)
        model.penalties = Objective(expr=penalties(self))

    def runs_as(self, trip: StockTrip, units: Units) -> Any:
        if trip not in self.free:
            return 1
        return self.pyomo.runs_as[self.free[trip], self.options[trip].index(units)]

    def choice(self) -> Choice:
        """What the variables' values say."""
        return {
            trip: max(self.options[trip], key=lambda units: self.runs_as(trip, units).value)
            for trip in self.free
        }

    def has_own_variables(self, link: TripLink) -> bool:
        """Otherwise the composition on one side decides the change."""
        return link.before in self.free and link.after in self.free

    def _changes(self, link: TripLink) -> list[tuple[Change, Any]]:
        before, after, freedom = link
        possible = changes(freedom, *(self.options[t] if t else None for t in (before, after)))
        if self.has_own_variables(link):
            return [(change, self.pyomo.changes.add()) for change in possible]
        if before in self.free and before:
            return [(change, self.runs_as(before, change.before)) for change in possible]
        return [(change, self.runs_as(after, change.after) if after else 1) for change in possible]

    def _movements(self) -> dict[Store, dict[tuple[int, bool], list[Any]]]:
        """The terms that enter each inventory, by time. At one time, arrivals come first."""
        found: dict[Store, dict[tuple[int, bool], list[Any]]] = defaultdict(
            lambda: defaultdict(list)
        )
        for link, possible in self.changes.items():
            for change, chosen in possible:
                for store, time, count in self.fleet.movements(link, change):
                    found[store][time, count < 0].append(count * chosen)
        return found


def one_composition(model: CompositionModel) -> Constraints:
    """A trip has one composition. The empty one leaves it uncovered."""
    for trip in model.free:
        yield quicksum(model.runs_as(trip, units) for units in model.options[trip]) == 1


def arriving_composition(model: CompositionModel) -> Constraints:
    """A change starts from the composition that arrives."""
    for link, possible in model.changes.items():
        if link.before and model.has_own_variables(link):
            for units in model.options[link.before]:
                starting = quicksum(chosen for change, chosen in possible if change.before == units)
                yield model.runs_as(link.before, units) == starting


def leaving_composition(model: CompositionModel) -> Constraints:
    """A trip leaves with a composition that an allowed change leads to."""
    for link, possible in model.changes.items():
        if link.before and link.after and link.after in model.free:
            for units in model.options[link.after]:
                leading = [chosen for change, chosen in possible if change.after == units]
                if model.has_own_variables(link) or not leading:
                    yield model.runs_as(link.after, units) == quicksum(leading)


def inventory_balance(model: CompositionModel) -> Constraints:
    """No more units leave a station than are ready there. The inventory is never negative."""
    for store, movements in model.movements.items():
        level: list[Any] = [model.fleet.start(store)]
        moments = sorted(movements)
        for moment, following in zip(moments, [*moments[1:], (0, False)], strict=True):
            level += movements[moment]
            is_lowest = moment[1] and not following[1]
            if is_lowest and not isinstance(total := quicksum(level), int):
                level = [model.pyomo.inventory.add()]
                yield level[0] == total


def end_of_day_balance(model: CompositionModel) -> Constraints:
    """Each unit too many or too few for tomorrow is counted."""
    fleet = model.fleet
    for store in sorted({*fleet.wanted, *model.movements}):
        moved = quicksum(term for own in model.movements.get(store, {}).values() for term in own)
        over, under = model.pyomo.off_balance.add(), model.pyomo.off_balance.add()
        yield fleet.start(store) + moved - over + under == fleet.wanted.get(store, 0)


FAMILIES = (
    one_composition,
    arriving_composition,
    leaving_composition,
    inventory_balance,
    end_of_day_balance,
)


def penalties(model: CompositionModel) -> Any:
    """The objective: uncovered trips, carriages, shunting, and the end of the day."""
    fleet = model.fleet
    trips = quicksum(
        fleet.trip_price(trip, units) * model.runs_as(trip, units)
        for trip in model.free
        for units in model.options[trip]
    )
    shunting = quicksum(
        price * chosen
        for link, possible in model.changes.items()
        for change, chosen in possible
        if (price := fleet.change_price(link, change))
    )
    off_balance = quicksum(model.pyomo.off_balance.values())
    return trips + shunting + fleet.penalties.end_of_day * off_balance
