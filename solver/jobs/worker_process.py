"""A worker process, as its parent sees it."""

import pickle
import uuid
from functools import lru_cache
from typing import Any, Protocol

from solver.jobs.child_process import SPAWN, start_child
from solver.jobs.job import Request
from solver.jobs.worker import NETWORKS_KEPT, MessageKind, SolverFunctions, StopFlag, WorkItem, work
from solver.model.network import Network

GRACE = 2.0  # seconds


class WorkerLostError(Exception):
    """The process has ended, or had to be ended."""


class Worker(Protocol):
    """What the pool needs of one. Its first report says that it is ready, or why it is not."""

    stop: Any

    def is_alive(self) -> bool: ...
    def send(self, request: Request) -> None: ...
    def receive(self, timeout: float) -> tuple[MessageKind, Any] | None: ...
    def close(self) -> None: ...


class WorkerProcess:
    """A worker on this computer."""

    def __init__(self, solver: SolverFunctions | None) -> None:
        self.stop, self._is_idle = StopFlag(), False
        self._pipe, far_end = SPAWN.Pipe()
        self._process = start_child("turnback-worker", work, far_end, self.stop, solver)
        far_end.close()

    def is_alive(self) -> bool:
        return self._process.is_alive()

    def send(self, request: Request) -> None:
        self._is_idle = False
        try:
            self._pipe.send(work_item(request))
        except OSError:
            raise WorkerLostError from None

    def receive(self, timeout: float) -> tuple[MessageKind, Any] | None:
        """The next report, or `None` if there is none within `timeout` seconds."""
        try:
            report = self._pipe.recv() if self._pipe.poll(timeout) else None
        except (EOFError, OSError):
            raise WorkerLostError from None
        self._is_idle |= report is not None and report[0] in ("ready", "done", "failed")
        return report

    def close(self) -> None:
        """It holds nothing that needs saving. But one that is killed leaves a warning behind."""
        self._pipe.close()
        self._process.join(GRACE if self._is_idle else 0)
        self._process.kill()
        self._process.join()


def work_item(request: Request) -> WorkItem:
    options: dict[str, Any] = {"time_limit": request.time_limit, "seed": request.seed}
    if request.sweep is None:
        earlier = "earlier" if request.steady and request.start_from else "start_from"
        options |= {"engine": request.engine, earlier: request.start_from}
    else:
        options |= {"sweep": request.sweep, "plan": request.start_from}
    return WorkItem(*_packed(request.network), request.scenario, options, request.task)


@lru_cache(maxsize=NETWORKS_KEPT)
def _packed(network: Network) -> tuple[str, bytes]:
    return uuid.uuid4().hex, pickle.dumps(network)
