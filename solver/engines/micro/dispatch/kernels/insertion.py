"""The cheapest way for one unit through the gaps that the others leave.

This is safe-interval path planning, with A*. At a price, the unit may keep a resource up to
`status.overlap` into the next booking, and so push that unit back.
"""

from typing import Any

from solver.engines.micro.dispatch.kernels.arcs import has_lapsed, node_of
from solver.engines.micro.dispatch.kernels.cost_to_go import cost_from, estimate, price_of
from solver.engines.micro.dispatch.kernels.earliest_times import loosen_followers, suspect
from solver.engines.micro.dispatch.kernels.heap import pop, push
from solver.engines.micro.dispatch.kernels.paths import (
    append,
    book,
    cut_back,
    end_of,
    open_deadline,
    resumes_at,
    start_of,
)
from solver.engines.micro.dispatch.kernels.state import FOREVER, NONE, State
from solver.engines.timetable.search.random_numbers import below
from solver.runtime.compiled import kernel

_LABELS_A_GAP = 3
_WAITING = 0.01  # a minute of it, as a share of a needless change; it only breaks ties


@kernel
def insert(state: State, unit: int) -> bool:
    """Finish a unit's path. Its times are final only after `delay`."""
    at = find_way(state, unit)
    if at == NONE:
        return False
    labels, count, pushes = state.labels, 0, state.labels[at].pushed != NONE
    own = state.units[unit]
    old_time = FOREVER if own.rejoins == NONE else state.visits[own.rejoins].time
    while labels[at].parent != NONE:
        state.order[count] = at
        count += 1
        at = labels[at].parent
    for place in range(count - 1, -1, -1):
        label = labels[state.order[place]]
        append(state, label.operation, label.start)
        operation = state.operations[label.operation]
        for index in range(operation.first_booking, operation.end_booking):
            book(
                state, index, unit, _place_for(state, unit, state.bookings[index], label, old_time)
            )
        if pushes or operation.tied or place == count - 1:
            suspect(state, operation.tail)
    if own.rejoins == NONE:
        suspect(state, own.last)
    else:
        visit = state.visits[own.rejoins]
        time = max(visit.time, int(state.estimates[own.rejoins].due))
        if time < old_time:
            visit.time = old_time
            loosen_followers(state, own.rejoins)
        visit.time = time
        suspect(state, own.rejoins)
        own.last, own.rejoins = own.final, NONE
    return True


@kernel
def find_way(state: State, unit: int) -> int:
    """The label at which the cheapest way ends, or NONE. The unit's stub is given up."""
    status, node = state.status[0], resumes_at(state, unit)
    cut_back(state, unit, node)
    status.search += 1
    status.salt, status.labels, status.queued = below(status, 1 << 30), 1, 0
    _begin(state, node)
    is_complete = estimate(state, unit, node, state.labels[0].time)
    push(state, 0, 0.0, 0)
    while status.queued and status.labels < len(state.labels):
        at = pop(state)
        label = state.labels[at]
        if _arrives(state, unit, label):
            return at
        if label.parent != NONE:
            _extend(state, unit, label.parent, label.operation, label.next_start)
        if _is_dominated(state, at):
            continue
        for place in range(
            state.nodes[label.node].first_leaving, state.nodes[label.node].end_leaving
        ):
            operation = state.operations[state.leaving[place]]
            leads_on = state.estimates[operation.head].leads_on or not is_complete
            if state.usable[place] and leads_on and not _repeats(state, at, operation, is_complete):
                _extend(state, unit, at, state.leaving[place], label.time)
    return NONE


@kernel
def _arrives(state: State, unit: int, label: Any) -> bool:
    rejoins = state.units[unit].rejoins
    if rejoins == NONE:
        return state.nodes[label.node].is_end != 0
    if label.node != rejoins or label.until < state.estimates[rejoins].due:
        return False
    closes = state.operations[state.visits[rejoins].operation].closes
    return label.time <= closes and label.deadline_event == NONE


@kernel
def _begin(state: State, node: int) -> None:
    label, visit = state.labels[0], state.visits[node]
    label.time, label.until = -FOREVER, FOREVER
    if visit.previous != NONE:
        label.time = label.until = visit.time
    label.node, label.cost, label.required, label.free_until = node, 0.0, 0, label.until
    label.parent = label.rival = label.pushed = label.deadline_event = NONE
    label.floor, label.deadline, label.shift, label.pushed_from = -FOREVER, FOREVER, 0, 0
    label.slack_until, label.slack_price = FOREVER, 0.0
    since = open_deadline(state, node)
    if since != NONE:
        timed = state.operations[state.visits[since].operation]
        label.deadline_event = timed.deadline_event
        label.deadline = state.visits[since].time + timed.deadline


@kernel
def _is_dominated(state: State, at: int) -> bool:
    """If it is not, the label is noted at its node."""
    label, rivals = state.labels[at], 0
    own = state.estimates[label.node]
    other_at = own.first_label
    while other_at != NONE:
        other = state.labels[other_at]
        covers = other.time <= label.time and other.until >= label.until
        if covers and other.deadline >= label.deadline and other.required >= label.required:
            rivals += 1
            if rivals == _LABELS_A_GAP or other.cost <= label.cost + state.status[0].dislike / 2:
                return True
        other_at = other.sibling
    label.sibling, own.first_label = own.first_label, at
    return False


@kernel
def _repeats(state: State, at: int, operation: Any, is_acyclic: bool) -> bool:
    """Whether a label's way has already been at an operation's head, or done one of its tasks."""
    since = FOREVER
    if not is_acyclic and state.estimates[operation.head].first_label != NONE:
        since = -FOREVER
    for place in range(operation.first_task, operation.end_task):
        task = state.tasks[state.operation_tasks[place]]
        if task.search != state.status[0].search:
            task.search, task.first_time = state.status[0].search, FOREVER
        since = min(since, task.first_time)
        task.first_time = min(task.first_time, max(state.labels[at].time, operation.opens))
    label = state.labels[at]
    while label.parent != NONE and label.start >= since:
        done = state.operations[label.operation]
        if done.head == operation.head:
            return True
        for one in range(done.first_task, done.end_task):
            for other in range(operation.first_task, operation.end_task):
                if state.operation_tasks[one] == state.operation_tasks[other]:
                    return True
        label = state.labels[label.parent]
    return False


@kernel
def _extend(state: State, unit: int, at: int, index: int, time: int) -> None:
    """Queue a label for an operation's first gap from `time` on. Later gaps follow when due."""
    status, parent, operation = state.status[0], state.labels[at], state.operations[index]
    if status.labels == len(state.labels):
        return
    opens, closes = _window(state, operation)
    label, latest = state.labels[status.labels], min(parent.until, closes)
    time = max(time, opens)
    while time <= latest:
        label.start = time
        _inherit_pushes(state, parent, label)
        _find_gap(state, unit, operation, label)
        if time > parent.free_until and not _may_push(state, label, parent.rival):
            return
        last = min(latest, label.until - operation.least)
        label.deadline_event, label.deadline = parent.deadline_event, parent.deadline
        if operation.deadline_event != NONE:
            label.deadline_event, label.deadline = (
                operation.deadline_event,
                last + operation.deadline,
            )
        label.time = time + operation.least
        label.until = min(label.until, last + operation.most, label.deadline)
        if time <= last and label.time <= label.until:
            break
        time = label.next_start
    if time > latest:
        return
    if label.deadline_event == state.nodes[operation.head].event:
        label.deadline_event, label.deadline = NONE, FOREVER
    label.node, label.operation, label.parent = operation.head, index, at
    label.required = parent.required + operation.required
    waited = (time - max(parent.time, opens)) / status.minute
    label.cost = parent.cost + price_of(state, index, time) + _WAITING * status.dislike * waited
    label.cost += status.push_price * max(0, time - parent.free_until)
    _pay_for_slack(state, parent, operation, label)
    ahead = state.estimates[operation.head]
    rank = -label.required - ahead.required if ahead.leads_on else 1
    push(state, rank, label.cost + cost_from(ahead, label.time), status.labels)
    status.labels += 1


@kernel
def _pay_for_slack(state: State, parent: Any, operation: Any, label: Any) -> None:
    """A unit that may not linger on the way has to wait further back, and is late there too."""
    label.cost += parent.slack_price * max(0, label.start - parent.slack_until)
    label.slack_until, label.slack_price = FOREVER, 0.0
    if operation.most < FOREVER:
        latest, label.slack_price = max(label.start, parent.slack_until), parent.slack_price
        for at in range(operation.first_term, operation.end_term):
            due = max(label.start, state.terms[at].due)
            if due < latest:
                latest, label.slack_price = due, 0.0
            if due == latest:
                label.slack_price += state.terms[at].weight
        label.slack_until = latest + operation.most


@kernel
def _window(state: State, operation: Any) -> tuple[int, int]:
    """An operation's first and last start, given the trains that it waits for or goes ahead of."""
    opens, closes, status = operation.opens, operation.closes, state.status[0]
    for at in range(
        operation.first_role, operation.first_role if status.alone else operation.end_role
    ):
        wait = state.waits[state.points[state.roles[at]].wait]
        first = wait.first_point
        if state.roles[at] == first + 1:
            node = node_of(state, first)
            if node != NONE and not has_lapsed(state, wait):
                opens = max(opens, state.visits[node].time + state.points[first].time + wait.gap)
        elif state.roles[at] == first and wait.end_point == first + 2:
            node = node_of(state, first + 1)
            if node != NONE:
                time = state.visits[node].time + state.points[first + 1].time - wait.gap
                closes = min(closes, time + (state.visits[node].unit != NONE) * status.overlap)
    return opens, closes


@kernel
def _inherit_pushes(state: State, parent: Any, label: Any) -> None:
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
def _may_push(state: State, label: Any, rival: int) -> bool:
    """Pushing what comes before anything that the unit has waited for could end in a deadlock."""
    return label.floor < state.visits[state.bookings[rival].tail].time


@kernel
def _find_gap(state: State, unit: int, operation: Any, label: Any) -> None:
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
    if label.until > label.free_until and not _may_push(state, label, label.rival):
        label.until = label.free_until


@kernel
def _place_for(state: State, unit: int, claim: Any, label: Any, kept_from: int) -> int:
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
