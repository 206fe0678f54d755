"""Starts a process that leaves Ctrl+C to its parent, and ends when its parent does."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing import resource_tracker
from multiprocessing.process import BaseProcess

SPAWN = multiprocessing.get_context("spawn")
"""Never fork: a child forked from a process with threads can hang."""


def start_child(name: str, function: Callable[..., None], *arguments: object) -> BaseProcess:
    """Run `function(*arguments)` in a new process."""
    process = SPAWN.Process(target=_run, args=(function, *arguments), name=name, daemon=True)
    with _ctrl_c_blocked():
        process.start()
    return process


@contextmanager
def _ctrl_c_blocked() -> Iterator[None]:
    """A child inherits the block, which covers the seconds that it spends on imports."""
    if sys.platform == "win32":  # it has no signal masks
        yield
        return
    resource_tracker.ensure_running()  # or the first child would start it, which lifts the block
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _run(function: Callable[..., None], *arguments: object) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    function(*arguments)


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
