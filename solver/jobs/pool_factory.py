"""A pool of workers, on this computer or on a Dask cluster."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial

from solver.jobs.pool import WorkerPool
from solver.jobs.worker import SolverFunctions
from solver.model.errors import InputError

CORES_A_SOLVE = 2


@contextmanager
def open_pool(
    workers: int | None = None,
    scheduler: str | None = None,
    *,
    solver: SolverFunctions | None = None,
) -> Iterator[WorkerPool]:
    """A pool of workers that solve side by side, for use in a `with` block.

    Args:
        workers: How many solves run at once. By default, one for every two cores, or one for each
            of the scheduler's workers.
        scheduler: A Dask scheduler's address. Without it, the workers run on this computer.
        solver: The functions that the workers call, in place of Turnback's own.
    """
    if scheduler is None:
        with WorkerPool(
            workers or max(1, (os.cpu_count() or 1) // CORES_A_SOLVE), solver=solver
        ) as pool:
            yield pool
        return
    try:
        from solver.jobs.cluster import Cluster, ClusterWorker
    except ImportError:
        raise InputError(
            "--scheduler needs Dask, which is not installed; run: pip install distributed"
        ) from None
    with closing(Cluster(scheduler)) as cluster:
        hire = partial(ClusterWorker, cluster)
        with WorkerPool(workers or cluster.workers, solver=solver, hire=hire) as pool:
            yield pool
