"""The routing and ordering MILP in Pyomo, one function a family of constraints.

docs/signalling.md gives each family's equation under the same name.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, NamedTuple

import pyomo.environ as pyo

from solver.micro.dispatch.area import Area
from solver.micro.dispatch.encounters import Encounter, Occupation
from solver.micro.dispatch.problem import FOREVER, NONE, Lateness, Operation, Point

Constraints = Iterator[Any]


class Moment(NamedTuple):
    """A time as an expression, with its bounds. `absent` is 1 if it does not take place."""

    time: Any
    low: int
    high: int
    absent: Any = 0


class RoutingModel:
    """`dislike` is the price of a needless change."""

    def __init__(self, area: Area, dislike: float) -> None:
        self.area, self.problem = area, area.problem
        self.pyomo: Any = pyo.ConcreteModel()
        model, self.choices = self.pyomo, [at for at in area.windows if at not in area.kept]
        # Times count from the area's start, which keeps the numbers in the matrix small.
        self.zero = min((low for low, _ in area.bounds.values()), default=0)
        model.time = pyo.Var(
            list(area.bounds), bounds=lambda _, at: tuple(t - self.zero for t in area.bounds[at])
        )
        model.used = pyo.Var(self.choices, within=pyo.Binary)
        model.late, model.frees = pyo.VarList(bounds=(0, None)), pyo.VarList()
        model.goes_first, model.exceeds = (pyo.VarList(domain=pyo.Binary) for _ in range(2))
        self.costs: list[Any] = []
        self._orders: dict[Hashable, Any] = {}
        self._ends: dict[Occupation, Moment] = {}
        for family in (*FAMILIES, blocking_ends, blocking_times_do_not_overlap):
            model.add_component(family.__name__, pyo.ConstraintList())
        for family in FAMILIES:
            self._add(family, family(self))
        model.deviation = pyo.Objective(expr=deviation(self, dislike))

    def separate(self, encounters: Iterable[Encounter]) -> None:
        self._add(blocking_times_do_not_overlap, blocking_times_do_not_overlap(self, encounters))

    def _add(self, family: Callable[..., Constraints], constraints: Constraints) -> None:
        own = self.pyomo.component(family.__name__)
        for constraint in constraints:
            if constraint is not True:
                own.add(pyo.Constraint.Infeasible if constraint is False else constraint)

    def grouped(self, key: Callable[[Operation], Iterable[Any]]) -> dict[Any, list[int]]:
        groups = defaultdict(list)
        for index in self.area.windows:
            for own in key(self.problem.operations[index]):
                groups[own].append(index)
        return groups

    def used(self, operations: Iterable[int]) -> Any:
        return sum(1 if at in self.area.kept else self.pyomo.used[at] for at in operations)

    def chosen(self, values: dict[int, int], otherwise: int) -> Any:
        """The value of the operation that is in use."""
        extras = ((at, value - otherwise) for at, value in values.items() if value != otherwise)
        return otherwise + sum(extra * self.used([at]) for at, extra in extras)

    def at(self, event: int) -> Moment:
        return Moment(self.pyomo.time[event] + self.zero, *self.area.bounds[event])

    def point(self, point: Point) -> Moment | None:
        area, problem = self.area, self.problem
        fixed = [area.fixed[at][0] for at in point.operations if at in area.fixed]
        if fixed or not point.operations:
            return Moment(*[fixed[0] if fixed else point.time] * 3)
        if not (open_ := [at for at in point.operations if at in area.windows]):
            return None
        moment = self.at(problem.event[problem.operations[open_[0]].tail])
        return moment._replace(absent=1 - self.used(open_))

    def order(self, key: Hashable) -> Any:
        if key not in self._orders:
            self._orders[key] = self.pyomo.goes_first.add()
        return self._orders[key]

    def start(self, held: Occupation) -> Moment:
        if held.event == NONE:
            return Moment(*[held.earliest] * 3)
        leads, moment = {at: lead for at, lead, _ in held.claims}, self.at(held.event)
        least, most = min(leads.values()), max(leads.values())
        time = moment.time - self.chosen(leads, least)
        return Moment(time, moment.low - most, moment.high - least, 1 - self.used(leads))

    def end(self, held: Occupation) -> Moment:
        if held.event == NONE:
            return Moment(*[held.latest] * 3)
        if held not in self._ends:
            ends = self._possible_ends(held)
            low, high = min(end.low for end in ends), max(end.high for end in ends)
            time = ends[0].time
            if len(ends) > 1:
                frees = self.pyomo.frees.add()
                frees.bounds, time = (low - self.zero, high - self.zero), frees + self.zero
                self._add(blocking_ends, blocking_ends(Moment(time, low, high), ends))
            self._ends[held] = Moment(time, low, high)
        return self._ends[held]

    def _possible_ends(self, held: Occupation) -> list[Moment]:
        by_head: defaultdict[int, dict[int, int]] = defaultdict(dict)
        for index, _, release in held.claims:
            by_head[self.problem.event[self.problem.operations[index].head]][index] = release
        ends = []
        for event, releases in by_head.items():
            moment, least, most = self.at(event), min(releases.values()), max(releases.values())
            time, absent = moment.time + self.chosen(releases, least), 1 - self.used(releases)
            ends.append(Moment(time, moment.low + least, moment.high + most, absent))
        return ends


def deviation(model: RoutingModel, dislike: float) -> Any:
    """The objective, with what the fixed part of the schedule costs."""
    problem, area = model.problem, model.area
    settled = sum(problem.operations[at].cost_at(start) for at, (start, _) in area.fixed.items())
    settled += sum(problem.operations[at].cost for at in area.kept)
    settled += sum(task.penalty for at, task in enumerate(problem.tasks) if at not in area.taken)
    for index in model.choices:
        operation = problem.operations[index]
        saved = sum(problem.tasks[task].penalty for task in operation.tasks)
        if price := operation.cost + dislike * operation.dislike - saved:
            model.costs.append(price * model.pyomo.used[index])
    return settled + sum(model.costs)


def units_take_one_path(model: RoutingModel) -> Constraints:
    leaving = model.grouped(lambda operation: [operation.tail])
    coming = model.grouped(lambda operation: [operation.head])
    for node in sorted({*leaving, *coming, *model.area.sources} - model.problem.ends):
        flow = model.used(leaving.get(node, ())) - model.used(coming.get(node, ()))
        yield flow == int(node in model.area.sources)


def tasks_are_done_once(model: RoutingModel) -> Constraints:
    doing = model.grouped(lambda operation: operation.tasks)
    for index, task in enumerate(model.problem.tasks):
        if index not in model.area.taken:
            if task.required:
                yield model.used(doing.get(index, ())) == 1
            elif len(doing.get(index, ())) > 1:
                yield model.used(doing[index]) <= 1


def operations_start_in_time(model: RoutingModel) -> Constraints:
    event, windows = model.problem.event, model.area.windows
    for start, operations in model.grouped(lambda operation: [event[operation.tail]]).items():
        time, low, high, _ = model.at(start)
        if any(windows[at][0] > low for at in operations):
            yield time >= model.chosen({at: windows[at][0] for at in operations}, low)
        if any(windows[at][1] < high for at in operations):
            yield time <= model.chosen({at: windows[at][1] for at in operations}, high)


def operations_take_their_time(model: RoutingModel) -> Constraints:
    event, operations = model.problem.event, model.problem.operations
    for ends, own in model.grouped(lambda at: [(event[at.tail], event[at.head])]).items():
        start, end = map(model.at, ends)
        shortest, longest = end.low - start.high, end.high - start.low
        least = {at: max(operations[at].least, shortest) for at in own}
        most = {at: min(operations[at].most, longest) for at in own}
        if max(least.values()) > shortest:
            yield end.time - start.time >= model.chosen(least, shortest)
        if min(most.values()) < longest:
            yield end.time - start.time <= model.chosen(most, longest)


def runs_end_by_their_deadline(model: RoutingModel) -> Constraints:
    problem, area, groups = model.problem, model.area, defaultdict(list)
    for index in (*area.fixed, *area.windows):
        if (deadline := problem.operations[index].deadline) and deadline[0] in area.bounds:
            groups[deadline].append(index)
    for (event, seconds), own in groups.items():
        if start := model.point(Point(tuple(own))):
            yield from _apart(model.at(event), start, -seconds, start.absent)


def delays_are_paid(model: RoutingModel) -> Constraints:
    event = model.problem.event
    starting = model.grouped(lambda operation: [event[operation.tail]])
    terms = model.grouped(lambda at: [(event[at.tail], term) for term in at.lateness])
    for (start, term), own in terms.items():
        if model.at(start).high >= term.due:
            yield from _lateness(model, model.at(start), term, own, own == starting[start])


def _lateness(
    model: RoutingModel, start: Moment, term: Lateness, operations: list[int], always: bool
) -> Constraints:
    absent = 1 - model.used(operations)
    if term.weight:
        late = model.pyomo.late.add()
        model.costs.append(term.weight * late)
        # An event that does not take place rests at its earliest time.
        excuse = max(0, (start.low if always else start.high) - term.due)
        yield late >= start.time - term.due - excuse * absent
        if not always:
            sure = {at: max(0, model.area.windows[at][0] - term.due) for at in operations}
            yield late >= model.chosen(sure, 0)
    if term.step:
        exceeds = model.pyomo.exceeds.add()
        model.costs.append(term.step * exceeds)
        yield from _apart(start, Moment(*[term.due] * 3), 1, absent + exceeds)


def trains_wait_for_each_other(model: RoutingModel) -> Constraints:
    for wait in model.problem.waits:
        before, after = model.point(wait.before), model.point(wait.after)
        if before is None or after is None or after.low >= before.high + wait.gap:
            continue
        lapsed = before.absent + after.absent
        for point, limit in wait.unless:
            if limit < FOREVER and (moment := model.point(point)) and moment.high > limit:
                exceeds = model.pyomo.exceeds.add()
                lapsed = lapsed + exceeds
                yield exceeds <= 1 - moment.absent
                yield from _apart(Moment(*[limit] * 3), moment, 1, 1 - exceeds)
        yield from _apart(before, after, wait.gap, lapsed)


def blocking_ends(end: Moment, possible: list[Moment]) -> Constraints:
    """A platform is held until whichever departure the unit makes."""
    for moment in possible:
        yield from _apart(moment, end, 0, moment.absent)


def blocking_times_do_not_overlap(
    model: RoutingModel, encounters: Iterable[Encounter]
) -> Constraints:
    for one, other, order in encounters:
        if one.present and other.present:
            ahead, behind = sorted((one, other), key=lambda held: sum(held.present or ()))
            yield from _apart(model.end(ahead), model.start(behind), 0, 0)
            continue
        starts, first = (model.start(one), model.start(other)), model.order(order)
        absent = starts[0].absent + starts[1].absent
        yield from _apart(model.end(one), starts[1], 0, absent + 1 - first)
        yield from _apart(model.end(other), starts[0], 0, absent + first)


FAMILIES = (
    units_take_one_path,
    tasks_are_done_once,
    operations_start_in_time,
    operations_take_their_time,
    runs_end_by_their_deadline,
    delays_are_paid,
    trains_wait_for_each_other,
)


def _apart(earlier: Moment, later: Moment, gap: int, unless: Any) -> Constraints:
    """`later` is at least `gap` after `earlier`, unless that expression is 1 or more."""
    if (big_m := earlier.high + gap - later.low) > 0:
        yield later.time - earlier.time >= gap - big_m * unless
