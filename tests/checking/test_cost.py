"""Each term of the objective, worked out on paper."""

import pytest

from solver.checking import plan_cost
from solver.pipeline.check import check_plan
from tests.railways import blockage, make_plan, railway, scenario, station, train

OVER = blockage("A", "B", "07:50", "07:55")
NETWORK = railway(
    [station("A", 4), station("B", 4), station("C", 4), station("D", 4)],
    train("1", "A 08:00, B 08:05-08:06, C 08:11-08:12, D 08:14:30"),
    train("2", "D 08:10, C 08:14-08:15, (B) 08:20, A 08:25", category="IC", next="3"),
    train("3", "A 08:40, (B) 08:45-08:46, C 08:51"),
)
CHANGES = {
    "1": "A 08:01, B 08:06 skip, C 08:11 >2",
    "2": "C 08:16, B 08:21-08:21:30, A 08:26:30",
    "3": "A 08:40, B 08:45-08:46, C 08:51",
}
NOTHING = dict.fromkeys(["cancel", "arrival", "departure", "skip_stop"], 0)
# (term, what the stopping train 1 adds, what the intercity 2 adds)
AMOUNTS = [
    ("cancel", 1, 1),
    ("cancel_minute", 2.5, 4),
    ("arrival", 1, 1 + 1.5),
    ("departure", 1, 1 + 1.5),
    ("new_turn", 1, 0),  # the arriving train pays, and the planned turn at A is free
    ("extra_stop", 0, 1),  # the planned wait of train 3 at B is free
    ("skip_stop", 1, 0),
]


@pytest.mark.parametrize(("term", "stopping", "intercity"), AMOUNTS)
def test_each_term_at_its_categorys_weight(term, stopping, intercity):
    case = scenario(OVER, weights={**NOTHING, term: 3}, category_weights={"IC": {term: 1000}})
    verdict = check_plan(NETWORK, case, make_plan(NETWORK, case, CHANGES))
    assert verdict.ok
    assert verdict.objective == 3 * stopping + 1000 * intercity


def test_default_weights():
    case = scenario(OVER)
    assert plan_cost(NETWORK, case, make_plan(NETWORK, case)) == 0
    assert plan_cost(NETWORK, case, make_plan(NETWORK, case, CHANGES)) == 200 + 3.5 + 3.5


def test_the_cost_has_two_decimals():
    plan = make_plan(NETWORK, scenario(OVER), {"3": "A 08:40, B 08:45-08:46, C 08:51:01"})
    assert plan_cost(NETWORK, scenario(OVER), plan) == 0.02
