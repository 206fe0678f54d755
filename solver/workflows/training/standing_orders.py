"""The orders that stand, and why a new one cannot be taken."""

from collections.abc import Mapping
from typing import NamedTuple

from solver.model.clock import short_clock
from solver.model.network.added_trains import Addition
from solver.model.network.call_table import ABSENT, AddedRows
from solver.model.scenario import Scenario
from solver.workflows.training.added_orders import BusServices, route_of
from solver.workflows.training.orders import (
    MEASURES,
    Kind,
    Order,
    RefusedError,
    refuse_unknown_train,
)
from solver.workflows.training.timetable import Timetable
from solver.workflows.training.unit_workings import turn_problem, unit_problem
from solver.workflows.training.units import TrafficRecord

LONGEST_HOLD = 4 * 3600


class Placed(NamedTuple):
    """An order with its call, and for a turn the call at which the other train starts.

    An order for a unit has that unit's `origin`. One that adds a train has its first call as
    `leaving`, and any departure that its unit is to make afterwards as `onward`.
    """

    order: Order
    row: int
    leaving: int = ABSENT
    origin: int = ABSENT
    onward: int = ABSENT


class StandingOrders:
    """A new order takes the place of those that it contradicts."""

    def __init__(
        self,
        day: Timetable,
        scenario: Scenario,
        record: TrafficRecord,
        added: Mapping[object, Addition | RefusedError],
    ) -> None:
        self._added, self.buses = added, BusServices(day.network.timetable, scenario)
        self.detours: dict[int, Placed] = {}  # diversions, and trains that set back
        self._day, self._scenario, self._record = day, scenario, record
        self.turns: dict[int, Placed] = {}
        self.units: dict[int, Placed] = {}
        self.holds: dict[int, Placed] = {}
        self.cancels: dict[int, Placed] = {}
        self.tracks: dict[int, Placed] = {}

    def take(self, order: Order) -> Placed:
        """Raises `RefusedError`, and then changes nothing."""
        if order.kind in MEASURES and not getattr(self._scenario.measures, MEASURES[order.kind]):
            raise RefusedError(f"this drill has the measure {MEASURES[order.kind]} off")
        if order.kind == "bus":
            self.buses.take(order)
        if not order.train:
            return Placed(order, ABSENT)
        placed = Placed(order, self._row(order.train, order.station))
        if self._has_left(placed.row):
            left, where = self._left_at(placed.row), self._day.place(placed.row)
            raise RefusedError(f"{order.train} left {where} at {short_clock(left // 60 * 60)}")
        if order.withdraw:
            if self._of(order.kind).pop(placed.row, None) is None:
                raise RefusedError("no such order stands")
            return placed
        prepare = {
            "turn": self._turn,
            "unit": self._unit,
            "hold": self._hold,
            "cancel": self._cancel,
            "divert": self._detour,
            "set_back": self._detour,
        }
        placed = prepare.get(order.kind, self._track)(placed)
        self._of(order.kind)[placed.row] = placed
        return placed

    def open_orders(self) -> list[Placed]:
        """Those that are still to be carried out."""
        record = self._record
        found = [
            *self.turns.values(),
            *self.units.values(),
            *self.holds.values(),
            *self.cancels.values(),
            *self.detours.values(),
        ]
        found += [each for row, each in self.tracks.items() if record.track[row] == ABSENT]
        return [each for each in found if not self._has_left(each.row)]

    def open_links(self) -> dict[int, int]:
        """From an arrival or an origin, to the departure that its unit is still to make."""
        found = self.open_orders()
        turns = {at.row: at.leaving for at in found if at.order.kind in ("turn", "set_back")}
        for each in self.detours.values():
            if each.onward != ABSENT and not self._has_left(last := self._last(each)):
                turns.setdefault(last, each.onward)
        return turns | {each.origin: each.row for each in found if each.order.kind == "unit"}

    def diversions(self) -> list[AddedRows]:
        own = (each for each in self.detours.values() if each.order.kind == "divert")
        return [self._day.added[each.leaving] for each in own]

    def _last(self, detour: Placed) -> int:
        return self._day.added[detour.leaving].last

    def _of(self, kind: Kind) -> dict[int, Placed]:
        if kind in MEASURES:
            return self.detours
        kinds = {"turn": self.turns, "unit": self.units, "hold": self.holds, "cancel": self.cancels}
        return kinds.get(kind, self.tracks)

    def _has_left(self, row: int) -> bool:
        return self._left_at(row) != ABSENT

    def _left_at(self, row: int) -> int:
        record = self._record
        leaving = self.detours[row].leaving if row in self.detours else row
        return max(record.departure[record.turns.get(row, row)], record.departure[leaving])

    def _row(self, train: str, station: str) -> int:
        """Of two calls at one station, the first that is still to come."""
        day = self._day
        refuse_unknown_train(train, self._day.first)
        rows = [row for row in day.rows_of(train) if day.station[row].id == station]
        if not rows:
            codes = ", ".join(day.station[row].id for row in day.rows_of(train))
            raise RefusedError(f"{train} does not call at {station!r}; it calls at {codes}")
        return next((row for row in rows if not self._has_left(row)), rows[-1])

    def _turn(self, placed: Placed) -> Placed:
        day, record, order, row = self._day, self._record, placed.order, placed.row
        into, place = order.into or "", day.place(row)
        leaving = self._row(into, order.station)
        if day.is_first(row):
            raise RefusedError(f"{order.train} starts at {place}, so it cannot turn there")
        self._must_leave(leaving)
        if problem := turn_problem(day, self._scenario, row, leaving):
            raise RefusedError(problem)
        if self._has_left(leaving):
            raise RefusedError(f"{into} has left {place}")
        self._must_lack_unit(leaving)
        if record.track[row] > day.station[row].platforms:
            raise RefusedError(f"{order.train} is on track {record.track[row]}, with no platform")
        if order.yard and not day.station[row].yard:
            raise RefusedError(f"{place} has no yard")
        own = day.rows_of(order.train)
        for other in list(self.turns.values()):
            # It may have a second unit further on, and that keeps its own turn.
            is_cut_off = other.row in own and not self._restarts_between(row, other.row)
            if (is_cut_off or other.leaving == leaving) and not self._has_left(other.row):
                del self.turns[other.row]
        self.cancels.pop(leaving, None)
        self.units.pop(leaving, None)
        self._drop_detours(order.train, leaving)
        return placed._replace(leaving=leaving)

    def _detour(self, placed: Placed) -> Placed:
        day, order = self._day, placed.order
        if isinstance(added := self._added[route_of(order)], RefusedError):
            raise added
        placed = placed._replace(leaving=day.first[added.train.id])
        if self._record.track[placed.row] > day.station[placed.row].platforms > 0 and order.into:
            raise RefusedError(f"{order.train} is on a track with no platform")
        if order.into:
            turn = order.model_copy(update={"train": added.train.id, "station": order.to})
            onward = self._turn(Placed(turn, self._last(placed))).leaving
            placed = placed._replace(onward=onward)
        self._drop_detours(order.train)
        own = day.rows_of(order.train)
        end = own.stop if order.kind == "set_back" else day.added[placed.leaving].rejoins + 1
        for orders in (self.turns, self.cancels):
            for row in [at for at in orders if own.start <= at < end and not self._has_left(at)]:
                if not self._restarts_between(placed.row, row):
                    del orders[row]
        return placed

    def _drop_detours(self, train: str, onward: int | None = None) -> None:
        """Those of a train that has yet to take them, and any claim on the departure `onward`."""
        for row, each in list(self.detours.items()):
            if each.order.train == train and not self._has_left(row):
                del self.detours[row]
            elif each.onward == onward:
                self.detours[row] = each._replace(onward=ABSENT)

    def _unit(self, placed: Placed) -> Placed:
        day, order, row = self._day, placed.order, placed.row
        self._must_leave(row)
        self._must_lack_unit(row)
        if not day.is_first(row) and not day.station[row].platforms:
            raise RefusedError(f"{day.place(row)} has no platform to start from")
        origin = self._spare(row) if order.unit_of is None else self._unused(order.unit_of, row)
        self._drop_sources(row)
        self.units = {at: each for at, each in self.units.items() if each.origin != origin}
        self.cancels.pop(row, None)
        return placed._replace(origin=origin)

    def _unused(self, train: str, row: int) -> int:
        refuse_unknown_train(train, self._day.first)
        origin = self._day.first[train]
        if problem := unit_problem(self._day, origin, row):
            raise RefusedError(problem)
        if (entry := self._record.entries.get(origin)) is not None:
            raise RefusedError(f"the unit of {train} has left as {self._day.train[entry]}")
        return origin

    def _spare(self, row: int) -> int:
        day = self._day
        taken = {*self._record.entries, *(at for at, to in self.open_links().items() if to != row)}
        for origin in day.spares:
            if day.station[origin] is day.station[row] and origin not in taken:
                return origin
        raise RefusedError(f"no spare unit is free at {day.place(row)}")

    def _drop_sources(self, row: int) -> None:
        """The orders that give a departure its unit."""
        self.turns = {at: each for at, each in self.turns.items() if each.leaving != row}
        self.units.pop(row, None)

    def _restarts_between(self, one: int, other: int) -> bool:
        first, last = sorted((one, other))
        starts = [*(each.leaving for each in self.turns.values()), *self.units]
        return any(first < start < last for start in starts)

    def _hold(self, placed: Placed) -> Placed:
        self._must_leave(placed.row)
        due = max(self._day.departure[placed.row], placed.order.at)
        if not due < (placed.order.until or 0) <= due + LONGEST_HOLD:
            raise RefusedError(
                f"it cannot leave before {short_clock(due)} anyway; hold it until a later time, "
                f"and for at most {LONGEST_HOLD // 3600} hours"
            )
        return placed

    def _cancel(self, placed: Placed) -> Placed:
        self._must_leave(placed.row)
        self._drop_sources(placed.row)
        self._drop_detours(placed.order.train, placed.row)
        return placed

    def _track(self, placed: Placed) -> Placed:
        day, order, row = self._day, placed.order, placed.row
        station, place, track = day.station[row], day.place(row), order.track or 0
        if (taken := self._record.track[row]) != ABSENT:
            raise RefusedError(f"{order.train} is at {place} already, on track {taken}")
        if track > station.tracks:
            raise RefusedError(f"{place} has no track {track}; it has {station.tracks}")
        if track > station.platforms and (day.stop[row] or row in self.turns):
            raise RefusedError(f"{order.train} stops at {place}, and track {track} has no platform")
        if station.id in day.directional and track % 2 != day.is_odd_side(row):
            raise RefusedError(f"track {track} at {place} belongs to the other direction")
        return placed

    def _must_lack_unit(self, row: int) -> None:
        day = self._day
        if not day.is_first(row) and self._record.departure[row - 1] != ABSENT:
            coming = f"{day.train[row]} comes into {day.place(row)} with its own unit"
            raise RefusedError(f"{coming}; choose a later train")

    def _must_leave(self, row: int) -> None:
        if self._day.is_last(row):
            raise RefusedError(f"{self._day.train[row]} ends at {self._day.place(row)}")
