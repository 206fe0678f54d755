"""Booking paths on the grid, and counting their clashes."""

from typing import Any

from solver.engines.timetable.negotiation.grid import BARRING, INSIDE, LEAVING, Grid
from solver.engines.timetable.negotiation.state import State
from solver.runtime.compiled import kernel

Hold = tuple[int, int, int, int]  # the cell where it starts and how early, and so for its end


@kernel
def _take(room: Any, start: int, end: int, amount: int) -> None:
    for cell in range(start, end):
        room[cell] -= amount


@kernel
def _holds(link: Any, tail: int, head: int) -> tuple[Hold, Hold]:
    """What a link holds between two nodes."""
    takes = link.takes + tail, link.takes_early
    frees_out = link.frees_out + head, link.frees_out_early
    if link.stays:
        return takes + frees_out, (0, link.takes_early, 0, link.takes_early)
    frees = link.frees + tail, link.frees_early
    return takes + frees, (link.takes_out + head, link.takes_out_early) + frees_out  # noqa: RUF005


@kernel
def book(grid: Grid, state: State, unit: int, change: int) -> None:
    """Take (`change` 1) or give back (-1) all that a unit's path holds."""
    room = state.room
    for at in range(state.lengths[unit]):
        step = state.steps[unit, at]
        link = grid.links[step.link]
        state.workers[link.run] += change
        for start, start_early, end, end_early in _holds(link, step.tail, step.head):
            if grid.steps <= start <= end:
                _take(room, start, end, change * grid.step)
                room[start - 1] -= change * start_early
                room[end - 1] += change * end_early
        if link.line:
            enters = link.line + grid.events[step.event].step + step.tail
            leaves = link.line + grid.events[link.head].step + step.head
            inside, barring = INSIDE * grid.steps, BARRING * grid.steps
            _take(room, inside + enters, inside + leaves, change)
            _take(room, barring + enters, barring + leaves + link.gap, change)
            room[LEAVING * grid.steps + leaves] -= change


@kernel
def overfull_cells(grid: Grid, state: State, hold: Hold, booked: bool) -> int:
    """How many cells have too little room for a hold."""
    start, start_early, end, end_early = hold
    if not grid.steps <= start <= end:
        return 0
    room, found = state.room, 0
    for cell in range(start - (start_early > 0), end):
        needed = (grid.step if cell >= start else start_early) - end_early * (cell == end - 1)
        found += room[cell] < (0 if booked else needed)
    return found


@kernel
def overload(grid: Grid, state: State, link: Any, tail: int, head: int, booked: bool) -> int:
    inward, outward = _holds(link, tail, head)
    found = overfull_cells(grid, state, inward, booked)
    return found + overfull_cells(grid, state, outward, booked)


@kernel
def encounters(grid: Grid, state: State, link: Any, enters: int, leaves: int, booked: bool) -> int:
    """In steps: how badly a run overtakes, is overtaken or meets another on its line track."""
    room, leaving = state.room, link.line + LEAVING * grid.steps
    # As many must leave before it as were on the track when it entered.
    inside = link.line + INSIDE * grid.steps + enters
    ahead = -room[inside] - booked * (leaves > enters)
    # Of two that enter or leave within one step, either may be first.
    abreast = room[inside - 1] - room[inside] - room[leaving + enters] - booked
    for cell in range(leaving + enters + 1, leaving + leaves):
        ahead += room[cell]
    level = -room[leaving + leaves] - booked
    found = (
        max(-ahead, ahead - level - abreast, 0) * state.parameters.overtaking * (leaves > enters)
    )
    if link.opposed:
        barring = link.opposed + BARRING * grid.steps
        for cell in range(barring + enters, barring + leaves + link.gap):
            found += (room[cell] < 0) * state.parameters.meeting
    return found
