"""The memory of the server and its worker, solve after solve: `python -m benchmarks.memory`.

One tab after another solves a blockage of its own on the Limburg sample, with the requests of
`benchmarks.crowd`.
"""

import argparse
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from benchmarks.crowd import own_scenario, visit
from tests.dashboard.serving import running_server

_BLOCKAGES_A_DAY, _ROWS = 28, 10
# Each lists every process with its id, its parent's id and its resident kilobytes.
_PS = ["ps", "-A", "-o", "pid=", "-o", "ppid=", "-o", "rss="]
_POWERSHELL = [
    "powershell",
    "-Command",
    "Get-CimInstance Win32_Process | ForEach-Object "
    "{ $_.ProcessId, $_.ParentProcessId, ($_.WorkingSetSize -shr 10) -join ' ' }",
]


def resident_megabytes(process: int) -> tuple[float, float]:
    """That of the process itself, and that of all its descendants."""
    listing = subprocess.check_output(_POWERSHELL if sys.platform == "win32" else _PS, text=True)
    rows = [tuple(map(int, line.split())) for line in listing.splitlines()]
    megabytes = {pid: kilobytes * 1024 / 1e6 for pid, _, kilobytes in rows}

    def below(parent: int) -> float:
        return sum(megabytes[pid] + below(pid) for pid, above, _ in rows if above == parent)

    return megabytes[process], below(process)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solves", type=int, default=300)
    parser.add_argument("--time-limit", type=float, default=1.0)
    arguments = parser.parse_args()
    print("| Solves | Server, MB | Worker, MB | Together, MB |\n|---|---|---|---|")
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        running_server(Path(folder, "log")) as server,
    ):
        for solves in range(1, arguments.solves + 1):
            # Each round of the day starts a minute later, so that no blockage comes twice.
            later, user = divmod(solves - 1, _BLOCKAGES_A_DAY)
            scenario = own_scenario(user, minutes_later=later)
            visit(server.address, scenario, arguments.time_limit, defaultdict(list))
            if solves == 1 or solves % max(arguments.solves // _ROWS, 1) == 0:
                own, workers = resident_megabytes(server.process.pid)
                row = f"| {solves} | {own:,.0f} | {workers:,.0f} | {own + workers:,.0f} |"
                print(row, flush=True)


if __name__ == "__main__":
    main()
