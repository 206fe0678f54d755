"""The variables of the routing and ordering MILP."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, NamedTuple

import pyomo.environ as pyo

from solver.engines.micro.dispatch.conflicts import ResourceUse
from solver.engines.micro.dispatch.problem import NONE, Operation, Point
from solver.engines.micro.dispatch.windows import Windows

Constraints = Iterator[Any]


class Moment(NamedTuple):
    """A time as an expression, with its bounds. `absent` is 1 if it does not take place."""

    time: Any
    low: int
    high: int
    absent: Any = 0


class RoutingModel:
    """The variables, and the expressions that the constraints are written in."""

    def __init__(self, windows: Windows) -> None:
        self.windows, self.problem = windows, windows.problem
        self.pyomo: Any = pyo.ConcreteModel()
        model, self.choices = self.pyomo, list(windows.starts)
        # Times count from the first event, which keeps the numbers in the matrix small.
        self.zero = min((low for low, _ in windows.events.values()), default=0)
        model.time = pyo.Var(
            list(windows.events),
            bounds=lambda _, at: tuple(t - self.zero for t in windows.events[at]),
        )
        model.used = pyo.Var(self.choices, within=pyo.Binary)
        model.late, model.frees = pyo.VarList(bounds=(0, None)), pyo.VarList()
        model.goes_first, model.exceeds = (pyo.VarList(domain=pyo.Binary) for _ in range(2))
        self.costs: list[Any] = []
        self._orders: dict[Hashable, Any] = {}
        self.ends: dict[ResourceUse, Moment] = {}

    def add(self, family: Callable[..., Constraints], constraints: Constraints) -> None:
        if self.pyomo.component(family.__name__) is None:
            self.pyomo.add_component(family.__name__, pyo.ConstraintList())
        own = self.pyomo.component(family.__name__)
        for constraint in constraints:
            if constraint is not True:
                own.add(pyo.Constraint.Infeasible if constraint is False else constraint)

    def grouped(self, key: Callable[[Operation], Iterable[Any]]) -> dict[Any, list[int]]:
        groups = defaultdict(list)
        for index in self.choices:
            for own in key(self.problem.operations[index]):
                groups[own].append(index)
        return groups

    def used(self, operations: Iterable[int]) -> Any:
        return sum(self.pyomo.used[at] for at in operations)

    def chosen(self, values: dict[int, int], otherwise: int) -> Any:
        """The value of the operation that is in use."""
        extras = ((at, value - otherwise) for at, value in values.items() if value != otherwise)
        return otherwise + sum(extra * self.used([at]) for at, extra in extras)

    def at(self, event: int) -> Moment:
        return Moment(self.pyomo.time[event] + self.zero, *self.windows.events[event])

    def point(self, point: Point) -> Moment | None:
        if not point.operations:
            return Moment(*[point.time] * 3)
        if not (open_ := [at for at in point.operations if at in self.windows.starts]):
            return None
        moment = self.at(self.problem.event[self.problem.operations[open_[0]].tail])
        return moment._replace(absent=1 - self.used(open_))

    def order(self, key: Hashable) -> Any:
        if key not in self._orders:
            self._orders[key] = self.pyomo.goes_first.add()
        return self._orders[key]

    def start(self, held: ResourceUse) -> Moment:
        if held.event == NONE:
            return Moment(*[held.earliest] * 3)
        leads, moment = {at: lead for at, lead, _ in held.claims}, self.at(held.event)
        least, most = min(leads.values()), max(leads.values())
        time = moment.time - self.chosen(leads, least)
        return Moment(time, moment.low - most, moment.high - least, 1 - self.used(leads))

    def possible_ends(self, held: ResourceUse) -> list[Moment]:
        by_head: defaultdict[int, dict[int, int]] = defaultdict(dict)
        for index, _, release in held.claims:
            by_head[self.problem.event[self.problem.operations[index].head]][index] = release
        ends = []
        for event, releases in by_head.items():
            moment, least, most = self.at(event), min(releases.values()), max(releases.values())
            time, absent = moment.time + self.chosen(releases, least), 1 - self.used(releases)
            ends.append(Moment(time, moment.low + least, moment.high + most, absent))
        return ends
