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
from solver.model.network.call_table import (
    ABSENT,
    AddedKind,
    CallTable,
    Flags,
    Ints,
    column,
    freeze_columns,
)
from solver.model.network.crew import Duties
from solver.model.network.stock import Compositions
from solver.model.plan.blocking import Blocking
from solver.model.plan.resources import LoopStep, Uncovered

PLAN_FORMAT, FORMAT_WITH_ADDED = 1, 2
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


class AddedTrain(NamedTuple):
    """A train outside the timetable. `stops` says at which of its calls it stops.

    `of` is the train that is diverted, set back, or stood in for.
    In a `PlanTable` it has no `calls`.
    """

    kind: AddedKind
    line: str
    category: str
    stops: tuple[bool, ...]
    of: str | None = None
    calls: tuple[PlanCall, ...] = ()


class BusCall(NamedTuple):
    station: str
    arrival: int | None
    departure: int | None


class BusTrip(NamedTuple):
    """One trip of one vehicle."""

    bus: str
    vehicle: str
    seats: int
    calls: tuple[BusCall, ...]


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
    added: tuple[AddedTrain, ...] = ()  # the last trains

    def __post_init__(self) -> None:
        if not len(self.unit_of):
            object.__setattr__(self, "unit_of", np.full(len(self.station), ABSENT))
        if not len(self.spare):
            object.__setattr__(self, "spare", np.zeros(len(self.station), dtype=np.bool_))
        freeze_columns(self)

    @classmethod
    def from_trains(
        cls,
        trains: Mapping[str, Sequence[PlanCall]],
        added: Mapping[str, AddedTrain] = MappingProxyType({}),
    ) -> "PlanTable":
        if taken := [key for key in added if key in trains]:
            raise InputError(f"added train {key}: a train has that number already" for key in taken)
        trains = {**trains, **{key: train.calls for key, train in added.items()}}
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
            added=tuple(train._replace(calls=()) for train in added.values()),
        )

    @cached_property
    def added_calls(self) -> dict[str, tuple[PlanCall, ...]]:
        return self.to_trains(len(self.train_ids) - len(self.added)) if self.added else {}

    def to_trains(self, since: int = 0) -> dict[str, tuple[PlanCall, ...]]:
        """The trains from the index `since` on."""
        first, end = self.first.item(since), len(self.station)
        count, own = end - first, slice(first, end)
        routing, slots = (
            zip(*given[own], strict=True) if given else _repeated(empty, count)
            for given, empty in ((self.routing, Routing()), (self.slots, Slots()))
        )
        calls = list(
            map(
                PlanCall,
                [self.station_ids[station] for station in self.station[own].tolist()],
                _optional(self.arrival[own]),
                _optional(self.departure[own]),
                _optional(self.track[own]),
                _optional(self.line_track[own]),
                self._named(self.turns_to[own]),
                self.yard[own].tolist(),
                self.skipped[own].tolist(),
                *routing,
                *slots,
                self._named(self.unit_of[own]),
                self.spare[own].tolist(),
                map(self.numbers.get, range(first, end)),
            )
        )
        spans = pairwise((self.first[since:] - first).tolist())
        trains = zip(self.train_ids[since:], spans, strict=True)
        return {id_: tuple(calls[a:b]) for id_, (a, b) in trains}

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
        starts = np.setdiff1d(starts, self._rejoining_rows())
        trains = np.searchsorted(self.first, starts, side="right") - 1
        parts = np.arange(len(starts)) - np.searchsorted(trains, trains)
        taken = {*self.train_ids, *found.values()} if parts.any() else set()
        for row, train, part in np.column_stack([starts, trains, parts])[parts > 0].tolist():
            number = self.train_ids[train] + (letter := ascii_lowercase[part % 26])
            while number in taken:
                number += letter
            taken.add(found.setdefault(row, number))
        return found

    def _diversions(self) -> list[tuple[int, int]]:
        """The index of each that runs, and that of its train."""
        return [
            (train, self.train_ids.index(each.of))
            for train, each in enumerate(self.added, len(self.train_ids) - len(self.added))
            if each.kind == "diversion" and each.of in self.train_ids
            if self.departure[self.first[train]] != ABSENT
        ]

    def _rejoining_rows(self) -> list[int]:
        return [
            row
            for train, of in self._diversions()
            for row in range(*self.first[of : of + 2])
            if self.station[row] == self.station[self.first[train + 1] - 1]
            and self.turns_to[self.first[train + 1] - 1] == of
        ]

    def number_at(self, row: int) -> str:
        """The number under which the train makes a call."""
        return str(self._number_by_row[row])

    @cached_property
    def _number_by_row(self) -> np.ndarray:
        found = np.repeat(np.array(self.train_ids, dtype=object), np.diff(self.first))
        for row, number in sorted(self.numbers.items()):
            found[row : self.first[np.searchsorted(self.first, row, side="right")]] = number
        for train, of in self._diversions():
            own = np.arange(*self.first[of : of + 2])
            leaves = own[self.turns_to[own] == train]
            found[self.first[train] : self.first[train + 1]] = found[[*leaves, own[0]][0]]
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
    arrival, departure = (
        np.where(calls.added, ABSENT, at) for at in (calls.arrival, calls.departure)
    )
    return PlanTable(
        *names,
        arrival,
        departure,
        unknown,
        unknown,
        turns_to,
        nothing,
        nothing,
        added=added_in(calls),
    )


def added_in(calls: CallTable) -> tuple[AddedTrain, ...]:
    return tuple(
        AddedTrain(
            kind,
            calls.lines[calls.line[calls.train[first]]],
            calls.categories[calls.category[calls.train[first]]],
            tuple(calls.stop[first : last + 1].tolist()),
            None if of == ABSENT else calls.train_ids[of],
        )
        for kind, first, last, of, _, _ in calls.additions
    )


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
    # A search's unfinished plan may turn a unit into a train that never leaves.
    rows[turning] = starts.take(np.searchsorted(offered[starts], wanted[turning]), mode="clip")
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
    buses: tuple[BusTrip, ...] = field(default=(), repr=False, kw_only=True)

    @property
    def trains(self) -> Mapping[str, tuple[PlanCall, ...]]:
        """Every train of the timetable with all of its planned calls, in order."""
        return MappingProxyType(self._trains[0])

    @property
    def added(self) -> Mapping[str, AddedTrain]:
        """The trains outside the timetable, by number."""
        trains = zip(self.calls.added_calls.items(), self.calls.added, strict=True)
        return {key: train._replace(calls=calls) for (key, calls), train in trains}

    @property
    def all_trains(self) -> Mapping[str, tuple[PlanCall, ...]]:
        """The calls of `trains`, and then of the `added` ones."""
        return MappingProxyType(self._trains[1])

    @cached_property
    def _trains(self) -> tuple[dict[str, tuple[PlanCall, ...]], ...]:
        every, added = self.calls.to_trains(), self.calls.added_calls
        return {key: at for key, at in every.items() if key not in added} if added else every, every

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
