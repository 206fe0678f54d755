"""The arrays that the negotiation works on. All are allocated here, so that kernels need not."""

from typing import Any, NamedTuple

import numpy as np

from solver.engines.timetable.graph.records import Records
from solver.engines.timetable.negotiation.grid import Grid, record
from solver.engines.timetable.parameters import NegotiationParameters
from solver.model.network.call_table import Flags, Ints

UNREACHABLE = np.float32(1e30)
MOST_STEPS, MOST_LABELS = 2048, 200_000

# A link of a path, from node `tail` of `event` to node `head` of the link's head.
STEP = record("", "link event tail head")
# `cost` is that of getting here. A detour may go on while it stays near `allowance`.
LABEL = record("cost allowance", "event node parent link next queued on_path")
_AMOUNTS = ("track_penalty", "run_penalty", "track_step", "run_step", "least_gain")
STATUS = np.dtype(
    [(name, np.float64) for name in _AMOUNTS]
    + [(name, np.int64) for name in ("labels", "effort", "clashes")]
)


class State(NamedTuple):
    """Prices and loads. Arrays by cell are flat, as `Grid.room` is."""

    status: Records
    room: Any  # by cell: what is left, which may be less than nothing
    price: Any  # by cell
    # A hold costs `paid` at the cell where it ends, less `paid_before` at that where it starts.
    paid: Any
    paid_before: Any
    is_priced: Flags  # by track
    workers: Any  # by limited run
    run_price: Any
    clashing: Flags  # by unit
    run_pace: Any  # by limited run: its price's last change
    takes_part: Flags  # by fleet
    to_go: Any  # by node: the least that the rest of a path costs at these prices
    waiting: Any  # likewise by node of a wait, less the price of its hold up to that node
    scratch: Any
    steps: Records
    lengths: Ints
    labels: Records
    label_at: Any  # by node
    queue: Any  # by step: its latest label
    parameters: NegotiationParameters


def new_state(grid: Grid, parameters: NegotiationParameters) -> State:
    counts = grid.events["count"]
    waiting = int(counts @ (grid.events["end_wait"] - grid.events["first_wait"]))
    return State(
        status=np.zeros(1, dtype=STATUS),
        room=grid.room.copy(),
        price=np.zeros(len(grid.room), dtype=np.float32),
        paid=np.zeros(len(grid.room), dtype=np.float32),
        paid_before=np.zeros(len(grid.room), dtype=np.float32),
        is_priced=np.zeros(len(grid.room) // grid.steps, dtype=np.bool_),
        workers=np.zeros(len(grid.required), dtype=np.int32),
        run_price=grid.run_prices.copy(),
        clashing=np.ones(len(grid.units), dtype=np.bool_),
        run_pace=np.zeros(len(grid.required), dtype=np.float32),
        takes_part=grid.disturbed.copy(),
        to_go=np.full(counts.sum(), UNREACHABLE),
        waiting=np.full(waiting, UNREACHABLE),
        scratch=np.zeros((2, counts.max(initial=0)), dtype=np.float32),
        steps=np.zeros((len(grid.units), min(MOST_STEPS, len(grid.events) + 1)), dtype=STEP),
        lengths=np.zeros(len(grid.units), dtype=np.int64),
        labels=np.zeros(MOST_LABELS, dtype=LABEL),
        label_at=np.zeros(counts.sum(), dtype=np.int32),
        queue=np.zeros(grid.steps + 1, dtype=np.int32),
        parameters=parameters,
    )
