"""Who holds which track of a station, and when."""

from typing import Literal, NamedTuple

import numpy as np

from solver.model.network.call_table import ABSENT
from solver.model.plan import PlanTable
from solver.model.plan.plan import turn_rows

HoldKind = Literal["pass", "stop", "turn", "start", "end"]


class Hold(NamedTuple):
    """A unit on a track. A turn has two `trains`, and the `rows` of both their calls.

    A unit that comes from the yard or goes there holds the track while it is shunted.
    `other_unit` names it, if it is a spare or was to work another train first.
    """

    kind: HoldKind
    trains: tuple[str, ...]
    rows: tuple[int, ...]
    track: int
    start: int
    end: int
    other_unit: str | None = None
    numbers: tuple[str, ...] = ()  # of those trains, or of their parts


def holds_at(plan: PlanTable, station: str, shunt_time: int) -> list[Hold]:
    """In order of time."""
    if station not in plan.station_ids:
        return []
    runs = (plan.arrival != ABSENT) | (plan.departure != ABSENT)
    rows = np.flatnonzero(runs & (plan.station == plan.station_ids.index(station)))
    onward = np.where(plan.yard, ABSENT, turn_rows(plan))
    rows = np.setdiff1d(rows, onward[rows])
    holds = (_hold(plan, row, onward.item(row), shunt_time) for row in rows.tolist())
    return sorted(holds, key=lambda hold: hold.start)


def _hold(plan: PlanTable, row: int, onward: int, shunt_time: int) -> Hold:
    rows = (row,) if onward == ABSENT else (row, onward)
    start, end = plan.arrival.item(row), plan.departure.item(rows[-1])
    kind: HoldKind
    if start == ABSENT:
        kind, start = "start", end - shunt_time
    elif end == ABSENT:
        kind, end = "end", start + shunt_time
    else:
        kind = "turn" if onward != ABSENT else "stop" if end > start else "pass"
    trains = tuple(plan.train_ids[at - 1] for at in np.searchsorted(plan.first, rows, "right"))
    names = plan.other_unit(row), tuple(map(plan.number_at, rows))
    return Hold(kind, trains, rows, plan.track.item(row), start, end, *names)
