"""What is overbooked gets dearer, and what is left unused gets cheaper."""

import math
from typing import Any

from solver.engines.timetable.negotiation.grid import BARRING, ENTRY, EXIT, INSIDE, ROWS_A_WAY, Grid
from solver.engines.timetable.negotiation.loads import encounters, overload
from solver.engines.timetable.negotiation.state import State
from solver.runtime.compiled import kernel

_QUICKENING, _LINE_DECAY = 1.1, 0.02


@kernel
def _price_encounter(grid: Grid, state: State, link: Any, enters: int, leaves: int) -> bool:
    """Say whether a run has one. No cell is overfull then, so being on the track gets dearer."""
    if not encounters(grid, state, link, enters, leaves, True):
        return False
    inside, barring = link.line + INSIDE * grid.steps, link.opposed + BARRING * grid.steps
    for step in range(enters, leaves):
        if state.room[inside + step] < -1 or (link.opposed and state.room[barring + step] < 0):
            state.price[inside + step] += state.status[0].track_step
    return True


@kernel
def _find_clashes(grid: Grid, state: State, unit: int) -> None:
    """A fleet takes part in the next round if one of its units has a clash or is not as planned."""
    state.clashing[unit] = state.lengths[unit] == 0
    for at in range(state.lengths[unit]):
        step = state.steps[unit, at]
        link, event = grid.links[step.link], grid.events[step.event]
        clashes = overload(grid, state, link, step.tail, step.head, True) > 0
        if link.line:
            leaves = grid.events[link.head].step + step.head
            clashes |= _price_encounter(grid, state, link, event.step + step.tail, leaves)
        if clashes:
            state.status[0].clashes += 1
            state.is_priced[link.takes // grid.steps] = True
            state.is_priced[link.frees_out // grid.steps] = True
        if not grid.disturbed[event.fleet] and (clashes or step.head > 0 or not link.planned):
            state.takes_part[event.fleet] = state.clashing[unit] = True
        state.clashing[unit] |= clashes or (link.run > 0 and state.workers[link.run] > 1)


@kernel
def _move_track_prices(grid: Grid, state: State, track: int) -> bool:
    """Say whether any price is left."""
    total, by = 0.0, state.status[0].track_step
    for cell in range(track * grid.steps, (track + 1) * grid.steps):
        state.paid[cell] = state.paid_before[cell] = total
        room = (state.room[cell] - min(0, grid.room[cell])) / grid.step
        if room < 0:
            state.price[cell] += by * math.ceil(-room)
        elif (
            state.room[cell - 1] < min(0, grid.room[cell - 1]) and state.room[cell - 1] % grid.step
        ):
            state.price[cell] += by  # a hold that starts within a cell pays from the next one
        else:
            state.price[cell] = max(0, state.price[cell] - by * room * state.parameters.track_fall)
        total += state.price[cell]
    return total > 0


@kernel
def _move_line_prices(grid: Grid, state: State, way: int) -> bool:
    """The price of being on the track is paid with those of the headways at its ends."""
    entry = _move_track_prices(grid, state, way + ENTRY)
    exit_ = _move_track_prices(grid, state, way + EXIT)
    total, by = 0.0, state.status[0].track_step
    for cell in range(way * grid.steps, (way + 1) * grid.steps):
        state.paid_before[cell + ENTRY * grid.steps] += total
        state.paid_before[cell + EXIT * grid.steps] -= total
        inside = cell + INSIDE * grid.steps
        fall = state.parameters.line_fall if state.room[inside] == 0 else _LINE_DECAY
        state.price[inside] = max(0, state.price[inside] - by * fall)
        total += state.price[inside]
    return entry or exit_ or total > 0


@kernel
def _move_run_price(grid: Grid, state: State, run: int) -> None:
    """Only a run that must be worked can have a price below nothing."""
    status, excess, pace = state.status[0], state.workers[run] - 1, state.run_pace[run]
    status.clashes += excess > 0 or (excess < 0 and grid.required[run])
    pace = min(abs(pace) * _QUICKENING, state.parameters.most_pace) if pace * excess > 0 else 1.0
    state.run_pace[run] = pace * ((excess > 0) - (excess < 0))
    steps = min(excess, 2) if excess >= 0 else -state.parameters.run_fall
    price = state.run_price[run] + status.run_step * pace * steps
    state.run_price[run] = price if grid.required[run] else max(0, price)


@kernel
def move_prices(grid: Grid, state: State) -> None:
    priced, state.status[0].clashes = state.is_priced, 0
    for fleet in range(len(state.takes_part)):
        state.takes_part[fleet] = grid.disturbed[fleet]
    for unit in range(len(grid.units)):
        _find_clashes(grid, state, unit)
    for track in range(1, 1 + grid.pools):
        priced[track] = priced[track] and _move_track_prices(grid, state, track)
    for way in range(1 + grid.pools, len(priced), ROWS_A_WAY):
        priced[way] = priced[way] and _move_line_prices(grid, state, way)
    for run in range(1, len(grid.required)):
        _move_run_price(grid, state, run)
