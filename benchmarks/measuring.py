"""One timed solve, in a process of its own so that its peak memory can be told."""

import os
import platform
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from multiprocessing import get_context
from typing import Any, NamedTuple, TypeVar

from solver import (
    Network,
    NoPlanError,
    Plan,
    Scenario,
    check_plan,
    read_network,
    reschedule,
    warm_up,
)
from solver.model.progress import Engine

SECONDS, TEXTBOOK_SECONDS = 30, 180
Result = TypeVar("Result")


class Run(NamedTuple):
    """`costs` has the moment and the cost of each plan, as the caller received it."""

    costs: list[tuple[float, float]]
    seconds: float
    bound: float | None = None
    optimal: bool = False

    @property
    def first_plan(self) -> float | None:
        return self.costs[0][0] if self.costs else None

    def cost_at(self, seconds: float) -> float | None:
        shown = [cost for moment, cost in self.costs if moment <= seconds]
        return shown[-1] if shown else None

    @property
    def cost(self) -> float | None:
        return self.cost_at(self.seconds)

    @property
    def gap(self) -> float | None:
        if self.cost is None or self.bound is None:
            return None
        return 1 - self.bound / self.cost if self.cost else 0.0

    def reaches(self, cost: float) -> float | None:
        """When it first had a plan at least this cheap."""
        return next((moment for moment, own in self.costs if own <= cost + 0.005), None)


def timed(network: Network, scenario: Scenario, **options: Any) -> tuple[Run, Plan | None]:
    """Solve, then check every plan once more, off the clock."""
    plans: list[tuple[float, Plan]] = []
    started = time.monotonic()

    def note(plan: Plan) -> None:
        plans.append((time.monotonic() - started, plan))

    try:
        best = reschedule(network, scenario, on_plan=note, **options)
    except NoPlanError:
        return Run([], time.monotonic() - started), None
    seconds = time.monotonic() - started
    for plan in (*(plan for _, plan in plans), best):
        if not (verdict := check_plan(network, scenario, plan)).ok:
            raise AssertionError(verdict.violations[0].message)
    costs = [(moment, plan.objective) for moment, plan in plans]
    return Run(costs, seconds, best.bound, best.status == "optimal"), best


def warmed(network: Network) -> Network:
    """As a dashboard's worker has it: the search compiled, and the planned tracks chosen."""
    warm_up()
    reschedule(network, Scenario())
    return network


def solve_seeds(
    scenario: Scenario, engine: Engine, seeds: int, seconds: float
) -> tuple[list[Run], float | None]:
    network = warmed(read_network("limburg"))
    options = {"engine": engine, "time_limit": seconds}
    runs = [timed(network, scenario, seed=seed, **options)[0] for seed in range(seeds)]
    time.sleep(0.2)  # the textbook engine's process counts only once it has been reaped
    return runs, peak_megabytes()


def machine() -> str:
    return (
        f"{os.cpu_count()} cores, {platform.system()} {platform.machine()}, "
        f"Python {platform.python_version()}, HiGHS {version('highspy')}, Numba {version('numba')}"
    )


def peak_megabytes() -> float | None:
    """Of this process or of its largest child. Windows does not tell."""
    if sys.platform == "win32":
        return None
    import resource

    whose = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    peak = max(resource.getrusage(who).ru_maxrss for who in whose)
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def apart(
    job: Callable[..., Result], tasks: list[tuple[Any, ...]], at_once: int = 1
) -> list[Result]:
    """Do each task in a fresh process."""
    with ProcessPoolExecutor(at_once, get_context("spawn"), max_tasks_per_child=1) as pool:
        futures = [pool.submit(job, *task) for task in tasks]
        results = []
        for done, future in enumerate(futures, start=1):
            results.append(future.result())
            print(f"{job.__name__}: {done} of {len(tasks)}", file=sys.stderr, flush=True)
    return results
