"""Results go to standard output, and everything else to standard error."""

import io
import os
import sys
from collections.abc import Iterable
from enum import IntEnum
from typing import TextIO


class Exit(IntEnum):
    DONE = 0
    FAILED = 1  # rules are broken, or there is no plan
    BAD_INPUT = 2


def prepare_streams() -> None:
    """Let a console that lacks a character show its code instead of failing."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def show(*lines: str) -> None:
    _write(sys.stdout, lines)


def tell(*lines: str) -> None:
    _write(sys.stderr, lines)


def _write(stream: TextIO, lines: Iterable[str]) -> None:
    try:
        print("".join(f"{line}\n" for line in lines), end="", file=stream, flush=True)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. The command's work still counts.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
