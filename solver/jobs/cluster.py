"""Workers on a Dask cluster. Each stands in for a worker process, so the pool is the same.

Dask is an optional extra, and only `solver.jobs.open_pool` imports this.
"""

import contextlib
import logging
import pickle
import secrets
import threading
import time
import zlib
from typing import Any

import distributed

from solver.jobs import worker
from solver.jobs.job import Request
from solver.jobs.worker import MessageKind, SolverFunctions
from solver.jobs.worker_process import WorkerLostError, work_item
from solver.model.errors import InputError

PATIENCE = 15
"""Seconds to wait for the scheduler, and then for its first worker."""
TICK = 0.2
_ONE_AT_A_TIME = threading.Lock()  # solves in one process share their networks' caches


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            self.client = distributed.Client(address, timeout=PATIENCE, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"--scheduler {address}: no Dask scheduler answers there ({error}); "
                "start one with `dask scheduler`, and give its address, as tcp://HOST:8786"
            ) from None
        try:
            self.client.wait_for_workers(1, PATIENCE)
        except TimeoutError:
            self.close()
            raise InputError(
                f"--scheduler {address}: has no workers; "
                f"start some with `dask worker {address} --nthreads 1`"
            ) from None
        self.workers = len(self.client.nthreads())

    def close(self) -> None:
        self.client.close()


class ClusterWorker:
    """If the process that has its item dies, Dask gives the item to another."""

    def __init__(self, cluster: Cluster, solver: SolverFunctions | None) -> None:
        self._client, self._solver = cluster.client, solver
        self.stop = threading.Event()
        self._early: list[tuple[MessageKind, Any]] = [("ready", None)]
        self._future: Any = None

    def is_alive(self) -> bool:
        return True  # a scheduler that has gone fails each job, with the reason

    def send(self, request: Request) -> None:
        name, self._is_told = f"turnback-{secrets.token_hex(12)}", False
        try:
            self._reports = distributed.Queue(name, self._client)
            self._halt = distributed.Event(name, self._client)
            item = _packed((work_item(request), self._solver))
            self._future = self._client.submit(carry_out, name, item, key=name)
        except Exception as error:
            self._early.append(_failure(error))

    def receive(self, timeout: float) -> tuple[MessageKind, Any] | None:
        if self._early:
            return self._early.pop()
        try:
            report = self._next_report(max(timeout, TICK))
        except Exception as error:
            report = _failure(error)
        if report and report[0] in ("done", "failed"):
            self.close()
        return report

    def close(self) -> None:
        if self._future is not None:
            with contextlib.suppress(Exception):  # the scheduler may have gone
                if not self._future.done():
                    self._halt.set()
                self._future.release()
                self._reports.close()
            self._future = None

    def _next_report(self, timeout: float) -> tuple[MessageKind, Any] | None:
        if self.stop.is_set() and not self._is_told:
            self._halt.set()
            self._is_told = True
        has_ended = self._future.done()
        if self._reports.qsize():
            return _unpacked(self._reports.get())
        if has_ended:
            self._future.result()
            raise WorkerLostError("its last report was lost")
        time.sleep(timeout)
        return None


def carry_out(name: str, packed: bytes) -> None:
    """What runs on a Dask worker. Reports go back through the scheduler, under `name`."""
    client, stop, (item, solver) = distributed.get_client(), threading.Event(), _unpacked(packed)
    reports, halt = distributed.Queue(name, client), distributed.Event(name, client)

    def send(kind: MessageKind, content: Any) -> None:
        reports.put(_packed((kind, content)))

    def watch() -> None:
        with contextlib.suppress(Exception):
            while not stop.wait(TICK) and not halt.is_set():
                pass
        stop.set()

    threading.Thread(target=watch, daemon=True).start()
    try:
        with _ONE_AT_A_TIME:
            solver = solver or worker.own_solver()
            solver.warm_up()
            send("started", None)
            worker.run_item(solver, item, stop, send)
    finally:
        stop.set()
        reports.close()


def _failure(error: Exception) -> tuple[MessageKind, str]:
    logging.getLogger(__name__).debug("The cluster failed", exc_info=error)
    return "failed", (
        f"The Dask cluster could not run this ({type(error).__name__}: {error}). "
        "Check that it is up, and that its scheduler and workers have this Turnback installed."
    )


def _packed(content: Any) -> bytes:
    return zlib.compress(pickle.dumps(content), 1)


def _unpacked(packed: bytes) -> Any:
    return pickle.loads(zlib.decompress(packed))
