"""Trains that stand for long with passengers aboard."""

from dataclasses import dataclass

import numpy as np

from solver.checking.movements import Movements
from solver.model.network import Network
from solver.model.plan import Plan

STRANDED_AFTER = 15 * 60


@dataclass(frozen=True)
class StrandedTrain:
    """It stands at `station` or, with `towards`, on the line beyond it. `number` is its part's.

    On the line, it is taken to stand for all the time that its run takes longer than planned.
    """

    train: str
    number: str
    station: str
    towards: str | None
    start: int
    end: int
    at_platform: bool

    @property
    def seconds(self) -> int:
        return self.end - self.start


def list_stranded_trains(network: Network, plan: Plan) -> list[StrandedTrain]:
    """Each stand of over 15 minutes on a train's way, the longest first.

    A stop that the timetable itself makes that long counts once it is 15 minutes longer.

    Args:
        network: The railway and its planned timetable.
        plan: A plan for that network.
    """
    moves = Movements(network, network.rules, plan)
    planned, actual = moves.planned, moves.actual
    usual = planned.departure - planned.arrival
    dwell = (actual.departure - actual.arrival - usual * (usual > STRANDED_AFTER)) * moves.through
    lost = (moves.exit - actual.departure - moves.planned_exit + planned.departure) * moves.departs

    def stranded(row: int, towards: str | None, start: int, end: int) -> StrandedTrain:
        at_platform = towards is None and bool(actual.track[row] <= moves.platforms[row])
        names = moves.train(row), actual.number_at(row), moves.station(row), towards
        return StrandedTrain(*names, int(start), int(end), at_platform)

    found = [
        stranded(row, None, actual.arrival[row], actual.departure[row])
        for row in np.flatnonzero(dwell > STRANDED_AFTER).tolist()
    ] + [
        stranded(row, moves.station(row + 1), moves.exit[row] - lost[row], moves.exit[row])
        for row in np.flatnonzero(lost > STRANDED_AFTER).tolist()
    ]
    return sorted(found, key=lambda each: (-each.seconds, each.start, each.train))
