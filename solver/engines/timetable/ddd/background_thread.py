"""Runs the relaxation beside the search: on the second core, or by turns if work must repeat."""

from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

from solver.engines.timetable.ddd.branch_and_bound import BranchAndBound
from solver.engines.timetable.ddd.search_guidance import RelaxedSolution


class BackgroundThread:
    def __init__(self, tree: BranchAndBound) -> None:
        self._steps = tree.steps()
        self.relaxed: RelaxedSolution | None = None  # the latest
        self._working: Future[None] | None = None

    def step(self) -> bool:
        """Do one step in this thread, and say whether there was any left."""
        for relaxed in self._steps:
            self.relaxed = relaxed or self.relaxed
            return True
        return False

    @contextmanager
    def in_background(self) -> Iterator[None]:
        """Leaving does not wait for the step under way, so that a stop is prompt."""
        pause, thread = Event(), ThreadPoolExecutor(1, "ddd")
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
