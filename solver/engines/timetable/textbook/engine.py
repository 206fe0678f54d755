"""The textbook engine. It solves in a process of its own, the only way to stop it on time."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import NamedTuple

from solver.engines.timetable.engine import TimetableEngine
from solver.engines.timetable.graph.records import Paths
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.model.plan import PlanTable
from solver.runtime.budget import Budget

_SECONDS_A_LOOK = 0.05
_LONGEST_SOLVE = 24 * 3600.0


class TextbookUpdate(NamedTuple):
    paths: Paths | None = None
    bound: float | None = None
    finished: bool = False


class Textbook(TimetableEngine):
    """As the baseline, it takes no hints: it starts from nothing, and runs once."""

    finds_plans_quickly = False

    def __init__(self, problem: DecisionProblem, seed: int) -> None:
        super().__init__(problem, seed)
        self._process: subprocess.Popen[bytes] | None = None
        self._findings: SimpleQueue[TextbookUpdate | None] = SimpleQueue()
        self._ended = False

    def offer(self, plan: PlanTable) -> None:
        """Ignored."""

    def run(self, budget: Budget, tick: Callable[[], None]) -> None:
        if self._process is None:
            self._start()
        while not (
            self._ended or budget.is_over or (budget.first_plan_only and self.cost is not None)
        ):
            with suppress(Empty):
                self._take(self._findings.get(timeout=_SECONDS_A_LOOK))
            tick()
        if not budget.first_plan_only:
            self.close()

    def close(self) -> None:
        self._ended = True
        if self._process is not None:
            self._process.kill()

    def _take(self, finding: TextbookUpdate | None) -> None:
        if finding is None:
            self._ended = True
            return
        if finding.paths is not None:
            self._keep(finding.paths)
        self.bound = self.bound if finding.bound is None else finding.bound
        self._ended = self.finished = finding.finished

    def _start(self) -> None:
        search_path = [str(Path(__file__).parents[4]), *filter(None, sys.path)]
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.solve"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(search_path)},
            start_new_session=True,  # Ctrl+C is for the parent, which then ends this one
        )
        threading.Thread(target=self._converse, args=(self._process,), daemon=True).start()

    def _converse(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdin is not None and process.stdout is not None
        with suppress(EOFError, OSError, pickle.UnpicklingError), process:
            pickle.dump((self.graph, _LONGEST_SOLVE, self.seed), process.stdin)
            process.stdin.flush()
            while True:
                self._findings.put(pickle.load(process.stdout))
        self._findings.put(None)
