"""The few things that the engines ask of HiGHS."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import csc_array

from solver.model.network.call_table import Flags, Floats

PROOF_TOLERANCE = 0.004  # costs are given to two decimals
_SECONDS_FOR_A_SMALL_MODEL = 20.0
_this_thread = threading.local()


class HighsError(RuntimeError):
    """HiGHS refused a model, or broke down while solving it."""


class LinearModel(NamedTuple):
    """Minimise `cost @ x`, with `lower <= matrix @ x <= upper`. By default, x is from 0 to 1."""

    cost: Floats
    matrix: csc_array
    lower: Floats
    upper: Floats
    least: Floats | None = None
    most: Floats | None = None


def quiet_solver(seed: int = 0, **options: Any) -> highspy.Highs:
    solver = highspy.Highs()
    set_options(solver, output_flag=False, threads=1, random_seed=abs(seed) % 2**31, **options)
    return solver


def set_options(solver: highspy.Highs, /, **options: Any) -> None:
    for name, value in options.items():
        solver.setOptionValue(name, value)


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


def run(solver: highspy.Highs, may_fail: bool = False) -> highspy.HighsModelStatus:
    """The only way to run HiGHS. Raises `HighsError`.

    A caller that can do without an answer says that it `may_fail`, and the failure is only logged.
    """
    with _own_scheduler():
        failed = solver.run() == highspy.HighsStatus.kError
    status = solver.getModelStatus()
    if failed:
        message = f"HiGHS failed on a model, with the status {solver.modelStatusToString(status)!r}"
        if not may_fail:
            raise HighsError(message)
        logging.getLogger(__name__).warning("%s; the solve goes on without its answer", message)
    return status


@contextmanager
def _own_scheduler() -> Iterator[None]:
    """HiGHS keeps a scheduler for each thread, and refuses a run that wants other `threads`.

    So none is inherited from the user's own solves, and none is left to them.
    """
    if getattr(_this_thread, "is_running", False):  # in a callback, whose run needs its scheduler
        yield
        return
    highspy.Highs.resetGlobalScheduler(True)
    _this_thread.is_running = True
    try:
        yield
    finally:
        _this_thread.is_running = False
        highspy.Highs.resetGlobalScheduler(True)


def any_whole_solution(model: LinearModel) -> Floats | None:
    """A good solution in zeros and ones, if there is any."""
    solver = quiet_solver(time_limit=_SECONDS_FOR_A_SMALL_MODEL, mip_rel_gap=0.5)
    load(solver, model, whole=True)
    run(solver)
    solution = solver.getSolution()
    return np.array(solution.col_value) if solution.value_valid else None
