"""What the seat stage asks of the timetable's engines."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from solver.engines.timetable.decision import Decision
from solver.engines.timetable.default_engine import DefaultEngine
from solver.engines.timetable.graph.build import build_graph
from solver.engines.timetable.graph.fleets import fleets_of
from solver.engines.timetable.graph.paths import paths_of, plan_of
from solver.engines.timetable.graph.records import EventGraph, Paths
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.search.unit_search import UnitSearch
from solver.model.plan import PlanTable
from solver.runtime.budget import Budget

_MOVES_A_BURST, _MENDING_BURSTS, _MENDING_HEAT = 50, 20, 5.0


class Timetable(NamedTuple):
    problem: DecisionProblem
    graph: EventGraph
    paths: Paths
    plan: PlanTable
    cost: float


def repaired(
    problem: DecisionProblem, start: PlanTable, seed: int, budget: Budget
) -> Timetable | None:
    """What fits of `start`, with the other units routed anew. It takes a few moves at most."""
    graph = build_graph(problem)
    search = UnitSearch(graph, fleets_of(graph, paths_of(problem, graph, problem.earlier)), seed)
    search.start_from(paths_of(problem, graph, start))
    for _ in range(_MENDING_BURSTS):
        if search.best_cost is None and not budget.is_over:
            search.anneal(_MOVES_A_BURST, _MENDING_HEAT)
    if search.best_cost is None:
        return None
    search.tidy(_MOVES_A_BURST)
    return _timetable(problem, graph, search.best_paths())


def improved(
    problem: DecisionProblem, start: PlanTable, seed: int, budget: Budget, tick: Callable[[], None]
) -> Timetable | None:
    """The best that the default engine makes of `start`."""
    engine = DefaultEngine(problem, seed)
    engine.offer(start)
    engine.run(budget, tick)
    engine.close()
    if engine.cost is None:
        return None
    return _timetable(
        engine.problem, engine.graph, paths_of(engine.problem, engine.graph, engine.plan)
    )


def decided(
    problem: DecisionProblem, start: PlanTable, seed: int, budget: Budget, share: float
) -> Timetable | None:
    """As `improved` in a `share` of the budget, but the problem is loosened if it has no plan."""
    decision = Decision(problem, None, partial(DefaultEngine, seed=seed))
    decision.offer(start)
    has_plan = decision.find_plan(budget, lambda: None)
    engine = decision.engine
    if has_plan:
        engine.run(budget.part(share * budget.size), lambda: None)
    engine.close()
    if not has_plan:
        return None
    return _timetable(
        engine.problem, engine.graph, paths_of(engine.problem, engine.graph, engine.plan)
    )


def _timetable(problem: DecisionProblem, graph: EventGraph, paths: Paths) -> Timetable:
    return Timetable(
        problem, graph, paths, plan_of(problem, graph, paths), round(graph.cost(paths), 3)
    )
