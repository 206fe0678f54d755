"""Solves the MILP. Two trains are kept apart only once a solution has them in conflict."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
from pyomo.common.errors import InfeasibleConstraintException

from solver.engines.micro.dispatch.conflicts import PossibleConflicts
from solver.engines.micro.dispatch.model import build_model, separate
from solver.engines.micro.dispatch.paths import Path, path_of
from solver.engines.micro.dispatch.schedule import Schedule
from solver.engines.micro.dispatch.variables import RoutingModel
from solver.engines.micro.dispatch.windows import Windows
from solver.engines.micro.dispatch.workspace import Workspace
from solver.runtime.budget import Budget
from solver.runtime.highs import PROOF_TOLERANCE
from solver.runtime.pyomo_milp import PyomoMilp

_ROUNDS, _NODES_UNDER_A_WORK_LIMIT = 30, 200
_STATUS = highspy.HighsModelStatus
Rivals = frozenset[tuple[int, int]]
"""Pairs of trains that had to be kept apart."""


class MilpResult(NamedTuple):
    """`best` costs less than the ceiling given."""

    best: Schedule | None = None
    bound: float | None = None
    finished: bool = False
    rivals: Rivals = frozenset()


def solve_whole(
    workspace: Workspace,
    schedule: Schedule,
    ceiling: float,
    budget: Budget,
    seed: int,
    tick: Callable[[], None],
    rivals: Rivals,
) -> MilpResult:
    """Trains that touch in `schedule` are kept apart from the start, and so are the `rivals`."""
    windows = Windows(schedule.problem, ceiling)
    if not windows.starts:
        return MilpResult(finished=True)
    model, encounters = build_model(windows), PossibleConflicts(windows)
    separated: set[tuple[int, int]] = set()
    answer, pairs = MilpResult(), _trains_within(schedule, 1) | rivals
    for _ in range(_ROUNDS):
        for pair in sorted(pairs - separated):
            separate(model, encounters.between(*pair))
        separated |= pairs
        answer = answer._replace(rivals=frozenset(separated))
        if budget.is_over:
            break
        found, bound, finished = _solve(model, ceiling, budget, seed, tick)
        if bound is not None:
            answer = answer._replace(bound=min(ceiling, max(bound, answer.bound or -math.inf)))
        for own in found:
            if (best := _made_sound(workspace, own)) and best.cost < ceiling - PROOF_TOLERANCE:
                answer, ceiling = answer._replace(best=best), best.cost
        pairs = {pair for own in found for pair in _trains_within(own, 0)} - separated
        if bound is not None and bound >= ceiling - 2 * PROOF_TOLERANCE:
            return answer._replace(finished=True)
        if not pairs or not finished:
            break
    return answer


def _trains_within(schedule: Schedule, time: int) -> set[tuple[int, int]]:
    pairs = (
        sorted((ahead.train, behind.train)) for ahead, behind in schedule.bookings.meetings(time)
    )
    return {(one, other) for one, other in pairs}


def _made_sound(workspace: Workspace, found: Schedule) -> Schedule | None:
    """Even a solution with conflicts often gives orders that work."""
    closed_up = workspace.retimed(found)
    if found.conflicts or not found.problem.waits:
        return closed_up
    # Being earlier can revive a connection that had lapsed.
    return closed_up if closed_up and closed_up.cost <= found.cost else found


def _solve(
    model: RoutingModel, ceiling: float, budget: Budget, seed: int, tick: Callable[[], None]
) -> tuple[list[Schedule], float | None, bool]:
    """The solutions that cost less than `ceiling`, a bound, and whether the search was complete."""
    options = {"mip_abs_gap": PROOF_TOLERANCE, "objective_bound": ceiling - PROOF_TOLERANCE}
    if budget.moves is not None:
        options["mip_max_nodes"] = _NODES_UNDER_A_WORK_LIMIT
    try:
        milp = PyomoMilp(model.pyomo, seed, mip_rel_gap=0.0, **options)
    except InfeasibleConstraintException:
        return [], ceiling, True

    def should_stop(_: float) -> bool:
        tick()
        return budget.is_over

    solver, solutions = milp.solver, list[Any]()
    status, info = milp.solve(budget.seconds_left, should_stop, solutions.append), solver.getInfo()
    if status in (_STATUS.kInfeasible, _STATUS.kObjectiveBound):
        return [], ceiling, True
    if solver.getSolution().value_valid:
        solutions.append(solver.getSolution().col_value)
    found = [own for values in solutions[-4:] if (own := _schedule(model, milp, values))]
    whole = milp.is_binary.any()
    if status == _STATUS.kOptimal and not whole:
        return found, info.objective_function_value, True
    bound = info.mip_dual_bound if whole and math.isfinite(info.mip_dual_bound) else None
    return found, bound, status == _STATUS.kOptimal


def _schedule(model: RoutingModel, milp: PyomoMilp, values: Any) -> Schedule | None:
    milp.set_variables(values)
    problem = model.problem
    used = [at for at in model.choices if (model.pyomo.used[at].value or 0) > 0.5]
    onward = {problem.operations[at].tail: at for at in used}

    def time(node: int) -> int:
        # Rounding every time the same way keeps all gaps, which are whole numbers.
        value = model.pyomo.time[problem.event[node]].value
        low = model.windows.events[problem.event[node]][0]
        return low if value is None else model.zero + math.floor(value + 0.1)

    def follow(node: int) -> Path:
        operations, times = [], [0]
        while (index := onward.pop(node, None)) is not None:
            operation = problem.operations[index]
            times[-1:] = time(node), time(operation.head)
            operations.append(index)
            node = operation.head
        return path_of(problem, operations, times)

    schedule = Schedule(problem, [follow(start) for start in problem.starts])
    return None if schedule.faults or onward else schedule
