from types import SimpleNamespace

import numpy as np
import pytest

from solver import Facts, InputError, check_plan, compare_quantiles, recommend_quantile
from solver.model.clock import parse_clock, short_clock
from solver.workflows.duration.distribution import Distribution
from solver.workflows.duration.estimates import POLICIES, EndEstimate, Outlook
from solver.workflows.duration.policies import judged
from solver.workflows.duration.replan import Revision
from tests.railways import blockage, delay, railway, scenario, station, train

EIGHT = parse_clock("08:00")


class Even:
    """Lengths are spread evenly over 0 to 120 minutes, or over 0 to 200 once the cause is known."""

    def predict(self, facts, elapsed=0):
        minutes = np.arange(0.05, 200 if facts.cause else 120, 0.1)
        return Distribution(minutes, np.full(len(minutes), 1 / len(minutes))).still_not_over(
            elapsed
        )


def told(outlook, policy, true_end):
    found = outlook.estimates(policy, parse_clock(true_end))
    return [
        (short_clock(each.moment), round((each.end - EIGHT) / 60), each.reason) for each in found
    ]


def about(minutes):
    return pytest.approx(minutes, abs=1)  # estimates are rounded up


def test_an_estimate_that_runs_out_is_followed_by_the_same_quantile_of_what_is_left():
    found = told(Outlook(Even(), Facts(), EIGHT, EIGHT), "50%", "09:40")
    assert [end for _, end, _ in found] == [about(60), about(90), about(105)]
    assert [reason for *_, reason in found] == ["first", "ran out", "ran out"]


def test_the_cause_is_used_only_once_it_is_found():
    outlook = Outlook(Even(), Facts(cause="wires"), EIGHT, EIGHT, cause_after=40)
    assert told(outlook, "50%", "09:40") == [
        ("08:00", about(60), "first"),
        ("08:40", about(120), "cause found"),
    ]
    assert len(told(outlook, "50%", "08:30")) == 1


def test_each_true_end_is_charged_for_the_last_plan_made_before_it():
    revisions = tuple(
        Revision(EndEstimate(moment, end), None, None, SimpleNamespace(cost=cost))
        for moment, end, cost in ((0, 600, 10), (600, 1800, 50))
    )
    trial = judged("50%", revisions, np.array([300, 600, 900, 1800]))
    assert (trial.passenger_cost, trial.plans, trial.excess) == (30, 1.5, 5)


def shuttle():
    """Every half hour each way between A and C, from 07:00 to 13:00, with one unit."""
    trains = []
    for number in range(12):
        at = [
            short_clock(7 * 3600 + 1800 * number + 60 * minute)
            for minute in (0, 4, 5, 9, 15, 19, 20, 24)
        ]
        onward = f"d{number + 1}" if number < 11 else None
        trains.append(train(f"d{number}", "A {}, B {}-{}, C {}".format(*at[:4]), next=f"u{number}"))
        trains.append(train(f"u{number}", "C {}, B {}-{}, A {}".format(*at[4:]), next=onward))
    return railway([station(name, yard=True) for name in "ABC"], *trains)


@pytest.fixture(scope="module")
def case():
    return shuttle(), scenario(blockage("B", "C", "08:00", "09:12"))


def test_every_policy_keeps_the_rules_and_the_past_and_none_beats_the_truth(case):
    network, truth = case
    trials = compare_quantiles(network, truth, model=Even(), work_limit=1)
    assert [trial.policy for trial in trials] == [*POLICIES, "Truth"]
    assert [trial.plans for trial in trials] == [4, 2, 1, 1, 1, 2, 1]
    for trial in trials:
        last = trial.revisions[-1]
        assert check_plan(network, last.scenario, last.plan).ok
        assert (last.scenario.past is None) == (trial.plans == 1)
        assert trial.passenger_cost >= trials[-1].passenger_cost > 0


def test_the_recommendation_has_the_least_expected_cost(case):
    trials = recommend_quantile(*case, model=Even(), work_limit=1)
    costs = {trial.policy: trial.passenger_cost for trial in trials}
    assert costs[trials[0].policy] == min(costs.values()) < costs["90%"]
    # Nine lengths in ten end within the 90% quantile, and nine in ten of the rest within the next.
    assert next(each for each in trials if each.policy == "90%").plans == pytest.approx(
        1.11, abs=0.02
    )


def test_a_delay_has_no_length_to_predict(case):
    with pytest.raises(InputError, match="disruption 1 is a delay; choose a blockage"):
        compare_quantiles(case[0], scenario(delay("d2", "A", 5, "07:50")))
