"""Times `turnback book` on Limburg with one worker and with two: `python -m benchmarks.book`."""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.report import table
from solver import read_plan

ROOT = Path(__file__).parents[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--start", action="append", metavar="HH:MM")
    starts = parser.parse_args().start or ["08:00"]
    rows = [_row(start, workers) for start in starts for workers in (1, 2)]
    headings = ["Start", "Workers", "Seconds", "Blockages", "Proven optimal", "Largest gap"]
    print(table([*headings, "Cost in all"], rows))


def _row(start: str, workers: int) -> list[str]:
    """The whole command, from starting Python to the written page."""
    with tempfile.TemporaryDirectory() as folder:
        options = ["-o", folder, "--start", start, "--workers", str(workers)]
        began = time.monotonic()
        command = [sys.executable, str(ROOT / "app.py"), "book", "limburg", *options]
        subprocess.run(command, check=True, capture_output=True, timeout=900)
        seconds = time.monotonic() - began
        plans = [read_plan(file) for file in Path(folder).glob("*.plan.json")]
    return [
        *(start, str(workers), f"{seconds:.0f}", str(len(plans))),
        str(sum(plan.status == "optimal" for plan in plans)),
        f"{max(1.0 if plan.gap is None else plan.gap for plan in plans):.1%}",
        f"{sum(plan.objective for plan in plans):,.0f}",
    ]


if __name__ == "__main__":
    main()
