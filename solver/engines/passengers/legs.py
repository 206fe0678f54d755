"""Journeys as tables of legs, and what they cost in generalised time (Ghaemi's 6.12)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from solver.engines.passengers.arrays import Columns, total_by
from solver.engines.passengers.service import Service
from solver.model.network.call_table import ABSENT, Floats, Ints
from solver.model.network.demand import RouteChoice


@dataclass(frozen=True, eq=False)
class Legs(Columns):
    """A row for each journey and a column for each leg, with rows of a `Service` in them."""

    board: Ints
    alight: Ints

    @cached_property
    def count(self) -> Ints:
        return np.count_nonzero(self.board != ABSENT, axis=1)

    @property
    def transfers(self) -> Ints:
        return np.maximum(self.count - 1, 0)

    @cached_property
    def last_stop(self) -> Ints:
        return self.alight[np.arange(len(self)), self.count - 1]

    def fingerprint(self) -> Ints:
        """Equal for equal legs. Wrapping round is meant."""
        mark = np.zeros(len(self), dtype=np.int64)
        for leg in reversed(range(self.board.shape[1])):
            for rows in (self.board, self.alight):
                mark = mark * 6_364_136_223_846_793_005 + (rows[:, leg] - ABSENT)
        return mark

    def minutes(self, service: Service, choice: RouteChoice) -> Floats:
        """The generalised time from the first departure to the last arrival."""
        rides = service.arrival[self.alight] - service.departure[self.board]
        riding = rides.sum(axis=1, where=self.board != ABSENT)
        whole = service.arrival[self.last_stop] - service.departure[self.board[:, 0]]
        seconds = choice.riding_weight * riding + choice.transfer_weight * (whole - riding)
        return seconds / 60 + choice.transfer_penalty * self.transfers

    def loads(self, passengers: Floats, rows: int) -> Floats:
        """The passengers on the run that leaves each row."""
        used = self.board != ABSENT
        each = np.broadcast_to(passengers[:, None], used.shape)[used]
        return np.cumsum(
            total_by(self.board[used], each, rows) - total_by(self.alight[used], each, rows)
        )


def no_legs(journeys: int, room: int = 1) -> Legs:
    """Legs are most of a national assignment's memory, so they take half the usual bytes."""
    empty: Any = np.full((2, journeys, room), ABSENT, dtype=np.int32)
    return Legs(*empty)
