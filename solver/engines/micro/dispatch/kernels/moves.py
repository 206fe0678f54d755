"""Simulated annealing. A move takes a few units out for a while, and puts them back."""

import math

from solver.engines.micro.dispatch.kernels.earliest_times import delay, settle
from solver.engines.micro.dispatch.kernels.insertion import insert
from solver.engines.micro.dispatch.kernels.journal import change, keep, save_as_best, undo
from solver.engines.micro.dispatch.kernels.move_targets import choose_for_task, choose_group
from solver.engines.micro.dispatch.kernels.paths import cut, detach
from solver.engines.micro.dispatch.kernels.state import FOREVER, State
from solver.engines.timetable.search.random_numbers import below, uniform
from solver.runtime.by_reference import by_reference
from solver.runtime.compiled import entry_point, kernel

NOISE = 0.001  # as a share of a needless change; it makes a random choice among equal ways

# Shares of the moves.
_FOR_A_TASK, _FOR_A_FAULT = 0.1, 0.7
_WITH_A_GAP, _FROM_THE_START = 0.8, 0.3  # the second is of those without a gap
_CLOSING_UP, _PUSHING, _KEEPING_TASKS, _DETOURS = 0.5, 0.7, 0.3, 0.3
_MORE_UNITS = 1.3  # on average, besides the first
# Drawn anew each time, up to `_SPREAD` times more or less, so that no one scale has to fit.
_MINUTES_BACK, _MINUTES_AHEAD, _MINUTES_OF_PUSHING, _SPREAD = 20, 20, 10, 4.5
_EFFORT_A_MOVE = 10


@entry_point
def anneal(state: State, moves: int, effort: int, heat: float) -> int:
    """Makes up to so many moves, or as many as that effort allows, and says how many."""
    state = by_reference(state)
    status, made = state.status[0], 0
    effort += status.effort
    while made < moves and status.effort < effort:
        made += 1
        status.effort += _EFFORT_A_MOVE
        if not _move(state):
            undo(state)
            continue
        faults, cost = change(state)
        if faults > 0 or (faults == 0 and cost > heat * _exponential(state)):
            undo(state)
            continue
        keep(state)
        status.faults += faults
        status.cost += cost
        gains = status.cost < status.best_cost - status.dislike / 2
        if status.faults < status.best_faults or gains:
            save_as_best(state)
    return made


@kernel
def _exponential(state: State) -> float:
    return -math.log(uniform(state.status[0]))


@kernel
def _about(state: State, minutes: int) -> int:
    status = state.status[0]
    return int(minutes * status.minute * _SPREAD ** (2 * uniform(status) - 1))


@kernel
def _move(state: State) -> bool:
    status, count = state.status[0], _take_out(state)
    # Those who waited for these units may now move up, and so get ahead of them.
    if uniform(status) < _CLOSING_UP and not settle(state):
        return False
    pushes, status.keeps_tasks = uniform(status) < _PUSHING, uniform(status) < _KEEPING_TASKS
    for at in range(count):
        status.overlap = _about(state, _MINUTES_OF_PUSHING) if pushes else 0
        status.push_price = status.second * _exponential(state)
        status.rejoin_price = status.second * (1 + _exponential(state))
        status.noise = NOISE * status.dislike
        if at < count - 1 and uniform(status) < _DETOURS:  # which may leave room for the next
            status.noise = status.second * status.minute * _exponential(state)
        if not insert(state, state.group[at]) or not delay(state):
            return False
    return settle(state)


@kernel
def _take_out(state: State) -> int:
    """Leaves the units in `state.group`, in a random order, and says how many there are."""
    status, group = state.status[0], state.group
    size = min(len(group), 1 + int(0.7 + _MORE_UNITS * _exponential(state)))
    count, time, until = 0, 0, FOREVER
    if uniform(status) < (_FOR_A_FAULT if status.faults else _FOR_A_TASK):
        count, time = choose_for_task(state, size)
    if not count:
        count, time = choose_group(state, size)
        if uniform(status) < _WITH_A_GAP:
            until = time + _about(state, _MINUTES_AHEAD)
    time -= _about(state, _MINUTES_BACK)
    if until == FOREVER and uniform(status) < _FROM_THE_START:
        time = -FOREVER
    stands_until = FOREVER if uniform(status) < 0.5 else time
    for at in range(count):
        detach(state, group[at], time, until)
        cut(state, group[at], time, stands_until)
        other = below(status, at + 1)
        group[at], group[other] = group[other], group[at]
    return count
