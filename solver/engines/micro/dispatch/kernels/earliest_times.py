"""The earliest times for given paths and orders: longest paths, mended only where they change.

Nodes are visited in the order of their old times, so that most are visited once.
"""

from typing import Any

from solver.engines.micro.dispatch.kernels.arcs import arcs_in, arcs_out, node_of
from solver.engines.micro.dispatch.kernels.heap import pop, push
from solver.engines.micro.dispatch.kernels.journal import edit_visit
from solver.engines.micro.dispatch.kernels.state import FOREVER, NONE, State
from solver.runtime.compiled import kernel

_MOST_ADVANCES = 8  # of one node; arcs with negative gaps could make it creep
_DELAYS_A_LOOK = 3  # of one node, between two looks for a deadlock


@kernel
def loosen(state: State, node: int) -> None:
    """Note that a node may be later than it need be."""
    status = state.status[0]
    if node != NONE and not state.marks[node].loose:
        state.marks[node].loose = 1
        state.loose[status.loose] = node
        status.loose += 1


@kernel
def loosen_followers(state: State, node: int) -> None:
    """To be called before a node is made earlier, or is given up."""
    visit = state.visits[node]
    for at in range(arcs_out(state, node)):
        arc = state.arcs[at]
        if visit.time + arc.gap >= state.visits[arc.node].time:
            loosen(state, arc.node)
    if visit.operation != NONE:
        # A wait that had lapsed may apply again.
        operation = state.operations[visit.operation]
        for at in range(operation.first_role, operation.end_role):
            first = state.waits[state.points[state.roles[at]].wait].first_point
            if state.roles[at] > first + 1:
                loosen(state, node_of(state, first))
                loosen(state, node_of(state, first + 1))


@kernel
def suspect(state: State, node: int) -> None:
    """Note that a node may be too early, or too late for what follows it."""
    status = state.status[0]
    state.seeds[status.seeds] = node
    status.seeds += 1


@kernel
def _mark(state: State, node: int) -> Any:
    mark = state.marks[node]
    if mark.phase != state.status[0].phase:
        mark.phase, mark.guide = state.status[0].phase, state.visits[node].time
        mark.queued, mark.count, mark.pushed_by = 0, 0, NONE
    return mark


@kernel
def _enqueue(state: State, node: int) -> None:
    mark = _mark(state, node)
    if not mark.queued:
        mark.queued = 1
        push(state, 0, float(mark.guide), node)


@kernel
def soonest(state: State, node: int) -> int:
    """What an operation's window and all before it allow, ties apart."""
    visit = state.visits[node]
    time = -FOREVER if visit.operation == NONE else state.operations[visit.operation].opens
    for at in range(arcs_in(state, node, False)):
        time = max(time, state.visits[state.arcs[at].node].time + state.arcs[at].gap)
    return time


@kernel
def advance(state: State) -> None:
    """Move loose nodes up. Ties are left out, so `delay` has to follow."""
    status, visits = state.status[0], state.visits
    status.phase += 1
    status.queued = 0
    while True:
        for at in range(status.loose):
            state.marks[state.loose[at]].loose = 0
            if visits[state.loose[at]].unit != NONE:
                _enqueue(state, state.loose[at])
        status.loose = 0
        if not status.queued:
            return
        node = pop(state)
        visit, mark = visits[node], state.marks[node]
        mark.queued = 0
        mark.count += 1
        is_open = visit.operation == NONE and not state.nodes[node].is_end
        if is_open or node == state.units[visit.unit].rejoins:
            continue  # a unit that has a gap in its path keeps its place
        if mark.count == 1 and visit.operation != NONE and state.operations[visit.operation].tied:
            suspect(state, node)
        time = soonest(state, node)
        if time < visit.time and mark.count <= _MOST_ADVANCES:
            loosen_followers(state, node)
            edit_visit(state, node).time = time


@kernel
def delay(state: State) -> bool:
    """Make suspects, and what follows them, as late as they must be.

    It fails, at the node `status.late`, if the order deadlocks or makes something too late.
    """
    status, visits = state.status[0], state.visits
    status.phase += 1
    seeds, status.seeds, status.queued = status.seeds, 0, 0
    for seed in range(seeds):
        node = state.seeds[seed]
        if visits[node].unit != NONE:
            _enqueue(state, node)
            for at in range(arcs_in(state, node, True)):
                arc = state.arcs[at]
                if visits[arc.node].time + arc.gap > visits[node].time:
                    if visits[arc.node].unit != NONE:
                        _enqueue(state, arc.node)
                    elif not _push(state, arc.node, node, arc.gap):
                        return False
    while status.queued:
        node = pop(state)
        state.marks[node].queued = 0
        for at in range(arcs_out(state, node)):
            arc = state.arcs[at]
            too_early = visits[node].time + arc.gap > visits[arc.node].time
            if too_early and not _push(state, node, arc.node, arc.gap):
                return False
    return True


@kernel
def _push(state: State, ahead: int, node: int, gap: int) -> bool:
    if state.visits[node].unit == NONE:  # it stands for a fixed time
        state.status[0].late = ahead
        return False
    _enqueue(state, node)
    mark, visit = state.marks[node], edit_visit(state, node)
    visit.time = state.visits[ahead].time + gap
    mark.pushed_by = ahead if state.visits[ahead].unit != NONE else NONE
    mark.count += 1
    state.status[0].late = node
    if visit.operation != NONE and visit.time > state.operations[visit.operation].closes:
        return False
    return mark.count % _DELAYS_A_LOOK != 0 or not _pushes_itself(state, node)


@kernel
def _pushes_itself(state: State, node: int) -> bool:
    """Whether the pushes that led to a node go round in a circle (Brent's method)."""
    steps, stride, seen = 0, 1, node
    while True:
        node = state.marks[node].pushed_by
        if node == NONE:
            return False
        if node == seen:
            state.status[0].late = node
            return True
        steps += 1
        if steps == stride:
            steps, stride, seen = 0, 2 * stride, node


@kernel
def settle(state: State) -> bool:
    advance(state)
    return delay(state)
