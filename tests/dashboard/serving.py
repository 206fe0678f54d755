"""The real server, in a process of its own, on a free loopback port."""

import contextlib
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = "from components.dashboard.server import serve; serve('127.0.0.1', {}, False)"


class Server(NamedTuple):
    address: str
    process: subprocess.Popen[str]
    log: Path


@contextlib.contextmanager
def running_server(log: Path, port: int = 0, **variables: str) -> Iterator[Server]:
    """Its data folder is beside `log`, so another server with its log there shares it."""
    environment = {**os.environ, "TURNBACK_DATA_DIR": str(log.with_name("data")), **variables}
    command = [sys.executable, "-c", PROGRAM.format(port)]
    with (
        log.open("w") as errors,
        subprocess.Popen(
            command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, stderr=errors, text=True
        ) as run,
    ):
        try:
            address = re.search(r"http://\S+", run.stdout.readline() if run.stdout else "")
            if address is None:
                raise RuntimeError(f"the server did not start:\n{log.read_text()}")
            yield Server(address[0], run, log)
        finally:
            run.terminate()
