"""The default engine against the textbook model, on generated railways."""

import random
from typing import NamedTuple

import pytest

from solver import Network, NoPlanError, Plan, Scenario
from solver.engines.timetable import parameters
from solver.engines.timetable.ddd.queue_rows import QueueRows
from solver.engines.timetable.graph.build import build_graph
from solver.engines.timetable.negotiation.negotiation import Negotiation
from solver.engines.timetable.problem.baseline import baseline
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.textbook.solve import solve_textbook
from solver.model.clock import short_clock
from tests.engines.timetable.solving import AMPLE_SECONDS, solve
from tests.railways import blockage, halt, railway, random_case, scenario, station, train

pytestmark = pytest.mark.slow

SEEDS = range(30)
CENT = 0.011
ALL_DAY = 24 * 3600


class Outcome(NamedTuple):
    seed: int
    network: Network
    case: Scenario
    plan: Plan | None
    refusal: str = ""


@pytest.fixture(scope="module")
def outcomes():
    """`solve` has had each plan checked."""
    found = []
    for seed in SEEDS:
        network, case = random_case(seed)
        try:
            found.append(Outcome(seed, network, case, solve(network, case, work_limit=3)))
        except NoPlanError as refusal:
            found.append(Outcome(seed, network, case, None, str(refusal)))
    return found


def is_one_decision(case):
    return case.strategy == "foresight" or len({one.start for one in case.disruptions}) == 1


def textbook_optimum(network, case, recovery):
    """`None` if there is provably no plan."""
    rules = network.rules.overridden_by(case.rules)
    tracks, planned = baseline(network, rules)
    now = min(disruption.start for disruption in case.disruptions)
    graph = build_graph(DecisionProblem(network, case, rules, tracks, now, planned, recovery))
    findings = []
    solve_textbook(graph, AMPLE_SECONDS, 0, findings.append)
    assert findings[-1].finished
    return None if findings[-1].paths is None else graph.cost(findings[-1].paths)


def test_nearly_every_case_has_a_checked_plan_and_the_others_name_a_train(outcomes):
    refusals = [outcome.refusal for outcome in outcomes if outcome.plan is None]
    assert len(refusals) <= len(SEEDS) / 5
    assert [text for text in refusals if "- train " not in text or "rejected" in text] == []


def test_the_textbook_optimum_lies_between_the_bound_and_the_cost(outcomes):
    # So where the default engine has a proof, the two optima agree.
    proven = 0
    for seed, network, case, plan, _ in outcomes:
        if plan is not None and is_one_decision(case):
            optimum = textbook_optimum(network, case, plan.recovery)
            assert optimum is not None, f"seed {seed}"
            assert (plan.bound or 0) - CENT <= optimum <= plan.objective + CENT, f"seed {seed}"
            proven += plan.status == "optimal" and plan.objective > 0
    assert proven >= len(SEEDS) / 2


def test_so_it_does_when_every_cycle_starts_from_a_negotiation(outcomes, monkeypatch):
    eager = parameters.DEFAULT.schedule._replace(
        labels_without_a_plan=-1, labels_with_a_plan=-1, far_off=-1, labels=2e4, most_rounds=20
    )
    monkeypatch.setattr(parameters, "DEFAULT", parameters.DEFAULT._replace(schedule=eager))
    rounds = spy(monkeypatch, Negotiation, "negotiate")
    for seed, network, case, proven, _ in outcomes:
        if proven is not None and proven.status == "optimal" and is_one_decision(case):
            plan = solve(network, case, engine="search", work_limit=3)
            if plan.recovery == proven.recovery:
                assert plan.objective >= proven.objective - CENT, f"seed {seed}"
    assert len(rounds) > 100


def test_so_it_does_with_the_rows_for_queues_on_one_track(monkeypatch):
    refined = spy(monkeypatch, QueueRows, "refine")
    for seed in range(12):
        network, case = one_track_case(seed)
        plan = solve(network, case, work_limit=20)
        optimum = textbook_optimum(network, case, plan.recovery)
        assert plan.bound - CENT <= optimum <= plan.objective + CENT, f"seed {seed}"
    assert sum(len(releases) > 0 for releases, _ in refined) > 5


def one_track_case(seed):
    """Six trains meet on a line that has lost a track, and perhaps cannot cross at B."""
    rng, trains = random.Random(seed), []
    for number in range(6):
        time, calls = 8 * 3600 + 480 * (number // 2) + 60 * rng.randrange(4), []
        for code in "CBA" if number % 2 else "ABC":
            calls.append(f"{code} {short_clock(time)}")
            time += rng.choice([240, 300])
        trains.append(train(str(number + 1), ", ".join(calls)))
    stations = [station("A", 4, yard=True), rng.choice([halt, station])("B"), station("C", 4)]
    network = railway(stations, *trains, headway=120, crossing=rng.choice([0, 60]))
    return network, scenario(blockage("A", "C", "07:55", "09:00", tracks=(rng.choice([1, 2]),)))


def spy(monkeypatch, owner, name):
    """The list of all that the method returns from now on."""
    results, method = [], getattr(owner, name)

    def noted(*arguments, **options):
        results.append(method(*arguments, **options))
        return results[-1]

    monkeypatch.setattr(owner, name, noted)
    return results


def test_the_textbook_model_agrees_on_which_cases_are_impossible():
    # Few cases have no plan unless cancelling is switched off.
    impossible = 0
    for seed in range(30):
        network, case = random_case(seed)
        measures = case.measures.model_copy(update={"cancelling": False})
        case = case.model_copy(update={"measures": measures, "strategy": "foresight"})
        try:
            solve(network, case)
        except NoPlanError as refusal:
            if str(refusal).startswith("No plan keeps the rules"):
                impossible += 1
                assert textbook_optimum(network, case, ALL_DAY) is None, f"seed {seed}"
    assert impossible >= 5
