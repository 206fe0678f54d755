"""Single changes to a schedule, as loading and repairing it need them."""

from solver.engines.micro.dispatch.kernels.cost_to_go import doer_of_any
from solver.engines.micro.dispatch.kernels.earliest_times import (
    advance,
    delay,
    loosen,
    settle,
    suspect,
)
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
from solver.runtime.compiled import entry_point, kernel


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
    """Make a path anew from a time on, or change nothing.

    It must mend at least so many faults or, if that is none, lower the cost.
    """
    state = by_reference(state)
    if since < FOREVER:
        cut(state, unit, since, FOREVER)
    if insert(state, unit) and delay(state) and (faults > 0 or settle(state)):
        added, cost = change(state)
        if added <= -faults and (added < 0 or cost < -state.status[0].dislike / 2):
            keep(state)
            return True
    undo(state)
    return False


@entry_point
def find_rivals(state: State, unit: int, within: int, met: Numbers) -> bool:
    """Notes when each other unit first comes near the way that this one would take if alone.

    It says whether there may be such a way. If not, the rivals are those who do its work.
    """
    state = by_reference(state)
    status = state.status[0]
    status.alone, status.keeps_tasks = 1, 0
    at = find_way(state, unit)
    status.alone, has_way = 0, at != NONE or status.labels == len(state.labels)
    if at == NONE:
        _note_doers(state, met)
    end = state.labels[max(at, 0)].time
    while at > 0:
        label = state.labels[at]
        _note_holders(state, label.operation, label.start - within, end + within, met)
        at, end = label.parent, label.start
    met[unit] = FOREVER
    undo(state)
    return has_way


@kernel
def _note_holders(state: State, index: int, start: int, end: int, met: Numbers) -> None:
    operation = state.operations[index]
    for at in range(operation.first_booking, operation.end_booking):
        claim = state.bookings[at]
        other = state.bookings[state.resources[claim.resource].first]
        while start_of(state, other) < end + claim.release:
            if other.unit >= 0 and end_of(state, other) > start - claim.lead:
                met[other.unit] = min(met[other.unit], start_of(state, other))
            other = state.bookings[other.after]


@kernel
def _note_doers(state: State, met: Numbers) -> None:
    """Those who have the nodes and tasks at which the last search stopped."""
    for index in range(len(state.operations)):
        operation = state.operations[index]
        if state.estimates[operation.tail].search == state.status[0].search:
            rival = max(state.visits[operation.head].unit, doer_of_any(state, index))
            if rival != NONE:
                met[rival] = min(met[rival], operation.opens)
