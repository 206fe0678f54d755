"""What every train does, and how good that is known to be."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, pairwise
from string import ascii_lowercase
from types import MappingProxyType
from typing import Any, Literal, NamedTuple

import numpy as np

from solver.model.errors import InputError
from solver.model.network.call_table import ABSENT, CallTable, Flags, Ints, column, freeze_columns
from solver.model.network.crew import Duties
from solver.model.network.stock import Compositions
from solver.model.plan.blocking import Blocking
from solver.model.plan.resources import LoopStep, Uncovered

PLAN_FORMAT = 1
Status = Literal["feasible", "optimal", "incomplete"]


class Routing(NamedTuple):
    """A run's route, and when the train enters each of its blocks after the first."""

    route: str | None = None
    signals: tuple[int, ...] = ()


class Slots(NamedTuple):
    """How early and late a call's events may be, and the passing of the signals after it."""

    earliest_arrival: int | None = None
    latest_arrival: int | None = None
    latest_departure: int | None = None
    earliest_signals: tuple[int, ...] = ()
    latest_signals: tuple[int, ...] = ()


class Reassignment(NamedTuple):
    """So many of a failed train's `passengers` go on by `train` to the station `to`."""

    train: str
    to: str
    passengers: int

    @property
    def of(self) -> None:
        """There is only one failed train."""


class NamedReassignment(NamedTuple):
    """A `Reassignment` where several trains fail. These are passengers `of` that one."""

    train: str
    to: str
    passengers: int
    of: str


class Ideal(NamedTuple):
    """The most passengers `saved` and the least weighted `delay`, each sought by itself."""

    saved: int
    delay: float | None = None  # not sought where passengers come strictly first


class PlanCall(NamedTuple):
    """A cancelled event is `None`. `line_track` belongs to the run that leaves the call.

    From `route` on come the fields of `Routing` and of `Slots`. A train that starts here may take
    the unused unit that was to enter service as `unit_of`, or a `spare` one. Where a cut train
    starts again, that part has a `number` of its own.
    """

    station: str
    arrival: int | None = None
    departure: int | None = None
    track: int | None = None
    line_track: int | None = None
    turns_to: str | None = None
    yard: bool = False
    skipped: bool = False
    route: str | None = None
    signals: tuple[int, ...] = ()
    earliest_arrival: int | None = None
    latest_arrival: int | None = None
    latest_departure: int | None = None
    earliest_signals: tuple[int, ...] = ()
    latest_signals: tuple[int, ...] = ()
    unit_of: str | None = None
    spare: bool = False
    number: str | None = None


_ROUTING_AT, _SLOTS_AT, _UNIT_AT = map(
    PlanCall._fields.index, (Routing._fields[0], Slots._fields[0], "unit_of")
)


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
    routing: tuple[Routing, ...] | None = None  # at micro level
    slots: tuple[Slots, ...] | None = None  # with flexibility
    unit_of: Ints = field(default_factory=lambda: column([]))  # index in train_ids
    spare: Flags = field(default_factory=lambda: column([]) > 0)
    given_numbers: tuple[tuple[int, str], ...] = ()  # with their rows; see `numbers`

    def __post_init__(self) -> None:
        if not len(self.unit_of):
            object.__setattr__(self, "unit_of", np.full(len(self.station), ABSENT))
        if not len(self.spare):
            object.__setattr__(self, "spare", np.zeros(len(self.station), dtype=np.bool_))
        freeze_columns(self)

    @classmethod
    def from_trains(cls, trains: Mapping[str, Sequence[PlanCall]]) -> "PlanTable":
        train_index = {train: index for index, train in enumerate(trains)}
        calls = [call for train in trains.values() for call in train]
        if strays := [
            f"train {train} at {call.station}: {does} {other!r}, which the plan lacks"
            for train, own in trains.items()
            for call in own
            for does, other in (("turns to", call.turns_to), ("takes the unit of", call.unit_of))
            if other is not None and other not in train_index
        ]:
            raise InputError(strays)
        stations = tuple(dict.fromkeys(call.station for call in calls))
        station_index = {station: index for index, station in enumerate(stations)}
        routing = tuple(Routing._make(call[_ROUTING_AT:_SLOTS_AT]) for call in calls)
        slots = tuple(Slots._make(call[_SLOTS_AT:_UNIT_AT]) for call in calls)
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
            routing=routing if set(routing) - {Routing()} else None,
            slots=slots if set(slots) - {Slots()} else None,
            unit_of=column([train_index.get(call.unit_of or "") for call in calls]),
            spare=np.array([call.spare for call in calls], dtype=np.bool_),
            given_numbers=tuple((row, at.number) for row, at in enumerate(calls) if at.number),
        )

    def to_trains(self) -> dict[str, tuple[PlanCall, ...]]:
        count = len(self.station)
        routing = zip(*self.routing, strict=True) if self.routing else _repeated(Routing(), count)
        slots = zip(*self.slots, strict=True) if self.slots else _repeated(Slots(), count)
        calls = list(
            map(
                PlanCall,
                [self.station_ids[station] for station in self.station.tolist()],
                _optional(self.arrival),
                _optional(self.departure),
                _optional(self.track),
                _optional(self.line_track),
                self._named(self.turns_to),
                self.yard.tolist(),
                self.skipped.tolist(),
                *routing,
                *slots,
                self._named(self.unit_of),
                self.spare.tolist(),
                map(self.numbers.get, range(count)),
            )
        )
        spans = pairwise(self.first.tolist())
        return {id_: tuple(calls[a:b]) for id_, (a, b) in zip(self.train_ids, spans, strict=True)}

    def moments(self) -> tuple[Ints, Ints]:
        """The departure, signals and arrival of one run after another; by row, where they begin."""
        made = self.departure != ABSENT
        runs, count = np.flatnonzero(made), 2 * made
        signals = [self.routing[row].signals for row in runs.tolist()] if self.routing else []
        count[runs[: len(signals)]] += np.fromiter(map(len, signals), dtype=np.int64)
        first = np.append(0, np.cumsum(count))
        times, on_the_way = np.zeros(first[-1], dtype=np.int64), np.ones(first[-1], dtype=np.bool_)
        ends = np.append(first[runs], first[runs + 1] - 1)
        times[ends], on_the_way[ends] = np.append(self.departure[runs], self.arrival[runs + 1]), 0
        times[on_the_way] = np.fromiter(chain.from_iterable(signals), dtype=np.int64)
        return times, first

    @cached_property
    def takes_other_unit(self) -> Flags:
        """The starts with a spare, or with an unused unit that was not to start there."""
        borrows = (self.unit_of != ABSENT) & (
            self.first[self.unit_of] != np.arange(len(self.spare))
        )
        return (borrows | self.spare) & (self.arrival == ABSENT) & (self.departure != ABSENT)

    @cached_property
    def numbers(self) -> dict[int, str]:
        """By row: where a cut train starts again, its number from there. Part 2 of 411 is 411b."""
        found = dict(self.given_numbers)
        starts = np.flatnonzero((self.arrival == ABSENT) & (self.departure != ABSENT))
        trains = np.searchsorted(self.first, starts, side="right") - 1
        parts = np.arange(len(starts)) - np.searchsorted(trains, trains)
        taken = {*self.train_ids, *found.values()} if parts.any() else set()
        for row, train, part in np.column_stack([starts, trains, parts])[parts > 0].tolist():
            number = self.train_ids[train] + (letter := ascii_lowercase[part % 26])
            while number in taken:
                number += letter
            taken.add(found.setdefault(row, number))
        return found

    def number_at(self, row: int) -> str:
        """The number under which the train makes a call."""
        return str(self._number_by_row[row])

    @cached_property
    def _number_by_row(self) -> np.ndarray:
        found = np.repeat(np.array(self.train_ids, dtype=object), np.diff(self.first))
        for row, number in sorted(self.numbers.items()):
            found[row : self.first[np.searchsorted(self.first, row, side="right")]] = number
        return found

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_number_by_row"}

    def other_unit(self, row: int) -> str | None:
        """That unit in words, if the call has one."""
        if not self.takes_other_unit[row]:
            return None
        return unit_text(None if self.spare[row] else self.train_ids[self.unit_of[row]])

    def moved_from(self, row: int) -> str | None:
        """The station from which the unit that enters service here was brought overnight."""
        if self.unit_of[row] == ABSENT:
            return None
        home = self.station[self.first[self.unit_of[row]]]
        return None if home == self.station[row] else self.station_ids[home]

    def _named(self, trains: Ints) -> list[str | None]:
        return [None if train == ABSENT else self.train_ids[train] for train in trains.tolist()]


def planned_table(calls: CallTable) -> PlanTable:
    """The timetable as a plan, without the tracks that it does not name."""
    turns_to, nothing = np.full(len(calls), ABSENT), np.zeros(len(calls), dtype=np.bool_)
    turns_to[calls.first[1:] - 1] = calls.next_train
    unknown = np.full(len(calls), ABSENT)
    names = calls.train_ids, calls.station_ids, calls.first, calls.station
    times = calls.arrival, calls.departure
    return PlanTable(*names, *times, unknown, unknown, turns_to, yard=nothing, skipped=nothing)


def turn_rows(plan: PlanTable) -> Ints:
    """For each call at which a unit turns, the row at which its next train starts.

    A train that starts twice at one station takes the unit at its first start after the arrival.
    """
    train = np.repeat(np.arange(len(plan.train_ids)), np.diff(plan.first))
    stations, day = len(plan.station_ids), plan.departure.max() + 1
    starts = np.flatnonzero((plan.arrival == ABSENT) & (plan.departure != ABSENT))
    offered = (train * stations + plan.station) * day + plan.departure
    starts = starts[np.argsort(offered[starts])]
    turning = np.flatnonzero(plan.turns_to != ABSENT)
    wanted = (plan.turns_to * stations + plan.station) * day + plan.arrival
    rows = np.full(len(train), ABSENT)
    rows[turning] = starts[np.searchsorted(offered[starts], wanted[turning])]
    return rows


def _repeated(fields: Routing | Slots, count: int) -> list[Any]:
    return [[value] * count for value in fields]


def unit_text(unit_of: str | None) -> str:
    return "a spare unit" if unit_of is None else f"the unused unit of {unit_of}"


def spare_name(train: str, station: str) -> str:
    """What blocking times call the spare unit with which a train starts."""
    return f"spare for {train} at {station}"


def _optional(values: Ints) -> list[int | None]:
    return [None if value == ABSENT else value for value in values.tolist()]


@dataclass(frozen=True, eq=False)
class Plan:
    """`bound` is a true lower bound on the cost of the plans that `bound_of` names, or `None`.

    `notes` are for the user. Only a plan at micro level has `blocking`. With `signal_losses` it
    counts the time lost by stopping at a signal, which plans of earlier versions do not.
    A plan is `incomplete` if it has trips that are `uncovered`.
    """

    calls: PlanTable = field(repr=False)
    objective: float
    status: Status = "feasible"
    bound: float | None = None
    recovery: int = 0
    seconds: float = 0.0
    notes: tuple[str, ...] = ()
    blocking: Sequence[Blocking] = field(default=(), repr=False)
    reassigned: tuple[Reassignment | NamedReassignment, ...] = field(
        default=(), repr=False, kw_only=True
    )
    ideal: Ideal | None = field(default=None, repr=False, kw_only=True)
    compositions: Compositions = field(default_factory=dict, repr=False, kw_only=True)
    duties: Duties = field(default_factory=dict, repr=False, kw_only=True)
    iterations: tuple[LoopStep, ...] = field(default=(), repr=False, kw_only=True)
    bound_of: str = field(default="", repr=False, kw_only=True)
    signal_losses: bool = field(default=False, repr=False, kw_only=True)
    uncovered: tuple[Uncovered, ...] = field(default=(), repr=False, kw_only=True)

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


def stops(planned: CallTable, actual: PlanTable) -> Flags:
    """The planned stops that are made, and the calls where a train ends or starts mid-route."""
    arrives, departs = actual.arrival != ABSENT, actual.departure != ABSENT
    mid_route = (planned.arrival != ABSENT) & (planned.departure != ABSENT)
    made = planned.stop & ~actual.skipped & (arrives | departs)
    return made | (mid_route & (arrives != departs))
