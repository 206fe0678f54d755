"""What pins and an advanced clock take out of the event graph, and what they add to it."""

import numpy as np

from solver.engines.timetable.graph.records import APPEAR, NONE, RUN, TURN, Records
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.model.network.call_table import ABSENT, Flags, Ints


def links_within_pins(problem: DecisionProblem, events: Records, links: Records) -> Flags:
    """No cancelled run is worked, and a pinned call is on its track, which is a pool of its own."""
    asked, tail, head = (
        problem.pin_requirements,
        *(events["row"][links[end]] for end in ("tail", "head")),
    )
    pinned = np.full(len(problem.network.calls), NONE)
    rows, tracks = (
        np.array(list(at), dtype=np.int64) for at in (asked.tracks, asked.tracks.values())
    )
    pinned[rows] = problem.tracks.pool_of(problem.network.calls.station[rows], tracks)
    leaves_from = np.where(links["kind"] == TURN, links["pool"], links["pool_out"])
    allowed: Flags = ~((links["kind"] == RUN) & asked.cancelled[tail])
    for pool, wanted in ((links["pool"], pinned[tail]), (leaves_from, pinned[head])):
        allowed &= (pool == NONE) | (wanted == NONE) | (pool == wanted)
    return allowed


def delay_fetching(problem: DecisionProblem, events: Records, links: Records) -> None:
    """A unit that was not on its way out of the yard by now sets out no sooner than now."""
    tail, head = events[links["tail"]], events[links["head"]]
    waiting = (links["kind"] == APPEAR) | problem.arrived[tail["row"]]
    at = np.flatnonzero((links["pool_out"] != NONE) & waiting)
    plan, rows = problem.earlier, head["row"][at]
    same = problem.tracks.pool_of(plan.station[rows], plan.track[rows]) == links["pool_out"][at]
    leaves = np.where(same, problem.fetched_from[rows], problem.now) + problem.rules.shunt_time
    binds = leaves > head["earliest"][at]
    at, gap = at[binds], leaves[binds] - tail["earliest"][at[binds]]
    links["least"][at] = np.maximum(links["least"][at], gap)


def required_by_pins(problem: DecisionProblem) -> tuple[Flags, Flags]:
    """By row: the runs that must be worked, and those whose train must at least reach them."""
    calls, asked = problem.network.calls, problem.pin_requirements
    required, reached = asked.required.copy(), np.zeros_like(asked.required)
    possible = problem.open_runs & ~asked.cancelled
    for row in asked.tracks:
        settled = problem.departed[row - 1] or problem.departed[row] or problem.frozen[row]
        if settled or ABSENT in (calls.arrival[row], calls.departure[row]):
            continue
        if possible[row - 1] and possible[row]:
            reached[row] = True
        else:
            required[row if problem.open_runs[row] and not possible[row - 1] else row - 1] = True
    return required, reached


def open_orders(problem: DecisionProblem, run_at: Ints) -> Ints:
    """Pairs of runs, the first to leave first. Where one is settled, the other's window does it."""
    free = problem.open_runs & ~problem.departed
    pairs = [
        (run_at[a], run_at[b]) for a, b in problem.pin_requirements.orders if free[a] and free[b]
    ]
    return np.array(pairs, dtype=np.int64).reshape(-1, 2)
