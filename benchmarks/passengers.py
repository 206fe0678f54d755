"""Times the passenger assignment, and shows what weighing trains by load gains.

`python -m benchmarks.passengers` prints a Markdown table. `--feed` adds a GTFS feed, with a
90-minute blockage of its busiest section. Run it with nothing else running.
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

from benchmarks.importing import END, START, busiest_section
from benchmarks.measuring import apart, peak_megabytes
from benchmarks.report import show, table
from solver import Blockage, Network, Scenario, read_network, read_scenario, reschedule, samples
from solver.engines.passengers.impact import passenger_impact
from solver.engines.passengers.loads import weigh_by_load
from solver.io.gtfs import import_gtfs

CASES = ("limburg/bk-lut", "limburg/rm-wt", "limburg/two-combined", "geldermalsen/gdm-1000-1300")
HEADER = (
    *("Case, with assumed demand", "Travelling", "Affected", "Stranded", "Passenger cost"),
    *("Once weighed by load", "First call, s", "Next call, s", "Peak with solves, MB"),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=CASES, help="each as SAMPLE/SCENARIO")
    parser.add_argument("--feed", type=Path, action="append", default=[], help="a GTFS zip")
    parser.add_argument("--time-limit", type=float, default=8.0, help="seconds for each solve")
    options = parser.parse_args()
    tasks = [(case, options.time_limit) for case in (*options.cases, *options.feed)]
    print(table(HEADER, apart(measure, tasks)))


def measure(case: str | Path, seconds: float) -> list[str]:
    """The first call includes generating the demand, and assigning the undisturbed day."""
    network, scenario = _inputs(case)
    plan = reschedule(network, scenario, time_limit=seconds)
    network, times = replace(network), []  # a copy has nothing worked out yet
    for _ in range(2):
        started = time.monotonic()
        impact = passenger_impact(network, scenario, plan)
        times.append(time.monotonic() - started)
    weighed = weigh_by_load(network, scenario, impact)
    again = reschedule(network, weighed, time_limit=seconds, start_from=plan)
    figures = (impact.travelling, impact.affected, impact.stranded, impact.cost)
    cost_again = passenger_impact(network, weighed, again).cost
    return [
        case.stem if isinstance(case, Path) else case,
        *(f"{figure:,.0f}" for figure in (*figures, cost_again)),
        *(f"{taken:.2f}" for taken in times),
        show(peak_megabytes(), ".0f"),
    ]


def _inputs(case: str | Path) -> tuple[Network, Scenario]:
    if isinstance(case, str):
        name, _, example = case.partition("/")
        return read_network(name), read_scenario(samples()[name].scenarios[example])
    network, _ = import_gtfs(case, name=case.stem)
    blockage = {"between": busiest_section(network), "start": START, "end": END}
    return network, Scenario(disruptions=(Blockage.model_validate(blockage),))


if __name__ == "__main__":
    main()
