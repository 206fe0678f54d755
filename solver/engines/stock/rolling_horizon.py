"""Solves a fleet's model, all at once or over a rolling horizon."""

import math
from typing import NamedTuple

import highspy

from solver.engines.stock.fleets import Choice, Fleet, Options
from solver.engines.stock.greedy import first_come_first_served
from solver.engines.stock.model import CompositionModel
from solver.runtime.budget import Budget
from solver.runtime.pyomo_milp import PyomoMilp

WINDOW = 900
"""The most trips that are free at once. The first two thirds are then fixed."""
_GAP = 1e-4


class FleetSolution(NamedTuple):
    """`cut_short`: the time ran out before the model was solved."""

    choice: Choice
    cut_short: bool = False


def solve_fleet(fleet: Fleet, budget: Budget, window: int = WINDOW) -> FleetSolution:
    greedy = first_come_first_served(fleet)
    free = [trip for trip in fleet.trips if not trip.left_as]
    if not free or not fleet.price(greedy):
        return FleetSolution(greedy)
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
            return FleetSolution(greedy, cut_short=True)
        fixed |= {trip: found.choice[trip] for trip in free[: step if windows_left > 1 else None]}
        free, cut_short = free[step:], cut_short or found.cut_short
    return FleetSolution(min(fixed, greedy, key=fleet.price), cut_short)


def _solve(fleet: Fleet, options: Options, budget: Budget) -> FleetSolution | None:
    if budget.is_over:
        return None
    model = CompositionModel(fleet, options)
    settled = {trip: own[0] for trip, own in options.items() if len(own) == 1}
    if not model.free:
        return FleetSolution(settled)
    milp = PyomoMilp(model.pyomo, mip_rel_gap=_GAP)
    status = milp.solve(budget.seconds_left, lambda _: budget.is_over)
    if milp.solver.getInfo().primal_solution_status != int(highspy.kSolutionStatusFeasible):
        return None
    milp.set_variables()
    solved = status == highspy.HighsModelStatus.kOptimal
    return FleetSolution(settled | model.choice(), cut_short=not solved)
