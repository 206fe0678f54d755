"""A queue of jobs, and one thread for each worker that feeds it and replaces it."""

import contextlib
import logging
import math
import pickle
import secrets
import threading
import time
import zlib
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, Self

from solver.jobs.job import Job, PoolStatus, Request, Task
from solver.jobs.worker import MessageKind, SolverFunctions, problem_of
from solver.jobs.worker_process import Worker, WorkerLostError, WorkerProcess
from solver.model.errors import InputError
from solver.model.plan import Plan

TICK = 0.05
WORKER_DIED = "The solver's process ended unexpectedly and has been replaced. Solve again."
NO_START = "The solver's process ended while starting. The server's log may say why."
MOST_LEADERS = 8
PLANS_AT_HAND = 32


class QueueFullError(InputError):
    """There is room again once some jobs have ended."""


class WorkerPool:
    """Runs jobs first come, first served. Every method is quick and safe from any thread.

    The last `jobs_kept` jobs that anyone asked about are remembered, all but the latest of them
    with their plans compressed. A worker that is still solving `patience` seconds after Stop is
    replaced.
    """

    def __init__(
        self,
        workers: int = 1,
        *,
        solver: SolverFunctions | None = None,
        queue_limit: int = 32,
        jobs_kept: int = 256,
        patience: float = 3.0,
        hire: Callable[[SolverFunctions | None], Worker] = WorkerProcess,
    ) -> None:
        self.workers, self._solver, self._hire = workers, solver, hire
        self._leaders: dict[str, threading.Event] = {}  # the stop of each task that leads
        self._queue_limit, self._jobs_kept, self._patience = queue_limit, jobs_kept, patience
        self._changed = threading.Condition()
        self._jobs: dict[str, Job] = {}  # least recently used first
        self._compressed: dict[str, bytes] = {}  # the plans that were taken out of their jobs
        self._queue: deque[str] = deque()
        self._ready = self._busy = 0
        self._problem: str | None = None
        self._closed = False
        self._threads = [
            threading.Thread(target=self._supervise, name="turnback-jobs", daemon=True)
            for _ in range(workers)
        ]
        try:
            for thread in self._threads:
                thread.start()
        except KeyboardInterrupt:  # no caller has the pool yet, to close it
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def submit(self, request: Request) -> str:
        """Queue a solve. The id that comes back cannot be guessed."""
        job = Job(secrets.token_hex(12), request)
        with self._changed:
            if request.task and request.task.leads:
                self._start_leading(job, request.task)
            elif (waiting := len(self._queue)) >= self._queue_limit:
                raise QueueFullError(f"{waiting} solves are waiting; try again in a minute")
            else:
                self._jobs[job.id] = job
                self._queue.append(job.id)
            self._forget_old_jobs()
            self._changed.notify_all()
        return job.id

    def adopt(self, request: Request, plan: Plan, job_id: str | None = None) -> str:
        """Remember a plan from elsewhere as a job that has ended, and give its id."""
        job = Job(
            job_id or secrets.token_hex(12), request, "done", 0, plan, 1, seconds=plan.seconds
        )
        with self._changed:
            self._compressed.pop(job.id, None)
            self._jobs[job.id] = job
            self._forget_old_jobs()
        return job.id

    def poll(self, job_id: str) -> Job | None:
        """The job as it stands, or `None` if it is unknown or forgotten."""
        with self._changed:
            if (job := self._jobs.pop(job_id, None)) is None:
                return None
            self._jobs[job_id] = job
            if packed := self._compressed.pop(job_id, None):
                self._jobs[job_id] = job = replace(job, plan=pickle.loads(zlib.decompress(packed)))
                self._forget_old_jobs()
            if job.state == "queued":
                return replace(job, ahead=self._queue.index(job_id) + self._busy)
            return job

    def stop(self, job_id: str) -> None:
        """End a job, which keeps its best plan or its points."""
        with self._changed:
            if job_id in self._queue:
                self._queue.remove(job_id)
                self._update(job_id, state="stopped")
            elif job_id in self._jobs and self._jobs[job_id].state == "running":
                self._update(job_id, state="stopping")
                if job_id in self._leaders:
                    self._leaders[job_id].set()

    def status(self) -> PoolStatus:
        with self._changed:
            return PoolStatus(self._ready, len(self._queue), self._problem)

    def close(self) -> None:
        """End every job and every worker."""
        with self._changed:
            self._closed = True
            for job_id in self._leaders:
                self.stop(job_id)
            while self._queue:
                self._update(self._queue.popleft(), state="stopped")
            self._changed.notify_all()
        for thread in self._threads:
            if thread.is_alive():
                thread.join()

    def _update(self, job_id: str, **changes: Any) -> None:
        self._jobs[job_id] = replace(self._jobs[job_id], **changes)

    def _forget_old_jobs(self) -> None:
        ended = [job.id for job in self._jobs.values() if not job.is_active]
        for job_id in ended[: max(0, len(self._jobs) - self._jobs_kept)]:
            del self._jobs[job_id]
            self._compressed.pop(job_id, None)
        planned = [job for job in self._jobs.values() if job.plan and not job.is_active]
        for job in planned[:-PLANS_AT_HAND]:
            self._compressed[job.id] = zlib.compress(pickle.dumps(job.plan), level=1)
            self._update(job.id, plan=None)

    def _start_leading(self, job: Job, task: Task) -> None:
        if len(self._leaders) >= MOST_LEADERS:
            raise QueueFullError(f"{MOST_LEADERS} long runs are under way; try again later")
        self._jobs[job.id], self._leaders[job.id] = replace(job, state="running"), threading.Event()
        threading.Thread(target=self._lead, args=(job, task), daemon=True).start()

    def _lead(self, job: Job, task: Task) -> None:
        started, problem = time.monotonic(), None

        def send(kind: MessageKind, content: Any) -> None:
            with self._changed:
                self._update(job.id, seconds=time.monotonic() - started)
                self._record(job.id, kind, content)

        given = {"pool": self, "stop": self._leaders[job.id], "on_point": partial(send, "point")}
        try:
            inputs = job.request.network, job.request.scenario
            send("result", task.function(*inputs, **given, **task.options))
        except Exception as error:
            problem = problem_of(error)
        with self._changed:
            self._end(job.id, problem)

    def _supervise(self) -> None:
        while not self._closed:
            with contextlib.closing(self._hire(self._solver)) as worker:
                if (problem := self._await_warm_up(worker)) is None:
                    self._serve(worker)
            if problem is not None:
                self._fail_queue_and_rest(problem)

    def _await_warm_up(self, worker: Worker) -> str | None:
        """Why the worker is of no use, or `None` once it is ready."""
        with contextlib.suppress(WorkerLostError):
            while not self._closed:
                if report := worker.receive(TICK):
                    return report[1]
        return NO_START

    def _fail_queue_and_rest(self, problem: str) -> None:
        """Starting again at once would fail in a loop, so the next job makes the next try."""
        with self._changed:
            self._problem = problem
            while self._queue and not self._ready:
                self._update(self._queue.popleft(), state="failed", problem=problem)
            self._changed.wait_for(lambda: self._closed or (self._queue and not self._ready))
            self._problem = None

    def _serve(self, worker: Worker) -> None:
        with self._changed:
            self._ready += 1
        with contextlib.suppress(WorkerLostError):
            while job := self._take(worker):
                self._run(worker, job)
        with self._changed:
            self._ready -= 1
            self._changed.notify_all()

    def _take(self, worker: Worker) -> Job | None:
        with self._changed:
            while not self._closed and worker.is_alive():
                if self._queue:
                    self._update(job_id := self._queue.popleft(), state="running")
                    self._busy += 1
                    return self._jobs[job_id]
                self._changed.wait(1.0)
        return None

    def _run(self, worker: Worker, job: Job) -> None:
        try:
            self._follow(worker, job)
        except Exception as error:
            if not isinstance(error, WorkerLostError):
                logging.getLogger(__name__).exception("A job could not be run")
            with self._changed:
                self._end(job.id, WORKER_DIED)
            raise WorkerLostError from None

    def _follow(self, worker: Worker, job: Job) -> None:
        worker.stop.clear()
        worker.send(job.request)
        started, give_up = time.monotonic(), math.inf
        while not self._closed and time.monotonic() < give_up:
            report = worker.receive(TICK)
            with self._changed:
                self._update(job.id, seconds=time.monotonic() - started)
                if report and self._record(job.id, *report):
                    return
                if self._must_stop(self._jobs[job.id]):
                    self._update(job.id, state="stopping")
                    worker.stop.set()
                    give_up = min(give_up, time.monotonic() + self._patience)
        self.stop(job.id)
        raise WorkerLostError

    def _must_stop(self, job: Job) -> bool:
        in_the_way = job.request.gives_way and self._queue and self._busy == self._ready
        return job.state == "stopping" or bool(in_the_way and (job.plan or job.request.task))

    def _record(self, job_id: str, kind: MessageKind, content: Any) -> bool:
        """Take in one report, and say whether it was the last."""
        if kind == "progress":
            self._update(job_id, progress=content)
        elif kind == "point":
            self._update(job_id, points=(*self._jobs[job_id].points, content))
        elif kind == "started":  # again, if a cluster has given it to another worker
            self._update(job_id, points=())
        elif kind == "result":
            self._update(job_id, result=content)
        elif kind in ("plan", "done") and content is not None:
            self._update(job_id, plan=content, plan_number=self._jobs[job_id].plan_number + 1)
        if is_last := kind in ("done", "failed"):
            self._end(job_id, content if kind == "failed" else None)
        return is_last

    def _end(self, job_id: str, problem: str | None) -> None:
        if self._leaders.pop(job_id, None) is None:
            self._busy -= 1
        job = self._jobs[job_id]
        self._update(job_id, request=replace(job.request, start_from=None))  # frees that plan
        if job.state == "stopping":
            self._update(job_id, state="stopped")
        else:
            self._update(job_id, state="failed" if problem else "done", problem=problem)
