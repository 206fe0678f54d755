"""Why a problem has no plan, in a controller's words."""

import numpy as np

from solver.engines.timetable.graph.fleets import fleets_of
from solver.engines.timetable.graph.paths import paths_of
from solver.engines.timetable.graph.records import ARRIVAL, NONE, EventGraph, Records, all_steps
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.search.unit_search import UnitSearch
from solver.model.clock import short_clock

_MOVES = 600
_NAMED = 5


def obstacles(problem: DecisionProblem, graph: EventGraph, seed: int) -> list[str]:
    """The runs that cannot be made even on an empty railway or, failing that, the faults that
    are left in the nearest thing to a plan that a short search finds.
    """
    found = _shut_out(problem, graph) or _faults(problem, graph, seed)
    more = [f"and {len(found) - _NAMED} more trains"] if len(found) > _NAMED else []
    return [*found[:_NAMED], *more]


def _required_without(graph: EventGraph, links: Records) -> list[int]:
    required = np.flatnonzero(graph.runs["required"][: graph.open_runs])
    return graph.runs["row"][np.setdiff1d(required, links["run"])].tolist()


def _shut_out(problem: DecisionProblem, graph: EventGraph) -> list[str]:
    limit = "at its planned times"
    if problem.scenario.measures.retiming:
        limit = f"within the longest delay of {problem.rules.max_delay / 60:g} minutes"
    by_train: dict[int, str] = {}
    for row in _required_without(graph, graph.links):
        by_train.setdefault(
            problem.network.calls.train[row], _unworked(problem, row, f"cannot run {limit}")
        )
    return list(by_train.values())


def _faults(problem: DecisionProblem, graph: EventGraph, seed: int) -> list[str]:
    undisturbed = paths_of(problem, graph, problem.earlier)
    search = UnitSearch(graph, fleets_of(graph, undisturbed), seed)
    search.start_from(undisturbed)
    search.anneal(_MOVES, 10.0)
    paths = search.best_paths()
    ends = [
        graph.links["head"][path["link"][-1]] if len(path) else start
        for start, path in zip(graph.units, paths, strict=True)
    ]
    by_train: dict[int, str] = {}
    for event in graph.events[[end for end in ends if end != NONE]]:
        row = int(event["row"])
        by_train.setdefault(
            problem.network.calls.train[row], _stranded(problem, row, event["kind"] == ARRIVAL)
        )
    for row in _required_without(graph, graph.links[all_steps(paths)["link"]]):
        by_train.setdefault(
            problem.network.calls.train[row],
            _unworked(problem, row, "finds no unit or track in time"),
        )
    return list(by_train.values())


def _stranded(problem: DecisionProblem, row: int, arrived: bool) -> str:
    train, station = _names(problem, row)
    if arrived:
        return f"train {train} can neither go on from {station}, nor turn or be stabled there"
    return (
        f"train {train} has left {station} and finds no free track at {_names(problem, row + 1)[1]}"
    )


def _unworked(problem: DecisionProblem, row: int, trouble: str) -> str:
    train, station = _names(problem, row)
    run = (
        f"train {train} at {short_clock(int(problem.network.calls.departure[row]))} from {station}"
    )
    if problem.frozen[row]:
        return f"{run} gets no unit by the end of recovery"
    must = "" if problem.scenario.measures.cancelling else ", and cancelling is switched off"
    return f"{run} {trouble}{must}"


def _names(problem: DecisionProblem, row: int) -> tuple[str, str]:
    calls = problem.network.calls
    station = problem.network.stations[calls.station_ids[calls.station[row]]]
    return calls.train_ids[calls.train[row]], station.name or station.id
