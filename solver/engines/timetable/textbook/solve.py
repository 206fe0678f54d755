"""Solves the textbook model with HiGHS, reporting as it goes.

Run as a module, it reads a task from standard input and writes findings to standard output.
"""

import math
import os
import pickle
import sys
import threading
from collections.abc import Callable, Iterable

import highspy
import numpy as np
from pyomo.common.errors import InfeasibleConstraintException

from solver.engines.timetable.graph.records import NONE, STEP, EventGraph, Paths
from solver.engines.timetable.textbook.engine import TextbookUpdate
from solver.engines.timetable.textbook.model import Model, build_model
from solver.engines.timetable.textbook.sets import Sets
from solver.runtime.highs import PROOF_TOLERANCE
from solver.runtime.pyomo_milp import PyomoMilp


def solve_textbook(
    graph: EventGraph, seconds: float, seed: int, report: Callable[[TextbookUpdate], None]
) -> None:
    if not graph.open_runs and not len(graph.units):
        report(TextbookUpdate([], graph.settled_cost, finished=True))
        return
    sets = Sets(graph)
    try:
        model = build_model(sets)
        milp = PyomoMilp(model, seed, mip_rel_gap=0.0, mip_abs_gap=PROOF_TOLERANCE)
    except InfeasibleConstraintException:
        report(TextbookUpdate(finished=True))
        return

    def paths(values: Iterable[float] | None = None) -> Paths:
        milp.set_variables(values)
        return _paths(model, sets)

    def report_bound(bound: float) -> bool:
        """It never asks for a stop, as the parent ends this process instead."""
        if math.isfinite(bound):
            report(TextbookUpdate(bound=bound))
        return False

    status = milp.solve(
        seconds, report_bound, lambda values: report(TextbookUpdate(paths(values))), may_fail=False
    )
    if status == highspy.HighsModelStatus.kOptimal:
        report(TextbookUpdate(paths(), milp.solver.getInfo().mip_dual_bound, finished=True))
    elif status == highspy.HighsModelStatus.kInfeasible:
        report(TextbookUpdate(finished=True))


def _paths(model: Model, sets: Sets) -> Paths:
    def time(event: int) -> int:
        # Rounding every time the same way keeps all gaps, which are whole seconds.
        value = model.time[sets.timed[event]].value
        return sets.events[event].earliest if value is None else math.floor(value + 0.1)

    taken = {link.tail: at for at, link in enumerate(sets.links) if model.taken[at].value > 0.5}
    paths = []
    for event in sets.graph.units.tolist():
        steps = []
        while event != NONE:
            head = sets.links[taken[event]].head
            steps.append((taken[event], time(event), time(event if head == NONE else head)))
            event = head
        paths.append(np.array(steps, dtype=STEP))
    return paths


def _serve() -> None:
    findings, sys.stdout = sys.stdout.buffer, sys.stderr
    graph, seconds, seed = pickle.load(sys.stdin.buffer)

    def report(finding: TextbookUpdate) -> None:
        pickle.dump(finding, findings)
        findings.flush()

    def end_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        os._exit(0)

    threading.Thread(target=end_with_parent, daemon=True).start()
    solve_textbook(graph, seconds, seed, report)
    os._exit(0)


if __name__ == "__main__":
    _serve()
