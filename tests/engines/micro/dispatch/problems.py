"""Small dispatching problems, and a check of schedules that shares nothing with the search."""

import math
import random
from itertools import combinations

from solver.engines.micro.dispatch.paths import path_of
from solver.engines.micro.dispatch.problem import (
    FOREVER,
    Claim,
    DispatchProblem,
    Lateness,
    Operation,
    Point,
    Requirement,
    Reservation,
    Wait,
)
from solver.engines.micro.dispatch.schedule import Schedule
from solver.engines.micro.dispatch.search import Dispatcher
from solver.runtime.budget import Budget

END = 10_000


def step(least, *resources, due=None, weight=1.0, **fields):
    """An operation's fields. Its start is late after `due`."""
    claims = tuple(at if isinstance(at, Claim) else Claim(at, 0, 1) for at in resources)
    late = () if due is None else (Lateness(due, weight),)
    return {"opens": 0, "closes": END, "least": least, "claims": claims, "lateness": late} | fields


def chains(*units, **rest):
    """Each unit is a list of steps, or of lists of steps to choose from."""
    operations, starts, ends, node = [], [], set(), 0
    for train, steps in enumerate(units):
        starts.append(node)
        for choices in steps:
            for fields in choices if isinstance(choices, list) else [choices]:
                operations.append(Operation(node, node + 1, train, **fields))
            node += 1
        ends.add(node)
        node += 1
    return DispatchProblem(operations, range(node), starts, frozenset(ends), **rest)


def empty(problem):
    return Schedule(problem, [path_of(problem, [], [0]) for _ in problem.starts])


def work(moves, stop=None):
    return Budget(math.inf, moves, stop)


def dispatched(problem, start=None, seed=0, moves=500):
    dispatcher = Dispatcher(start or empty(problem), seed, 10, lambda: None)
    if dispatcher.find_schedule(work(moves)):
        dispatcher.improve(work(moves), patience=3)
    return dispatcher


def random_line(seed, trains=4, stations=4, scale=1.0):
    """A single track with loops, and every feature that a problem can have."""
    chance, units, tasks = random.Random(seed), [], []

    def claim(resource):
        return Claim(resource, chance.choice((0, 0, 3)), chance.choice((1, 1, 4)))

    for _ in range(trains):
        time, node = chance.randrange(60), sum(len(unit) + 1 for unit in units)
        steps, way = [step(0)], chance.choice((1, -1))
        for station in range(stations)[::way]:
            weight, run = scale * chance.choice((0.5, 1, 3)), chance.randint(5, 20)
            tasks.append(Requirement(scale * chance.randint(5, 90), chance.random() < 0.2))
            stop = {"opens": time, "due": time, "weight": weight, "tasks": (len(tasks) - 1,)}
            steps.append(
                [
                    step(4, claim(3 * station), **stop),
                    step(6, claim(3 * station + 1), dislike=1, **stop),
                    step(0, claim(3 * station), most=chance.choice((0, FOREVER))),
                ]
            )
            line = 3 * (station - (way < 0)) + 5
            deadline = chance.choice((None, (node + len(steps) + 2, 2 * run + 10)))
            steps.append(step(run, claim(line + 20), deadline=deadline, most=3 * run))
            steps.append(step(run, Claim(line + 20, 0, -2), Claim(line + 50, -1, 1)))
            time += 4 + 2 * run
        units.append([*steps, step(0, due=time, weight=scale)])
    problem = chains(*units)
    stops = [at for at, operation in enumerate(problem.operations) if operation.tasks]
    one, other = (Point((at, at + 1)) for at in chance.sample(stops[::2], 2))
    waits = [Wait(one, other, 5, ((one, chance.randrange(200)),))]
    if problem.operations[one.operations[0]].train == problem.operations[other.operations[0]].train:
        waits = []
    starts = [chance.randrange(150) for _ in range(3)]
    reserved = [Reservation(chance.randrange(3 * stations), at, at + 25, trains) for at in starts]
    return chains(*units, tasks=tasks, reservations=reserved, waits=waits)


def assert_sound(schedule):
    problem, held, begins, done = schedule.problem, [], {}, []
    for unit, path in enumerate(schedule.paths):
        node, due = problem.starts[unit], {}
        for index, start, end in zip(path.operations, path.times, path.times[1:], strict=False):
            operation = problem.operations[index]
            assert operation.tail == node
            assert operation.opens <= start <= operation.closes
            assert operation.least <= end - start <= operation.most
            if operation.deadline:
                due[operation.deadline[0]] = start + operation.deadline[1]
            node, begins[index] = operation.head, start
            assert end <= due.get(problem.event[node], end)
            held += [(at, start - lead, end + after, unit) for at, lead, after in operation.claims]
            done += operation.tasks
        assert node in problem.ends
    assert len(done) == len(set(done))
    assert problem.required <= set(done)
    held += [(*reservation[:3], None) for reservation in problem.reservations]
    for one, other in combinations(held, 2):
        if one[0] == other[0] and one[3] != other[3]:
            assert one[2] <= other[1] or other[2] <= one[1]

    def when(point):
        times = [begins[at] for at in point.operations if at in begins]
        return max(times, default=None) if point.operations else point.time

    for before, after, gap, unless in problem.waits:
        lapsed = any(when(at) is not None and when(at) > limit for at, limit in unless)
        if not lapsed and None not in (when(before), when(after)):
            assert when(after) >= when(before) + gap
