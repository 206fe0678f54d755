"""Several threads on one tree prove what a single one does."""

import math
from concurrent.futures import ThreadPoolExecutor

import pytest

import solver
from solver.engines.timetable import parameters
from solver.engines.timetable.ddd.background_thread import BackgroundThread
from solver.engines.timetable.ddd.branch_and_bound import BranchAndBound
from solver.engines.timetable.graph.build import build_graph
from solver.engines.timetable.graph.fleets import fleets_of
from solver.engines.timetable.graph.paths import paths_of
from solver.engines.timetable.problem.first_problem import first_problem
from tests.railways import blockage, railway, scenario, station, train

ONE_TRACK = scenario(blockage("A", "B", "07:50", "10:00", tracks=(1,)), weights={"cancel": 40})


def crowded(seed):
    """Trains from both ends queue for one track, and a platform of B, which takes branching."""
    trains = []
    for at in range(4):
        up, down = 9 * at + seed % 4, 9 * at + seed % 7
        trains.append(
            train(f"U{at}", f"A 08:{up:02}, B 08:{up + 6:02}-08:{up + 7:02}, C 08:{up + 12}")
        )
        trains.append(
            train(
                f"D{at}", f"C 08:{down:02}, B 08:{down + 5:02}-08:{down + 6:02}, A 08:{down + 12}"
            )
        )
    return railway(
        [station("A", 4, yard=True), station("B", 2), station("C", 4, yard=True)], *trains
    )


def tree_of(network):
    problem = first_problem(network, ONE_TRACK)
    graph = build_graph(problem)
    undisturbed = paths_of(problem, graph, problem.earlier)
    return BranchAndBound(graph, fleets_of(graph, undisturbed), undisturbed, seed=0)


def highest_bound(tree):
    return max((tree.bound for _ in tree.steps()), default=-math.inf)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_threads_share_the_nodes_and_hand_back_their_own(seed):
    alone, shared = tree_of(crowded(seed)), tree_of(crowded(seed))
    highest_bound(alone)
    steps = shared.steps()
    while not shared.has_open_nodes or shared.bound == 0:
        next(steps)
    steps.close()
    assert not shared.finished
    with ThreadPoolExecutor(3) as threads:
        bounds = list(threads.map(highest_bound, [shared] * 3))
    assert shared.finished and shared.best[0] == pytest.approx(alone.best[0])
    assert max(bounds) <= alone.best[0]


@pytest.mark.slow
def test_a_search_that_gains_nothing_gives_its_core_to_the_bound(monkeypatch):
    network, helped, with_help = crowded(1), [], BackgroundThread.with_help
    usual = solver.reschedule(network, ONE_TRACK, time_limit=200)
    impatient = parameters.DEFAULT.second_search._replace(in_vain=0.0)
    monkeypatch.setattr(parameters, "DEFAULT", parameters.DEFAULT._replace(second_search=impatient))
    monkeypatch.setattr(
        BackgroundThread, "with_help", lambda own: helped.append(1) or with_help(own)
    )
    plan = solver.reschedule(network, ONE_TRACK, time_limit=200)
    assert helped and (plan.status, plan.objective) == ("optimal", usual.objective)
