"""Hands a Pyomo model to HiGHS as a matrix. Pyomo's own interfaces report no progress."""

from typing import Any

import highspy
import numpy as np
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy.sparse import csc_array

from solver.runtime import highs


def load_model(solver: highspy.Highs, model: Any) -> list[Any]:
    """The variable of each column. Raises Pyomo's `InfeasibleConstraintException`."""
    form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
    sense, side = np.array([row.bound_type for row in form.rows]), np.array(form.rhs, dtype=float)
    bounds = np.array([column.bounds for column in form.columns], dtype=float).reshape(-1, 2)
    matrices = highs.LinearModel(
        cost=form.c.toarray()[0].astype(float),
        matrix=csc_array(form.A, dtype=float),
        lower=np.where(sense <= 0, side, -np.inf),
        upper=np.where(sense >= 0, side, np.inf),
        least=np.nan_to_num(bounds[:, 0], nan=-np.inf),
        most=np.nan_to_num(bounds[:, 1], nan=np.inf),
    )
    highs.load(solver, matrices, np.array([column.is_binary() for column in form.columns]))
    solver.changeObjectiveOffset(float(form.c_offset[0]))
    return list(form.columns)
