"""One model in HiGHS, which answers several goals, each in a thread of its own."""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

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
# The timetable's search does their job in less time, and a sub-MIP cannot be interrupted.
_HEURISTICS = ("rins", "rens", "root_reduced_cost", "feasibility_jump")
_OPTIONS = {f"mip_heuristic_run_{name}": False for name in _HEURISTICS} | {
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


class Proposal(NamedTuple):
    """A solution of the model, which may overlook conflicts. It makes the stops of `offers`."""

    steps: Records
    offers: list[Offer]
    delay: float
    saved: int


class Answer(NamedTuple):
    solutions: list[Floats]  # each better than the one before
    bound: float
    is_complete: bool


class Milp:
    """Raises Pyomo's `InfeasibleConstraintException` if a constant constraint fails."""

    def __init__(self, model: SeatModel, seed: int) -> None:
        self.model, self._seed, self._milp = model, seed, PyomoMilp(model.pyomo)
        self._place = {id(column): place for place, column in enumerate(self._milp.columns)}
        self._matrices = self._milp.solver.getLp()

    def prepare(self, goal: Goal, start: Records | None, made: Iterable[Offer]) -> highspy.Highs:
        """A solver for a goal, from a plan's steps and the offers whose stops that makes."""
        solver = highs.quiet_solver(self._seed, **_OPTIONS)
        solver.passModel(self._matrices)
        self._aim(solver, goal)
        if start is not None:
            self.model.start_from(start, made)
            places = np.flatnonzero(self._milp.is_binary).astype(np.int32)
            values = np.array([self._milp.columns[at].value or 0 for at in places], dtype=float)
            solver.setSolution(len(places), places, values)
        return solver

    def read(self, values: Iterable[float]) -> Proposal:
        self._milp.set_variables(values)
        model = self.model.pyomo
        made = {stop for stop, variable in model.serves.items() if variable.value > 0.5}
        offers = [offer for offer in self.model.offers if offer.stops <= made]
        return Proposal(self.model.steps(), offers, model.delay.value, round(model.saved.value))

    def _aim(self, solver: highspy.Highs, goal: Goal) -> None:
        model, place = self.model.pyomo, self._place
        solver.changeColCost(place[id(model.delay)], goal.per_minute)
        solver.changeColCost(place[id(model.saved)], -goal.price)
        solver.changeColBounds(place[id(model.delay)], -math.inf, goal.most_delay + TOLERANCE / 2)
        solver.changeColBounds(place[id(model.saved)], goal.least_saved, math.inf)
        for stop in {stop for offer in goal.offers for stop in offer.stops}:
            solver.changeColBounds(place[id(model.serves[stop])], 1, 1)


def run(solver: highspy.Highs, budget: Budget, tick: Callable[[], None] = lambda: None) -> Answer:
    highs.set_options(solver, time_limit=budget.seconds_left)
    if budget.moves is not None:
        nodes = _NODES_A_WORK_UNIT * budget.moves / MOVES_A_WORK_UNIT
        highs.set_options(solver, mip_max_nodes=int(min(nodes + 1, 2**31 - 1)))

    def look(event: Any) -> None:
        tick()
        event.data_in.user_interrupt = budget.is_over

    found: list[Floats] = []
    solver.cbMipInterrupt.subscribe(look)
    solver.cbMipImprovingSolution.subscribe(
        lambda at: found.append(np.array(at.data_out.mip_solution))
    )
    status, info = highs.run(solver, may_fail=True), solver.getInfo()
    if status == _STATUS.kInfeasible:
        return Answer([], math.inf, True)
    if status == _STATUS.kOptimal:
        last = np.array(solver.getSolution().col_value)
        return Answer([*found[:-1], last], info.objective_function_value, True)
    return Answer(found, info.mip_dual_bound, False)
