"""The default engine against the textbook model, on generated railways."""

from typing import NamedTuple

import pytest

from solver import Network, NoPlanError, Plan, Scenario
from solver.timetable.baseline import baseline
from solver.timetable.graph.build import build_graph
from solver.timetable.stage import Stage
from solver.timetable.textbook.solving import solve_textbook
from tests.railways import random_case
from tests.timetable.solving import AMPLE_SECONDS, solve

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
    graph = build_graph(Stage(network, case, rules, tracks, now, planned, recovery))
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
