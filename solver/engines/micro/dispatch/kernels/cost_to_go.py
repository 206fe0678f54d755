"""What the rest of a unit's way would cost if no other unit were in it. It guides the insertion."""

from typing import Any

from solver.engines.micro.dispatch.kernels.earliest_times import soonest
from solver.engines.micro.dispatch.kernels.journal import lateness
from solver.engines.micro.dispatch.kernels.state import FOREVER, NONE, State
from solver.engines.timetable.search.random_numbers import scatter
from solver.runtime.compiled import kernel


@kernel
def doer_of(state: State, task: Any) -> int:
    """The unit that does a task, or NONE."""
    if task.operation == NONE:
        return NONE
    visit = state.visits[state.operations[task.operation].tail]
    return visit.unit if visit.operation == task.operation and not visit.stub else NONE


@kernel
def doer_of_any(state: State, index: int) -> int:
    """A unit that does one of an operation's tasks, or NONE."""
    operation, doer = state.operations[index], NONE
    for at in range(operation.first_task, operation.end_task):
        doer = max(doer, doer_of(state, state.tasks[state.operation_tasks[at]]))
    return doer


@kernel
def is_open_to(state: State, unit: int, operation: Any) -> bool:
    is_free = state.visits[operation.head].unit == NONE
    if not (is_free or operation.head == state.units[unit].rejoins):
        return False
    for at in range(operation.first_task, operation.end_task):
        task = state.tasks[state.operation_tasks[at]]
        if doer_of(state, task) != NONE:
            return False
        is_kept = state.status[0].keeps_tasks and task.unit != NONE and task.unit != unit
        if is_kept and not state.nodes[state.units[task.unit].last].is_end:
            return False
    return True


@kernel
def price_of(state: State, index: int, start: int) -> float:
    operation, status = state.operations[index], state.status[0]
    price = operation.price - operation.reward + status.noise * scatter(status.salt, index)
    return price + lateness(state, operation, start)


@kernel
def cost_from(estimate: Any, time: int) -> float:
    return estimate.cost + estimate.slope * max(0.0, time - estimate.due)


@kernel
def estimate(state: State, unit: int, start: int, time: int) -> bool:
    """Fills `state.estimates`. It says whether they are complete, which a circular way spoils."""
    count, is_complete = _explore(state, unit, start)
    estimates = state.estimates
    estimates[start].earliest, rejoins = time, state.units[unit].rejoins
    if rejoins != NONE:
        own = estimates[rejoins]
        own.leads_on, own.due = 1, soonest(state, rejoins)
        own.slope = state.status[0].rejoin_price
    for place in range(count - 1, -1, -1):
        node = state.order[place]
        for at in range(state.nodes[node].first_leaving, state.nodes[node].end_leaving):
            operation = state.operations[state.leaving[at]]
            begin, head = max(estimates[node].earliest, operation.opens), estimates[operation.head]
            if state.usable[at] and begin <= operation.closes:
                head.earliest = min(head.earliest, begin + operation.least)
    for place in range(count):
        node = state.order[place]
        for at in range(state.nodes[node].first_leaving, state.nodes[node].end_leaving):
            if state.usable[at]:
                _consider(state, estimates[node], state.leaving[at])
    state.status[0].effort += count // 2
    return is_complete


@kernel
def _explore(state: State, unit: int, node: int) -> tuple[int, bool]:
    """Lists the nodes within reach in `state.order`, each after those that it leads to."""
    count, is_complete, rejoins = 0, True, state.units[unit].rejoins
    horizon = FOREVER if rejoins == NONE else state.visits[rejoins].time
    _reset(state, unit, node, NONE)
    while node != NONE:
        own = state.estimates[node]
        at = own.cursor
        if at == state.nodes[node].end_leaving:
            state.order[count] = node
            count += 1
            own.cursor, node = NONE, own.caller
            continue
        own.cursor += 1
        operation = state.operations[state.leaving[at]]
        state.usable[at] = operation.opens <= horizon and is_open_to(state, unit, operation)
        if state.usable[at]:
            if state.estimates[operation.head].search != state.status[0].search:
                _reset(state, unit, operation.head, node)
                node = operation.head
            elif state.estimates[operation.head].cursor != NONE:
                is_complete = False
    return count, is_complete


@kernel
def _reset(state: State, unit: int, node: int, caller: int) -> None:
    own = state.estimates[node]
    own.search, own.earliest, own.first_label = state.status[0].search, FOREVER, NONE
    own.cursor, own.caller = state.nodes[node].first_leaving, caller
    own.cost, own.slope, own.due, own.required = 0.0, 0.0, 0.0, 0
    own.leads_on = state.nodes[node].is_end and state.units[unit].rejoins == NONE
    if node == state.units[unit].rejoins:
        own.cursor = state.nodes[node].end_leaving
        for at in range(state.nodes[node].first_leaving, own.cursor):
            state.usable[at] = 0


@kernel
def _consider(state: State, own: Any, index: int) -> None:
    """Delays that start to count at different times are joined into one, which costs no more."""
    operation = state.operations[index]
    head, start = state.estimates[operation.head], max(own.earliest, operation.opens)
    if not head.leads_on or start > operation.closes:
        return
    required = head.required + operation.required
    cost = price_of(state, index, start) + cost_from(head, start + operation.least)
    slope, spare = head.slope, head.slope * max(0.0, head.due - operation.least - start)
    for at in range(operation.first_term, operation.end_term):
        slope += state.terms[at].weight
        spare += state.terms[at].weight * max(0, state.terms[at].due - start)
    due = start + spare / slope if slope else float(start)
    if not own.leads_on or required > own.required:
        own.leads_on, own.required, own.cost, own.slope, own.due = 1, required, cost, slope, due
    elif required == own.required:
        if cost < own.cost:
            own.cost, own.slope, own.due, cost, due = cost, slope, due, own.cost, own.due
        if own.slope:
            own.due = max(own.due, due - (cost - own.cost) / own.slope)
