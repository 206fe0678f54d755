"""What a plan does to single trains, as a controller would order it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from solver.analysis.added_trains import list_added
from solver.checking.movements import Movements

NOTABLE_DELAY = 60
Kind = Literal[
    "cancel", "turn", "unit", "stable", "hold", "clear", "resume", "divert", "add", "bus"
]
BUS_LINE = "Bus"


@dataclass(frozen=True)
class TrainAction:
    """Times are seconds after midnight, and `late` is the seconds by which it `leaves` late.

    - cancel: between two `stations`, the first of which it was to leave at `time`.
    - turn: it arrives at `time`, and `leaves` as `into`. By the yard, it has two `tracks`.
    - unit: it was to leave at `time`, and `leaves` with `unit`, an unused or a spare one.
    - stable: it arrives at `time`, and goes to the yard.
    - hold: it was to leave at `time`, and loses a minute or more there.
    - clear: it is on the stretch when that closes, and reaches its end at `time`.
    - resume: it is the first of its line to enter the stretch again that way, at `time`.
    - divert: it was to leave the first of `stations` at `time`, and `leaves` to go round.
    - add, bus: one outside the timetable `leaves` for the last of `stations`.

    The last three have a `remark`: the way that it takes, what it is for, or its seats.
    """

    kind: Kind
    train: str
    stations: tuple[str, ...]
    time: int
    leaves: int | None = None
    into: str | None = None
    tracks: tuple[int, ...] = ()
    late: int = 0
    unit: str = ""
    line: str = field(default="", compare=False)
    remark: str = ""


def changes(moves: Movements) -> list[TrainAction]:
    """Every change to a train or its unit, and every added train and bus, in order of time."""
    kinds = (_cancellations, _turns, _other_units, _stablings, _holds, _added)
    found = [action for kind in kinds for action in kind(moves)]
    return with_lines(moves, found)


def with_lines(moves: Movements, actions: list[TrainAction]) -> list[TrainAction]:
    """In order of time."""
    found = (replace(at, line=at.line or moves.network.trains[at.train].line) for at in actions)
    return sorted(found, key=lambda action: (action.time, action.train))


def _number(moves: Movements, row: int) -> str:
    return moves.planned.train_ids[moves.planned.known_as[row]]


def _added(moves: Movements) -> Iterator[TrainAction]:
    leaving = {moves.train(at.first): at.leaves for at in moves.diversions}
    for each in list_added(moves.network, moves.plan):
        ends = each.stations[0], each.stations[-1]
        action = TrainAction(
            "add", each.id, ends, each.departure, each.departure, remark=each.reason
        )
        if each.kind == "bus":
            action = replace(action, kind="bus", train=each.number, line=BUS_LINE)
        elif each.kind == "diversion":
            due, way = moves.planned.departure.item(leaving[each.id]), each.reason.split(", ")[0]
            action = replace(action, kind="divert", train=each.of or "", time=due, remark=way)
            action = replace(action, late=each.departure - due)
        yield action


def _cancellations(moves: Movements) -> Iterator[TrainAction]:
    edges = np.flatnonzero(np.diff(moves.cancelled, prepend=False)).tolist()
    for first, last in zip(edges[::2], edges[1::2], strict=True):
        ends = moves.station(first), moves.station(last)
        yield TrainAction(
            "cancel", _number(moves, first), ends, int(moves.planned.departure[first])
        )


def _turns(moves: Movements) -> Iterator[TrainAction]:
    actual = moves.actual
    for end, start in moves.turns.where(~moves.turns.planned & ~moves.turns.diverts):
        yield TrainAction(
            "turn",
            _number(moves, end),
            (moves.station(end),),
            int(actual.arrival[end]),
            leaves=int(actual.departure[start]),
            into=_number(moves, start),
            tracks=tuple(actual.track[[end, start] if actual.yard[end] else [end]].tolist()),
            late=int(moves.departure_delay[start]),
        )


def _other_units(moves: Movements) -> Iterator[TrainAction]:
    for row in np.flatnonzero(moves.actual.takes_other_unit).tolist():
        yield replace(_leaving("unit", moves, row), unit=moves.actual.other_unit(row) or "")


def _stablings(moves: Movements) -> Iterator[TrainAction]:
    has_more_work = ~moves.is_last | (moves.planned.next_train[moves.planned.train] >= 0)
    for row in np.flatnonzero(moves.stabled & has_more_work).tolist():
        time, track = int(moves.actual.arrival[row]), int(moves.actual.track[row])
        yield TrainAction(
            "stable", _number(moves, row), (moves.station(row),), time, tracks=(track,)
        )


def _holds(moves: Movements) -> Iterator[TrainAction]:
    held = moves.departure_delay - moves.arrival_delay >= NOTABLE_DELAY
    held[moves.turns.departing[~moves.turns.planned]] = False  # the turn says so
    held &= ~moves.planned.added
    for row in np.flatnonzero(held & ~moves.actual.takes_other_unit).tolist():
        yield _leaving("hold", moves, row)


def _leaving(kind: Kind, moves: Movements, row: int) -> TrainAction:
    return TrainAction(
        kind,
        _number(moves, row),
        (moves.station(row),),
        int(moves.planned.departure[row]),
        leaves=int(moves.actual.departure[row]),
        tracks=(int(moves.actual.track[row]),),
        late=int(moves.departure_delay[row]),
    )
