"""Solves a DISPLIB instance with the core that routes and orders trains at micro level."""

import time
from collections import defaultdict
from collections.abc import Callable
from typing import Any

from solver.engines.micro.dispatch.paths import path_of
from solver.engines.micro.dispatch.problem import Claim, DispatchProblem, Lateness, Operation
from solver.engines.micro.dispatch.schedule import Schedule
from solver.engines.micro.dispatch.search import Dispatcher
from solver.engines.micro.dispatch.warm_up import compile_dispatcher
from solver.model.errors import InputError, NoPlanError
from solver.model.progress import Progress, StopSignal
from solver.runtime.budget import MOVES_A_WORK_UNIT, Budget
from solver.workflows.displib.instance import (
    CostTerm,
    DisplibOperation,
    DisplibSolution,
    Instance,
    Start,
)
from solver.workflows.displib.verify import breaches, cost_of

# A resource stays taken for at least one tick, so that two trains cannot swap places.
_TICKS_A_SECOND = 10
_IDLE_ROUNDS = 60


def solve_displib(
    instance: Instance,
    *,
    time_limit: float = 30.0,
    seed: int = 0,
    work_limit: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: StopSignal | None = None,
) -> DisplibSolution:
    """The best solution found for a DISPLIB problem, checked.

    Args:
        instance: From `read_displib`.
        time_limit: Seconds of wall time. The first call ever compiles the search, which is not
            counted.
        seed: Seeds the random choices.
        work_limit: Thousands of search moves. With it, the same seed gives the same result.
        on_progress: Gets the current activity and cost from time to time.
        stop: Such as a `threading.Event`. Setting it ends the work early.
    """
    if not time_limit > 0:
        raise InputError(f"the time limit is {time_limit}; use more than 0 seconds")
    compile_dispatcher()
    started, (problem, meanings) = time.monotonic(), _problem(instance)

    def tick() -> None:
        if on_progress is not None:
            cost = None if dispatcher.best is None else round(dispatcher.best.cost)
            on_progress(Progress(time.monotonic() - started, "Routing and ordering", cost))

    nothing = Schedule(problem, [path_of(problem, [], [0]) for _ in problem.starts])
    dispatcher = Dispatcher(nothing, seed, 60 * _TICKS_A_SECOND, tick)
    budget = Budget(started + time_limit, work_limit and work_limit * MOVES_A_WORK_UNIT, stop)
    if dispatcher.find_schedule(budget):
        dispatcher.improve(budget, _IDLE_ROUNDS)
    if dispatcher.best is None:
        raise NoPlanError(
            "The trains cannot all get through within their time bounds."
            if dispatcher.finished
            else "No solution was found in the time allowed; raise the time limit."
        )
    events = _in_whole_seconds(instance, dispatcher.best, meanings)
    solution = DisplibSolution(cost_of(instance, events), events)
    if found := breaches(instance, solution):
        raise NoPlanError(f"The solution is unsound, which is a fault in Turnback: {found[0]}")
    return solution


def _problem(instance: Instance) -> tuple[DispatchProblem, list[int]]:
    """A node is a choice of successors. Also gives each operation's number in its train."""
    terms: defaultdict[tuple[int, int], list[CostTerm]] = defaultdict(list)
    for term in instance.objective:
        terms[term.train, term.operation].append(term)
    nodes: dict[tuple[int, tuple[int, ...]], int] = {}
    resources: dict[str, int] = {}
    operations, meanings, depths, horizon = [], [], defaultdict[int, int](int), _horizon(instance)
    for number, train in enumerate(instance.trains):
        onward = [tuple(sorted(set(step.successors))) for step in train]
        choices = sorted({(0,), *onward})
        nodes |= {(number, choice): len(nodes) + at for at, choice in enumerate(choices)}
        for index, choice in sorted((at, own) for own in choices for at in own):
            tail, head = nodes[number, choice], nodes[number, onward[index]]
            depths[head] = max(depths[head], depths[tail] + 1)
            fields = _fields(train[index], terms[number, index], resources, horizon)
            operations.append(Operation(tail, head, number, **fields))
            meanings.append(index)
    # A path gets deeper with each step, so it meets at most one node of each depth.
    events: dict[tuple[int, int], int] = {}
    event = [
        events.setdefault((train, depths[at]), len(events)) for (train, _), at in nodes.items()
    ]
    trains = range(len(instance.trains))
    starts, ends = [nodes[at, (0,)] for at in trains], frozenset(nodes[at, ()] for at in trains)
    return DispatchProblem(operations, event, starts, ends), meanings


def _fields(
    step: DisplibOperation, terms: list[CostTerm], resources: dict[str, int], horizon: int
) -> dict[str, Any]:
    ticks = _TICKS_A_SECOND
    latest = horizon if step.start_ub is None else min(horizon, step.start_ub)
    releases = {
        resources.setdefault(use.resource, len(resources)): use.release_time
        if step.successors
        else horizon + 1
        for use in sorted(step.resources, key=lambda use: use.release_time)
    }
    return {
        "opens": step.start_lb * ticks,
        "closes": (latest + 1) * ticks - 1,
        "least": step.min_duration * ticks,
        "claims": tuple(Claim(at, 0, max(1, ticks * release)) for at, release in releases.items()),
        "lateness": tuple(
            Lateness(at.threshold * ticks, at.coeff / ticks, at.increment) for at in terms
        ),
    }


def _horizon(instance: Instance) -> int:
    """Long enough for all trains to run one after the other. An exit lasts beyond it."""
    steps = [step for train in instance.trains for step in train]
    releases = sum(use.release_time + 1 for step in steps for use in step.resources)
    return (
        sum(step.min_duration for step in steps)
        + releases
        + max((at.start_lb for at in steps), default=0)
    )


def _in_whole_seconds(
    instance: Instance, schedule: Schedule, meanings: list[int]
) -> tuple[Start, ...]:
    """The same events in the same order on each resource, as early as they can be."""
    order = sorted(
        (tick, train, step, meanings[index])
        for train, path in enumerate(schedule.paths)
        for step, (index, tick) in enumerate(zip(path.operations, path.times, strict=False))
    )
    last: dict[int, Start] = {}
    free_from: defaultdict[str, dict[int, int]] = defaultdict(dict)
    events = []
    for _, train, _, index in order:
        steps, before = instance.trains[train], last.get(train)
        waits = [
            free
            for use in steps[index].resources
            for at, free in free_from[use.resource].items()
            if at != train
        ]
        ready = before.time + steps[before.operation].min_duration if before else 0
        last[train] = Start(max(steps[index].start_lb, ready, *waits), train, index)
        for use in steps[before.operation].resources if before else ():
            own = free_from[use.resource]
            own[train] = max(own.get(train, 0), last[train].time + use.release_time)
        events.append(last[train])
    return tuple(sorted(events, key=lambda event: event.time))
