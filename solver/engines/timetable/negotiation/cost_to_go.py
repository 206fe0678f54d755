"""The least that the rest of a unit's day costs from each node, if no other unit were there.

Events are taken from the last to the first. A turn to a train that was due before the arrival
therefore sees the values of the pass before, which is near enough to steer by.

The loops run over slices from 0, so that they compile to vector instructions.
"""

from typing import Any

import numpy as np

from solver.engines.timetable.graph.records import NONE
from solver.engines.timetable.negotiation.grid import Grid
from solver.engines.timetable.negotiation.state import UNREACHABLE, State
from solver.runtime.compiled import kernel

_NODES_A_LABEL = 50  # take as long


@kernel
def _add_prices(out: Any, values: Any, frees: Any, takes: Any) -> None:
    for at in range(len(out)):
        out[at] = values[at] + frees[at] - takes[at]


@kernel
def _lower(out: Any, values: Any) -> None:
    for at in range(len(out)):
        out[at] = min(out[at], values[at])


@kernel
def _onward(grid: Grid, state: State, link: Any, out: Any) -> None:
    """By tail node from `link.first`: the cost from the best head node on, with the hold there."""
    if link.head == NONE:
        out[:] = 0
        return
    head, paid = grid.events[link.head], state.paid
    soonest = link.first + link.shift
    if link.wait != NONE:
        early, node = min(len(out), max(0, -soonest)), max(0, soonest)
        out[:early] = (
            state.waiting[link.wait] + paid[link.frees_out] - state.paid_before[link.takes_out]
        )
        frees, takes = paid[link.frees_out + node :], state.paid_before[link.takes_out + node :]
        _add_prices(out[early:], state.waiting[link.wait + node :], frees, takes)
        return
    values = state.scratch[1, : head.count]
    _add_prices(
        values,
        state.to_go[head.first :],
        paid[link.frees_out :],
        state.paid_before[link.takes_out :],
    )
    out[:] = UNREACHABLE
    for shift in range(soonest, min(soonest + link.span + 1, head.count)):
        node = max(0, shift)
        _lower(out[node - shift : head.count - shift], values[node:])


@kernel
def _price_waits(grid: Grid, state: State, event: Any) -> None:
    to_go = state.to_go[event.first :]
    for index in range(event.first_wait, event.end_wait):
        wait, best = grid.waits[index], UNREACHABLE
        frees, takes = state.paid[wait.frees_out :], state.paid_before[wait.takes_out :]
        waiting = state.waiting[wait.first :]
        for back in range(event.count):
            node = np.uint64(event.count - 1 - back)
            hold = frees[node] - takes[node]
            best = min(best, to_go[node] + hold)
            waiting[node] = best - hold


@kernel
def update_cost_to_go(grid: Grid, state: State) -> None:
    for index in grid.order:
        event = grid.events[index]
        if not state.takes_part[event.fleet]:
            continue
        to_go = state.to_go[event.first : event.first + event.count]
        to_go[:] = UNREACHABLE
        for at in range(event.first_link, event.end_link):
            link = grid.links[at]
            if link.first < link.end:
                onward = state.scratch[0, : link.end - link.first]
                _onward(grid, state, link, onward)
                cost, own = link.cost + state.run_price[link.run], to_go[link.first :]
                frees = state.paid[link.frees + link.first :]
                takes = state.paid_before[link.takes + link.first :]
                for node in range(len(onward)):
                    own[node] = min(own[node], onward[node] + cost + frees[node] - takes[node])
        cost, slope = event.cost, event.slope
        for node in range(len(to_go)):
            to_go[node] += cost + slope * np.float32(np.int32(node))
        _price_waits(grid, state, event)
        state.status[0].effort += 1 + event.count // _NODES_A_LABEL
