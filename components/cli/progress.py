"""Follows a solve from the terminal: progress out, Ctrl+C in."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from components.cli.console import tell
from solver.model.plan import Plan
from solver.model.progress import Progress

_LINE_EVERY = 1.0
_HEARTBEAT = 10.0


class SolveMonitor:
    """Holds the latest plan, and prints progress at a pace that can be read."""

    def __init__(self) -> None:
        self.plan: Plan | None = None
        self.stop = threading.Event()
        self._shown: Progress | None = None

    def on_plan(self, plan: Plan) -> None:
        self.plan = plan

    def on_progress(self, progress: Progress) -> None:
        if self._shown is not None:
            news = progress._replace(seconds=self._shown.seconds) != self._shown
            if progress.seconds - self._shown.seconds < (_LINE_EVERY if news else _HEARTBEAT):
                return
        self._shown = progress
        tell(_progress_line(progress))

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """The first Ctrl+C asks the solver to stop. The second raises `KeyboardInterrupt`."""
        if threading.current_thread() is not threading.main_thread():
            yield  # signals only ever reach the main thread
            return
        previous = signal.getsignal(signal.SIGINT)
        interrupt = previous if callable(previous) else signal.default_int_handler

        def on_ctrl_c(number: int, frame: FrameType | None) -> None:
            if self.stop.is_set():
                interrupt(number, frame)
            self.stop.set()

        signal.signal(signal.SIGINT, on_ctrl_c)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)


@contextmanager
def telling_if_slow(message: str, seconds: float) -> Iterator[None]:
    timer = threading.Timer(seconds, tell, [message])
    timer.start()
    try:
        yield
    finally:
        timer.cancel()


def _progress_line(progress: Progress) -> str:
    figures = (("cost", progress.objective), ("bound", progress.bound))
    known = [f"{name} {value:,.2f}" for name, value in figures if value is not None]
    return "  ".join([f"{progress.seconds:5.1f} s", *known, progress.activity])
