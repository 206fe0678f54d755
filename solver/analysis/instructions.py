"""What each station must do that the timetable does not say."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.checking.movements import Movements
from solver.model.clock import short_clock
from solver.model.network import Network
from solver.model.network.call_table import ABSENT
from solver.model.plan import Plan, PlanTable
from solver.model.plan.added_trains import laid_on

NOTABLE_DELAY = 60
"""Seconds. A train that is less late than this, and otherwise as planned, gets no instruction."""


class Instruction(NamedTuple):
    """`due` is the planned time. A cancelled event and its track are `None`.

    `train` is the number that it runs under there. All parts of one train are `known_as` that.
    """

    due: int
    train: str
    arrival: int | None
    departure: int | None
    track: int | None
    orders: tuple[str, ...]
    is_cancelled: bool
    known_as: str = ""
    place_in_train: tuple[int, int] = (0, 0)

    @property
    def time(self) -> int:
        return next(at for at in (self.arrival, self.departure, self.due) if at is not None)


def station_instructions(
    network: Network, plan: Plan, planned: PlanTable | None = None
) -> dict[str, list[Instruction]]:
    """By station, in order of time. With the `planned` tracks, changes of track are listed too."""
    moves = Movements(network, network.rules, plan)
    board = _Board(moves, planned and laid_on(moves.network, planned))
    found: dict[str, list[Instruction]] = {}
    for row in board.changed_rows():
        if orders := tuple(board.orders(row)):
            found.setdefault(board.moves.station(row), []).append(board.entry(row, orders))
    return {
        station: sorted(found[station], key=lambda each: (each.time, each.train))
        for station in network.stations
        if station in found
    }


class _Board:
    def __init__(self, moves: Movements, planned: PlanTable | None) -> None:
        self.moves, turns = moves, moves.turns
        self._gives = dict(turns.where(~turns.planned))
        self._takes = {start: end for end, start in self._gives.items()}
        self._absent = ~moves.arrives & ~moves.departs
        self._delay = np.maximum(moves.arrival_delay, moves.departure_delay)
        usual = moves.actual.track if planned is None else planned.track
        self._moved = ~self._absent & (moves.actual.track != usual) & ~moves.planned.added
        has_next = moves.planned.next_train[moves.planned.train] != ABSENT
        self._put_away = moves.stabled & (~moves.is_last | has_next)

    def changed_rows(self) -> list[int]:
        moves = self.moves
        changed = moves.cancelled | self._absent | (moves.starts & ~moves.is_first) | self._moved
        changed |= moves.extra_stop | moves.actual.skipped | moves.wrong_way | self._put_away
        changed |= (self._delay >= NOTABLE_DELAY) | moves.actual.takes_other_unit
        changed |= moves.planned.added
        changed[[*self._gives, *self._takes]] = True
        return np.flatnonzero(changed).tolist()

    def entry(self, row: int, orders: tuple[str, ...]) -> Instruction:
        planned, actual = self.moves.planned, self.moves.actual
        due = max(planned.arrival[row], planned.departure[row])
        values = (actual.arrival[row], actual.departure[row], actual.track[row])
        arrival, departure, track = (None if value == ABSENT else int(value) for value in values)
        absent = bool(self._absent[row])
        train = self.moves.train(row) if absent else actual.number_at(row)
        # A diversion's calls come before those that it goes round.
        leaves = (at.leaves for at in self.moves.diversions if at.first <= row <= at.last)
        whole = planned.train_ids[planned.known_as[row]], (next(leaves, row), row)
        made = arrival, departure, None if absent else track
        return Instruction(int(due), train, *made, orders, absent, *whole)

    def orders(self, row: int) -> Iterator[str]:
        moves = self.moves
        if self._absent[row]:
            yield "Diverted, and does not come here" if moves.bypassed[row] else "Cancelled here"
            return
        if moves.bypassed[row]:
            yield f"Divert it towards {self._name(self._gives.get(row, row) + 1)}"
        elif moves.bypassed[row - 1]:
            yield "Back from its diversion"
        elif moves.planned.known_as[row] != moves.planned.train[row]:
            yield "Diverted this way"
            yield from (
                self._unit_orders(row) if moves.is_last[row] and not self._rejoins(row) else ()
            )
        else:
            yield from ["Added train"] * bool(moves.planned.added[row])
            yield from self._unit_orders(row)
        if moves.extra_stop[row]:
            yield "Stop here, where it should pass"
        if moves.actual.skipped[row]:
            yield "Pass without stopping"
        if moves.through[row] and (
            moves.departure_delay[row] - moves.arrival_delay[row] >= NOTABLE_DELAY
        ):
            yield f"Hold until {short_clock(int(moves.actual.departure[row]))}"
        if moves.wrong_way[row]:
            track = moves.actual.line_track[row]
            yield f"Runs the wrong way to {self._name(row + 1)}, on line track {track}"
        if self._moved[row]:
            yield f"Use track {moves.actual.track[row]}"
        if (delay := int(self._delay[row])) >= NOTABLE_DELAY:
            yield f"{round(delay / 60)} min late"

    def _rejoins(self, row: int) -> bool:
        return bool(self.moves.actual.turns_to[row] == self.moves.planned.known_as[row])

    def _unit_orders(self, row: int) -> Iterator[str]:
        moves = self.moves
        if moves.ends[row] and not moves.is_last[row]:
            yield "Ends here"
        if moves.starts[row] and not moves.is_first[row]:
            is_renumbered = moves.actual.number_at(row) != moves.train(row)
            yield "Starts here" + f", as the far part of {moves.train(row)}" * is_renumbered
        if (start := self._gives.get(row)) is not None:
            way = " by the yard" if moves.actual.yard[row] else ""
            leaves = short_clock(int(moves.actual.departure[start]))
            yield f"Turn{way} into {moves.actual.number_at(start)}, which leaves at {leaves}"
        if (end := self._takes.get(row)) is not None:
            yield f"Takes the unit of {moves.actual.number_at(end)}"
        if unit := moves.actual.other_unit(row):
            yield f"Takes {unit}"
        if self._put_away[row]:
            yield "Stable the unit"

    def _name(self, row: int) -> str:
        station = self.moves.station(row)
        return self.moves.network.stations[station].name or station
