"""One model in HiGHS: started from a solution, followed as it runs, and stopped on request."""

import math
import time
from collections.abc import Callable, Iterable

import highspy
import numpy as np

from solver.engines.seats.dispatcher import Draft, SeatSolution
from solver.engines.seats.model import TOLERANCE, SeatModel
from solver.runtime.budget import MOVES_A_WORK_UNIT, Budget
from solver.runtime.pyomo_milp import PyomoMilp

_STATUS = highspy.HighsModelStatus
_NODES_A_WORK_UNIT = 200
_LARGE_FROM = 600  # binary variables
# The dispatcher does their job in a fraction of the time, and a sub-MIP cannot be interrupted.
_HEURISTICS = ("rins", "rens", "root_reduced_cost", "feasibility_jump")


class Milp:
    """Raises Pyomo's `InfeasibleConstraintException` if a constant constraint fails."""

    def __init__(self, model: SeatModel, seed: int) -> None:
        options = {f"mip_heuristic_run_{name}": False for name in _HEURISTICS}
        gaps = {"mip_rel_gap": 0.0, "mip_abs_gap": TOLERANCE / 4}
        self._milp = PyomoMilp(model.pyomo, seed, mip_heuristic_effort=0.0, **gaps, **options)
        self._model, self._highs = model, self._milp.solver
        self._places = np.flatnonzero(self._milp.is_binary).astype(np.int32)
        self._binary = [self._milp.columns[place] for place in self._places]
        self.is_large = len(self._binary) >= _LARGE_FROM

    def run(
        self,
        start: SeatSolution | None,
        budget: Budget,
        take: Callable[[Draft, float], None],
        gives_up: Callable[[float, float], bool],
        free: set[int] | None = None,
    ) -> tuple[float, bool]:
        """A bound, and whether the search was complete.

        `take` gets each draft with its cost, and `gives_up` the seconds and the bound so far.
        With `free`, only those trains may depart from the choices of `start`.
        """
        started = time.monotonic()
        if budget.moves is not None:
            nodes = _NODES_A_WORK_UNIT * budget.moves / MOVES_A_WORK_UNIT
            self._highs.setOptionValue("mip_max_nodes", int(min(nodes, 2**31 - 1)))
        if start is not None and self._binary:
            self._start_from(start, free)

        def found(values: Iterable[float] | None = None) -> None:
            self._milp.set_variables(values)
            take(self._model.draft(), self._model.pyomo.cost())

        def should_stop(bound: float) -> bool:
            return gives_up(time.monotonic() - started, bound) or budget.is_over

        status = self._milp.solve(budget.seconds_left, should_stop, found)
        info = self._highs.getInfo()
        if status == _STATUS.kOptimal:
            found()
            return info.objective_function_value, True
        if status == _STATUS.kInfeasible:
            return math.inf, True
        return info.mip_dual_bound if self._binary else 0.0, status == _STATUS.kModelEmpty

    def _start_from(self, start: SeatSolution, free: set[int] | None) -> None:
        self._model.start_from(start)
        values, count = np.array([at.value for at in self._binary], dtype=float), len(self._binary)
        if free is not None:
            kept = np.array([free.isdisjoint(self._model.trains_of(at)) for at in self._binary])
            bounds = np.where(kept, values, 0.0), np.where(kept, values, 1.0)
            self._highs.changeColsBounds(count, self._places, *bounds)
        self._highs.setSolution(count, self._places, values)
