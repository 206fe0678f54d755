"""Runs the relaxation beside the search: on the second core, or by turns if work must repeat."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from threading import Event

from solver.engines.timetable.ddd.branch_and_bound import BranchAndBound
from solver.engines.timetable.ddd.search_guidance import RelaxedSolution


class BackgroundThread:
    """`other_work` may use the thread after each step, and is told how long that took."""

    def __init__(self, tree: BranchAndBound, other_work: Callable[[float], Iterator[None]]) -> None:
        self._tree, self._steps, self._other_work = tree, tree.steps(), other_work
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

    @contextmanager
    def with_help(self) -> Iterator[Future[None]]:
        """A further thread works on the open nodes, and hands back its own when this is left."""
        pause, thread = Event(), ThreadPoolExecutor(1, "ddd")
        helping = thread.submit(self._help, pause)
        thread.shutdown(wait=False)
        try:
            yield helping
        finally:
            pause.set()
        if helping.done():
            helping.result()

    def _help(self, pause: Event) -> None:
        with closing(self._tree.steps()) as steps:
            for _ in steps:
                if pause.is_set():
                    return

    def _work(self, before: Future[None] | None, pause: Event) -> None:
        if before is not None:
            before.result()
        while not pause.is_set():
            began = time.monotonic()
            if not self.step():
                return
            for _ in () if pause.is_set() else self._other_work(time.monotonic() - began):
                if pause.is_set():
                    return
