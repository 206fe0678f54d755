"""Solves the relaxation's model again and again, each time from where the last solve ended."""

import time
from collections.abc import Callable, Generator
from threading import Condition
from typing import Any, NamedTuple

import highspy
import numpy as np

from solver.engines.timetable.ddd.formulation import Formulation, Rows
from solver.model.network.call_table import Flags, Floats, Ints
from solver.runtime import highs
from solver.runtime.arrays import look_up

_STATUS = highspy.HighsModelStatus
_PAUSED = (_STATUS.kIterationLimit, _STATUS.kTimeLimit)
_BASIS = highspy.HighsBasisStatus
_PLACES = np.array([_BASIS.kLower, _BASIS.kBasic, _BASIS.kUpper], dtype=object)
# A pause lets a stop be noticed during a long solve, but HiGHS loses ground at each.
_PIVOTS_A_PAUSE, _SECONDS_A_PAUSE = 1000, 2.0
_STEEPEST_EDGE = 2


class Basis(NamedTuple):
    columns: Ints  # the keys of the basic columns, sorted
    rows: Ints  # the keys of all rows
    tight: Flags
    prices: Floats


class LpSolution(NamedTuple):
    bound: float
    flow: Floats
    reduced_cost: Floats
    basis: Basis


class SimplexError(RuntimeError):
    """HiGHS gave up, so nothing is known about this model."""


class Simplex:
    """Its caller holds the `lock`, which it gives up while HiGHS runs."""

    def __init__(self, seed: int, lock: Condition) -> None:
        self._lock = lock
        self._solver: Any = highs.quiet_solver(
            seed,
            simplex_dual_edge_weight_strategy=_STEEPEST_EDGE,
            simplex_scale_strategy=0,  # no entry is above 1
            # Perturbing would break the many ties anew at each solve, at hundreds of pivots.
            dual_simplex_cost_perturbation_multiplier=0.0,
            presolve="off",
        )

    def load(self, formulation: Formulation, branches: Rows, basis: Basis | None) -> None:
        self._model, self._rows = formulation.assemble(branches)
        self._columns, self._offset = formulation.column_keys(), formulation.offset
        highs.load(self._solver, self._model)
        if basis is not None and len(basis.rows) and len(self._columns):
            self._start_from(basis, formulation)

    def solve(
        self, ceiling: float, pause_at: Callable[[], float | None]
    ) -> Generator[None, None, LpSolution | None]:
        """The optimum, or `None` if nothing is cheaper than `ceiling`. Yields now and then."""
        solver = self._solver
        if not len(self._columns):
            nothing, keys = np.empty(0), np.empty(0, dtype=np.int64)
            empty = LpSolution(self._offset, nothing, nothing, Basis(keys, keys, keys > 0, nothing))
            return None if (self._model.lower > 0).any() or self._offset >= ceiling else empty
        solver.setOptionValue("objective_bound", ceiling - self._offset)
        while True:
            self._limit(pause_at())
            self._lock.release()
            try:
                highs.run(solver, may_fail=True)
            finally:
                self._lock.acquire()
            if (status := solver.getModelStatus()) not in _PAUSED:
                break
            yield
        if status in (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible, _STATUS.kObjectiveBound):
            return None
        if status != _STATUS.kOptimal:
            raise SimplexError(solver.modelStatusToString(status))
        bound = solver.getObjectiveValue() + self._offset
        return self._solution(bound) if bound < ceiling else None

    def _limit(self, pause_at: float | None) -> None:
        pivots, until = _PIVOTS_A_PAUSE, np.inf
        if pause_at is not None:
            seconds = min(max(pause_at - time.monotonic(), 0.05), _SECONDS_A_PAUSE)
            pivots, until = highspy.kHighsIInf, self._solver.getRunTime() + seconds
        self._solver.setOptionValue("simplex_iteration_limit", pivots)
        self._solver.setOptionValue("time_limit", until)

    def _solution(self, bound: float) -> LpSolution:
        values, basic = self._solver.getSolution(), self._solver.getBasicVariables()[1]
        prices, tight = np.array(values.row_dual), np.ones(len(self._rows), dtype=np.bool_)
        tight[-1 - basic[basic < 0]] = False
        basis = Basis(np.sort(self._columns[basic[basic >= 0]]), self._rows, tight, prices)
        return LpSolution(bound, np.array(values.col_value), self._reduced(prices), basis)

    def _reduced(self, prices: Floats) -> Floats:
        return self._model.cost - self._model.matrix.T @ prices

    def _start_from(self, old: Basis, formulation: Formulation) -> None:
        """Carry a basis over. Each time point without a basic arc out gets its best one."""
        basic = look_up(old.columns, self._columns) >= 0
        below = np.maximum(np.searchsorted(old.rows, self._rows, side="right") - 1, 0)
        new = old.rows[below] != self._rows
        tight = old.tight[below] & ~new
        tail = np.searchsorted(self._rows, formulation.points[formulation.arcs.tail])
        is_point = self._rows <= formulation.points[-1]
        reduced = self._reduced(np.where(new & ~is_point, 0, old.prices[below]))
        arcs = np.flatnonzero(new[tail])
        arcs = arcs[np.lexsort((reduced[arcs], tail[arcs]))]
        points, best = np.unique(tail[arcs], return_index=True)
        basic[arcs[best]] = tight[points] = True

        basis = highspy.HighsBasis()
        basis.col_status = _PLACES[basic.astype(np.int64)].tolist()
        basis.row_status = _PLACES[1 + tight].tolist()
        basis.alien = True  # HiGHS repairs it if it is singular or has too few columns
        self._solver.setBasis(basis)
