"""Cuts the timetable and the plan down to what lies on the corridor."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from components.figures.view import Canvas
from solver.analysis import Turn
from solver.model.network import Call, Network, Train
from solver.model.network.call_table import ABSENT, Ints
from solver.model.plan import Plan


class CorridorCall(NamedTuple):
    """A call on the corridor, as planned and as it happens. A cancelled event is `None`."""

    km: float
    planned: Call
    arrival: int | None
    departure: int | None
    track: int | None = None
    line_track: int | None = None
    hands_over: bool = False
    skipped: bool = False
    other_unit: str | None = None
    number: str | None = None
    is_bypassed: bool = False  # the run that leaves here, by a diversion

    @property
    def arrival_delay(self) -> int:
        return 0 if self.arrival is None else self.arrival - (self.planned.arrival or 0)

    @property
    def departure_delay(self) -> int:
        return 0 if self.departure is None else self.departure - (self.planned.departure or 0)

    @property
    def is_extra_stop(self) -> bool:
        if self.planned.stop or self.hands_over or self.arrival is None:
            return False
        return self.departure is not None and self.departure > self.arrival


class CorridorLeg(NamedTuple):
    """One unbroken stay of a train on the corridor. A train that leaves and rejoins has two."""

    train: Train
    visits: tuple[CorridorCall, ...]
    is_added: bool = False

    @property
    def number(self) -> str:
        return self.visits[0].number or self.train.id

    def runs(self) -> Iterator[tuple[CorridorCall, CorridorCall]]:
        return pairwise(self.visits)

    @property
    def runs_to_plan(self) -> bool:
        return not self.is_added and all(
            (visit.arrival, visit.departure) == (visit.planned.arrival, visit.planned.departure)
            for visit in self.visits
        )


def faded_trains(legs: list[CorridorLeg], turns: Iterable[Turn]) -> set[str]:
    """Those that run to plan, where others do not."""
    changed = {leg.train.id for leg in legs if not leg.runs_to_plan}
    if not changed:
        return set()
    changed.update(train for turn in turns for train in (turn.arriving, turn.departing))
    return {leg.train.id for leg in legs} - changed


def legs_on(canvas: Canvas, plan: Plan | None) -> list[CorridorLeg]:
    """The legs of the trains that run, or were to run, in the times that are drawn."""
    calls = canvas.network.calls
    runs = np.flatnonzero(np.isin(calls.section, list(canvas.sections)))
    in_plan = None if plan is None else plan_rows(canvas.network, plan)
    last = calls.arrival[runs + 1]
    if plan is not None and in_plan is not None:
        last = np.maximum(last, plan.calls.arrival[in_plan[runs + 1]])
    seen = (last >= canvas.drawn[0]) & (calls.departure[runs] <= canvas.drawn[1])
    runs = runs[np.isin(calls.train[runs], calls.train[runs[seen]])]
    unbroken = np.split(runs, np.flatnonzero(np.diff(runs) != 1) + 1) if len(runs) else []
    trains = (canvas.network.trains[calls.train_ids[calls.train[rows[0]]]] for rows in unbroken)
    return [
        _leg(canvas, plan, in_plan, int(rows[0]), int(rows[-1]) + 2)
        for rows, train in zip(unbroken, trains, strict=True)
        if canvas.shows(train.id)
    ]


def plan_rows(network: Network, plan: Plan) -> Ints:
    """The plan's row for each row of the timetable. A plan file may list trains in any order."""
    calls = network.calls
    first = dict(zip(plan.calls.train_ids, plan.calls.first.tolist(), strict=False))
    shift = np.array([first[train] for train in calls.train_ids]) - calls.first[:-1]
    return np.arange(len(calls)) + shift[calls.train]


def _leg(
    canvas: Canvas, plan: Plan | None, in_plan: Ints | None, start: int, end: int
) -> CorridorLeg:
    calls = canvas.network.calls
    index = int(calls.train[start])
    train, first = canvas.network.trains[calls.train_ids[index]], int(calls.first[index])
    planned = train.calls[start - first : end - first]
    if plan is None or in_plan is None:
        as_planned = (
            CorridorCall(canvas.km[c.station], c, c.arrival, c.departure) for c in planned
        )
        return CorridorLeg(train, tuple(as_planned))
    table, rows = plan.calls, in_plan[start:end]
    numbers = (table.arrival, table.departure, table.track, table.line_track)
    diversions = [at for at in calls.diversions if at.of == index]
    visits = map(
        CorridorCall,
        [canvas.km[call.station] for call in planned],
        planned,
        *([None if n == ABSENT else n for n in column[rows].tolist()] for column in numbers),
        (table.turns_to[rows] != ABSENT).tolist(),
        table.skipped[rows].tolist(),
        map(table.other_unit, rows.tolist()),
        map(table.number_at, rows.tolist()),
        (any(at.leaves <= row < at.rejoins for at in diversions) for row in range(start, end)),
    )
    return CorridorLeg(train, tuple(visits), bool(calls.added[start]))


def is_wrong_way(network: Network, origin: CorridorCall, destination: CorridorCall) -> bool:
    """Whether a run uses a track of the other direction."""
    if origin.line_track is None or origin.departure is None:
        return False
    section = network.section(origin.planned.station, destination.planned.station)
    forward = section.origin == origin.planned.station
    return section.tracks > 1 and (origin.line_track % 2 == 1) != forward
