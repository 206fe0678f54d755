"""What runs inside a worker process: warm up, then solve one item after another."""

import gc
import logging
import pickle
import threading
from collections.abc import Callable
from contextlib import suppress
from ctypes import c_bool
from functools import partial
from typing import Any, Literal, NamedTuple

from cachetools import LRUCache, cached

from solver.analysis.replan import replan
from solver.analysis.sweeps import run_sweep
from solver.jobs.child_process import SPAWN
from solver.jobs.job import Task
from solver.model.errors import InputError, NoPlanError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.progress import StopSignal
from solver.model.scenario import Scenario
from solver.model.scenario.pins import PinClashError
from solver.pipeline.reschedule import reschedule, warm_up_every_stage

NETWORKS_KEPT = 4
MessageKind = Literal["ready", "started", "plan", "progress", "point", "result", "done", "failed"]
Send = Callable[[MessageKind, Any], None]


class SolverFunctions(NamedTuple):
    """The functions that a worker calls. They travel by name, so they must be importable."""

    warm_up: Callable[[], object]
    reschedule: Callable[..., Plan]
    run_sweep: Callable[..., object] = run_sweep


class WorkItem(NamedTuple):
    """The network comes pickled, so that a worker which has it already need not unpack it."""

    network_key: str
    network: bytes
    scenario: Scenario
    options: dict[str, Any]
    task: Task | None = None


class StopFlag:
    """A shared byte. Unlike an `Event` it has no lock that a killed process could leave held."""

    def __init__(self) -> None:
        self._flag = SPAWN.RawValue(c_bool, False)

    def is_set(self) -> bool:
        return bool(self._flag.value)

    def set(self) -> None:
        self._flag.value = True

    def clear(self) -> None:
        self._flag.value = False


def work(pipe: Any, stop: StopFlag, solver: SolverFunctions | None) -> None:
    """Serve the items that come down `pipe`, until the parent closes it or dies."""
    send = _sender(pipe)
    try:
        solver = solver or own_solver()
        solver.warm_up()
    except Exception as error:
        send("failed", problem_of(error))
        return
    gc.collect()
    gc.freeze()  # the modules stay, so that no later collection need go through them
    send("ready", None)
    while item := _next_item(pipe):
        run_item(solver, item, stop, send)


def own_solver() -> SolverFunctions:
    return SolverFunctions(warm_up_every_stage, reschedule)


def _sender(pipe: Any) -> Send:
    lock = threading.Lock()  # a solve reports from more than one thread

    def send(kind: MessageKind, content: Any) -> None:
        with lock, suppress(ConnectionError):  # the parent has hung up, and will end this process
            pipe.send((kind, content))

    return send


def _next_item(pipe: Any) -> WorkItem | None:
    try:
        return pipe.recv()
    except (EOFError, OSError):
        return None


@cached(LRUCache(NETWORKS_KEPT), key=lambda item: item.network_key)
def _network(item: WorkItem) -> Network:
    """The same object as last time, because the engines cache their preparation on it."""
    return pickle.loads(item.network)


def run_item(solver: SolverFunctions, item: WorkItem, stop: StopSignal, send: Send) -> None:
    """The last report is "done" or "failed"."""
    try:
        plan = _carry_out(solver, item, _network(item), stop, send)
    except Exception as error:
        if isinstance(error, PinClashError) and item.task is None:
            send("result", error.pins)
        send("failed", problem_of(error))
    else:
        send("done", plan)
    # The collector counts objects, not bytes: left to itself, it lets large arrays pile up.
    gc.collect()


def _carry_out(
    solver: SolverFunctions, item: WorkItem, network: Network, stop: StopSignal, send: Send
) -> Plan | None:
    reports = {"stop": stop, "on_point": partial(send, "point")}
    if "sweep" in item.options:
        solver.run_sweep(network, item.scenario, **reports, **item.options)
        return None
    if task := item.task:
        send("result", task.function(network, item.scenario, **reports, **task.options))
        return None
    return (replan if "earlier" in item.options else solver.reschedule)(
        network,
        item.scenario,
        on_plan=partial(send, "plan"),
        on_progress=partial(send, "progress"),
        stop=stop,
        **item.options,
    )


def problem_of(error: Exception) -> str:
    if isinstance(error, InputError | NoPlanError):
        return str(error)
    logging.getLogger(__name__).error("The solver failed", exc_info=error)
    return f"The solver failed ({type(error).__name__}: {error}). The server's log has the details."
