"""Labels: the ways in which a unit can reach an event, of which only the useful are kept."""

from typing import Any

from solver.engines.timetable.graph.records import DEPARTURE, NONE, Records
from solver.engines.timetable.search.graph_indexes import GraphIndexes
from solver.engines.timetable.search.state import MOST_LABELS, Search
from solver.runtime.compiled import kernel

_ITEM_BITS = 28


@kernel
def cost_at(indexes: GraphIndexes, labels: Records, at: int, time: int) -> float:
    """A label's cost if its event is put off to `time`, which may put off earlier ones too."""
    cost, priced = labels[at].cost, labels[at].earliest
    while time > priced:
        label = labels[at]
        cost += indexes.events[label.event].weight * (time - priced)
        if label.parent == NONE:
            break
        at, priced, time = label.parent, label.tail_time, time - indexes.links[label.link].most
    return cost


@kernel
def delay_ahead(indexes: GraphIndexes, departure: Any, later: int) -> float:
    """Roughly what it costs a train to leave `later`. It can use only a part of a gain."""
    seconds = later if later > 0 else later / 3
    return float(2 * departure.weight * indexes.runs_ahead[departure.run] * seconds)


@kernel
def has_worked(indexes: GraphIndexes, labels: Records, at: int, run: int) -> bool:
    """Whether a label's path has the run. Only a unit that went back in the timetable can."""
    planned = indexes.runs[run].departure
    while at != NONE and labels[at].furthest >= planned:
        event = indexes.events[labels[at].event]
        if event.run == run:
            return True
        at = labels[at].parent
    return False


@kernel
def add_label(
    indexes: GraphIndexes,
    search: Search,
    parent: int,
    index: int,
    price: float,
    tail_span: tuple[int, int],
    head_span: tuple[int, int],
) -> bool:
    """Take a link with its ends in these spans, if it can be done, and say whether it can.

    The head may be later by the move's `push`, at a price for holding others back.
    """
    status, labels, link = search.status[0], search.labels, indexes.links[index]
    head = indexes.events[link.head]
    earliest = max(head_span[0], head.earliest, tail_span[0] + link.least)
    latest = min(head_span[1] + status.push, head.latest, link.ends_by, tail_span[1] + link.most)
    if (
        tail_span[0] > tail_span[1]
        or earliest > min(latest, status.horizon)
        or status.labels == MOST_LABELS
    ):
        return False
    tail_time = max(tail_span[0], earliest - link.most)
    free = min(head_span[1], labels[parent].free + link.most)
    cost = (
        cost_at(indexes, labels, parent, tail_time)
        + price
        + status.push_weight * max(0, earliest - free)
        + head.weight * (earliest - head.planned)
    )

    visit = search.visits[link.head]
    if visit.stamp != status.stamp:
        visit.stamp, visit.first_label = status.stamp, NONE
    at, rivals, dearest = visit.first_label, 0, NONE
    while at != NONE:
        rival = labels[at]
        if rival.alive:
            saving = cost - rival.cost - head.weight * (earliest - rival.earliest)
            if rival.earliest <= earliest and rival.latest >= latest and saving >= -1e-9:
                return True
            if rival.earliest <= earliest and cost > rival.cost + status.margin:
                return True
            if rival.earliest >= earliest and rival.latest <= latest and saving <= 1e-9:
                rival.alive = False
            else:
                rivals += 1
                if dearest == NONE or rival.cost > labels[dearest].cost:
                    dearest = at
        at = rival.sibling
    if rivals >= status.beam:
        if labels[dearest].cost <= cost:
            return True
        labels[dearest].alive = False

    label = labels[status.labels]
    label.event, label.earliest, label.latest, label.cost = link.head, earliest, latest, cost
    label.parent, label.link, label.tail_time = parent, index, tail_time
    label.free = max(earliest, free)
    label.furthest = max(labels[parent].furthest, head.planned if head.kind == DEPARTURE else 0)
    label.alive, label.sibling, visit.first_label = True, visit.first_label, status.labels
    enqueue(search, earliest)
    return True


@kernel
def push(search: Search, rank: int, item: int) -> None:
    """The queue is a binary heap."""
    status = search.status[0]
    key, place = (rank << _ITEM_BITS) + item, status.queued
    while place > 0 and search.queue[(place - 1) >> 1] > key:
        search.queue[place] = search.queue[(place - 1) >> 1]
        place = (place - 1) >> 1
    search.queue[place] = key
    status.queued += 1


@kernel
def pop(search: Search) -> int:
    """Take the item of lowest rank off the queue."""
    status, queue = search.status[0], search.queue
    item: int = queue[0] & ((1 << _ITEM_BITS) - 1)
    status.queued -= 1
    key, place = queue[status.queued], 0
    while 2 * place + 1 < status.queued:
        child = 2 * place + 1
        child += child + 1 < status.queued and queue[child + 1] < queue[child]
        if key <= queue[child]:
            break
        queue[place], place = queue[child], child
    queue[place] = key
    return item


@kernel
def enqueue(search: Search, rank: int) -> None:
    """Put the label that has just been filled in on the queue."""
    push(search, rank, search.status[0].labels)
    search.status[0].labels += 1


@kernel
def next_label(search: Search) -> int:
    while search.status[0].queued:
        at = pop(search)
        if search.labels[at].alive:
            return at
    return NONE
