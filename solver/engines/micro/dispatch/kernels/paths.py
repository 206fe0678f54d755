"""Lengthening and shortening a unit's path, with its bookings."""

from typing import Any

from solver.engines.micro.dispatch.kernels.earliest_times import loosen, loosen_followers
from solver.engines.micro.dispatch.kernels.journal import edit_booking, edit_visit, note_visit
from solver.engines.micro.dispatch.kernels.state import NONE, State
from solver.runtime.compiled import kernel


@kernel
def start_of(state: State, booking: Any) -> int:
    return state.visits[booking.tail].time - booking.lead


@kernel
def end_of(state: State, booking: Any) -> int:
    return state.visits[booking.head].time + booking.release


@kernel
def book(state: State, index: int, unit: int, after: int) -> None:
    """Put a booking in its resource's order, right in front of `after`."""
    booking, before = edit_booking(state, index), state.bookings[after].before
    booking.unit, booking.before, booking.after = unit, before, after
    edit_booking(state, before).after = index
    edit_booking(state, after).before = index


@kernel
def unbook(state: State, index: int) -> None:
    booking = edit_booking(state, index)
    edit_booking(state, booking.before).after = booking.after
    edit_booking(state, booking.after).before = booking.before
    booking.unit, state.resources[booking.resource].hint = NONE, booking.before


@kernel
def append(state: State, index: int, start: int) -> None:
    """Whichever unit is at an operation's tail starts it. The caller makes its bookings."""
    operation = state.operations[index]
    tail, head = edit_visit(state, operation.tail), edit_visit(state, operation.head)
    tail.operation, tail.time, tail.stub = index, start, 0
    head.unit, head.previous, head.time = tail.unit, operation.tail, start + operation.least
    head.timed_from = open_deadline(state, operation.tail)
    if operation.deadline_event != NONE:
        head.timed_from = operation.tail
    note_visit(state, operation.tail)
    note_visit(state, operation.head)


@kernel
def open_deadline(state: State, node: int) -> int:
    """The earlier node from which a deadline runs on beyond this one, or NONE."""
    since = state.visits[node].timed_from
    if since == NONE:
        return NONE
    event = state.operations[state.visits[since].operation].deadline_event
    return NONE if event == state.nodes[node].event else since


@kernel
def _drop_operation(state: State, node: int) -> None:
    operation = state.operations[state.visits[node].operation]
    if operation.first_role < operation.end_role:
        loosen_followers(state, node)
    for at in range(operation.first_booking, operation.end_booking):
        unbook(state, at)
    visit = edit_visit(state, node)
    visit.operation, visit.stub = NONE, 0


@kernel
def cut_back(state: State, unit: int, node: int) -> None:
    """Give up all of a unit's path after one of its nodes."""
    last = state.units[unit].last
    while last != node:
        loosen_followers(state, last)
        head = edit_visit(state, last)
        last = head.previous
        _drop_operation(state, last)
        head.unit = head.previous = head.timed_from = NONE
    state.units[unit].last = node
    loosen(state, node)


@kernel
def detach(state: State, unit: int, since: int, until: int) -> None:
    """Keep a path from a node at about `until` on, whatever becomes of the part after `since`."""
    visits, own = state.visits, state.units[unit]
    node, rejoins = visits[own.last].previous, NONE
    while node != NONE and visits[node].previous != NONE and visits[node].time >= until:
        if open_deadline(state, node) == NONE and visits[visits[node].previous].time > since:
            rejoins = node
        node = visits[node].previous
    if rejoins == NONE or _is_past(state, visits[visits[rejoins].previous].operation):
        return
    edit_visit(state, own.last)  # so that undoing finds the path's end
    own.final, own.rejoins = own.last, rejoins
    # The operation that leads there is given up, but the node stays.
    loosen_followers(state, rejoins)
    _drop_operation(state, visits[rejoins].previous)
    own.last = visits[rejoins].previous
    visit = edit_visit(state, rejoins)
    visit.previous = visit.timed_from = NONE


@kernel
def _is_past(state: State, index: int) -> bool:
    operation = state.operations[index]
    is_fixed = operation.opens == operation.closes and operation.first_task == operation.end_task
    return is_fixed and operation.first_booking < operation.end_booking


@kernel
def resumes_at(state: State, unit: int) -> int:
    """The node from which an unfinished path goes on."""
    previous = state.visits[state.units[unit].last].previous
    return previous if previous != NONE and state.visits[previous].stub else state.units[unit].last


@kernel
def cut(state: State, unit: int, time: int, stands_until: int) -> bool:
    """Keep a path up to the operation that is under way at `time`, which becomes a stub.

    Operations that are already past stay too. It says whether anything has changed.
    """
    visits, last = state.visits, state.units[unit].last
    node = visits[last].previous
    if node == NONE:
        return False
    while visits[node].previous != NONE and visits[node].time >= time:
        node = visits[node].previous
    operation = state.operations[visits[node].operation]
    while operation.head != last and _is_past(state, visits[operation.head].operation):
        node = operation.head
        operation = state.operations[visits[node].operation]
    if operation.first_booking == operation.end_booking or state.nodes[operation.head].is_end:
        cut_back(state, unit, node)
        return True
    end = max(visits[node].time + operation.least, min(visits[operation.head].time, stands_until))
    changed = operation.head != last or end < visits[last].time
    cut_back(state, unit, operation.head)
    loosen_followers(state, operation.head)
    edit_visit(state, operation.head).time = end
    edit_visit(state, node).stub = 1
    return changed
