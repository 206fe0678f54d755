"""Turns the event graph into a dispatching problem, in which all its rules hold too."""

from collections import defaultdict

from solver.engines.micro.dispatch.problem import DispatchProblem, Requirement
from solver.engines.micro.operations.fixed_trains import ARRIVES, DEPARTS, reservations, waits
from solver.engines.micro.operations.operations import SHUNT_IN, Operations
from solver.engines.micro.operations.runs import Running
from solver.engines.micro.operations.stays import StayOperations
from solver.engines.timetable.graph import records
from solver.engines.timetable.graph.records import ARRIVAL, NONE
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.model.network.block_times import Paces
from solver.runtime.budget import watched


class Expansion(Operations):
    """`macro_problem.earlier` must have routes."""

    def __init__(self, macro_problem: DecisionProblem, paces: Paces) -> None:
        super().__init__(macro_problem, paces)
        runs = self.graph.runs[: self.graph.open_runs]
        tasks = list(map(Requirement, runs["cancel_cost"].tolist(), runs["required"].tolist()))
        running, standing = Running(self), StayOperations(self, tasks)
        for row in runs["row"][runs["reached"]].tolist():
            standing.require_call(row)
        for index, link in watched(enumerate(self.links)):
            (running.add if link.kind == records.RUN else standing.add)(index, link)
        units = self.graph.units.tolist()
        starts = [self.node(at, self.earlier_track[self.events[at].row]) for at in units]
        present = [self.events[at].row for at in units if self.events[at].kind == ARRIVAL]
        self.problem = DispatchProblem(
            self.operations,
            self.event_of,
            starts,
            frozenset(self.ends),
            tasks,
            reservations(macro_problem, paces, present, self.operations),
            waits(macro_problem, self._starting()),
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
