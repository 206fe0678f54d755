"""The dispatcher on DISPLIB: `python -m benchmarks.displib FOLDER`. It prints a table."""

import argparse
import csv
from pathlib import Path
from statistics import mean

from benchmarks.report import table
from solver import read_displib, solve_displib

_SMALL = ("smi_", "nor1_critical_")
_SECONDS_FOR_SMALL, _SECONDS_FOR_LARGER = 5, 30


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="instances, and a best_known.csv")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="how the names of the instances begin")
    arguments = parser.parse_args()
    with (arguments.folder / "best_known.csv").open(encoding="utf-8") as file:
        best = {row["instance"]: int(row["best_known"]) for row in csv.DictReader(file)}
    rows = []
    for is_small, seconds in ((True, _SECONDS_FOR_SMALL), (False, _SECONDS_FOR_LARGER)):
        excesses = []
        for name, known in best.items():
            if name.startswith(_SMALL) == is_small and name.startswith(arguments.only):
                instance = read_displib(next(arguments.folder.glob(f"{name}.json*")))
                solution = solve_displib(instance, time_limit=seconds, seed=arguments.seed)
                excesses.append((solution.objective_value - known) / max(known, 1))
                counts = (len(instance.trains), seconds, known, solution.objective_value)
                rows.append([f"`{name}`", *(f"{at:,}" for at in counts), f"{excesses[-1]:.1%}"])
        if excesses:
            rows.append(["Mean", "", str(seconds), "", "", f"{mean(excesses):.1%}"])
    print(table(["Instance", "Trains", "Limit, s", "Best known", "Turnback", "Above"], rows))


if __name__ == "__main__":
    main()
