"""A unit's best answer to the prices and to the other units: its path, with detours that pay.

Nodes are settled in order of time. A detour is dropped once it is `width` dearer than the cost to
go promised where it left the path, so a unit that is content costs almost no time.
"""

from typing import Any

import numpy as np

from solver.engines.timetable.graph.records import NONE
from solver.engines.timetable.negotiation.grid import Grid
from solver.engines.timetable.negotiation.loads import book, encounters, overfull_cells, overload
from solver.engines.timetable.negotiation.state import MOST_LABELS, UNREACHABLE, State
from solver.runtime.compiled import kernel

_END = 0  # the label of a whole path


@kernel
def _reach(
    grid: Grid, state: State, parent: int, index: int, node: int, cost: float, now: int
) -> int:
    """Note a way by the link `index` to a node of its head, and return the label there."""
    labels, status, head = state.labels, state.status[0], grid.links[index].head
    at = _END
    if head != NONE:
        event = grid.events[head]
        at = state.label_at[event.first + node]
        if not (_END < at < status.labels and labels[at].event == head and labels[at].node == node):
            if status.labels == MOST_LABELS:
                return NONE
            at = state.label_at[event.first + node] = status.labels
            status.labels += 1
            label = labels[at]
            label.event, label.node, label.cost = head, node, UNREACHABLE
            label.queued = label.on_path = False
    label = labels[at]
    if cost < label.cost - status.least_gain:
        label.cost, label.parent, label.link = cost, parent, index
        label.allowance = labels[parent].allowance
        if head != NONE and not label.queued:
            step = max(now, grid.events[head].step + node)
            label.queued, label.next, state.queue[step] = True, state.queue[step], at
    return at


@kernel
def _penalty(grid: Grid, state: State, event: Any, link: Any, tail: int, head: int) -> float:
    steps = overload(grid, state, link, tail, head, False)
    if link.line:
        leaves = grid.events[link.head].step + head
        steps += encounters(grid, state, link, event.step + tail, leaves, False)
    return state.status[0].track_penalty * steps


@kernel
def _entry_price(state: State, event: Any, link: Any, node: int) -> float:
    """All that is known of a link's cost before its head's node is."""
    price = event.cost + event.slope * node + link.cost + state.run_price[link.run]
    if link.run and state.workers[link.run]:
        price += state.status[0].run_penalty
    return price + state.paid[link.frees + node] - state.paid_before[link.takes + node]


@kernel
def _follow(grid: Grid, state: State, at: int, index: int, limit: float, now: int) -> None:
    label, link, paid = state.labels[at], grid.links[index], state.paid
    event, node = grid.events[label.event], label.node
    cost = label.cost + _entry_price(state, event, link, node)
    if link.head == NONE:
        if cost <= limit:
            cost += _penalty(grid, state, event, link, node, 0)
            _reach(grid, state, at, index, 0, cost, now)
        return
    head, stayed = grid.events[link.head], 0.0
    held_to = link.takes + node
    early: Any = np.int64(link.takes_early)
    for onward in range(
        max(0, node + link.shift), min(head.count, node + link.shift + link.span + 1)
    ):
        there = cost + paid[link.frees_out + onward] - state.paid_before[link.takes_out + onward]
        if link.wait != NONE and there + stayed + state.waiting[link.wait + onward] > limit:
            return
        to_go = state.to_go[head.first + onward]
        if there + stayed + to_go > limit:
            continue
        if link.stays:
            # All but its last cell are held by any longer stay too.
            penalty, frees = state.status[0].track_penalty, link.frees_out + onward
            if frees > held_to:
                stayed += penalty * overfull_cells(
                    grid, state, (held_to, early, frees - 1, 0), False
                )
                held_to, early = frees - 1, 0
            last: Any = held_to, early, frees, np.int64(link.frees_out_early)
            there += stayed + penalty * overfull_cells(grid, state, last, False)
        else:
            there += _penalty(grid, state, event, link, node, onward)
        if there + to_go <= limit:
            _reach(grid, state, at, index, onward, there, now)


@kernel
def _label_path(grid: Grid, state: State, unit: int) -> None:
    """Start from the unit's path as it is, at what it costs now."""
    labels, status, start = state.labels, state.status[0], grid.units[unit]
    labels[_END].cost, labels[_END].parent = UNREACHABLE, NONE
    at, status.labels, root = 1, 2, labels[1]
    root.event, root.node, root.cost, root.parent, root.next = start, 0, 0.0, NONE, NONE
    root.queued = root.on_path = True
    state.queue[:] = NONE
    state.queue[0] = at
    for place in range(state.lengths[unit]):
        step = state.steps[unit, place]
        link, event = grid.links[step.link], grid.events[step.event]
        cost = labels[at].cost + _entry_price(state, event, link, step.tail)
        cost += (
            state.paid[link.frees_out + step.head] - state.paid_before[link.takes_out + step.head]
        )
        cost += _penalty(grid, state, event, link, step.tail, step.head)
        at = _reach(grid, state, at, step.link, step.head, cost, 0)
        labels[at].on_path = True


@kernel
def _explore(grid: Grid, state: State, width: float) -> None:
    labels, status, settled = state.labels, state.status[0], 0
    for now in range(len(state.queue)):
        while state.queue[now] != NONE:
            at = state.queue[now]
            label = labels[at]
            state.queue[now], label.queued = label.next, False
            event = grid.events[label.event]
            promised = label.cost + state.to_go[event.first + label.node]
            if label.on_path:
                label.allowance = promised
            limit = min(label.allowance + width, labels[_END].cost - status.least_gain)
            if promised > limit:
                continue
            settled, status.effort = settled + 1, status.effort + 1
            if settled % state.parameters.labels_a_halving == 0:
                width /= 2
            if settled == MOST_LABELS:
                return  # links that take no time can form a loop
            for index in range(event.first_link, event.end_link):
                if grid.links[index].first <= label.node < grid.links[index].end:
                    _follow(grid, state, at, index, limit, now)


@kernel
def _take_best(state: State, unit: int) -> None:
    labels, steps = state.labels, state.steps[unit]
    length, at = 0, _END
    while labels[at].parent != NONE and length <= len(steps):
        length, at = length + 1, labels[at].parent
    if not 0 < length <= len(steps):
        return
    state.lengths[unit], at = length, _END
    for place in range(length - 1, -1, -1):
        label, step = labels[at], steps[place]
        step.link, step.head, at = label.link, label.node, label.parent
        step.event, step.tail = labels[at].event, labels[at].node


@kernel
def improve_path(grid: Grid, state: State, unit: int, width: float) -> None:
    """A unit without a path first takes one that ignores the other units."""
    status = state.status[0]
    if state.to_go[grid.events[grid.units[unit]].first] > UNREACHABLE / 2:
        return
    book(grid, state, unit, -1)
    if state.lengths[unit] == 0:
        penalties = status.track_penalty, status.run_penalty
        status.track_penalty = status.run_penalty = 0.0
        _label_path(grid, state, unit)
        _explore(grid, state, width)
        _take_best(state, unit)
        status.track_penalty, status.run_penalty = penalties
    _label_path(grid, state, unit)
    _explore(grid, state, width)
    _take_best(state, unit)
    book(grid, state, unit, 1)
