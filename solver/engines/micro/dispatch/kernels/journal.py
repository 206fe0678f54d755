"""Changes to the schedule are noted, so that they can be priced, and then kept or undone."""

from typing import Any

from solver.engines.micro.dispatch.kernels.state import NONE, State
from solver.runtime.compiled import kernel


@kernel
def edit_visit(state: State, node: int) -> Any:
    status, visit = state.status[0], state.visits[node]
    if visit.stamp != status.stamp:
        state.saved_visits[status.visits_saved] = visit
        state.saved_visit_at[status.visits_saved] = node
        status.visits_saved += 1
        visit.stamp = status.stamp
    return visit


@kernel
def edit_booking(state: State, index: int) -> Any:
    status, booking = state.status[0], state.bookings[index]
    if booking.stamp != status.stamp:
        state.saved_bookings[status.bookings_saved] = booking
        state.saved_booking_at[status.bookings_saved] = index
        status.bookings_saved += 1
        booking.stamp = status.stamp
    return booking


@kernel
def lateness(state: State, operation: Any, time: int) -> float:
    cost = 0.0
    for at in range(operation.first_term, operation.end_term):
        term = state.terms[at]
        if time >= term.due:
            cost += term.weight * (time - term.due) + term.step
    return cost


@kernel
def _worth(state: State, node: int, visit: Any) -> tuple[int, float]:
    """The faults and the cost that a visit adds."""
    if visit.unit == NONE or visit.stub:
        return 0, 0.0
    if visit.operation == NONE:
        return 1 - state.nodes[node].is_end, 0.0
    operation = state.operations[visit.operation]
    cost = operation.price - operation.reward + lateness(state, operation, visit.time)
    return -operation.required, cost


@kernel
def change(state: State) -> tuple[int, float]:
    """In faults and in cost, since the last `keep` or `undo`."""
    faults, cost = 0, 0.0
    for at in range(state.status[0].visits_saved):
        node = state.saved_visit_at[at]
        old_faults, old_cost = _worth(state, node, state.saved_visits[at])
        new_faults, new_cost = _worth(state, node, state.visits[node])
        faults += new_faults - old_faults
        cost += new_cost - old_cost
    return faults, cost


@kernel
def keep(state: State) -> None:
    status = state.status[0]
    for at in range(status.visits_saved):
        node = state.saved_visit_at[at]
        if not state.marks[node].unsaved:
            state.marks[node].unsaved = 1
            state.unsaved[status.unsaved] = node
            status.unsaved += 1
    _forget(state)


@kernel
def undo(state: State) -> None:
    status = state.status[0]
    for at in range(status.bookings_saved):
        state.bookings[state.saved_booking_at[at]] = state.saved_bookings[at]
    for at in range(status.visits_saved):
        state.visits[state.saved_visit_at[at]] = state.saved_visits[at]
        note_visit(state, state.saved_visit_at[at])
        if state.saved_visits[at].unit != NONE:
            state.units[state.saved_visits[at].unit].rejoins = NONE
    _forget(state)


@kernel
def note_visit(state: State, node: int) -> None:
    """Update what follows from a visit: where its unit's path ends, and who does its tasks."""
    visit = state.visits[node]
    if visit.unit == NONE or visit.stub:
        return
    if visit.operation == NONE:
        state.units[visit.unit].last = node
        return
    operation = state.operations[visit.operation]
    for at in range(operation.first_task, operation.end_task):
        task = state.tasks[state.operation_tasks[at]]
        task.operation, task.unit = visit.operation, visit.unit


@kernel
def _forget(state: State) -> None:
    status = state.status[0]
    for at in range(status.loose):
        state.marks[state.loose[at]].loose = 0
    status.stamp += 1
    status.visits_saved = status.bookings_saved = status.loose = status.seeds = 0


@kernel
def save_as_best(state: State) -> None:
    status = state.status[0]
    for at in range(status.unsaved):
        node = state.unsaved[at]
        state.best[node] = state.visits[node]
        state.marks[node].unsaved = 0
    status.unsaved = 0
    status.best_faults, status.best_cost = status.faults, status.cost
    status.improvements += 1
