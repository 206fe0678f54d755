"""One model in HiGHS: started from a solution, followed as it runs, and stopped on request."""

import math
import time
from collections.abc import Callable, Iterable
from typing import Any

import highspy
import numpy as np

from solver.engines.seats.dispatcher import Draft, Solution
from solver.engines.seats.model import TOLERANCE, SeatModel
from solver.runtime import highs
from solver.runtime.budget import MOVES_A_WORK_UNIT, Budget
from solver.runtime.pyomo_to_highs import load_model

_STATUS = highspy.HighsModelStatus
_NODES_A_WORK_UNIT = 200
_LARGE_FROM = 600  # binary variables
# The dispatcher does their job in a fraction of the time, and a sub-MIP cannot be interrupted.
_HEURISTICS = ("rins", "rens", "root_reduced_cost", "feasibility_jump")


class Milp:
    """Raises Pyomo's `InfeasibleConstraintException` if a constant constraint fails."""

    def __init__(self, model: SeatModel, seed: int) -> None:
        self._model, self._highs = model, highs.quiet_solver(seed)
        self._columns = load_model(self._highs, model.pyomo)
        self._binary = [column for column in self._columns if column.is_binary()]
        self._places = np.flatnonzero([at.is_binary() for at in self._columns]).astype(np.int32)
        self.is_large = len(self._binary) >= _LARGE_FROM
        self._highs.setOptionValue("mip_rel_gap", 0.0)
        self._highs.setOptionValue("mip_abs_gap", TOLERANCE / 4)
        self._highs.setOptionValue("mip_heuristic_effort", 0.0)
        for name in _HEURISTICS:
            self._highs.setOptionValue(f"mip_heuristic_run_{name}", False)

    def run(
        self,
        start: Solution | None,
        budget: Budget,
        take: Callable[[Draft, float], None],
        gives_up: Callable[[float, float], bool],
        free: set[int] | None = None,
    ) -> tuple[float, bool]:
        """A bound, and whether the search was complete.

        `take` gets each draft with its cost, and `gives_up` the seconds and the bound so far.
        With `free`, only those trains may depart from the choices of `start`.
        """
        solver, started = self._highs, time.monotonic()
        self._limit(budget)
        if start is not None and self._binary:
            self._start_from(start, free)

        def found(values: Iterable[float]) -> None:
            for column, value in zip(self._columns, values, strict=True):
                column.set_value(float(value), skip_validation=True)
            take(self._model.draft(), self._model.pyomo.cost())

        def look(event: Any) -> None:
            is_enough = gives_up(time.monotonic() - started, event.data_out.mip_dual_bound)
            event.data_in.user_interrupt = is_enough or budget.is_over

        solver.clearCallbacks()
        solver.cbMipInterrupt.subscribe(look)
        solver.cbMipImprovingSolution.subscribe(lambda event: found(event.data_out.mip_solution))
        status, info = highs.run(solver, may_fail=True), solver.getInfo()
        if status == _STATUS.kOptimal:
            found(solver.getSolution().col_value)
            return info.objective_function_value, True
        if status == _STATUS.kInfeasible:
            return math.inf, True
        return info.mip_dual_bound if self._binary else 0.0, status == _STATUS.kModelEmpty

    def _limit(self, budget: Budget) -> None:
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + budget.seconds_left)
        if budget.moves is not None:
            nodes = _NODES_A_WORK_UNIT * budget.moves / MOVES_A_WORK_UNIT
            self._highs.setOptionValue("mip_max_nodes", int(min(nodes, 2**31 - 1)))

    def _start_from(self, start: Solution, free: set[int] | None) -> None:
        self._model.start_from(start)
        values, count = np.array([at.value for at in self._binary], dtype=float), len(self._binary)
        if free is not None:
            kept = np.array([free.isdisjoint(self._model.trains_of(at)) for at in self._binary])
            bounds = np.where(kept, values, 0.0), np.where(kept, values, 1.0)
            self._highs.changeColsBounds(count, self._places, *bounds)
        self._highs.setSolution(count, self._places, values)
