"""The orders that stand, and why a new one cannot be taken."""

from typing import NamedTuple

from solver.model.call_table import ABSENT
from solver.model.clock import short_clock
from solver.model.explain import suggestion
from solver.model.scenario import Scenario
from solver.training.orders import Kind, Order, RefusedError
from solver.training.timetable import Timetable
from solver.training.units import Record
from solver.training.workings import turn_problem

LONGEST_HOLD = 4 * 3600


class Placed(NamedTuple):
    """An order with its call, and for a turn the call at which the other train starts."""

    order: Order
    row: int
    leaving: int = ABSENT


class Standing:
    """A new order takes the place of those that it contradicts."""

    def __init__(self, day: Timetable, scenario: Scenario, record: Record) -> None:
        self._day, self._scenario, self._record = day, scenario, record
        self.turns: dict[int, Placed] = {}
        self.holds: dict[int, Placed] = {}
        self.cancels: dict[int, Placed] = {}
        self.tracks: dict[int, Placed] = {}

    def take(self, order: Order) -> Placed:
        """Raises `RefusedError`, and then changes nothing."""
        placed = Placed(order, self._row(order.train, order.station))
        if self._has_left(placed.row):
            left = self._record.departure[self._record.turns.get(placed.row, placed.row)]
            where = self._day.place(placed.row)
            raise RefusedError(f"{order.train} left {where} at {short_clock(left // 60 * 60)}")
        if order.withdraw:
            if self._of(order.kind).pop(placed.row, None) is None:
                raise RefusedError("no such order stands")
            return placed
        prepare = {"turn": self._turn, "hold": self._hold, "cancel": self._cancel}
        placed = prepare.get(order.kind, self._track)(placed)
        self._of(order.kind)[placed.row] = placed
        return placed

    def open_orders(self) -> list[Placed]:
        """Those that are still to be carried out."""
        record = self._record
        found = [*self.turns.values(), *self.holds.values(), *self.cancels.values()]
        found += [each for row, each in self.tracks.items() if record.track[row] == ABSENT]
        return [each for each in found if not self._has_left(each.row)]

    def _of(self, kind: Kind) -> dict[int, Placed]:
        return {"turn": self.turns, "hold": self.holds, "cancel": self.cancels}.get(
            kind, self.tracks
        )

    def _has_left(self, row: int) -> bool:
        return self._record.departure[row] != ABSENT or row in self._record.turns

    def _row(self, train: str, station: str) -> int:
        """Of two calls at one station, the first that is still to come."""
        day = self._day
        if train not in day.first:
            fix = suggestion(train, day.first, "use a number from the timetable")
            raise RefusedError(f"there is no train {train!r}; {fix}")
        rows = [row for row in day.rows_of(train) if day.station[row].id == station]
        if not rows:
            codes = ", ".join(day.station[row].id for row in day.rows_of(train))
            raise RefusedError(f"{train} does not call at {station!r}; it calls at {codes}")
        return next((row for row in rows if not self._has_left(row)), rows[-1])

    def _turn(self, placed: Placed) -> Placed:
        day, record, (order, row, _) = self._day, self._record, placed
        into, place = order.into or "", day.place(row)
        leaving = self._row(into, order.station)
        if day.is_first(row):
            raise RefusedError(f"{order.train} starts at {place}, so it cannot turn there")
        self._must_leave(leaving)
        if problem := turn_problem(day, self._scenario, row, leaving):
            raise RefusedError(problem)
        if self._has_left(leaving):
            raise RefusedError(f"{into} has left {place}")
        if not day.is_first(leaving) and record.departure[leaving - 1] != ABSENT:
            raise RefusedError(f"{into} comes into {place} with its own unit; choose a later train")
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
        return placed._replace(leaving=leaving)

    def _restarts_between(self, one: int, other: int) -> bool:
        first, last = sorted((one, other))
        return any(first < each.leaving < last for each in self.turns.values())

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
        self.turns = {row: each for row, each in self.turns.items() if each.leaving != placed.row}
        return placed

    def _track(self, placed: Placed) -> Placed:
        day, (order, row, _) = self._day, placed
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

    def _must_leave(self, row: int) -> None:
        if self._day.is_last(row):
            raise RefusedError(f"{self._day.train[row]} ends at {self._day.place(row)}")
