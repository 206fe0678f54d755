"""Every measure on: `python -m benchmarks.added CASES`. It prints a table.

Each case is solved as the papers would, and then for passengers with every measure. Both plans get
the same buses: first the fleet, and then the assumed ones. Run it with nothing else running.
"""

import argparse
import statistics
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import solver
from solver import Network, Plan, Scenario
from solver.model.scenario.scenario import ADDING_MEASURES, varied
from solver.pipeline.reschedule import warm_up_every_stage

MEASURES = dict.fromkeys(ADDING_MEASURES, True)
WEIGHTS = {"cut": 400, "divert": 20, "added_km": 1}
HEADINGS = (
    *("Case", "Trains: off", "Trains: on", "Diverted", "Added", "First plan, s"),
    *("Passengers: papers", "Passengers: off", "Passengers: on", "First plan, s"),
    *("Saved", "With assumed buses"),
)


def cases(folder: Path, only: str) -> Iterator[tuple[str, Network, Scenario]]:
    paths = {
        f"limburg-{key}": solver.samples()["limburg"].scenarios[key] for key in ("bk-lut", "rm-wt")
    }
    paths |= {"lakeside-blocked": solver.samples()["lakeside"].scenarios["short-turns-only"]}
    paths |= {path.stem: path for path in sorted(folder.glob("scenarios/*.json"))}
    networks: dict[str, Network] = {}
    for name, path in paths.items():
        if only in name:
            key = name.split("-")[0]
            source = key if key in solver.samples() else folder / "networks" / f"{key}.zip"
            networks[key] = networks.get(key) or solver.read_network(source)
            yield name, networks[key], solver.read_scenario(path)


def timed(network: Network, scenario: Scenario, seconds: float) -> tuple[Plan, float]:
    """The checked plan, and the seconds until the first."""
    started, times = time.monotonic(), list[float]()
    plan = solver.reschedule(
        network, scenario, time_limit=seconds, on_plan=lambda _: times.append(time.monotonic())
    )
    if violations := solver.check_plan(network, scenario, plan).violations:
        raise SystemExit(str(violations[0]))
    return plan, times[0] - started


def counts(plan: Plan) -> list[int]:
    diverted = sum(train.kind == "diversion" for train in plan.added.values())
    return [diverted, len(plan.added) - diverted]


def measure(network: Network, scenario: Scenario, seconds: float) -> tuple[list[Any], list[float]]:
    """The row of the table, and what passengers save with the fleet and with assumed buses."""
    off = timed(network, weighted := varied(scenario, weights=WEIGHTS), seconds)[0]
    on, first = timed(network, varied(weighted, measures=MEASURES), seconds)
    row = [f"{off.objective:,.0f}", f"{on.objective:,.0f}", *counts(on), f"{first:.1f}"]

    def for_passengers(own: Scenario, measures: dict[str, bool]) -> tuple[Plan, float]:
        return timed(network, varied(own, measures=measures, objective="passengers"), seconds)

    fleet = varied(scenario, measures={"buses": True})
    papers = timed(network, fleet, seconds)[0]
    before = solver.passenger_impact(network, fleet, papers, journeys=0).cost
    off, (on, first) = for_passengers(fleet, {})[0], for_passengers(fleet, MEASURES)
    row += [*(f"{cost:,.0f}" for cost in (before, off.objective, on.objective)), f"{first:.1f}"]
    assumed = solver.passenger_impact(network, scenario, replace(papers, buses=()), journeys=0).cost
    savings = [
        1 - on.objective / before,
        1 - for_passengers(scenario, MEASURES)[0].objective / assumed,
    ]
    return [*row, *(f"{saved:.1%}" for saved in savings)], savings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path, help="has networks/ and scenarios/")
    parser.add_argument("--seconds", type=float, default=15)
    parser.add_argument("--only", default="", help="only the cases whose names contain this")
    arguments = parser.parse_args()
    warm_up_every_stage()
    rows, savings = [], []
    for name, network, scenario in cases(arguments.cases, arguments.only):
        figures, saved = measure(network, scenario, arguments.seconds)
        rows.append([f"`{name}`", *map(str, figures)])
        savings.append(saved)
    for row in (HEADINGS, ["---"] * len(HEADINGS), *rows):
        print(f"| {' | '.join(row)} |")
    fleet, assumed = map(statistics.median, zip(*savings, strict=True))
    print(f"\nPassengers save {fleet:.1%} in the median, or {assumed:.1%} with assumed buses.")


if __name__ == "__main__":
    main()
