"""Compiling the search before anyone waits for it."""

from functools import cache

import numpy as np

from solver.engines.timetable.ddd.single_track.best_sequence import Labels, Queue, best_sequence
from solver.engines.timetable.graph.build import build_graph
from solver.engines.timetable.graph.fleets import fleets_of
from solver.engines.timetable.graph.paths import paths_of
from solver.engines.timetable.negotiation.negotiation import Negotiation
from solver.engines.timetable.problem.baseline import baseline
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.search.unit_search import UnitSearch
from solver.model.network import Call, Network, Section, Station, Train
from solver.model.scenario import Scenario


def one_late_train() -> tuple[Network, Scenario]:
    stations = {name: Station(id=name, name=name, tracks=1, platforms=1) for name in "AB"}
    train = Train("1", "1", "1", (Call("A", None, 600), Call("B", 900, None)))
    network = Network(
        stations, (Section(origin="A", destination="B", km=1, tracks=1),), {"1": train}
    )
    delay = {"kind": "delay", "train": "1", "station": "A", "minutes": 1, "start": "00:00"}
    return network, Scenario.model_validate({"disruptions": [delay]})


@cache
def compile_search() -> None:
    """Compile the search, or load it from the disk cache, by solving a one-train railway."""
    network, scenario = one_late_train()
    tracks, planned = baseline(network, network.rules)
    problem = DecisionProblem(
        network, scenario, network.rules, tracks, 0, planned, network.rules.recovery
    )
    graph = build_graph(problem)
    undisturbed = paths_of(problem, graph, planned)
    fleets = fleets_of(graph, undisturbed)
    search = UnitSearch(graph, fleets, seed=0)
    search.start_from(undisturbed)
    search.anneal(1, heat=1.0)
    negotiation = Negotiation(graph, fleets, problem.now, seed=0)
    negotiation.start_from(undisturbed)
    negotiation.negotiate(progress=0.0)
    negotiation.paths()
    one = np.ones(1, dtype=np.int64)
    best_sequence(Queue(0 * one, one, one, one, one, one, 1), np.eye(1, 2), Labels.new(), 0 * one)
