"""Solves the textbook model with HiGHS, reporting as it goes.

Run as a module, it reads a task from standard input and writes findings to standard output.
"""

import math
import os
import pickle
import sys
import threading
from collections.abc import Callable, Iterable
from typing import Any

import highspy
import numpy as np
from pyomo.common.errors import InfeasibleConstraintException

from solver.engines.timetable.engine import PROOF_TOLERANCE
from solver.engines.timetable.graph.records import NONE, STEP, EventGraph, Paths
from solver.engines.timetable.textbook.engine import Finding
from solver.engines.timetable.textbook.model import Model, build_model
from solver.engines.timetable.textbook.sets import Sets
from solver.runtime import highs
from solver.runtime.pyomo_to_highs import load_model


def solve_textbook(
    graph: EventGraph, seconds: float, seed: int, report: Callable[[Finding], None]
) -> None:
    if not graph.open_runs and not len(graph.units):
        report(Finding([], graph.settled_cost, finished=True))
        return
    sets, solver = Sets(graph), highs.quiet_solver(seed)
    try:
        model = build_model(sets)
        columns = load_model(solver, model)
    except InfeasibleConstraintException:
        report(Finding(finished=True))
        return
    solver.setOptionValue("time_limit", seconds)
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("mip_abs_gap", PROOF_TOLERANCE)

    def paths(values: Iterable[float]) -> Paths:
        for column, value in zip(columns, values, strict=True):
            column.set_value(value, skip_validation=True)
        return _paths(model, sets)

    def found(event: Any) -> None:
        report(Finding(paths(event.data_out.mip_solution)))

    def progressed(event: Any) -> None:
        if math.isfinite(bound := event.data_out.mip_dual_bound):
            report(Finding(bound=bound))

    solver.cbMipImprovingSolution.subscribe(found)
    solver.cbMipInterrupt.subscribe(progressed)
    status = highs.run(solver)
    if status == highspy.HighsModelStatus.kOptimal:
        best = paths(solver.getSolution().col_value)
        report(Finding(best, solver.getInfo().mip_dual_bound, finished=True))
    elif status == highspy.HighsModelStatus.kInfeasible:
        report(Finding(finished=True))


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

    def report(finding: Finding) -> None:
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
