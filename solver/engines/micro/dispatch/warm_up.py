"""Compiling the dispatcher before anyone waits for it."""

from functools import cache

import numpy as np

from solver.engines.micro.dispatch.arrays import ProblemArrays
from solver.engines.micro.dispatch.kernels import edits
from solver.engines.micro.dispatch.paths import path_of
from solver.engines.micro.dispatch.problem import DispatchProblem, Operation
from solver.engines.micro.dispatch.schedule import Schedule
from solver.engines.micro.dispatch.workspace import Workspace


@cache
def compile_dispatcher() -> None:
    """Compile each kernel, or load it from the disk cache, by using it on one operation."""
    problem = DispatchProblem([Operation(0, 1, 0, 0, 0)], [0, 1], [0], frozenset([1]))
    workspace = Workspace(ProblemArrays(problem, minute=1), seed=0)
    workspace.start_annealing(Schedule(problem, [path_of(problem, [], [0])]))
    edits.find_rivals(workspace.state, 0, 0, np.zeros(1, np.int64))
    edits.place(workspace.state, 0, 0, 1)
    edits.overtake(workspace.state, 0, 0)
    workspace.anneal(1, heat=1.0)
    workspace.close_up()
    workspace.schedule()
