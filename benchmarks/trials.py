"""The measurements beyond one plain solve: solving again, size, length, and stopping."""

import threading
import time
from statistics import median
from typing import Any

from benchmarks.cases import enlarged
from benchmarks.measuring import Run, peak_megabytes, timed, warmed
from solver import Scenario, read_network, read_scenario, samples
from solver.model.clock import short_clock

SINGLE_BLOCKAGES = ("helmond", "bk-lut", "rm-wt")
_SECONDS = 5
Row = dict[str, Any]


def sample_scenario(name: str) -> Scenario:
    return read_scenario(samples()["limburg"].scenarios[name])


def solving_again(name: str, seeds: int) -> list[Row]:
    """Each change, solved from the plan before it."""
    network, scenario = warmed(read_network("limburg")), sample_scenario(name)
    _, last = timed(network, scenario, time_limit=_SECONDS)
    end = scenario.disruptions[-1].end
    changes = {
        "`cancel` 150": Scenario(**{**scenario.to_dict(), "weights": {"cancel": 150}}),
        "ends 10 min later": _ending(scenario, end + 600),
        "ends 10 min sooner": _ending(scenario, end - 600),
    }
    rows = []
    for change, changed in changes.items():
        options = {"time_limit": 3, "start_from": last}
        runs = [timed(network, changed, seed=seed, **options)[0] for seed in range(seeds)]
        best = min(_cost(run) for run in runs)
        excess = median((run.cost_at(0.5) or float("inf")) / best - 1 for run in runs)
        first = max(_first(run) for run in runs)
        rows.append({"scenario": name, "change": change, "first": first, "excess": excess})
    return rows


def scaling(name: str, copies: int, hours: int | None, seeds: int) -> Row:
    """A blockage on a larger network, or for a given length."""
    network, scenario = read_network("limburg"), sample_scenario(name)
    network = warmed(enlarged(network, copies, hub="Ehv") if copies > 1 else network)
    if hours is not None:
        scenario = _ending(scenario, scenario.disruptions[-1].start + 3600 * hours)
    seconds = _SECONDS if hours is None else 2
    runs = [timed(network, scenario, seed=seed, time_limit=seconds)[0] for seed in range(seeds)]
    best = min(_cost(run) for run in runs)
    return {
        "scenario": name,
        "copies": copies,
        "hours": hours,
        "first": median(_first(run) for run in runs),
        "near": median(run.reaches(1.02 * best) or float("inf") for run in runs),
        "proven": median(run.seconds for run in runs) if all(run.optimal for run in runs) else None,
        "cost": best,
        "megabytes": peak_megabytes(),
    }


def stopping(name: str) -> float:
    """The longest wait for the plan after a stop, over several moments of stopping."""
    network, waits = warmed(read_network("limburg")), []
    for seconds in (0.5, 0.9, 1.7, 3.1):
        stop, due = threading.Event(), time.monotonic() + seconds
        threading.Timer(seconds, stop.set).start()
        started = time.monotonic()
        run, plan = timed(network, sample_scenario(name), stop=stop)
        if plan is None:
            raise AssertionError(f"{name} had no plan when stopped after {seconds} s")
        waits.append(started + run.seconds - due)
    return max(waits)


def _ending(scenario: Scenario, end: int) -> Scenario:
    changed = scenario.to_dict()
    changed["disruptions"][-1]["end"] = short_clock(end)
    return Scenario(**changed)


def _first(run: Run) -> float:
    return float("inf") if run.first_plan is None else run.first_plan


def _cost(run: Run) -> float:
    return float("inf") if run.cost is None else run.cost
