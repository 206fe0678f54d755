"""The routing and ordering MILP in Pyomo, one function a family of constraints.

docs/method/dispatcher.md gives each family's equation under the same name.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import pyomo.environ as pyo

from solver.engines.micro.dispatch.conflicts import Encounter, ResourceUse
from solver.engines.micro.dispatch.problem import FOREVER, NONE, Lateness, Point
from solver.engines.micro.dispatch.variables import Constraints, Moment, RoutingModel
from solver.engines.micro.dispatch.windows import Windows


def build_model(windows: Windows) -> RoutingModel:
    """No trains are kept apart yet."""
    model = RoutingModel(windows)
    for family in FAMILIES:
        model.add(family, family(model))
    model.pyomo.deviation = pyo.Objective(expr=deviation(model))
    return model


def separate(model: RoutingModel, encounters: Iterable[Encounter]) -> None:
    model.add(blocking_times_do_not_overlap, blocking_times_do_not_overlap(model, encounters))


def deviation(model: RoutingModel) -> Any:
    problem = model.problem
    for index in model.choices:
        operation = problem.operations[index]
        saved = sum(problem.tasks[task].penalty for task in operation.tasks)
        if price := operation.cost - saved:
            model.costs.append(price * model.pyomo.used[index])
    return problem.penalties + sum(model.costs)


def units_take_one_path(model: RoutingModel) -> Constraints:
    leaving = model.grouped(lambda operation: [operation.tail])
    coming = model.grouped(lambda operation: [operation.head])
    for node in sorted({*leaving, *coming, *model.windows.sources} - model.problem.ends):
        flow = model.used(leaving.get(node, ())) - model.used(coming.get(node, ()))
        yield flow == int(node in model.windows.sources)


def tasks_are_done_once(model: RoutingModel) -> Constraints:
    doing = model.grouped(lambda operation: operation.tasks)
    for index, task in enumerate(model.problem.tasks):
        if task.required:
            yield model.used(doing.get(index, ())) == 1
        elif len(doing.get(index, ())) > 1:
            yield model.used(doing[index]) <= 1


def operations_start_in_time(model: RoutingModel) -> Constraints:
    event, windows = model.problem.event, model.windows.starts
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
    problem, groups = model.problem, defaultdict(list)
    for index in model.choices:
        if (deadline := problem.operations[index].deadline) and deadline[0] in model.windows.events:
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
            sure = {at: max(0, model.windows.starts[at][0] - term.due) for at in operations}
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


def _end(model: RoutingModel, held: ResourceUse) -> Moment:
    if held.event == NONE:
        return Moment(*[held.latest] * 3)
    if held not in model.ends:
        ends = model.possible_ends(held)
        low, high = min(end.low for end in ends), max(end.high for end in ends)
        time = ends[0].time
        if len(ends) > 1:
            frees = model.pyomo.frees.add()
            frees.bounds, time = (low - model.zero, high - model.zero), frees + model.zero
            model.add(blocking_ends, blocking_ends(Moment(time, low, high), ends))
        model.ends[held] = Moment(time, low, high)
    return model.ends[held]


def blocking_ends(end: Moment, possible: list[Moment]) -> Constraints:
    """A platform is held until whichever departure the unit makes."""
    for moment in possible:
        yield from _apart(moment, end, 0, moment.absent)


def blocking_times_do_not_overlap(
    model: RoutingModel, encounters: Iterable[Encounter]
) -> Constraints:
    for one, other, order in encounters:
        starts, first = (model.start(one), model.start(other)), model.order(order)
        absent = starts[0].absent + starts[1].absent
        yield from _apart(_end(model, one), starts[1], 0, absent + 1 - first)
        yield from _apart(_end(model, other), starts[0], 0, absent + first)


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
