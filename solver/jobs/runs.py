"""A run of named scenarios, kept in a folder so that it can be taken up again."""

import hashlib
import json
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from solver.io import network_tables, read_plan, read_scenario, write_plan, write_scenario
from solver.io.files import write_file
from solver.jobs.batches import run_batch
from solver.jobs.job import Request
from solver.jobs.pool import WorkerPool
from solver.model.errors import InputError, NoPlanError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.progress import StopSignal
from solver.model.scenario import Scenario
from solver.pipeline.check import check_plan
from solver.pipeline.reschedule import reschedule

LEDGER, LEDGER_FORMAT = ".turnback-run", 1


class Solved(NamedTuple):
    """It has a checked `plan`, or else a `problem`. A `resumed` plan is from an earlier run."""

    name: str
    scenario: Scenario
    plan: Plan | None
    problem: str | None = None
    resumed: bool = False


def solve_all(
    pool: WorkerPool | None,
    requests: Mapping[str, Request],
    *,
    folder: str | Path | None = None,
    on_solved: Callable[[Solved], None] | None = None,
    stop: StopSignal | None = None,
) -> list[Solved]:
    """Solve named requests, and give their results in the same order, as far as they have ended.

    A request that fails does not end the run.

    Args:
        pool: Workers from `open_pool`. Without it, the solves run in this process.
        requests: By name. With a `folder`, each name must suit a file.
        folder: Gets NAME.scenario.json and NAME.plan.json. A plan that is there already, for the
            same network and scenario, is not solved again.
        on_solved: Gets each result as it comes.
        stop: Such as a `threading.Event`. Setting it ends the work early.
    """
    ended: dict[str, Solved] = {}
    folder = Path(folder) if folder else None

    def record(solved: Solved) -> None:
        ended[solved.name] = solved
        if on_solved is not None:
            on_solved(solved)

    for name, plan in (_resume(folder, requests) if folder else {}).items():
        record(Solved(name, requests[name].scenario, plan, resumed=True))
    rest = {name: request for name, request in requests.items() if name not in ended}
    for solved in _solve_in(pool, rest, stop) if pool else _solve_here(rest, stop):
        if folder and solved.plan:
            write_plan(solved.plan, _plan_file(folder, solved.name))
        record(solved)
    return [ended[name] for name in requests if name in ended]


def _solve_in(
    pool: WorkerPool, requests: Mapping[str, Request], stop: StopSignal | None
) -> Iterator[Solved]:
    for name, job in run_batch(pool, requests, stop):
        plan = job.plan if job.state == "done" else None
        yield Solved(name, job.request.scenario, plan, job.problem)


def _solve_here(requests: Mapping[str, Request], stop: StopSignal | None) -> Iterator[Solved]:
    for name, request in requests.items():
        options = {key: getattr(request, key) for key in ("time_limit", "seed", "engine")}
        try:
            plan = reschedule(
                request.network,
                request.scenario,
                start_from=request.start_from,
                stop=stop,
                **options,
            )
            solved = Solved(name, request.scenario, plan)
        except (InputError, NoPlanError) as error:
            solved = Solved(name, request.scenario, None, str(error))
        if stop and stop.is_set():
            return  # one that was cut short must not pass for a finished one
        yield solved


def _resume(folder: Path, requests: Mapping[str, Request]) -> dict[str, Plan]:
    """Stale plans go before the ledger changes, so an interruption at any point is safe."""
    networks = {id(request.network): request.network for request in requests.values()}
    digests = {key: network_digest(network) for key, network in networks.items()}
    ledger, plans = _read_ledger(folder), {}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, request in requests.items():
            digest = digests[id(request.network)]
            if ledger.get(name, digest) == digest and (plan := _earlier(folder, name, request)):
                plans[name] = plan
            else:
                _plan_file(folder, name).unlink(missing_ok=True)
                write_scenario(request.scenario, folder / f"{name}.scenario.json")
            ledger[name] = digest
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be written ({error.strerror}); choose another folder"
        ) from None
    write_file(folder / LEDGER, json.dumps({"format": LEDGER_FORMAT, "networks": ledger}))
    return plans


def _earlier(folder: Path, name: str, request: Request) -> Plan | None:
    try:
        if read_scenario(folder / f"{name}.scenario.json").to_dict() != request.scenario.to_dict():
            return None
        plan = read_plan(_plan_file(folder, name))
        return None if check_plan(request.network, request.scenario, plan).violations else plan
    except InputError:
        return None


def _read_ledger(folder: Path) -> dict[str, str]:
    """Which network each plan was made for. Without it, the checker alone decides."""
    try:
        return dict(json.loads((folder / LEDGER).read_bytes())["networks"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def network_digest(network: Network) -> str:
    """Confirming a guess changes no value, and so no result."""
    tables = {name: rows for name, rows in network_tables(network).items() if name != "provenance"}
    return hashlib.sha256(json.dumps(tables).encode()).hexdigest()


def _plan_file(folder: Path, name: str) -> Path:
    return folder / f"{name}.plan.json"
