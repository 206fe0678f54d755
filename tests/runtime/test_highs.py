"""Turnback's runs of HiGHS and the user's own leave each other alone."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import highspy
import numpy as np
import pytest
from scipy.sparse import csc_array

import solver
from solver.runtime import highs

OK, OPTIMAL = highspy.HighsStatus.kOk, highspy.HighsModelStatus.kOptimal
ONE_OF_TWO = highs.LinearModel(
    np.array([2.0, 1.0]), csc_array(np.ones((1, 2))), np.ones(1), np.ones(1)
)


def loaded(whole=False):
    own = highs.quiet_solver()
    highs.load(own, ONE_OF_TWO, whole)
    return own


def users_run(threads):
    own = loaded()
    own.setOptionValue("threads", threads)
    return own.run()


def in_a_new_thread(*steps):
    """HiGHS has no scheduler there yet."""
    with ThreadPoolExecutor(1) as thread:
        results = [thread.submit(step).result() for step in steps]
        thread.submit(highspy.Highs.resetGlobalScheduler, True)
    return results


def test_runs_with_other_threads_can_take_turns():
    def ours():
        return highs.any_whole_solution(ONE_OF_TWO).tolist()

    results = in_a_new_thread(ours, lambda: users_run(2), ours, lambda: users_run(2))
    assert results == [[0, 1], OK, [0, 1], OK]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sample", "name"), [("limburg", "stock-and-crew"), ("nanjing-shanghai", "breakdown-35")]
)
def test_an_earlier_run_changes_no_plan(sample, name):
    network = solver.read_network(sample)
    scenario = solver.read_scenario(solver.samples()[sample].scenarios[name])

    def plan():
        found = solver.reschedule(network, scenario, time_limit=600, work_limit=1)
        return found.objective, found.bound, found.trains, found.compositions, found.duties

    (alone,) = in_a_new_thread(plan)
    assert in_a_new_thread(lambda: users_run(2), plan, lambda: users_run(2)) == [OK, alone, OK]


def test_a_callback_may_run_another_model():
    outer, inner = loaded(whole=True), []
    outer.setOptionValue("presolve", "off")
    outer.cbMipImprovingSolution.subscribe(lambda _: inner.append(highs.run(loaded())))
    assert highs.run(outer) == OPTIMAL
    assert set(inner) == {OPTIMAL}


def test_a_failed_run_is_never_silent(caplog):
    refused = loaded(whole=True)
    refused.passHessian(2, 2, 1, np.array([0, 1, 2]), np.array([0, 1]), np.ones(2))  # no MIQP
    with pytest.raises(highs.HighsError):
        highs.run(refused)
    assert highs.run(refused, may_fail=True) != OPTIMAL
    assert "HiGHS failed" in caplog.text


def test_nothing_else_runs_highs():
    sources = {path: path.read_text("utf-8") for path in Path(solver.__file__).parent.rglob("*.py")}
    running = [
        path.name
        for path, text in sources.items()
        if ".run()" in text and ("highspy" in text or "quiet_solver" in text)
    ]
    assert running == ["highs.py"]
