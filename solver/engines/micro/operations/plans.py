"""Between plans, which list trains, and schedules, which follow units through operations."""

from dataclasses import replace

import numpy as np

from solver.engines.micro.dispatch.paths import Path, path_of
from solver.engines.micro.dispatch.schedule import Schedule
from solver.engines.micro.operations.build import Expansion
from solver.engines.micro.operations.operations import SHUNT_IN, SHUNT_OUT
from solver.engines.timetable.graph import records
from solver.engines.timetable.graph.paths import entry_rows, plan_of
from solver.engines.timetable.graph.records import NONE, STEP
from solver.model.network.call_table import ABSENT
from solver.model.plan import PlanTable, Routing
from solver.model.plan.plan import turn_rows


def plan_from(expansion: Expansion, schedule: Schedule) -> PlanTable:
    """The plan around the area, with this schedule inside it."""
    macro_problem, area = expansion.macro_problem, expansion.area
    track, routing = expansion.track.copy(), list(macro_problem.earlier.routing or ())
    around = area.traced.plan.routing or ()
    for row in np.flatnonzero(macro_problem.open_runs).tolist():
        routing[row] = Routing() if area.rows[row] else around[row]
    steps: dict[int, tuple[int, int]] = {}
    blocks: dict[int, list[tuple[str, int]]] = {}
    for path in schedule.paths:
        for index, start, end in zip(path.operations, path.times, path.times[1:], strict=False):
            kind, link, row, own_track, _, block, _ = expansion.meanings[index]
            if own_track != NONE:
                track[row] = own_track
            if 0 <= link < len(area.link_numbers):
                steps[link] = steps.get(link, (start,))[0], end
            if kind == records.RUN:
                blocks.setdefault(row, []).append((block, start))
    for row, own in blocks.items():
        names, times = zip(*own, strict=True)
        fitting = [
            route
            for route in expansion.paces.routes(row)
            if route.blocks == names and route.from_track == track[row]
        ]
        routing[row] = Routing(min(fitting, key=lambda at: at.running_time or 0).id, times[1:])
    links = np.array([(link, *times) for link, times in steps.items()], dtype=STEP)
    links["link"] = area.link_numbers[links["link"]]
    plan = plan_of(macro_problem, expansion.graph, [area.kept_steps, links])
    track[(plan.arrival == ABSENT) & (plan.departure == ABSENT)] = ABSENT
    return replace(plan, track=track, routing=tuple(routing))


def schedule_from(expansion: Expansion) -> Schedule:
    """Each unit's path in the area's plan, as far as the problem allows. It may have conflicts."""
    follower = _Follower(expansion, expansion.area.traced.plan)
    return Schedule(expansion.problem, [follower.path(at) for at in expansion.problem.starts])


def with_its_turns_fixed(expansion: Expansion, schedule: Schedule) -> Schedule:
    """The same schedule, in a problem where each unit can only work the runs that it has."""
    problem, links = schedule.problem, [meaning.link for meaning in expansion.meanings]
    used = {links[index] for path in schedule.paths for index in path.operations}
    made = {expansion.links[link].connection for link in used - {NONE}}
    operations = [
        operation
        if link == NONE or expansion.links[link].connection in made
        else operation._replace(closes=operation.opens - 1)
        for operation, link in zip(problem.operations, links, strict=True)
    ]
    return Schedule(replace(problem, operations=operations), schedule.paths)


class _Follower:
    def __init__(self, expansion: Expansion, plan: PlanTable) -> None:
        self._expansion, self._problem, self._plan = expansion, expansion.problem, plan
        self._arrival, self._departure = plan.arrival.tolist(), plan.departure.tolist()
        self._onward: list[int] = turn_rows(plan).tolist()
        self._enters: list[int] = entry_rows(expansion.graph, plan).tolist()

    def path(self, start: int) -> Path:
        operations, times, free_from = [], [], None
        for index, time in self._longest_walk(start):
            operation = self._problem.operations[index]
            time = max(min(time, operation.closes), operation.opens, free_from or operation.opens)
            if time > operation.closes:
                break
            operations.append(index)
            times.append(time)
            free_from = time + operation.least
        return path_of(self._problem, operations, [*times, free_from or 0])

    def _longest_walk(self, start: int) -> list[tuple[int, int]]:
        """Several nodes can stand for one call; only the walk that goes on tells which it is."""
        problem, came_by, reached = self._problem, dict[int, tuple[int, int]](), [start]
        for node in reached:
            for index in problem.leaving[node]:
                head = problem.operations[index].head
                if head not in came_by and (time := self._start_of(index)) is not None:
                    came_by[head] = index, time
                    reached.append(head)
        walk, node = [], next((at for at in reached if at in problem.ends), reached[-1])
        while node != start:
            walk.append(came_by[node])
            node = problem.operations[walk[-1][0]].tail
        return walk[::-1]

    def _start_of(self, index: int) -> int | None:
        """When the plan starts this operation, if it has it at all."""
        expansion, plan, shunt = self._expansion, self._plan, self._expansion.graph.shunt_time
        kind, number, row, track, level, block, suits = expansion.meanings[index]
        arrival, departure, onward = self._arrival[row], self._departure[row], self._onward[row]
        ends = arrival != ABSENT and departure == ABSENT
        if kind == SHUNT_IN:
            return arrival if ends and (onward == ABSENT or plan.yard[row]) else None
        if kind == SHUNT_OUT:
            return departure - shunt if track == plan.track[row] else None
        link = expansion.links[number]
        if kind == records.RUN:
            in_time = link.opens <= departure <= link.closes
            return self._entry(row, level, block, suits) if in_time else None
        if kind in (records.STAY, records.TURN) and not link.opens <= arrival <= link.closes:
            return None
        head = NONE if link.head == NONE else expansion.events[link.head].row
        if kind == records.STAY:
            fits = link.least <= departure - arrival <= link.most and arrival != ABSENT
            return arrival if fits and link.skips == plan.skipped[row] else None
        fits, time = {
            records.TURN: (onward == head and not plan.yard[row], arrival),
            records.YARD_TURN: (onward == head, arrival + shunt),
            records.STABLE: (onward == ABSENT, arrival + shunt),
            records.APPEAR: (self._enters[link.tail] == head, 0),
            records.IDLE: (self._enters[link.tail] == ABSENT, 0),
            records.HAND_OVER: (True, departure),
        }[kind]
        return time if fits else None

    def _entry(self, row: int, level: int, block: str, suits: range) -> int | None:
        route, signals = (self._plan.routing or ())[row]
        blocks = self._expansion.paces.layout.routes[route].blocks if route else ()
        if blocks[level : level + 1] != (block,):
            return None
        enters = signals[level - 1] if level else self._departure[row]
        leaves = signals[level] if level < len(signals) else self._arrival[row + 1]
        return enters if leaves - enters in suits else None
