"""Imports several days of each feed, and counts the places that differ from the busiest day's.

`python -m benchmarks.days FEED...` prints a Markdown table.
"""

import argparse
from pathlib import Path

from solver import check_network, import_gtfs
from solver.io.gtfs import survey_gtfs

WEEKDAYS = 7


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("feeds", type=Path, nargs="+")
    print("| Feed | Days | Stations | Most that differ | Sections | Most that differ | Conflicts |")
    print("|---|---|---|---|---|---|---|")
    for feed in parser.parse_args().feeds:
        print(f"| {feed.stem} | {' | '.join(f'{figure:,}' for figure in measure(feed))} |")


def measure(feed: Path) -> tuple[int, ...]:
    """The days are spread over the feed, and fall on different weekdays where all have trains."""
    dates = sorted(survey_gtfs(feed).days)
    step = max(len(dates) // WEEKDAYS**2 - 1, 0) * WEEKDAYS + 1
    usual = import_gtfs(feed).network
    others = [import_gtfs(feed, date=date).network for date in dates[::step][:WEEKDAYS]]
    stations = max(len({*at.stations.values()} - {*usual.stations.values()}) for at in others)
    sections = max(len({*at.sections} - {*usual.sections}) for at in others)
    conflicts = sum(len(check_network(network)) for network in others)
    return len(others), len(usual.stations), stations, len(usual.sections), sections, conflicts


if __name__ == "__main__":
    main()
