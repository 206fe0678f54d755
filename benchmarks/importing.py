"""Imports each GTFS feed in a folder, and solves a 90-minute blockage of its busiest section.

`python -m benchmarks.importing FOLDER` prints a Markdown table. Run it with nothing else running.
"""

import argparse
import time
from collections import Counter
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import apart, peak_megabytes, timed
from solver import Blockage, InputError, Network, Scenario, list_turns, read_network, warm_up
from solver.io import write_network
from solver.io.gtfs import import_gtfs

START, END = "08:00", "09:30"
NAMED_BLOCKAGES = [("Geldermalsen", "Zaltbommel")]  # also solved in a feed that has both
HEADER = (
    *("Feed", "Day", "Trains", "Stations", "Dropped trips", "Import, s", "Peak, MB"),
    *("Blockage", "First plan, s", "Short turns", "Cost"),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the feeds, as zips")
    parser.add_argument("--time-limit", type=float, default=12.0, help="seconds for each solve")
    options = parser.parse_args()
    tasks = [(feed, options.time_limit) for feed in sorted(options.folder.glob("*.zip"))]
    rows = [row for rows in apart(measure, tasks) for row in rows]
    for row in (HEADER, ["---"] * len(HEADER), *rows):
        print(f"| {' | '.join([*row, *[''] * (len(HEADER) - len(row))])} |")


def measure(feed: Path, seconds: float) -> list[list[str]]:
    """The import's time includes writing the tables, and the solves start from reading them."""
    with TemporaryDirectory() as folder:
        started = time.monotonic()
        try:
            network, findings = import_gtfs(feed, name=feed.stem)
        except InputError as error:
            return [[feed.stem, str(error).partition(": ")[2].partition(";")[0]]]
        write_network(network, folder)
        taken, peak = time.monotonic() - started, peak_megabytes()
        lost = [at for at in findings if at.kind == "dropped" and at.message.startswith("Trips")]
        figures = [
            feed.stem,
            str(network.feed and network.feed.date),
            f"{len(network.trains):,}",
            f"{len(network.stations):,}",
            f"{sum(len(finding.subjects) for finding in lost):,}",
            f"{taken:.1f}",
            "" if peak is None else f"{peak:.0f}",
        ]
        warm_up()
        solves = [_solve(read_network(folder), ends, seconds) for ends in _blockages(network)]
    return [figures + solves[0], *([""] * len(figures) + solve for solve in solves[1:])]


def busiest_section(network: Network) -> tuple[str, str]:
    runs = Counter(
        network.section(here.station, there.station)
        for train in network.trains.values()
        for here, there in pairwise(train.calls)
    )
    section = max(runs, key=runs.__getitem__)
    return section.origin, section.destination


def _blockages(network: Network) -> list[tuple[str, str]]:
    ids = {station.name: key for key, station in network.stations.items()}
    named = [(ids[one], ids[other]) for one, other in NAMED_BLOCKAGES if {one, other} <= set(ids)]
    return [busiest_section(network), *named]


def _solve(network: Network, ends: tuple[str, str], seconds: float) -> list[str]:
    blockage = Blockage.model_validate({"between": ends, "start": START, "end": END})
    run, plan = timed(network, Scenario(disruptions=(blockage,)), time_limit=seconds)
    where = " – ".join(network.stations[end].name for end in ends)
    if plan is None or run.first_plan is None:
        return [where, f"none in {run.seconds:.0f} s"]
    short = sum(turn.kind == "short" for turn in list_turns(network, plan))
    return [where, f"{run.first_plan:.1f}", str(short), f"{plan.objective:,.0f}"]


if __name__ == "__main__":
    main()
