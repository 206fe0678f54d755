"""The objective, always measured against the planned timetable."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.checking.case import Case
from solver.checking.movements import Movements
from solver.model.network import Network
from solver.model.network.call_table import Flags
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import delay_weights, has_only_breakdowns, passenger_price
from solver.model.scenario.closures import sides_of


def plan_cost(network: Network, scenario: Scenario, plan: Plan) -> float:
    """What the plan costs, to two decimals, whether or not it keeps the rules.

    Raises `InputError` if it does not have the timetable's trains and calls.
    """
    return total_cost(Case(network, scenario, plan))


def total_cost(case: Case) -> float:
    return round(train_cost(case) + passenger_cost(case), 2)


def train_cost(case: Case) -> float:
    return sum(cost_terms(case).values())


def passenger_cost(case: Case) -> float:
    """After a breakdown: the price of each passenger that the plan's ideal saves besides."""
    if not case.failures or (ideal := case.plan.ideal) is None:
        return 0.0
    saved = sum(entry.passengers for entry in case.plan.reassigned)
    return passenger_price(case.scenario.alpha, ideal) * (ideal.saved - saved)


def cost_terms(case: Case) -> dict[str, float]:
    """What each weight adds to the cost, under the weight's name."""
    new_turn = np.zeros_like(case.ends)
    new_turn[case.turns.arriving[case.turns.new]] = True
    by_passengers = has_only_breakdowns(case.scenario)
    cancelled = case.cancelled & ~(case.lost & by_passengers)
    planned, diverted = case.planned, np.zeros_like(case.ends)
    diverted[[diversion.first for diversion in case.diversions]] = True
    is_cut = np.logical_or.reduceat(cancelled, planned.first[:-1])[planned.train] & case.is_first
    km = np.array([*(section.km for section in case.network.sections), 0.0])[planned.section]
    amounts: dict[str, NDArray[Any]] = {
        "cancel": cancelled | missed_stops(case),
        "cancel_minute": cancelled * (case.planned_exit - case.planned.departure) / 60,
        "arrival": case.arrival_delay / 60,
        "departure": case.departure_delay / 60,
        "new_turn": new_turn,
        "extra_stop": case.extra_stop,
        "skip_stop": case.actual.skipped,
        "spare_unit": case.actual.spare,
        "cut": is_cut,
        "divert": diverted,
        "added_km": km * (planned.added & case.departs),
        "irregular": irregular_turns(case),
    }
    names, category = case.categories

    def by_category(amount: NDArray[Any]) -> NDArray[Any]:
        few = np.flatnonzero(amount != 0)
        return np.bincount(category[few], amount[few] * case.train_weight[few], len(names))

    terms = {
        term: float(by_category(amount) @ [getattr(own, term) or 0.0 for own in case.weights])
        for term, amount in amounts.items()
    }
    if by_passengers:
        weights = delay_weights(case.network, case.scenario, case.failures)
        at_the_end = float(weights @ case.arrival_delay[case.is_last]) / 60
        terms |= {"arrival": at_the_end, "departure": 0.0, "extra_stop": 0.0}
    return terms


def missed_stops(moves: Movements) -> Flags:
    """The planned stops that a diversion goes round."""
    return moves.bypassed & np.roll(moves.bypassed, 1) & moves.planned.stop


def irregular_turns(case: Case) -> Flags:
    """The calls at which a train turns short at another station than the last of its side did."""
    found, turns = np.zeros_like(case.ends), case.turns
    rows = turns.arriving[turns.new & ~turns.diverts & ~case.is_last[turns.arriving]]
    side = sides_of(case.network, case.disruptions)[rows] if len(rows) else rows
    order = np.lexsort((case.actual.arrival[rows], side))
    rows, side = rows[order], side[order]
    found[rows[1:]] = (np.diff(side) == 0) & (np.diff(case.planned.station[rows]) != 0)
    return found
