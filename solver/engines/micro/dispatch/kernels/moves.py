"""Simulated annealing. A move takes a few units out from some moment on, and puts them back."""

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


@entry_point
def anneal(state: State, moves: int, effort: int, heat: float) -> int:
    """Makes up to so many moves, or as many as that effort allows, and says how many."""
    state = by_reference(state)
    status, made = state.status[0], 0
    effort += status.effort
    while made < moves and status.effort < effort:
        made += 1
        status.effort += 10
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
def _about(state: State, middle: float) -> float:
    return middle * math.exp(state.tuning[0].o * (2 * uniform(state.status[0]) - 1))


@kernel
def _move(state: State) -> bool:
    status, group, tuning = state.status[0], state.group, state.tuning[0]
    size = min(len(group), 1 + int(0.7 + tuning.c * _exponential(state)))
    count = time = 0
    if uniform(status) < (0.7 if status.faults else tuning.n):
        count, time = choose_for_task(state, size)
    for_a_task = count > 0
    if not for_a_task:
        count, time = choose_group(state, size)
    for at in range(count):
        other = below(status, at + 1)
        group[at], group[other] = group[other], group[at]
    until = FOREVER
    if not for_a_task and uniform(status) < tuning.l:
        until = time + int(_about(state, tuning.m * status.minute))
    time -= int(_about(state, tuning.e * status.minute))
    if until == FOREVER and uniform(status) < tuning.d:
        time = -FOREVER
    stands_until = FOREVER if uniform(status) < 0.5 else time
    for at in range(count):
        detach(state, group[at], time, until)
        cut(state, group[at], time, stands_until)
    # Those who waited for these units may now move up, and so get ahead of them.
    if uniform(status) < tuning.f and not settle(state):
        return False
    pushes, status.keeps_tasks = uniform(status) < tuning.g, uniform(status) < 0.3
    for at in range(count):
        status.overlap = int(_about(state, tuning.h * status.minute)) if pushes else 0
        status.push_price = tuning.i * status.second * _exponential(state)
        status.rejoin_price = status.second * (1 + _exponential(state))
        status.noise = NOISE * status.dislike
        if at < count - 1 and uniform(status) < tuning.j:
            status.noise = tuning.k * status.second * status.minute * _exponential(state)
        if not insert(state, group[at]) or not delay(state):
            return False
    return settle(state)
