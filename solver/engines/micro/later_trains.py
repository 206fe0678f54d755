"""Trains after the recovery keep their times, but may have to take other tracks.

A unit that waits long for such a train cannot count on that train's own track being free.
"""

from dataclasses import replace

import numpy as np

from solver.engines.micro.scope import FEW_RUNS
from solver.engines.timetable.graph.build import build_graph
from solver.engines.timetable.graph.records import ARRIVAL, ORIGIN, EventGraph
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.problem.station_tracks import turn_rows
from solver.model.network.call_table import ABSENT
from solver.model.plan import PlanTable

_MARGIN = 600  # seconds


def with_later_trains(problem: DecisionProblem, plan: PlanTable) -> DecisionProblem:
    """Open up to the last train that `plan` gives another unit, unless the problem is small."""
    onward = turn_rows(plan)
    fed = onward[(onward != ABSENT) & (onward != problem.onward_row)]
    last = plan.departure[fed[problem.handovers[fed]]].max(initial=0)
    if not last or problem.open_runs.sum() <= FEW_RUNS:
        return problem
    return replace(problem, recovery=problem.recovery + int(last) + _MARGIN - problem.recovered)


def graph_on_time(wider: DecisionProblem, problem: DecisionProblem) -> EventGraph:
    """The graph of `wider`, in which the trains after the recovery of `problem` run on time."""
    graph, earlier = build_graph(wider), problem.earlier
    events, rows = graph.events, graph.events["row"]
    later = problem.beyond_recovery[rows] & (events["kind"] != ORIGIN)
    times = np.where(events["kind"] == ARRIVAL, earlier.arrival[rows], earlier.departure[rows])
    events["earliest"][later] = events["latest"][later] = times[later]
    graph.runs["required"] |= problem.beyond_recovery[graph.runs["row"]]
    return graph
