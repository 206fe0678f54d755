"""Choosing and comparing plans, and studies, without a browser."""

from dataclasses import replace

import pytest

from components.dashboard.compare.plan_choice import open_compared, swap_plans
from components.dashboard.compare.studies import show_study_point, start_study
from components.dashboard.shell.opening import open_example
from components.dashboard.state.commands import set_value, undo
from components.dashboard.what_if.solve_controls import solve
from components.figures.study import study_chart
from components.text.comparison import case_text, figure_rows, pricing_text
from solver import reschedule
from solver.analysis.comparison import compare_plans
from solver.analysis.figures import key_figures
from solver.model.plan import Ideal
from solver.model.scenario.scenario import varied
from solver.workflows.studies.cases import design_study
from solver.workflows.studies.study import CaseResult
from tests.analysis.shuttle import ALL_TURN, BLOCKED, NETWORK
from tests.dashboard.test_saving import CANCEL, save

FIGURES = key_figures(NETWORK, BLOCKED, ALL_TURN)


def test_the_plan_on_display_is_set_beside_the_latest_saved_one(tab_on, workspace):
    tab = tab_on(NETWORK, BLOCKED).send(solve)
    workspace.pool.update(tab.get("jobs", "solve", "id"), state="done", plan=ALL_TURN)
    save(tab, "Earlier")
    key = save(tab, "Later")["key"]
    tab.send(set_value, path=CANCEL, value=7).send(swap_plans)
    assert tab.get("compare", "chosen") == {"A": "shown", "B": f"saved:{key}"}
    assert tab.send(open_compared, letter="B").case.scenario == BLOCKED
    assert tab.send(undo).get(*CANCEL) == 7


def test_a_stopped_study_keeps_its_results_to_be_opened(tab_on, workspace):
    tab = tab_on(NETWORK, BLOCKED).send(start_study, kind="baselines")
    result = CaseResult("turn", "Turn", BLOCKED, plan=ALL_TURN, figures=FIGURES)
    workspace.pool.update(tab.get("jobs", "study", "id"), state="stopped", points=(result,))
    assert tab.send(open_compared, letter="B").result is None  # that case was not solved
    tab.send(show_study_point, click={"points": [{"customdata": "turn"}]})
    assert tab.send(open_compared, letter="B").result.plan is ALL_TURN


def test_a_breakdown_has_no_study_of_the_weight_for_cancelling(tab_on):
    tab = tab_on("toy").send(open_example, network="four-passengers")
    assert "plays no part" in tab.send(start_study, kind="weights").problem


def test_two_plans_for_a_breakdown_are_priced_with_one_alpha(tab_on):
    case = tab_on("toy").send(open_example, network="four-passengers").case
    everyone = reschedule(case.network, varied(case.scenario, alpha=1), work_limit=2)
    saved = sum(each.passengers for each in everyone.reassigned)
    # At α = 0.5 and these ideals, a passenger is worth 10 minutes.
    one = replace(everyone, ideal=Ideal(saved=saved, delay=10.0 * saved))
    other = replace(everyone, reassigned=(), ideal=Ideal(saved=saved, delay=None))
    first, second = (varied(case.scenario, alpha=alpha) for alpha in (0.5, 0))
    comparison = compare_plans(case.network, first, one, other, second)
    assert comparison.other.cost - comparison.one.cost == pytest.approx(10 * saved)
    assert figure_rows(comparison)[0] == ("Passengers saved", f"{saved}", "0", f"-{saved}", "bad")
    assert "α = 0.5" in (said := pricing_text(first, second)) and "other weights" in said


@pytest.mark.parametrize("kind", ["baselines", "weights", "timing"])
@pytest.mark.parametrize(("bound", "is_marked"), [(0.0, True), (90.0, False)])
def test_a_case_with_a_wide_gap_is_marked_as_unreliable(kind, bound, is_marked):
    study = design_study(NETWORK, BLOCKED, kind)
    plan = replace(ALL_TURN, status="feasible", objective=100.0, bound=bound)
    result = CaseResult(study.cases[0].key, "Case 1", BLOCKED, plan=plan, figures=FIGURES)
    notes = study_chart(study, {result.key: result})["layout"]["annotations"]
    assert any("unreliable" in note["text"] for note in notes) == is_marked
    assert ("unreliable: the gap is 100%" in case_text(result)) == is_marked
