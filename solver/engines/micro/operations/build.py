"""Turns the event graph into a dispatching problem, in which all its rules hold too."""

from collections import defaultdict

import numpy as np

from solver.engines.micro.dispatch.problem import DispatchProblem, Requirement
from solver.engines.micro.layout.blocking_times import BlockingTimes
from solver.engines.micro.operations.area import Area
from solver.engines.micro.operations.fixed_trains import ARRIVES, DEPARTS, reservations, waits
from solver.engines.micro.operations.operations import SHUNT_IN, Operations
from solver.engines.micro.operations.run_graph import RunGraphs
from solver.engines.micro.operations.runs import Running
from solver.engines.micro.operations.stays import StayOperations
from solver.engines.timetable.graph import records
from solver.engines.timetable.graph.records import ARRIVAL, NONE
from solver.runtime.budget import watched


class Expansion(Operations):
    """`earlier` has the blocking times of the plan in force."""

    def __init__(self, area: Area, earlier: BlockingTimes, graphs: RunGraphs) -> None:
        super().__init__(area)
        tasks = list(
            map(Requirement, *(area.runs[at].tolist() for at in ("cancel_cost", "required")))
        )
        tasks += [Requirement(required=True)] * len(area.exits)
        running, standing = Running(self, graphs), StayOperations(self, tasks)
        runs = self.graph.runs[: self.graph.open_runs]
        decided = area.rows | np.roll(area.rows, 1) | area.calls_at(area.starts, ARRIVAL)
        for row in runs["row"][runs["reached"] & decided[runs["row"]]].tolist():
            standing.require_call(row)
        for index, link in watched(enumerate(self.links)):
            (running.add if link.kind == records.RUN else standing.add)(index, link)
        starts = [
            self.node(at, self.track.item(self.events[at].row)) for at in area.starts.tolist()
        ]
        self.problem = DispatchProblem(
            self.operations,
            self.event_of,
            starts,
            frozenset(self.ends),
            tasks,
            reservations(area, earlier, self.operations),
            waits(area, self._starting()),
        )

    def _starting(self) -> dict[tuple[int, int], dict[int, int]]:
        """By row and event: the operations that start then, each with its line track."""
        found: defaultdict[tuple[int, int], dict[int, int]] = defaultdict(dict)
        for index, (kind, link, row, _, level, *_) in enumerate(self.meanings):
            if kind in (records.STAY, records.TURN, SHUNT_IN):
                found[row, ARRIVES][index] = NONE
            elif kind == records.RUN and level == 0:
                found[row, DEPARTS][index] = self.line_track(self.links[link], row)
        return found
