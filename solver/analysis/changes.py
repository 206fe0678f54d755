"""What a plan changes for each train."""

from dataclasses import dataclass, field

import numpy as np

from solver.checking.movements import Movements
from solver.model.network import Network
from solver.model.network.call_table import Flags
from solver.model.plan import Plan

Stretch = tuple[str, str]
"""From one station to another, in the direction of travel."""


@dataclass(frozen=True)
class TrainChange:
    """`max_delay` is in seconds. `stabled_at` is where its unit goes to a yard short of the end.

    `other_units` has each station at which it starts with an unused or spare unit, and which.
    `numbers` has each at which it starts again after a cut, and its number from there.
    """

    train: str
    line: str
    category: str
    cancelled_runs: int
    cancelled_stretches: tuple[Stretch, ...]
    max_delay: int
    extra_stops: tuple[str, ...]
    skipped_stops: tuple[str, ...]
    wrong_way_stretches: tuple[Stretch, ...]
    stabled_at: str | None
    other_units: tuple[tuple[str, str], ...] = ()
    numbers: tuple[tuple[str, str], ...] = field(default=(), compare=False)
    diverted_stretches: tuple[Stretch, ...] = ()


def train_changes(network: Network, plan: Plan) -> list[TrainChange]:
    """The trains that do not run as planned, in order of planned departure."""
    moves = Movements(network, network.rules, plan)
    late = (moves.arrival_delay > 0) | (moves.departure_delay > 0)
    changed = late | moves.cancelled | moves.extra_stop | moves.actual.skipped | moves.wrong_way
    changed = (changed | moves.actual.takes_other_unit | moves.bypassed) & ~moves.planned.added
    first = moves.planned.first
    trains = np.flatnonzero(np.logical_or.reduceat(changed, first[:-1]))
    trains = trains[np.argsort(moves.planned.departure[first[trains]], kind="stable")]
    return [_change(moves, slice(first[train], first[train + 1])) for train in trains]


def _change(moves: Movements, calls: slice) -> TrainChange:
    train = moves.network.trains[moves.train(calls.start)]
    route = [call.station for call in train.calls]
    stabled = _stations(route, moves.stabled[calls] & ~moves.is_last[calls])
    rejoining = (at.last for at in moves.diversions if at.of == moves.planned.train[calls.start])
    delays = (
        *moves.arrival_delay[[*rejoining]],
        *moves.arrival_delay[calls],
        *moves.departure_delay[calls],
    )
    return TrainChange(
        train=train.id,
        line=train.line,
        category=train.category,
        cancelled_runs=int(moves.cancelled[calls].sum()),
        cancelled_stretches=_stretches(route, moves.cancelled[calls]),
        max_delay=int(max(delays)),
        diverted_stretches=_stretches(route, moves.bypassed[calls]),
        extra_stops=_stations(route, moves.extra_stop[calls]),
        skipped_stops=_stations(route, moves.actual.skipped[calls]),
        wrong_way_stretches=_stretches(route, moves.wrong_way[calls]),
        stabled_at=stabled[0] if stabled else None,
        other_units=tuple(
            (station, unit)
            for row, station in enumerate(route, start=calls.start)
            if (unit := moves.actual.other_unit(row))
        ),
        numbers=tuple(
            (station, moves.actual.numbers[row])
            for row, station in enumerate(route, start=calls.start)
            if row in moves.actual.numbers
        ),
    )


def _stations(route: list[str], chosen: Flags) -> tuple[str, ...]:
    return tuple(station for station, flag in zip(route, chosen.tolist(), strict=True) if flag)


def _stretches(route: list[str], runs: Flags) -> tuple[Stretch, ...]:
    """Consecutive runs, joined. No run leaves the last call, so every stretch closes."""
    edges = _stations(route, np.diff(runs, prepend=False))
    return tuple(zip(edges[::2], edges[1::2], strict=True))
