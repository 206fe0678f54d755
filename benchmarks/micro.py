"""The micro level's benchmark: `python -m benchmarks.micro [REAL_FOLDER]`. It prints a table.

Each solve reads its network anew, so that generating the layout is counted.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import timed
from benchmarks.real_cases import given_cases, seeded_cases
from benchmarks.report import show, table
from solver import Scenario, read_network, read_scenario, samples, warm_up
from solver.engines.micro.dispatch.warm_up import compile_dispatcher

SAMPLES = (
    ("den-bosch", "gdm-60"),
    ("oss", "one-track"),
    ("brabant", "r10"),
    *(("limburg", name) for name in ("helmond", "bk-lut", "rm-wt", "one-track", "two-combined")),
)
HEADER = ["Case", "First plan, s", "Ends, s", "Macroscopic cost", "Cost", "Bound"]
Case = tuple[str, str | Path, Scenario, float]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("real", nargs="?", type=Path, help="has networks/ and scenarios/")
    parser.add_argument("--seconds", type=float, default=20, help="the limit for a real case")
    parser.add_argument("--only", default="", help="only the cases whose names contain this")
    arguments = parser.parse_args()
    cases = _real(arguments.real, arguments.seconds) if arguments.real else _samples()
    warm_up()
    compile_dispatcher()
    print(table(HEADER, [_row(*case) for case in cases if arguments.only in case[0]]))


def _samples() -> Iterator[Case]:
    for name, case in SAMPLES:
        yield f"{name} {case}", name, read_scenario(samples()[name].scenarios[case]), 10


def _real(folder: Path, seconds: float) -> Iterator[Case]:
    """A network without a scenario gets a seeded blockage."""
    cases = list(given_cases(folder))
    for path in sorted({*(folder / "networks").glob("*.zip")} - {case.network for case in cases}):
        cases.append(next(seeded_cases(path, read_network(path))))
    return ((*case, seconds) for case in cases)


def _row(name: str, source: str | Path, scenario: Scenario, seconds: float) -> list[str]:
    """The macroscopic solve gets half the time, which is about its share at micro level."""
    network = read_network(source)
    fine = scenario.model_copy(update={"level": "micro"})
    run, _ = timed(network, fine, time_limit=seconds)
    coarse = scenario.model_copy(update={"level": "macro", "flexibility": None})
    before, _ = timed(network, coarse, time_limit=seconds / 2)
    times = (show(at, ".1f") for at in (run.first_plan, run.seconds))
    return [f"`{name}`", *times, *(show(at, ",.1f") for at in (before.cost, run.cost, run.bound))]


if __name__ == "__main__":
    main()
