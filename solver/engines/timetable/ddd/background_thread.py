"""Runs the ladder beside the search: on the second core, or by turns if work must repeat."""

from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

from solver.engines.timetable.ddd.branch_and_bound import Proof
from solver.engines.timetable.ddd.search_guidance import Advice


class Runner:
    def __init__(self, proof: Proof) -> None:
        self._steps = proof.steps()
        self.advice: Advice | None = None  # the latest
        self._working: Future[None] | None = None

    def step(self) -> bool:
        """Do one step in this thread, and say whether there was any left."""
        for advice in self._steps:
            self.advice = advice or self.advice
            return True
        return False

    @contextmanager
    def in_background(self) -> Iterator[None]:
        """Leaving does not wait for the step under way, so that a stop is prompt."""
        pause, thread = Event(), ThreadPoolExecutor(1, "ladder")
        self._working = thread.submit(self._work, self._working, pause)
        thread.shutdown(wait=False)
        try:
            yield
        finally:
            pause.set()
        if self._working.done():
            self._working.result()

    def _work(self, before: Future[None] | None, pause: Event) -> None:
        if before is not None:
            before.result()
        while not pause.is_set() and self.step():
            pass
