"""Moves that hold back the units behind, or let them close up."""

import numpy as np
import pytest

from solver.engines.timetable.graph.build import build_graph
from solver.engines.timetable.graph.fleets import fleets_of
from solver.engines.timetable.graph.paths import paths_of
from solver.engines.timetable.problem.first_problem import first_problem
from solver.engines.timetable.search.unit_search import UnitSearch
from solver.model.clock import short_clock
from tests.railways import delay, railway, scenario, station, train
from tests.random_railways import random_case


def searches(network, case, count):
    problem = first_problem(network, case)
    graph = build_graph(problem)
    undisturbed = paths_of(problem, graph, problem.earlier)
    fleets = fleets_of(graph, undisturbed)
    return graph, undisturbed, *(UnitSearch(graph, fleets, seed=0) for _ in range(count))


def test_a_long_queue_closes_up_although_few_of_its_units_are_routed_again():
    times = [(short_clock(at), short_clock(at + 300)) for at in range(28800, 39600, 180)]
    trains = [train(str(at), f"A {start}, B {end}") for at, (start, end) in enumerate(times)]
    network = railway([station("A", 4), station("B", 4)], *trains, headway=180, recovery=14400)
    case = scenario(
        delay("0", "A", 1, "07:50"), measures={"reordering": False, "cancelling": False}
    )
    _, paths, search = searches(network, case, 1)
    for path in paths[1:]:
        path["start"][1:] += 120
        path["end"] += 120
    search.start_from(paths)
    assert search.cost == pytest.approx(2 * 1 + 59 * 2 * 2)
    # Each of 59 trains can gain a minute, twice, but only once the one ahead has.
    search.anneal(200, heat=0.01)
    assert search.cost == pytest.approx(60 * 2 * 1)


def assert_every_state_fits(graph, paths, search, strict, bursts=12):
    """Starting from paths books them without holding anyone back, or else routes them anew."""
    search.start_from(paths)
    for _ in range(bursts):
        search.anneal(25, heat=500)
        if not search.faults:
            strict.start_from(reached := search.paths())
            assert all(map(np.array_equal, strict.paths(), reached))
            assert search.cost == pytest.approx(graph.cost(reached), abs=1e-6)


@pytest.mark.parametrize("seed", range(40))
def test_a_hot_search_keeps_every_track_rule_and_knows_its_cost(seed):
    assert_every_state_fits(*searches(*random_case(seed), 2))
