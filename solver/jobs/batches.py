"""Many jobs through one pool, without keeping anyone else's solve waiting for all of them."""

import time
from collections import deque
from collections.abc import Iterator, Mapping

from solver.jobs.job import Job, Request
from solver.jobs.pool import TICK, WORKER_DIED, QueueFullError, WorkerPool
from solver.model.progress import StopSignal


def run_batch(
    pool: WorkerPool, requests: Mapping[str, Request], stop: StopSignal | None = None
) -> Iterator[tuple[str, Job]]:
    """Each job as it ends, done or failed. One whose worker dies gets a second try.

    A job that `stop` cuts short is left out, so that it does not pass for a finished one.
    """
    waiting, running, retried = deque(requests), dict[str, str](), set[str]()
    try:
        while (waiting or running) and not (stop and stop.is_set()):
            _fill(pool, requests, waiting, running)
            for name, job_id in list(running.items()):
                if (job := pool.poll(job_id)) is None or job.state == "stopped":
                    return  # the pool has been closed
                if job.is_active:
                    continue
                del running[name]
                if job.problem == WORKER_DIED and name not in retried:
                    retried.add(name)
                    waiting.appendleft(name)
                else:
                    _fill(pool, requests, waiting, running)  # no worker idles while this is used
                    yield name, job
            time.sleep(TICK)
    finally:
        for job_id in running.values():
            pool.stop(job_id)


def _fill(
    pool: WorkerPool, requests: Mapping[str, Request], waiting: deque[str], running: dict[str, str]
) -> None:
    while waiting and len(running) < pool.workers:
        try:
            running[waiting[0]] = pool.submit(requests[waiting[0]])
        except QueueFullError:
            return
        waiting.popleft()
