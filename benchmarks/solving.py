"""The solver's benchmark: `python -m benchmarks.solving`. Run it with nothing else running.

It saves its measurements beside this file, and prints its tables.
"""

import argparse
import json
from pathlib import Path
from typing import Any

from benchmarks import trials
from benchmarks.cases import random_scenarios
from benchmarks.measuring import SECONDS, TEXTBOOK_SECONDS, apart, machine, solve_seeds
from benchmarks.report import report
from benchmarks.results import Results
from solver import read_network, samples

HERE = Path(__file__).parent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--textbook-seeds", type=int, default=3, help="each takes some 20 minutes")
    parser.add_argument("--report-only", action="store_true", help="use the saved measurements")
    options, saved = parser.parse_args(), HERE / "results.json"
    if not options.report_only:
        saved.write_text(json.dumps(measure(options.seeds, options.textbook_seeds)), "utf-8")
    print(report(Results(json.loads(saved.read_text("utf-8")))))


def measure(seeds: int, textbook_seeds: int) -> dict[str, Any]:
    own = {name: trials.sample_scenario(name) for name in samples()["limburg"].scenarios}
    own = {name: scenario for name, scenario in own.items() if not scenario.resources}
    generated = {scenario.name: scenario for scenario in random_scenarios(read_network("limburg"))}
    cases = own | generated
    blockages = trials.SINGLE_BLOCKAGES
    sizes = [(1, None), (10, None), (1, 2), (1, 8)]
    measured = {
        "machine": machine(),
        "samples": list(own),
        "again": apart(
            trials.solving_again, [(name, seeds) for name in (*blockages, "two-combined")]
        ),
        "scaling": apart(
            trials.scaling, [(name, *size, seeds) for name in blockages for size in sizes]
        ),
        "stopping": apart(trials.stopping, [("one-track",), ("two-combined",)]),
    }
    default = apart(solve_seeds, [(case, "auto", seeds, SECONDS) for case in cases.values()])
    # The textbook engine has one thread, so two of its solves share the two cores.
    tasks = [
        (case, "textbook", textbook_seeds, TEXTBOOK_SECONDS if name in own else SECONDS)
        for name, case in cases.items()
    ]
    textbook = apart(solve_seeds, tasks, at_once=2)
    return {
        **measured,
        "default": dict(zip(cases, default, strict=True)),
        "textbook": dict(zip(cases, textbook, strict=True)),
    }


if __name__ == "__main__":
    main()
