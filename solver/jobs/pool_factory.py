"""A pool of workers, on this computer or on a Dask cluster."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial

from solver.jobs.pool import WorkerPool
from solver.jobs.worker import Solver
from solver.model.errors import InputError

CORES_A_SOLVE = 2


@contextmanager
def open_pool(
    workers: int | None = None, scheduler: str | None = None, *, solver: Solver | None = None
) -> Iterator[WorkerPool]:
    """By default it has a worker for every two cores, or for each of the scheduler's."""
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
