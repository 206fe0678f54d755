"""Following a solve, stopping it, repeating it, and starting it from an earlier plan."""

from dataclasses import replace
from itertools import pairwise
from threading import Event

import pytest

from solver import (
    InputError,
    NoPlanError,
    Scenario,
    check_plan,
    read_plan,
    read_scenario,
    samples,
    write_plan,
)
from solver.checking import plan_cost
from tests.engines.timetable.lines import one_train, there_and_back
from tests.engines.timetable.solving import solve
from tests.railways import blockage, make_plan, railway, scenario, train

B_TO_C = scenario(blockage("B", "C", "07:55", "10:00"))


@pytest.fixture(scope="module")
def case():
    return read_scenario(samples()["limburg"].scenarios["rm-wt"])


@pytest.fixture(scope="module")
def followed(limburg, case):
    """The plan of a solve, and the plans and progress that it reported on the way."""
    plans, progress = [], []
    best = solve(limburg, case, work_limit=3, on_plan=plans.append, on_progress=progress.append)
    return best, plans, progress


def test_each_reported_plan_is_checked_and_cheaper_than_the_last(limburg, case, followed):
    best, plans, _ = followed
    assert len(plans) >= 2
    assert all(check_plan(limburg, case, plan).ok for plan in plans)
    assert all(later.objective < earlier.objective for earlier, later in pairwise(plans))
    assert plans[-1].objective == best.objective


def test_no_reported_bound_exceeds_the_final_cost(followed):
    best, plans, progress = followed
    assert progress
    assert all((report.bound or 0) <= best.objective for report in [*plans, *progress])


def test_the_timetable_is_reported_when_there_is_no_disruption():
    plans = []
    solve(one_train(), scenario(), on_plan=plans.append)
    assert [plan.objective for plan in plans] == [0]


def test_stopping_at_the_first_plan_keeps_it(limburg, case, followed):
    stop, plans = Event(), []

    def enough(plan):
        plans.append(plan)
        stop.set()

    plan = solve(limburg, case, work_limit=3, on_plan=enough, stop=stop)
    assert plan.objective == min(reported.objective for reported in plans)
    assert plan.objective > followed[0].objective
    assert plan.status == "feasible"


def test_stopping_before_any_plan_says_so():
    stop = Event()
    stop.set()
    with pytest.raises(NoPlanError, match="Stopped before a first plan"):
        solve(there_and_back(), B_TO_C, stop=stop)


def test_the_same_seed_and_work_limit_give_the_same_plan(limburg, case, followed):
    again = solve(limburg, case, work_limit=3)
    assert again.trains == followed[0].trains
    assert again.bound == followed[0].bound


def changed(case, **fields):
    return Scenario(**{**case.to_dict(), **fields})


def assert_no_worse_than(start, network, case):
    """Even the first plan of a short search must be as good as the one it starts from."""
    cost = plan_cost(network, case, start)
    assert check_plan(
        network, case, replace(start, objective=cost, bound=None, status="feasible")
    ).ok
    plans = []
    best = solve(
        network, case, engine="search", work_limit=1, seed=7, start_from=start, on_plan=plans.append
    )
    assert best.objective <= plans[0].objective <= cost + 0.01


def test_starting_from_a_plan_after_changing_a_weight(limburg, case, followed):
    assert_no_worse_than(followed[0], limburg, changed(case, weights={"cancel": 120}))


def test_starting_from_a_plan_after_bringing_the_end_forward(limburg, case, followed):
    # The recovery is as much longer, so that the same trains may be changed.
    (whole,) = case.disruptions
    shorter = whole.model_copy(update={"end": whole.end - 600})
    moved = changed(case, disruptions=[shorter], rules={"recovery": followed[0].recovery + 600})
    assert_no_worse_than(followed[0], limburg, moved)


def test_starting_from_a_plan_that_a_later_end_has_made_invalid(limburg, case, followed):
    (whole,) = case.disruptions
    moved = changed(case, disruptions=[whole.model_copy(update={"end": whole.end + 1800})])
    rules = {violation.rule for violation in check_plan(limburg, moved, followed[0]).violations}
    assert "closed_track" in rules
    assert check_plan(
        limburg, moved, solve(limburg, moved, work_limit=1, start_from=followed[0])
    ).ok


def test_starting_from_a_plan_in_a_file(limburg, case, followed, tmp_path):
    write_plan(followed[0], tmp_path / "plan.json")
    assert_no_worse_than(read_plan(tmp_path / "plan.json"), limburg, case)


def test_a_poor_start_is_improved_on():
    network = there_and_back()
    poor = make_plan(network, B_TO_C, {"1": "", "2": ""})
    assert solve(network, B_TO_C, start_from=poor).objective == 2 * 100 + 2 * 8


def test_a_start_may_list_its_trains_in_another_order():
    network = there_and_back()
    backwards = replace(network, trains=dict(reversed(network.trains.items())))
    assert_no_worse_than(solve(backwards, B_TO_C), network, B_TO_C)


@pytest.mark.parametrize(
    "other",
    [
        pytest.param(there_and_back(), id="other trains"),
        pytest.param(railway("ABC", train("1", "A 08:00, B 08:05")), id="fewer calls"),
        pytest.param(railway("ABC", train("1", "C 08:00, B 08:05, A 08:10")), id="other stations"),
    ],
)
def test_another_networks_plan_is_refused(other):
    with pytest.raises(InputError, match="another timetable"):
        solve(one_train(), B_TO_C, start_from=make_plan(other, scenario()))
