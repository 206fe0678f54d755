"""The few things that the engines ask of HiGHS."""

from typing import NamedTuple

import highspy
import numpy as np
from scipy.sparse import csc_array

from solver.model.call_table import Flags, Floats

_SECONDS_FOR_A_SMALL_MODEL = 20.0


class LinearModel(NamedTuple):
    """Minimise `cost @ x`, with `lower <= matrix @ x <= upper`. By default, x is from 0 to 1."""

    cost: Floats
    matrix: csc_array
    lower: Floats
    upper: Floats
    least: Floats | None = None
    most: Floats | None = None


def quiet_solver(seed: int = 0) -> highspy.Highs:
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("random_seed", abs(seed) % 2**31)
    return solver


def load(solver: highspy.Highs, model: LinearModel, whole: Flags | bool = False) -> None:
    rows, columns = model.matrix.shape
    solver.passModel(
        columns,
        rows,
        model.matrix.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        model.cost,
        np.zeros(columns) if model.least is None else model.least,
        np.ones(columns) if model.most is None else model.most,
        model.lower,
        model.upper,
        model.matrix.indptr.astype(np.int32),
        model.matrix.indices.astype(np.int32),
        model.matrix.data,
        np.broadcast_to(whole, columns).astype(np.int32),
    )


def any_whole_solution(model: LinearModel) -> Floats | None:
    """A good solution in zeros and ones, if there is any."""
    solver = quiet_solver()
    solver.setOptionValue("time_limit", _SECONDS_FOR_A_SMALL_MODEL)
    solver.setOptionValue("mip_rel_gap", 0.5)
    load(solver, model, whole=True)
    solver.run()
    solution = solver.getSolution()
    return np.array(solution.col_value) if solution.value_valid else None
