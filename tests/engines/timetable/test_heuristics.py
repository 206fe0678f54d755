"""The negotiation, the recombination and the second search, each on a case worked out on paper."""

from functools import partial
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest

from solver.engines.timetable.graph.build import build_graph
from solver.engines.timetable.graph.fleets import fleets_of
from solver.engines.timetable.graph.paths import paths_of
from solver.engines.timetable.heuristics import Heuristics
from solver.engines.timetable.negotiation.negotiation import Negotiation
from solver.engines.timetable.problem.first_problem import first_problem
from solver.engines.timetable.recombination import recombined
from solver.engines.timetable.second_search import SecondSearch
from tests.engines.timetable.lines import there_and_back
from tests.railways import blockage, delay, make_plan, railway, scenario, station, train


def negotiated_cost(network, case):
    problem = first_problem(network, case)
    graph = build_graph(problem)
    undisturbed = paths_of(problem, graph, problem.earlier)
    negotiation = Negotiation(graph, fleets_of(graph, undisturbed), problem.now, seed=0)
    negotiation.start_from(undisturbed)
    for progress in np.linspace(0, 1, 200):
        negotiation.negotiate(progress)
    assert negotiation.clashes == 0
    negotiation.remember()
    return graph.cost(negotiation.paths())


def test_a_negotiation_turns_the_trains_on_both_sides_of_a_blockage():
    # The two runs between B and C are lost, and train 1 goes on from C 8 minutes late, twice.
    case = scenario(blockage("B", "C", "07:55", "10:00"))
    assert negotiated_cost(there_and_back(), case) == pytest.approx(216)


def test_a_negotiation_lets_one_of_two_trains_wait_for_the_other():
    network = railway(
        [station("A", 4), station("B", 4)],
        train("1", "A 08:00, B 08:05"),
        train("2", "B 08:03, A 08:08"),
        crossing=60,
    )
    # Either train 2 leaves at 08:06 and is 3 minutes late twice, or train 1 is 9 late twice.
    case = scenario(blockage("A", "B", "07:50", "09:00", tracks=(1,)))
    assert round(negotiated_cost(network, case), 2) in (6, 18)


def test_recombining_takes_the_cheaper_version_of_each_place():
    network = railway("ABCD", train("1", "A 08:00, B 08:05"), train("2", "C 08:00, D 08:05"))
    case = scenario(delay("1", "A", 1, "07:50"), delay("2", "C", 1, "07:50"))
    problem = first_problem(network, case)
    graph = build_graph(problem)
    one, other = (
        paths_of(problem, graph, make_plan(network, case, {"1": first, "2": second}).calls)
        for first, second in (("A 08:01, B 08:06", "C 08:01, D 08:06"),) * 2
    )
    for paths, unit, minutes in ((one, 0, 2), (other, 1, 5)):
        paths[unit]["start"][1:] += 60 * minutes
        paths[unit]["end"] += 60 * minutes
    assert (graph.cost(one), graph.cost(other)) == pytest.approx((8, 14))
    both = recombined(graph, one, other, apart=True)
    assert graph.cost(both) == pytest.approx(4)
    assert recombined(graph, both, other, apart=True) is None


@pytest.mark.parametrize(
    ("bound", "seconds", "searches"),
    [(10, 1.0, True), (10, 0.5, False), (400, 1.0, False), (970, 1.0, False)],
    ids=["slow and far off", "within the head start", "rising fast", "nearly proven"],
)
def test_the_second_core_searches_only_while_the_bound_is_slow_and_far_off(
    bound, seconds, searches, monkeypatch
):
    problem = first_problem(there_and_back(), scenario(blockage("B", "C", "07:55", "10:00")))
    graph = build_graph(problem)
    undisturbed = paths_of(problem, graph, problem.earlier)
    make = partial(Heuristics, graph, fleets_of(graph, undisturbed), undisturbed, problem.now, 0)
    tree, first = SimpleNamespace(bound=0, known_cost=1000), make()
    second = SecondSearch(tree, first, make)
    tree.bound, second.rival = bound, (1000, undisturbed)
    clock = SimpleNamespace(monotonic=count(0, 0.02).__next__)
    monkeypatch.setattr("solver.engines.timetable.second_search.time", clock)
    assert bool([*second.turn(seconds)]) == searches
    if searches:
        assert (second.best[0], graph.cost(first.offered)) == pytest.approx((216, 216))
