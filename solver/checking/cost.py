"""The objective, always measured against the planned timetable."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.checking.case import Case
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario


def plan_cost(network: Network, scenario: Scenario, plan: Plan) -> float:
    """What the plan costs, to two decimals, whether or not it keeps the rules.

    Raises `InputError` if it does not have the timetable's trains and calls.
    """
    return total_cost(Case(network, scenario, plan))


def total_cost(case: Case) -> float:
    return round(sum(cost_terms(case).values()), 2)


def cost_terms(case: Case) -> dict[str, float]:
    """What each weight adds to the cost, under the weight's name."""
    new_turn = np.zeros_like(case.ends)
    new_turn[case.turns.arriving[~case.turns.planned]] = True
    amounts: dict[str, NDArray[Any]] = {
        "cancel": case.cancelled,
        "cancel_minute": case.cancelled * (case.planned_exit - case.planned.departure) / 60,
        "arrival": case.arrival_delay / 60,
        "departure": case.departure_delay / 60,
        "new_turn": new_turn,
        "extra_stop": case.extra_stop,
        "skip_stop": case.actual.skipped,
        "spare_unit": case.actual.spare,
    }
    names, category = case.categories

    def by_category(amount: NDArray[Any]) -> NDArray[Any]:
        few = np.flatnonzero(amount != 0)
        return np.bincount(category[few], amount[few] * case.train_weight[few], len(names))

    return {
        term: float(by_category(amount) @ [getattr(own, term) or 0.0 for own in case.weights])
        for term, amount in amounts.items()
    }
