"""A solver for testing the pool. The scenario's name says how it behaves."""

import os
import time
from dataclasses import replace
from pathlib import Path

from solver.analysis.sweeps import SweepPoint
from solver.jobs import Request
from solver.jobs.batches import run_batch
from solver.jobs.worker import SolverFunctions
from solver.model.errors import NoPlanError
from solver.model.progress import Progress
from tests.railways import make_plan


def warm_up():
    pass


def fail_to_warm_up():
    raise RuntimeError("no compiler cache")


def reschedule(network, scenario, *, on_plan, on_progress, stop, start_from, **_):
    if scenario.name == "impossible":
        raise NoPlanError("train 1 is stranded")
    vars(network)["solves"] = solves = vars(network).get("solves", 0) + 1
    notes = (str(os.getpid()), f"solve {solves}", f"from {start_from and start_from.objective}")
    plan = make_plan(network, scenario, objective=20.0, notes=notes)
    on_progress(Progress(0.0, "searching"))
    on_plan(plan)
    if scenario.name.startswith("logged"):
        _log_and_wait(Path(scenario.description), scenario.name)
    if scenario.name == "crash":
        os._exit(1)
    if scenario.name == "bug":
        raise ZeroDivisionError("oops")
    while scenario.name == "deaf" or (scenario.name == "endless" and not stop.is_set()):
        time.sleep(0.01)
    return replace(plan, objective=0.0 if scenario.name.startswith("logged") else 10.0)


def _log_and_wait(folder, name):
    """Notes each start, and waits for as long as the test keeps a file named after the case."""
    with (folder / "starts").open("a") as log:
        log.write(f"{name} {os.getpid()}\n")
    while (folder / name).exists():
        time.sleep(0.01)


def count_up(network, scenario, *, stop, on_point, to):
    for number in range(to):
        on_point(number)
    return os.getpid()


def lead_two(network, scenario, *, pool, stop, on_point):
    for name, job in run_batch(pool, dict.fromkeys("ab", Request(network, scenario)), stop):
        on_point((name, job.state))
    return "led"


def run_sweep(network, scenario, *, sweep, plan, on_point, stop, **_):
    for value in sweep.values:
        on_point(SweepPoint(value, plan.objective, None))
        while scenario.name == "endless" and not stop.is_set():
            time.sleep(0.01)
        if stop.is_set():
            return
        if scenario.name == "impossible":
            raise NoPlanError("train 1 is stranded")


SCRIPTED = SolverFunctions(warm_up, reschedule, run_sweep)
BROKEN = SolverFunctions(fail_to_warm_up, reschedule)
