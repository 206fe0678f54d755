"""Single changes to a schedule, as loading and repairing it need them."""

from solver.engines.micro.dispatch.kernels.earliest_times import advance, delay, loosen, suspect
from solver.engines.micro.dispatch.kernels.insertion import find_way, insert
from solver.engines.micro.dispatch.kernels.journal import change, keep, undo
from solver.engines.micro.dispatch.kernels.paths import (
    append,
    book,
    cut,
    cut_back,
    end_of,
    start_of,
    unbook,
)
from solver.engines.micro.dispatch.kernels.state import FOREVER, NONE, Numbers, Records, State
from solver.runtime.by_reference import by_reference
from solver.runtime.compiled import entry_point


@entry_point
def load(state: State, operations: Numbers, starts: Numbers, ends: Numbers, order: Numbers) -> None:
    """Take these operations, path by path, and their bookings in this order on each resource.

    A booking goes after any reservation that it would overlap.
    """
    state = by_reference(state)
    for unit in range(len(state.units)):
        cut_back(state, unit, state.units[unit].start)
    for at in range(len(operations)):
        append(state, operations[at], starts[at])
        state.visits[state.operations[operations[at]].head].time = ends[at]
    resource = after = NONE
    for at in range(len(order)):
        booking = state.bookings[order[at]]
        if booking.resource != resource:
            resource = booking.resource
            after = state.bookings[state.resources[resource].first].after
        while start_of(state, state.bookings[after]) < end_of(state, booking):
            after = state.bookings[after].after
        book(state, order[at], state.visits[booking.tail].unit, after)
    keep(state)


@entry_point
def list_path(state: State, visits: Records, unit: int) -> int:
    """Puts a unit's nodes in `state.order`, and says how many there are."""
    node, count = state.units[unit].start, 1
    state.order[0] = node
    while visits[node].operation != NONE:
        node = state.order[count] = state.operations[visits[node].operation].head
        count += 1
    return count


@entry_point
def retime(state: State, loose: Numbers, suspects: Numbers, mends: bool) -> bool:
    """Move the `loose` nodes up, and if it `mends`, delay whatever has to be. All or nothing."""
    state = by_reference(state)
    for at in range(len(loose)):
        loosen(state, loose[at])
    advance(state)
    for at in range(len(suspects)):
        suspect(state, suspects[at])
    if mends and not delay(state):
        undo(state)
        return False
    keep(state)
    return True


@entry_point
def overtake(state: State, node: int, ahead: int) -> int:
    """The unit at a node gets the resources that it takes there before the unit `ahead`.

    It puts the nodes that this concerns in `state.order`, and says how many there are.
    """
    state = by_reference(state)
    bookings, unit, count = state.bookings, state.visits[node].unit, 0
    operation = state.operations[state.visits[node].operation]
    for index in range(operation.first_booking, operation.end_booking):
        first = last = index
        while bookings[bookings[first].before].unit == unit:
            first = bookings[first].before
        while bookings[bookings[last].after].unit == unit:
            last = bookings[last].after
        while bookings[bookings[first].before].unit == ahead:
            passed = bookings[first].before
            unbook(state, passed)
            book(state, passed, ahead, bookings[last].after)
    for at in range(state.status[0].bookings_saved):
        booking = bookings[state.saved_booking_at[at]]
        if booking.unit >= 0:
            state.order[count], state.order[count + 1] = booking.tail, booking.head
            count += 2
    keep(state)
    return count


@entry_point
def shorten(state: State, unit: int, time: int, stands_until: int) -> tuple[bool, int]:
    """Cut a path at a time, or give up all of it if that is before -FOREVER.

    It says whether anything has changed, and how many faults that adds.
    """
    state = by_reference(state)
    changed = state.units[unit].last != state.units[unit].start
    if time < -FOREVER:
        cut_back(state, unit, state.units[unit].start)
    else:
        changed = cut(state, unit, time, stands_until)
    faults = change(state)[0]
    keep(state)
    return changed, faults


@entry_point
def place(state: State, unit: int, since: int, faults: int) -> bool:
    """Make a path anew from a time on, to mend at least so many faults, or change nothing."""
    state = by_reference(state)
    if since < FOREVER:
        cut(state, unit, since, FOREVER)
    if insert(state, unit) and delay(state) and change(state)[0] <= -faults:
        keep(state)
        return True
    undo(state)
    return False


@entry_point
def find_rivals(state: State, unit: int, within: int, met: Numbers) -> None:
    """Notes when each other unit first comes near the way that this one would take if alone."""
    state = by_reference(state)
    state.status[0].alone = 1
    at = find_way(state, unit)
    state.status[0].alone = 0
    while at > 0:
        label = state.labels[at]
        operation = state.operations[label.operation]
        for index in range(operation.first_booking, operation.end_booking):
            claim = state.bookings[index]
            other = state.bookings[state.resources[claim.resource].first]
            while start_of(state, other) < label.time + claim.release + within:
                is_near = end_of(state, other) > label.start - claim.lead - within
                if is_near and other.unit >= 0 and other.unit != unit:
                    met[other.unit] = min(met[other.unit], start_of(state, other))
                other = state.bookings[other.after]
        at = label.parent
    undo(state)
