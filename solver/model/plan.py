"""What every train does, and how good that is known to be."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from types import MappingProxyType
from typing import Any, Literal, NamedTuple

import numpy as np

from solver.model.call_table import ABSENT, Flags, Ints, column, freeze_columns
from solver.model.errors import InputError

PLAN_FORMAT = 1
Status = Literal["feasible", "optimal"]


class PlanCall(NamedTuple):
    """A cancelled event is `None`. `line_track` belongs to the run that leaves the call."""

    station: str
    arrival: int | None = None
    departure: int | None = None
    track: int | None = None
    line_track: int | None = None
    turns_to: str | None = None
    yard: bool = False
    skipped: bool = False


@dataclass(frozen=True, eq=False)
class PlanTable:
    """A plan's calls as columns, laid out like `CallTable`, with `ABSENT` for `None`."""

    train_ids: tuple[str, ...]
    station_ids: tuple[str, ...]
    first: Ints
    station: Ints
    arrival: Ints
    departure: Ints
    track: Ints
    line_track: Ints
    turns_to: Ints  # index in train_ids
    yard: Flags
    skipped: Flags

    def __post_init__(self) -> None:
        freeze_columns(self)

    @classmethod
    def from_trains(cls, trains: Mapping[str, Sequence[PlanCall]]) -> "PlanTable":
        train_index = {train: index for index, train in enumerate(trains)}
        calls = [call for train in trains.values() for call in train]
        if strays := [
            f"train {train} at {call.station}: turns to {call.turns_to!r}, which the plan lacks"
            for train, own in trains.items()
            for call in own
            if call.turns_to is not None and call.turns_to not in train_index
        ]:
            raise InputError(strays)
        stations = tuple(dict.fromkeys(call.station for call in calls))
        station_index = {station: index for index, station in enumerate(stations)}
        return cls(
            train_ids=tuple(trains),
            station_ids=stations,
            first=np.cumsum([0, *map(len, trains.values())], dtype=np.int64),
            station=column([station_index[call.station] for call in calls]),
            arrival=column([call.arrival for call in calls]),
            departure=column([call.departure for call in calls]),
            track=column([call.track for call in calls]),
            line_track=column([call.line_track for call in calls]),
            turns_to=column([train_index.get(call.turns_to or "") for call in calls]),
            yard=np.array([call.yard for call in calls], dtype=np.bool_),
            skipped=np.array([call.skipped for call in calls], dtype=np.bool_),
        )

    def to_trains(self) -> dict[str, tuple[PlanCall, ...]]:
        calls = list(
            map(
                PlanCall,
                [self.station_ids[station] for station in self.station.tolist()],
                _optional(self.arrival),
                _optional(self.departure),
                _optional(self.track),
                _optional(self.line_track),
                [None if to is None else self.train_ids[to] for to in _optional(self.turns_to)],
                self.yard.tolist(),
                self.skipped.tolist(),
            )
        )
        spans = pairwise(self.first.tolist())
        return {id_: tuple(calls[a:b]) for id_, (a, b) in zip(self.train_ids, spans, strict=True)}


def _optional(values: Ints) -> list[int | None]:
    return [None if value == ABSENT else value for value in values.tolist()]


@dataclass(frozen=True, eq=False)
class Plan:
    """`bound` is a true lower bound on `objective`, or `None`. `notes` are for the user."""

    calls: PlanTable = field(repr=False)
    objective: float
    status: Status = "feasible"
    bound: float | None = None
    recovery: int = 0
    seconds: float = 0.0
    notes: tuple[str, ...] = ()

    @property
    def trains(self) -> Mapping[str, tuple[PlanCall, ...]]:
        """Every train with all of its planned calls, in order."""
        return MappingProxyType(self._trains)

    @cached_property
    def _trains(self) -> dict[str, tuple[PlanCall, ...]]:
        return self.calls.to_trains()

    @property
    def gap(self) -> float | None:
        """The share of `objective` that a better plan could save at most, if that is known."""
        if self.bound is None:
            return None
        return max(0.0, 1 - self.bound / self.objective) if self.objective else 0.0

    def __getstate__(self) -> dict[str, Any]:
        # Plans travel between processes; the cached view is many times the columns' size.
        return {key: value for key, value in vars(self).items() if key != "_trains"}
