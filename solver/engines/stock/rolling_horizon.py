"""Solves a fleet's model, all at once or over a rolling horizon."""

import math
from typing import Any, NamedTuple

import highspy

from solver.engines.stock.fleets import Choice, Fleet, Options
from solver.engines.stock.greedy import first_come_first_served
from solver.engines.stock.model import CompositionModel
from solver.runtime import highs
from solver.runtime.budget import Budget
from solver.runtime.pyomo_to_highs import load_model

WINDOW = 900
"""The most trips that are free at once. The first two thirds are then fixed."""
_GAP = 1e-4


class Solution(NamedTuple):
    """`cut_short`: the time ran out before the model was solved."""

    choice: Choice
    cut_short: bool = False


def solve_fleet(fleet: Fleet, budget: Budget, window: int = WINDOW) -> Solution:
    greedy = first_come_first_served(fleet)
    free = [trip for trip in fleet.trips if not trip.left_as]
    if not free or not fleet.price(greedy):
        return Solution(greedy)
    fixed: Choice = {trip: trip.left_as for trip in fleet.trips if trip.left_as}
    step, cut_short = max(2 * window // 3, 1), False
    for windows_left in range(max(math.ceil((len(free) - window) / step), 0) + 1, 0, -1):
        options: Options = {
            **{trip: (units,) for trip, units in fixed.items()},
            **{trip: fleet.options[trip] for trip in free[:window]},
        }
        # Most windows are solved long before their share is up, and pass the rest on.
        found = _solve(fleet, options, budget.part(2 * budget.size / (windows_left + 1)))
        if found is None:
            return Solution(greedy, cut_short=True)
        fixed |= {trip: found.choice[trip] for trip in free[: step if windows_left > 1 else None]}
        free, cut_short = free[step:], cut_short or found.cut_short
    return Solution(min(fixed, greedy, key=fleet.price), cut_short)


def _solve(fleet: Fleet, options: Options, budget: Budget) -> Solution | None:
    if budget.is_over:
        return None
    model, solver = CompositionModel(fleet, options), highs.quiet_solver()
    settled = {trip: own[0] for trip, own in options.items() if len(own) == 1}
    if not model.free:
        return Solution(settled)
    columns = load_model(solver, model.pyomo)

    def look(event: Any) -> None:
        event.data_in.user_interrupt = budget.is_over

    solver.cbMipInterrupt.subscribe(look)
    solver.setOptionValue("time_limit", budget.seconds_left)
    solver.setOptionValue("mip_rel_gap", _GAP)
    highs.run(solver, may_fail=True)
    if solver.getInfo().primal_solution_status != int(highspy.kSolutionStatusFeasible):
        return None
    for column, value in zip(columns, solver.getSolution().col_value, strict=True):
        column.set_value(value, skip_validation=True)
    solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return Solution(settled | model.choice(), cut_short=not solved)
