"""Zhou's model in Pyomo, one function a family of constraints.

The plan fixes its orders and rescheduled times, so no binaries are left. docs/method/slots.md
gives each family's equation under the same name.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pyomo.core import ConcreteModel, ConstraintList, Objective, Var, maximize, quicksum

from solver.engines.slots.limits import Slack
from solver.engines.slots.paths import UNBOUNDED, Paths, SlackArcs
from solver.model.network.call_table import ABSENT, Ints

Model = Any  # Pyomo makes its attributes on the fly
Constraints = Iterator[Any]


class Stretches:
    """The graph with only the moments that count: both ends of each pair that may have slack.

    A moment on the way is as late as the departure before it forces it to be, and as early as
    the arrival after it does. So its buffers pass to those two, with the spare time in between.
    """

    def __init__(self, paths: Paths, buffers: SlackArcs, most: Slack) -> None:
        self.paths, self.most = paths, most
        departures, arrivals = paths.pairs
        free = most.late[departures] + most.late[arrivals] + most.early[arrivals] > 0
        self.departures, self.arrivals = departures[free], arrivals[free]
        arcs, pair = paths.arcs, paths.pair
        within = arcs.where((pair[arcs.tail] == pair[arcs.head]) & (pair[arcs.tail] != ABSENT))
        since = within.carry(self._zero_at(departures))
        until = within.backwards().carry(self._zero_at(arrivals))
        self.runs = SlackArcs(self.departures, self.arrivals, since[self.arrivals])

        tail, head, spare = buffers.where((pair[buffers.tail] >= 0) & (pair[buffers.head] >= 0))
        arrives = arrivals[pair[tail]] == tail
        passed_on = SlackArcs(
            np.where(arrives, tail, departures[pair[tail]]),
            arrivals[pair[head]],
            spare + since[tail] * ~arrives + until[head],
        )
        wanted = most.late[passed_on.tail] + most.early[passed_on.head]
        self.buffers = _tightest(passed_on.where(wanted > passed_on.spare))

    def _zero_at(self, moments: Ints) -> Ints:
        values = np.full_like(self.paths.time, UNBOUNDED)
        values[moments] = 0
        return values


def _tightest(arcs: SlackArcs) -> SlackArcs:
    """One arc for each two moments."""
    columns = np.array(arcs)[:, np.lexsort(arcs[::-1])]
    return SlackArcs(*columns[:, np.diff(columns[:2], prepend=ABSENT).any(axis=0)])


def build_model(graph: Stretches, departure_weight: float) -> Model:
    """The variables are the seconds of slack, by moment. Their bounds hold all other limits."""
    model, early, late = ConcreteModel(), graph.most.early.tolist(), graph.most.late.tolist()
    departures, arrivals = graph.departures.tolist(), graph.arrivals.tolist()
    model.late = Var(departures + arrivals, bounds=lambda _, moment: (0, late[moment]))
    model.early = Var(arrivals, bounds=lambda _, moment: (0, early[moment]))
    for family in FAMILIES:
        model.add_component(family.__name__, constraints := ConstraintList())
        for constraint in family(model, graph):
            constraints.add(constraint)
    model.flexibility = Objective(expr=flexibility(model, graph, departure_weight), sense=maximize)
    return model


def flexibility(model: Model, graph: Stretches, departure_weight: float) -> Any:
    """The objective."""
    departing = quicksum(model.late[moment] for moment in graph.departures.tolist())
    arriving = quicksum(model.early[at] + model.late[at] for at in graph.arrivals.tolist())
    return departure_weight * departing + arriving


def running_times(model: Model, graph: Stretches) -> Constraints:
    return _late_path_keeps(model, graph, graph.runs)


def dwell_times(model: Model, graph: Stretches) -> Constraints:
    dwells = graph.paths.dwells
    return _late_path_keeps(model, graph, dwells.where(np.isin(dwells.tail, graph.arrivals)))


def turn_times(model: Model, graph: Stretches) -> Constraints:
    return _late_path_keeps(model, graph, graph.paths.turns)


def headways(model: Model, graph: Stretches) -> Constraints:
    for ahead, behind, spare in np.transpose(graph.buffers).tolist():
        yield model.late[ahead] + model.early[behind] <= spare


FAMILIES = (running_times, dwell_times, turn_times, headways)


def _late_path_keeps(model: Model, graph: Stretches, arcs: SlackArcs) -> Constraints:
    """The early path needs no rows: it starts anew from each departure, so it only has bounds."""
    binding = arcs.where(graph.most.late[arcs.tail] > arcs.spare)
    for tail, head, spare in np.transpose(binding).tolist():
        yield model.late[tail] - model.late[head] <= spare
