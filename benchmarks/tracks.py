"""Imports a feed, with real track or without, and compares the sections with the true ones.

`python -m benchmarks.tracks FEED [TRACKS] TRUE.csv` prints a Markdown table, and the sections that
are wrong. The table's columns are from, to, tracks and km. Run it with nothing else running.
"""

import argparse
import csv
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import peak_megabytes
from solver import check_network, import_gtfs, import_tracks, write_network

TOLERANCE = 0.03


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("feed", "tracks", "true"):
        parser.add_argument(name, type=Path, nargs="?" if name == "tracks" else None)
    options = parser.parse_args()
    network = import_gtfs(options.feed).network
    if options.tracks:
        network = import_tracks(network, options.tracks).network
    with TemporaryDirectory() as folder:
        write_network(network, folder)
    seconds, peak = time.process_time(), peak_megabytes()
    with options.true.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    counts, lengths, wrong = 0, 0, []
    for row in rows:
        if row["to"] not in network.neighbours.get(row["from"], ()):
            wrong.append(f"{row['from']}–{row['to']}: no such section")
            continue
        found = network.section(row["from"], row["to"])
        counts += (has_count := found.tracks == int(row["tracks"]))
        lengths += (has_length := abs(found.km / float(row["km"]) - 1) <= TOLERANCE)
        if not (has_count and has_length):
            wrong.append(
                f"{row['from']}–{row['to']}: {found.tracks} tracks ({found.source('tracks')}) "
                f"and {found.km} km, for {row['tracks']} and {row['km']}"
            )
    print("| Sections | Right count | Length within 3% | Conflicts | CPU, s | Peak, MB |")
    print("|---|---|---|---|---|---|")
    shares = (f"{right} ({right / len(rows):.1%})" for right in (counts, lengths))
    figures = len(rows), *shares, len(check_network(network)), f"{seconds:.0f}", f"{peak or 0:.0f}"
    print(f"| {' | '.join(map(str, figures))} |", "", *wrong, sep="\n")


if __name__ == "__main__":
    main()
