"""The micro level's benchmark: `python -m benchmarks.micro [DISPLIB_FOLDER]`. It prints tables."""

import argparse
import csv
from pathlib import Path
from statistics import mean

from benchmarks.measuring import timed
from benchmarks.report import show, table
from solver import read_displib, read_network, read_scenario, samples, solve_displib, warm_up

CASES = (
    ("den-bosch", "gdm-60", 10),
    ("brabant", "rigid", 1),
    ("brabant", "r10", 1),
    *(
        ("limburg", name, 20)
        for name in ("helmond", "bk-lut", "rm-wt", "one-track", "two-combined")
    ),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("displib", nargs="?", type=Path, help="instances, and a best_known.csv")
    folder = parser.parse_args().displib
    print(_samples() if folder is None else _displib(folder))


def _samples() -> str:
    warm_up()
    rows = []
    for name, case, target in CASES:
        scenario = read_scenario(samples()[name].scenarios[case])
        coarse = scenario.model_copy(update={"level": "macro", "flexibility": None})
        before, _ = timed(read_network(name), coarse, time_limit=5)
        fine = scenario.model_copy(update={"level": "micro"})
        run, _ = timed(read_network(name), fine, time_limit=max(target, 10))
        times = (show(seconds, ".1f") for seconds in (run.first_plan, run.seconds))
        costs = (show(cost, ",.1f") for cost in (before.cost, run.cost, run.bound))
        rows.append([f"`{name}`", f"`{case}`", str(target), *times, *costs])
    header = ["Network", "Scenario", "Target, s", "First plan, s", "Ends, s"]
    return table([*header, "Macroscopic cost", "Cost", "Bound"], rows)


def _displib(folder: Path) -> str:
    with (folder / "best_known.csv").open(encoding="utf-8") as file:
        best = {row["instance"]: int(row["best_known"]) for row in csv.DictReader(file)}
    costs = {
        name: solve_displib(read_displib(next(folder.glob(f"{name}.json*")))).objective_value
        for name in best
    }
    excess = {name: costs[name] / best[name] - 1 for name in best}
    rows = [[f"`{at}`", f"{best[at]:,}", f"{costs[at]:,}", f"{excess[at]:.1%}"] for at in best]
    rows.append(["Mean", "", "", f"{mean(excess.values()):.1%}"])
    return table(["Instance", "Best known", "Turnback, 30 s", "Above"], rows)


if __name__ == "__main__":
    main()
