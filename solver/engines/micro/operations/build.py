"""Turns a stage's event graph into a dispatching problem, in which all its rules hold too."""

from collections import defaultdict

from solver.engines.micro.dispatch.problem import Problem, Task
from solver.engines.micro.operations.fixed_trains import ARRIVES, DEPARTS, reservations, waits
from solver.engines.micro.operations.operations import SHUNT_IN, Operations
from solver.engines.micro.operations.runs import Running
from solver.engines.micro.operations.stays import Standing
from solver.engines.timetable.graph import records
from solver.engines.timetable.graph.records import ARRIVAL, NONE
from solver.engines.timetable.problem.decision_problem import Stage
from solver.model.network.block_times import Paces
from solver.runtime.budget import watched


class Expansion(Operations):
    """`stage.earlier` must have routes."""

    def __init__(self, stage: Stage, paces: Paces) -> None:
        super().__init__(stage, paces)
        runs = self.graph.runs[: self.graph.open_runs]
        tasks = list(map(Task, runs["cancel_cost"].tolist(), runs["required"].tolist()))
        running, standing = Running(self), Standing(self, tasks)
        for row in runs["row"][runs["reached"]].tolist():
            standing.require_call(row)
        for index, link in watched(enumerate(self.links)):
            (running.add if link.kind == records.RUN else standing.add)(index, link)
        units = self.graph.units.tolist()
        starts = [self.node(at, self.earlier_track[self.events[at].row]) for at in units]
        present = [self.events[at].row for at in units if self.events[at].kind == ARRIVAL]
        self.problem = Problem(
            self.operations,
            self.event_of,
            starts,
            frozenset(self.ends),
            tasks,
            reservations(stage, paces, present, self.operations),
            waits(stage, self._starting()),
        )

    def _starting(self) -> dict[tuple[int, int], dict[int, int]]:
        """By row and event: the operations that start then, each with its line track."""
        found: defaultdict[tuple[int, int], dict[int, int]] = defaultdict(dict)
        for index, (kind, link, row, _, level, _) in enumerate(self.meanings):
            if kind in (records.STAY, records.TURN, SHUNT_IN):
                found[row, ARRIVES][index] = NONE
            elif kind == records.RUN and level == 0:
                found[row, DEPARTS][index] = self.line_track(self.links[link], row)
        return found
