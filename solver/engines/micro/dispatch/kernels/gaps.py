"""When the other units leave an operation free for one that is being inserted.

At a price, it may keep a resource up to `status.overlap` into the next booking, and so push that
unit back.
"""

from typing import Any

from solver.engines.micro.dispatch.kernels.arcs import has_lapsed, node_of
from solver.engines.micro.dispatch.kernels.paths import end_of, start_of
from solver.engines.micro.dispatch.kernels.state import FOREVER, NONE, State
from solver.runtime.compiled import kernel


@kernel
def window(state: State, operation: Any, time: int) -> tuple[int, int, int]:
    """An operation's first and last start from a time on, and when it can start again after that.

    They allow for the trains that it waits for, and for those that would have to wait for it.
    """
    status, first, last = state.status[0], max(time, operation.opens), operation.closes
    if status.alone:
        return first, last, FOREVER + 1
    again = FOREVER + 1
    for at in range(operation.first_role, operation.end_role):
        wait = state.waits[state.points[state.roles[at]].wait]
        if state.roles[at] == wait.first_point + 1:
            node = node_of(state, wait.first_point)
            if node != NONE and not has_lapsed(state, wait):
                ready = state.visits[node].time + state.points[wait.first_point].time
                first = max(first, ready + wait.gap)
    for at in range(operation.first_role, operation.end_role):
        wait = state.waits[state.points[state.roles[at]].wait]
        node = node_of(state, wait.first_point + 1) if state.roles[at] == wait.first_point else NONE
        if node != NONE and not has_lapsed(state, wait):
            lapses = _lapses_at(state, operation, wait)
            due = state.visits[node].time + state.points[wait.first_point + 1].time - wait.gap
            due += status.overlap if state.visits[node].unit != NONE else 0
            if first < lapses and due < min(last, lapses):
                last, again = due, lapses
    return first, last, again


@kernel
def _lapses_at(state: State, operation: Any, wait: Any) -> int:
    """The first start of an operation that is so late that a wait lapses."""
    time = FOREVER + 1
    for at in range(operation.first_role, operation.end_role):
        if wait.first_point + 2 <= state.roles[at] < wait.end_point:
            time = min(time, state.points[state.roles[at]].limit + 1)
    return time


@kernel
def inherit_pushes(state: State, parent: Any, label: Any) -> None:
    label.floor, label.pushed = parent.floor, parent.pushed
    label.shift, label.pushed_from = parent.shift, parent.pushed_from
    if label.start > parent.free_until:
        rival = state.bookings[parent.rival]
        if not _shift_of(state, parent, rival):
            label.pushed, label.shift = rival.unit, 0
            label.pushed_from = state.visits[rival.tail].time
        label.shift += label.start - parent.free_until


@kernel
def _shift_of(state: State, label: Any, booking: Any) -> int:
    """How much later a booking will be, as far as a label's own pushes tell."""
    if booking.unit == label.pushed and state.visits[booking.tail].time >= label.pushed_from:
        return label.shift
    return 0


@kernel
def may_push(state: State, label: Any, rival: int) -> bool:
    """Pushing what comes before anything that the unit has waited for could end in a deadlock."""
    return label.floor < state.visits[state.bookings[rival].tail].time


@kernel
def find_gap(state: State, unit: int, operation: Any, label: Any) -> None:
    """For a start at `label.start`: when the operation must end, and when the next gap opens."""
    status, bookings = state.status[0], state.bookings
    label.until = label.free_until = FOREVER
    label.next_start, label.rival = FOREVER + 1, NONE
    for index in range(operation.first_booking, operation.end_booking):
        claim = bookings[index]
        at = _next_booking(state, unit, claim, label)
        other, before = bookings[at], bookings[bookings[at].before]
        shift, start, end = (
            _shift_of(state, label, other),
            start_of(state, other),
            end_of(state, other),
        )
        label.next_start = min(label.next_start, end + shift + claim.lead)
        later = other
        while later.unit >= 0 and bookings[later.after].unit == other.unit:
            later = bookings[later.after]
            start = min(start, start_of(state, later))
        limit = start - claim.release
        label.until = min(label.until, limit + (status.overlap if other.unit >= 0 else 0))
        if limit + shift < label.free_until:
            label.free_until, label.rival = limit + shift, at
        if before.unit >= 0 and before.unit != unit:
            label.floor = max(label.floor, state.visits[before.head].time)
    if label.until > label.free_until and not may_push(state, label, label.rival):
        label.until = label.free_until


@kernel
def place_for(state: State, unit: int, claim: Any, label: Any, kept_from: int) -> int:
    """The booking that a claim goes in front of. That may be one that its own unit has kept."""
    at = _next_booking(state, unit, claim, label)
    while True:
        before = state.bookings[state.bookings[at].before]
        is_new = state.estimates[before.head].search == state.status[0].search
        if before.unit != unit or is_new or state.visits[before.tail].time < kept_from:
            return at
        at = state.bookings[at].before


@kernel
def _next_booking(state: State, unit: int, claim: Any, label: Any) -> int:
    """The first booking of another unit that is not over when a claim would begin."""
    bookings, resource = state.bookings, state.resources[claim.resource]
    time, at, alone = label.start - claim.lead, resource.hint, state.status[0].alone
    if bookings[at].unit == NONE:
        at = resource.first
    while at != resource.first and (
        bookings[at].unit == bookings[bookings[at].before].unit
        or end_of(state, bookings[at]) > time - label.shift
    ):
        at = bookings[at].before
    while (
        bookings[at].unit == unit
        or end_of(state, bookings[at]) + _shift_of(state, label, bookings[at]) <= time
        or (alone and bookings[at].unit >= 0)
    ):
        at = bookings[at].after
    resource.hint = bookings[at].before
    return at
