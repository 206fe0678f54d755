"""Which units a move takes out: those that hold each other up, come close, or could swap work."""

from solver.engines.micro.dispatch.kernels.arcs import arcs_in
from solver.engines.micro.dispatch.kernels.cost_to_go import doer_of, doer_of_any
from solver.engines.micro.dispatch.kernels.paths import end_of, start_of
from solver.engines.micro.dispatch.kernels.state import FOREVER, NONE, State
from solver.engines.timetable.search.random_numbers import below, uniform
from solver.runtime.compiled import kernel

_TRIES = 6


@kernel
def choose_group(state: State, size: int) -> tuple[int, int]:
    """Fills `state.group`. Gives the number of units in it, and when the first two meet."""
    status, tuning, node, count = state.status[0], state.tuning[0], NONE, 1
    for _ in range(_TRIES if uniform(status) < tuning.a else 0):
        if node == NONE:
            node = _some_node(state, below(status, len(state.units)), FOREVER, True)
    if node == NONE:
        node = _some_node(state, below(status, len(state.units)), FOREVER, False)
    state.group[0], time = state.visits[node].unit, state.visits[node].time
    for _ in range(_TRIES * size):
        if count == size:
            break
        count = _join(state, count, _partner(state, node))
        member = state.group[below(status, count)]
        node = _some_node(state, member, time, True) if uniform(status) < 0.3 else NONE
        if node == NONE:
            node = _some_node(state, member, time, False)
    return count, time


@kernel
def choose_for_task(state: State, size: int) -> tuple[int, int]:
    """A unit that could go on to a task that nobody does, and some that would be in its way.

    It is found by walking back from the task. There may be none.
    """
    status, index, count, steps = state.status[0], _undone(state), 0, 0
    while index != NONE and steps < len(state.nodes):
        state.order[steps] = index
        steps += 1
        tail = state.operations[index].tail
        visit, node = state.visits[tail], state.nodes[tail]
        if visit.unit != NONE:
            count = _join(state, 0, visit.unit)
            for _ in range(_TRIES * size):
                if count < size:
                    count = _join(state, count, _holder(state, state.order[below(status, steps)]))
            return count, visit.time
        index, ways = NONE, node.end_coming - node.first_coming
        for _ in range(_TRIES if ways else 0):
            if index == NONE or doer_of_any(state, index) != NONE:
                index = state.coming[node.first_coming + below(status, ways)]
    return 0, 0


@kernel
def _undone(state: State) -> int:
    """An operation for some task that nobody does, a required one if there are faults."""
    status, tasks = state.status[0], state.tasks
    found, seen = NONE, 0
    for at in range(len(tasks)):
        task = tasks[at]
        is_wanted = task.required != 0 if status.faults else task.penalty > 0
        if is_wanted and task.operation != NONE and doer_of(state, task) == NONE:
            seen += 1
            found = found if below(status, seen) else task.operation
    return found


@kernel
def _holder(state: State, index: int) -> int:
    """A unit that has an unused operation's task, or is next on its resource when it opens."""
    operation, doer = state.operations[index], doer_of_any(state, index)
    if doer != NONE or operation.first_booking == operation.end_booking:
        return doer
    claim = state.bookings[operation.first_booking]
    other = state.bookings[state.resources[claim.resource].first]
    while end_of(state, other) <= operation.opens - claim.lead:
        other = state.bookings[other.after]
    return max(NONE, other.unit)


@kernel
def _join(state: State, count: int, unit: int) -> int:
    """Add a unit to the group unless it is in it, and give the new size."""
    for at in range(count):
        if state.group[at] == unit:
            return count
    if unit == NONE:
        return count
    state.group[count] = unit
    return count + 1


@kernel
def _some_node(state: State, unit: int, near: int, waiting: bool) -> int:
    """One of a unit's nodes, mostly `near` a time. With `waiting`, one where it is held up."""
    status, visits = state.status[0], state.visits
    node, count = state.units[unit].last, 0
    while visits[node].previous != NONE:
        node = visits[node].previous
        visit = visits[node]
        ready = state.operations[visit.operation].opens
        if waiting and visit.previous != NONE:
            before = visits[visit.previous]
            ready = max(ready, before.time + state.operations[before.operation].least)
        if not waiting or visit.time > ready:
            state.order[count] = node
            count += 1
    if not count:
        return NONE if waiting else node
    node = state.order[below(status, count)]
    for _ in range(0 if near == FOREVER else int(state.tuning[0].b) + count // 40):
        other = state.order[below(status, count)]
        if abs(visits[other].time - near) < abs(visits[node].time - near):
            node = other
    return node


@kernel
def _partner(state: State, node: int) -> int:
    """Another unit that has to do with a node, or NONE."""
    status, visit, own = state.status[0], state.visits[node], state.nodes[node]
    if visit.operation == NONE:
        return NONE
    if uniform(status) < 0.8:
        for at in range(arcs_in(state, node, True)):
            ahead = state.visits[state.arcs[at].node]
            if ahead.unit != visit.unit and ahead.time + state.arcs[at].gap >= visit.time:
                return ahead.unit
    choice = own.first_leaving + below(status, own.end_leaving - own.first_leaving)
    doer = doer_of_any(state, state.leaving[choice])
    if doer != NONE and doer != visit.unit:
        return doer
    operation = state.operations[visit.operation]
    if operation.first_booking == operation.end_booking:
        return NONE
    claims = operation.end_booking - operation.first_booking
    booking = state.bookings[operation.first_booking + below(status, claims)]
    before, after = state.bookings[booking.before], state.bookings[booking.after]
    while before.unit == visit.unit:
        before = state.bookings[before.before]
    while after.unit == visit.unit:
        after = state.bookings[after.after]
    gap_before = status.minute + start_of(state, booking) - end_of(state, before)
    gap_after = status.minute + start_of(state, after) - end_of(state, booking)
    closer = uniform(status) * (gap_before + gap_after) < gap_after
    return max(NONE, before.unit if closer else after.unit)
