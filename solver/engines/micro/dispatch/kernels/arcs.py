"""The alternative graph, read off the paths and orders. An arc keeps two nodes a gap apart."""

from typing import Any

from solver.engines.micro.dispatch.kernels.state import FOREVER, NONE, State
from solver.runtime.compiled import kernel


@kernel
def _add(state: State, node: int, gap: int) -> None:
    status = state.status[0]
    state.arcs[status.arcs].node, state.arcs[status.arcs].gap = node, gap
    status.arcs += 1


@kernel
def arcs_out(state: State, node: int) -> int:
    """Fills `state.arcs` with what has to follow a node, and says how many there are."""
    visits, bookings, visit = state.visits, state.bookings, state.visits[node]
    state.status[0].arcs = 0
    if visit.operation != NONE:
        operation = state.operations[visit.operation]
        _add(state, operation.head, operation.least)
        for at in range(operation.first_role, operation.end_role):
            ahead, behind, gap = wait_arc(state, state.points[state.roles[at]].wait)
            if ahead == node:
                _add(state, behind, gap)
    if visit.previous != NONE:
        operation = state.operations[visits[visit.previous].operation]
        if operation.most < FOREVER:
            _add(state, visit.previous, -operation.most)
        if visit.timed_from != NONE:
            timed = state.operations[visits[visit.timed_from].operation]
            if timed.deadline_event == state.nodes[node].event:
                _add(state, visit.timed_from, -timed.deadline)
        for at in range(operation.first_booking, operation.end_booking):
            other = bookings[at].after
            while bookings[other].unit == visit.unit:
                other = bookings[other].after
            # A unit's bookings of one resource may overlap, so all of the next one's count.
            unit = bookings[other].unit
            while other != NONE and bookings[other].unit == unit:
                _add(state, bookings[other].tail, bookings[at].release + bookings[other].lead)
                other = bookings[other].after
    return state.status[0].arcs


@kernel
def arcs_in(state: State, node: int, ties: bool) -> int:
    """The same for what has to come before it. Only `ties` can lead back in time."""
    visits, bookings, visit = state.visits, state.bookings, state.visits[node]
    state.status[0].arcs = 0
    if visit.previous != NONE:
        _add(state, visit.previous, state.operations[visits[visit.previous].operation].least)
    if visit.operation != NONE:
        operation = state.operations[visit.operation]
        for at in range(operation.first_booking, operation.end_booking):
            other = bookings[at].before
            while bookings[other].unit == visit.unit:
                other = bookings[other].before
            unit = bookings[other].unit
            while other != NONE and bookings[other].unit == unit:
                _add(state, bookings[other].head, bookings[other].release + bookings[at].lead)
                other = bookings[other].before
        if ties and operation.tied:
            _add_ties(state, node, operation)
    return state.status[0].arcs


@kernel
def _add_ties(state: State, node: int, operation: Any) -> None:
    if operation.most < FOREVER:
        _add(state, operation.head, -operation.most)
    later = operation.head
    while state.visits[later].timed_from == node:
        if state.nodes[later].event == operation.deadline_event:
            _add(state, later, -operation.deadline)
        if state.visits[later].operation == NONE:
            break
        later = state.operations[state.visits[later].operation].head
    for at in range(operation.first_role, operation.end_role):
        ahead, behind, gap = wait_arc(state, state.points[state.roles[at]].wait)
        if behind == node:
            _add(state, ahead, gap)


@kernel
def node_of(state: State, index: int) -> int:
    """Where a point takes place, or NONE. Its time is the node's, plus its own."""
    point = state.points[index]
    for at in range(point.first_member, point.end_member):
        tail = state.operations[state.members[at]].tail
        if state.visits[tail].operation == state.members[at]:
            return tail
    return len(state.visits) - 1 if point.first_member == point.end_member else NONE


@kernel
def has_lapsed(state: State, wait: Any) -> bool:
    for at in range(wait.first_point + 2, wait.end_point):
        node, point = node_of(state, at), state.points[at]
        if node != NONE and state.visits[node].time + point.time > point.limit:
            return True
    return False


@kernel
def wait_arc(state: State, index: int) -> tuple[int, int, int]:
    """The node ahead, the node behind and the gap. Both are NONE if the wait does not apply."""
    wait = state.waits[index]
    ahead, behind = node_of(state, wait.first_point), node_of(state, wait.first_point + 1)
    if ahead == NONE or behind == NONE or has_lapsed(state, wait):
        return NONE, NONE, 0
    before, after = state.points[wait.first_point], state.points[wait.first_point + 1]
    return ahead, behind, wait.gap + before.time - after.time
