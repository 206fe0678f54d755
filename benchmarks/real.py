"""Blockages on real railways, beside an earlier checkout and the textbook engine.

Each solve is saved as it ends, so a run that is interrupted goes on where it was.
"""

import argparse
import csv
import json
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.measuring import Run, machine
from benchmarks.real_cases import RealCase, given_cases, hit_lines_alone, seeded_cases
from benchmarks.real_report import Measured, report
from solver import import_gtfs, read_network, read_scenario, samples, write_network

ROOT = Path(__file__).parents[1]
SECONDS, LONG_SECONDS, BEFORE_SECONDS = 10, 30, 60


class Solve(NamedTuple):
    contender: str
    case: RealCase
    seed: int = 0
    seconds: float = SECONDS

    @property
    def key(self) -> str:
        return f"{self.contender} {self.case.name} {self.seed}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path, help="has networks/, scenarios/ and best_known.csv")
    parser.add_argument(
        "--feed", type=Path, action="append", default=[], help="a further GTFS feed"
    )
    parser.add_argument("--before", type=Path, help="a checkout of the commit to compare with")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--first-case", type=int, default=0, help="draws other blockages")
    parser.add_argument("--only", default="", help="a contender: now, long, before or textbook")
    parser.add_argument("--saved", type=Path, default=Path(__file__).with_name("real-results.json"))
    options = parser.parse_args()
    saved = json.loads(options.saved.read_text("utf-8")) if options.saved.exists() else {}
    with tempfile.TemporaryDirectory() as scratch:
        cases = list(_cases(options, Path(scratch)))
        for solve in _solves(cases, options):
            if solve.key not in saved and solve.contender.startswith(options.only):
                saved[solve.key] = _measure(solve, options.before, Path(scratch))
                options.saved.write_text(json.dumps(saved), "utf-8")
                print(solve.key, file=sys.stderr, flush=True)
    if not options.only:
        _report(cases, {key: Run(*run) for key, run in saved.items()}, options)


def _report(cases: list[RealCase], runs: dict[str, Run], options: argparse.Namespace) -> None:
    with (options.cases / "best_known.csv").open(encoding="utf-8") as file:
        known = {row["scenario"]: row["best_known"] for row in csv.DictReader(file)}
    measured = [
        Measured(
            case.name,
            [runs[Solve("now", case, seed).key] for seed in range(options.seeds)],
            runs.get(Solve("before", case).key),
            runs.get(Solve("textbook", case).key),
            float(known.get(case.name) or 0) or None,
        )
        for case in cases
    ]
    long = {case.name: runs[Solve("long", case).key] for case in _with_one_track(cases)}
    print(report(measured, long, machine()))


def _with_one_track(cases: list[RealCase]) -> Iterator[RealCase]:
    yield from (case for case in cases if case.name.endswith("one-track"))
    limburg = samples()["limburg"]
    scenario = read_scenario(limburg.scenarios["one-track"])
    yield RealCase("limburg-one-track", limburg.path, scenario)


def _cases(options: argparse.Namespace, scratch: Path) -> Iterator[RealCase]:
    yield from given_cases(options.cases)
    paths = sorted((options.cases / "networks").glob("*.zip"))
    for feed in options.feed:
        paths.append(scratch / feed.stem)
        write_network(import_gtfs(feed).network, paths[-1])
    for path in paths:
        yield from seeded_cases(path, read_network(path), options.first_case)


def _solves(cases: list[RealCase], options: argparse.Namespace) -> Iterator[Solve]:
    for seed in range(options.seeds):
        yield from (Solve("now", case, seed) for case in cases)
    yield from (Solve("long", case, seconds=LONG_SECONDS) for case in _with_one_track(cases))
    if options.before is not None:
        yield from (Solve("before", case, seconds=BEFORE_SECONDS) for case in cases)
    yield from (Solve("textbook", case) for case in cases)


def _measure(solve: Solve, before: Path | None, scratch: Path) -> Any:
    """In a fresh process, which imports `solver` from the contender's checkout."""
    path, options = solve.case.network, {"seed": solve.seed, "time_limit": solve.seconds}
    if solve.contender == "textbook":
        alone = hit_lines_alone(read_network(path), solve.case.scenario)
        write_network(alone, path := scratch / f"{solve.case.name}.zip")
        options["engine"] = "textbook"  # type: ignore[assignment]
    checkout = before if solve.contender == "before" and before else ROOT
    done = subprocess.run(
        [sys.executable, "-c", _CHILD],
        input=pickle.dumps((path.resolve(), solve.case.scenario.to_dict(), options)),
        cwd=checkout,
        env={**os.environ, "PYTHONPATH": str(checkout)},
        stdout=subprocess.PIPE,
        timeout=solve.seconds + 300,
        check=True,
    )
    return json.loads(done.stdout)


_CHILD = """
import json, pickle, sys
from benchmarks.measuring import timed, warmed
from solver import Scenario, read_network
path, scenario, options = pickle.load(sys.stdin.buffer)
print(json.dumps(timed(warmed(read_network(path)), Scenario(**scenario), **options)[0]))
"""

if __name__ == "__main__":
    main()
