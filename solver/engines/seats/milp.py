"""One model in HiGHS, which answers several goals, each in a thread of its own."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import highspy
import numpy as np

from solver.engines.seats.model import SeatModel
from solver.engines.seats.seat_assignment import Offer
from solver.engines.timetable.graph.records import Records
from solver.model.network.call_table import Floats
from solver.runtime import highs
from solver.runtime.budget import MOVES_A_WORK_UNIT, Budget
from solver.runtime.pyomo_milp import PyomoMilp

TOLERANCE = 0.004
_STATUS = highspy.HighsModelStatus
_NODES_A_WORK_UNIT = 200
# The trees are small, so what HiGHS does to avoid branching costs more than it saves.
OPTIONS = {
    **{
        f"mip_heuristic_run_{at}": False
        for at in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
    },
    "mip_heuristic_effort": 0.0,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": TOLERANCE / 4,
}


class Goal(NamedTuple):
    """Minimise the trains' cost times `per_minute`, less `price` for each passenger saved."""

    price: float = 0.0
    per_minute: float = 1.0
    least_saved: int = 0
    most_delay: float = math.inf
    offers: frozenset[Offer] = frozenset()  # whose stops must all be made


class Answer(NamedTuple):
    values: Floats | None
    bound: float
    is_complete: bool


class Milp:
    """Raises Pyomo's `InfeasibleConstraintException` if a constant constraint fails."""

    def __init__(self, model: SeatModel, seed: int) -> None:
        self.model, self._seed, self._milp = model, seed, PyomoMilp(model.pyomo)
        self._place = {id(column): place for place, column in enumerate(self._milp.columns)}
        self._matrices = self._milp.solver.getLp()

    def run(
        self, goal: Goal, ceiling: float, budget: Budget, tick: Callable[[], None] | None
    ) -> Answer:
        """The best solution that costs less than `ceiling`, if there is any."""
        solver = highs.quiet_solver(self._seed, objective_bound=ceiling - TOLERANCE, **OPTIONS)
        solver.passModel(self._matrices)
        self._aim(solver, goal)
        highs.set_options(solver, time_limit=budget.seconds_left)
        if budget.moves is not None:
            nodes = _NODES_A_WORK_UNIT * budget.moves / MOVES_A_WORK_UNIT
            highs.set_options(solver, mip_max_nodes=int(min(nodes + 1, 2**31 - 1)))

        def look(event: highspy.HighsCallbackEvent) -> None:
            if tick is not None:
                tick()
            event.data_in.user_interrupt = budget.is_over

        solver.cbMipInterrupt.subscribe(look)
        status, info = highs.run(solver, may_fail=True), solver.getInfo()
        solution, cost = solver.getSolution(), info.objective_function_value
        values = np.array(solution.col_value) if solution.value_valid else None
        if status in (_STATUS.kInfeasible, _STATUS.kObjectiveBound):
            return Answer(None, ceiling, True)
        if status == _STATUS.kOptimal:
            return Answer(values if cost < ceiling - TOLERANCE else None, min(cost, ceiling), True)
        return Answer(values, min(info.mip_dual_bound, ceiling), False)

    def read(self, values: Iterable[float]) -> tuple[Records, list[Offer]]:
        """A solution's steps, and the offers whose stops it makes."""
        self._milp.set_variables(values)
        serves = self.model.pyomo.serves
        made = {stop for stop, variable in serves.items() if variable.value > 0.5}
        return self.model.steps(), [at for at in self.model.offers if at.stops <= made]

    def _aim(self, solver: highspy.Highs, goal: Goal) -> None:
        model, place = self.model.pyomo, self._place
        solver.changeColCost(place[id(model.delay)], goal.per_minute)
        solver.changeColCost(place[id(model.saved)], -goal.price)
        solver.changeColBounds(place[id(model.delay)], -math.inf, goal.most_delay + TOLERANCE / 2)
        solver.changeColBounds(place[id(model.saved)], goal.least_saved, math.inf)
        for stop in {stop for offer in goal.offers for stop in offer.stops}:
            solver.changeColBounds(place[id(model.serves[stop])], 1, 1)
