"""A Pyomo model in HiGHS. It goes there as a matrix, as Pyomo's interfaces report no progress."""

from collections.abc import Callable, Iterable
from typing import Any

import highspy
import numpy as np
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy.sparse import csc_array

from solver.runtime import highs


class PyomoMilp:
    """`options` are those of HiGHS. Raises Pyomo's `InfeasibleConstraintException`."""

    def __init__(self, model: Any, seed: int = 0, **options: Any) -> None:
        writer = LinearStandardFormCompiler()
        form = writer.write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
        sense = np.array([row.bound_type for row in form.rows])
        side = np.array(form.rhs, dtype=float)
        bounds = np.array([column.bounds for column in form.columns], dtype=float).reshape(-1, 2)
        matrices = highs.LinearModel(
            cost=form.c.toarray()[0].astype(float),
            matrix=csc_array(form.A, dtype=float),
            lower=np.where(sense <= 0, side, -np.inf),
            upper=np.where(sense >= 0, side, np.inf),
            least=np.nan_to_num(bounds[:, 0], nan=-np.inf),
            most=np.nan_to_num(bounds[:, 1], nan=np.inf),
        )
        self.columns: list[Any] = list(form.columns)
        self.is_binary = np.array([column.is_binary() for column in self.columns], dtype=np.bool_)
        self.solver = highs.quiet_solver(seed, **options)
        highs.load(self.solver, matrices, self.is_binary)
        self.solver.changeObjectiveOffset(float(form.c_offset[0]))

    def solve(
        self,
        seconds: float,
        should_stop: Callable[[float], bool],
        on_solution: Callable[[np.ndarray], None] = lambda _: None,
        may_fail: bool = True,
    ) -> highspy.HighsModelStatus:
        """`should_stop` gets the bound so far, and `on_solution` the values of each better one."""

        def look(event: Any) -> None:
            event.data_in.user_interrupt = should_stop(event.data_out.mip_dual_bound)

        solver = self.solver
        solver.setOptionValue("time_limit", solver.getRunTime() + seconds)
        solver.clearCallbacks()
        solver.cbMipInterrupt.subscribe(look)
        solver.cbMipImprovingSolution.subscribe(
            lambda event: on_solution(np.array(event.data_out.mip_solution))
        )
        return highs.run(solver, may_fail)

    def set_variables(self, values: Iterable[float] | None = None) -> None:
        """Give the model's variables these values, or else those of the last solution."""
        values = self.solver.getSolution().col_value if values is None else values
        for column, value in zip(self.columns, values, strict=True):
            column.set_value(float(value), skip_validation=True)
