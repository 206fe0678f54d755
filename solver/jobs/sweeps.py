"""A flexibility sweep, spread over a pool's workers."""

from collections.abc import Callable
from pathlib import Path

from solver.analysis.sweeps import Sweep, SweepPoint, delayed_cases
from solver.jobs.batches import run_batch
from solver.jobs.job import Request
from solver.jobs.pool import WorkerPool
from solver.jobs.runs import solve_all
from solver.model.plan import Plan
from solver.model.progress import StopSignal
from solver.model.scenario import Flexibility, Scenario


def spread_sweep(
    pool: WorkerPool,
    request: Request,
    sweep: Sweep,
    *,
    folder: Path | None,
    on_point: Callable[[SweepPoint], None],
    on_problem: Callable[[str], None],
    stop: StopSignal,
) -> None:
    """The points of `run_sweep`, in any order. `folder` keeps the plans, as in `solve_all`."""
    network, scenario = request.network, request.scenario
    cases, in_turn = {"plan": scenario}, sweep.parameter == "entry_delay"
    if in_turn:
        names = [f"delay-{value:g}" for value in sweep.values]
        cases = dict(zip(names, delayed_cases(network, scenario, sweep), strict=True))
    plans = _plans(pool, request, cases, folder, on_problem, stop)
    values, slots = {}, {}
    for number, value in enumerate(sweep.values):
        if (name := f"delay-{value:g}" if in_turn else "plan") in plans:
            usual = Sweep("threshold", ((scenario.flexibility or Flexibility()).threshold,))
            own = usual if in_turn else Sweep(sweep.parameter, (value,))
            values[str(number)] = value
            slots[str(number)] = Request(network, cases[name], start_from=plans[name], sweep=own)
    for name, job in run_batch(pool, slots, stop):
        if job.points:
            on_point(job.points[0]._replace(value=values[name]))
        else:
            on_problem(f"{values[name]:g}: {job.problem}")


def _plans(
    pool: WorkerPool,
    request: Request,
    cases: dict[str, Scenario],
    folder: Path | None,
    on_problem: Callable[[str], None],
    stop: StopSignal,
) -> dict[str, Plan]:
    if request.start_from is not None and "plan" in cases:
        return {"plan": request.start_from}
    limit = request.time_limit * min(1, pool.workers / len(cases))
    requests = {
        name: Request(
            request.network,
            case.model_copy(update={"flexibility": None}),
            limit,
            request.seed,
            start_from=request.start_from,
        )
        for name, case in cases.items()
    }
    ended = solve_all(pool, requests, folder=folder, stop=stop)
    for each in ended:
        if each.plan is None:
            on_problem(f"{each.name}: {each.problem}")
    return {each.name: each.plan for each in ended if each.plan}
