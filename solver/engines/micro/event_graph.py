"""The event graph for the micro level, which must hold the macroscopic plan on real tracks.

Trains after the recovery keep their times. But a unit that waits long for one of them cannot count
on that train's own track being free, so on a large network they may take others.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from solver.engines.micro.scope import FEW_RUNS
from solver.engines.timetable.graph.build import build_graph
from solver.engines.timetable.graph.records import ARRIVAL, ORIGIN, TURN, YARD_TURN, EventGraph
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.model.network.call_table import ABSENT
from solver.model.plan import PlanTable
from solver.model.plan.plan import turn_rows

_MARGIN = 600  # seconds


def with_later_trains(problem: DecisionProblem, plan: PlanTable) -> DecisionProblem:
    """Open up to the last train that `plan` gives another unit, unless the problem is small."""
    onward = turn_rows(plan)
    fed = onward[(onward != ABSENT) & (onward != problem.onward_row)]
    last = plan.departure[fed[problem.handovers[fed]]].max(initial=0)
    if not last or problem.open_runs.sum() <= FEW_RUNS:
        return problem
    return replace(problem, recovery=problem.recovery + int(last) + _MARGIN - problem.recovered)


def graph_for(plan: PlanTable, wider: DecisionProblem, problem: DecisionProblem) -> EventGraph:
    """The graph of `wider`, in which the trains after the recovery of `problem` run on time."""
    graph, earlier = build_graph(wider), problem.earlier
    if graph.open_runs > FEW_RUNS and (turns := _missing_turns(plan, wider, graph)):
        given = {field.name: getattr(wider, field.name) for field in fields(wider)}
        graph = build_graph(_WithTurns(**given, turns=turns))
    events, rows = graph.events, graph.events["row"]
    later = problem.beyond_recovery[rows] & (events["kind"] != ORIGIN)
    times = np.where(events["kind"] == ARRIVAL, earlier.arrival[rows], earlier.departure[rows])
    events["earliest"][later] = events["latest"][later] = times[later]
    graph.runs["required"] |= problem.beyond_recovery[graph.runs["row"]]
    return graph


def _missing_turns(
    plan: PlanTable, problem: DecisionProblem, graph: EventGraph
) -> tuple[tuple[int, int], ...]:
    """A graph offers a unit only its next few departures, and the plan may have a later one."""
    onward, rows, links = turn_rows(plan), graph.events["row"], graph.links
    turning = np.isin(links["kind"], (TURN, YARD_TURN))
    tail, head = rows[links["tail"][turning]], rows[links["head"][turning]]
    missing = (onward != ABSENT) & (np.roll(problem.open_runs, 1) | problem.present)
    missing &= (
        ~(problem.departed | problem.arrived)[onward]
        & (problem.open_runs | problem.handovers)[onward]
    )
    missing[tail[onward[tail] == head]] = False
    # What a unit that has already arrived can still reach in time, only the graph knows.
    missing &= ~problem.arrived | (plan.arrival == problem.earlier.arrival)
    return tuple(zip(np.flatnonzero(missing).tolist(), onward[missing].tolist(), strict=True))


@dataclass(frozen=True)
class _WithTurns(DecisionProblem):
    turns: tuple[tuple[int, int], ...] = ()

    @cached_property
    def fixed_turns(self) -> dict[int, int]:
        return dict(self.turns) | super().fixed_turns
