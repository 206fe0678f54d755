"""How one unit moves: each step looks only at the present, and at the orders that stand.

Before the first disruption everything goes to the timetable, conflicts and all.
"""

from collections.abc import Sequence
from functools import partial

from solver.model.network.call_table import ABSENT
from solver.model.scenario.breakdown import Failure
from solver.model.scenario.closures import held_departures
from solver.model.scenario.disruptions import Disruption
from solver.workflows.training.line_signalling import LineSignalling, room_at
from solver.workflows.training.standing_orders import StandingOrders
from solver.workflows.training.station_signalling import Stations
from solver.workflows.training.timetable import Timetable
from solver.workflows.training.units import Place, Run, TrafficRecord, Unit

BLOCKED, IDLE = -1, -2
"""In place of a time to try again: it waits for another train or a closure, or for an order."""
LONG_WAIT = 20 * 60


class Traffic:
    def __init__(self, day: Timetable, record: TrafficRecord, standing: StandingOrders) -> None:
        self._day, self._record, self._standing = day, record, standing
        self._lines, self._stations = LineSignalling(day, record), Stations(day)
        self._delays: dict[int, int] = {}
        self._pulled_in: dict[int, int] = {}
        self.links: dict[int, int] = {}
        self._is_disrupted = False

    def learn(self, disruptions: Sequence[Disruption], failures: Sequence[Failure]) -> None:
        self._lines.learn(disruptions, failures)
        self._pulled_in = {failure.run + 1: failure.breakdown.end for failure in failures}
        self._delays = held_departures(self._day.network, disruptions)
        self._is_disrupted = True

    def move(self, unit: Unit, now: int) -> int:
        """Takes a step if it can, and says when to try the next."""
        if unit.place is Place.LINE:
            return self._arrive(unit, now)
        leaving = self.links.get(unit.row)
        if unit.passage and unit.passage[0].row != leaving:
            self._lines.set_passage(unit, [])
            self._stations.forget(unit)
        if unit.place is not Place.STATION:
            return IDLE if leaving is None else self._come_out(unit, leaving, now)
        is_misplaced = not unit.has_run and unit.fetched_for != leaving
        if leaving is None or is_misplaced or self._goes_by_yard(unit, leaving):
            return self._stable(unit, now)
        return self._depart(unit, leaving, now)

    def _due(self, unit: Unit, leaving: int) -> int:
        day, added = self._day, self._day.added.get(leaving)
        own = added.leaves if added and leaving == added.first else leaving  # as it is timetabled
        hold = self._standing.holds.get(own if own != ABSENT else unit.row)
        times = [day.departure[leaving] + self._delays.get(own, 0), unit.ready]
        if hold is not None:
            times.append(hold.order.until or 0)
        if unit.has_run:
            stay = max(day.stay(unit.row, leaving), day.yard_time(unit.row) * unit.shunted)
            times.append(self._record.arrival[unit.row] + stay)
        else:
            times.append(day.departure[unit.row])
        return max(times)

    def _goes_by_yard(self, unit: Unit, leaving: int) -> bool:
        day, row = self._day, unit.row
        if leaving == row or unit.shunted or not day.station[row].yard:
            return False
        if day.network.calls.known_as[row] == day.network.calls.known_as[leaving]:
            return False
        if (turn := self._standing.turns.get(row)) and turn.leaving == leaving:
            return turn.order.yard
        wait = day.departure[leaving] - self._record.arrival[row]
        is_usual = day.by_yard[row] if day.next.get(row) == leaving else wait >= LONG_WAIT
        return is_usual and wait >= day.yard_time(row)

    def _stable(self, unit: Unit, now: int) -> int:
        day = self._day
        if unit.has_run and (due := self._record.arrival[unit.row] + day.rules.shunt_time) > now:
            return due
        self._stations.free(unit, now)
        self._lines.set_passage(unit, [])
        self._stations.forget(unit)
        unit.shunted, unit.ready = True, now
        if not unit.has_run:
            unit.place = Place.DEPOT
        else:
            unit.place = Place.YARD if day.station[unit.row].yard else Place.GONE
        return IDLE if unit.place is Place.GONE else now

    def _come_out(self, unit: Unit, leaving: int, now: int) -> int:
        day = self._day
        if (due := self._due(unit, leaving) - day.rules.shunt_time) > now:
            return due
        track = day.track[leaving]
        if self._is_disrupted:
            passage = self._lines.passage(leaving, self.links, now)
            if not self._lines.open_tracks(passage[0], now):
                return BLOCKED
            needs_platform = day.stop[leaving] or not day.is_first(leaving)
            tracks = self._tracks(leaving, needs_platform)
            if (free := self._free_track(unit, leaving, tracks, now)) is None:
                return BLOCKED
            if (due := free[0]) > now:
                return due
            if room_at(day.station[leaving]) < 2 and not self._set_passage(unit, passage, now):
                return BLOCKED
            track = free[1]
        self._stations.take(unit, leaving, track)
        unit.fetched_for = leaving
        unit.place, unit.shunted, unit.ready = Place.STATION, True, now + day.rules.shunt_time
        return unit.ready

    def _depart(self, unit: Unit, leaving: int, now: int) -> int:
        if (due := self._due(unit, leaving)) > now:
            return due
        lines, track = self._lines, self._day.line_track[leaving]
        passage = unit.passage or lines.passage(leaving, self.links, now)
        if self._is_disrupted:
            entries = [
                (max(now, lines.entry_time(leaving, each)), each != track, each)
                for each in lines.open_tracks(passage[0], now)
                if not self._is_queue(leaving, each, now, set())
            ]
            if not entries or (not unit.passage and lines.is_opposed(unit, passage)):
                return BLOCKED
            due, _, track = min(entries)
            if due > now:
                return due
        if not unit.passage and not self._set_passage(unit, passage, now):
            return BLOCKED
        return self._leave(unit, leaving, track, now)

    def _set_passage(self, unit: Unit, passage: list[Run], now: int) -> bool:
        last, exit_of = passage[-1].row, partial(self._shared_exit, now=now)
        comes_by = self._day.section[last] if self._lines.is_shared(last, now) else None
        if self._is_disrupted:
            if self._lines.is_opposed(unit, passage):
                return False
            if comes_by is not None and not self._stations.has_room(
                unit, last + 1, comes_by, exit_of
            ):
                return False
        self._lines.set_passage(unit, passage)
        if comes_by is not None:
            self._stations.expect(unit, last + 1)
        return True

    def _leave(self, unit: Unit, leaving: int, track: int, now: int) -> int:
        day, record, row = self._day, self._record, unit.row
        has_stood = day.is_pass(leaving) and record.arrival[leaving] != now
        running = day.running(leaving) + day.rules.start_loss * has_stood
        running = max(running, self._lines.slowed_time(leaving, now))
        record.departure[leaving], record.line_track[leaving] = now, track
        record.track[leaving] = unit.track or ABSENT
        if not unit.has_run:
            record.entries[row] = leaving
        elif leaving != row:
            record.turns[row] = leaving
            record.by_yard.update([row] * unit.shunted)
        self._stations.free(unit, now)
        self._lines.enter(unit, leaving, track)
        unit.wrong_way = day.line_tracks(leaving) > 1 and track % 2 != day.forward[leaving]
        unit.row, unit.place, unit.has_run, unit.shunted = leaving + 1, Place.LINE, True, False
        unit.ready = max(now + running, day.arrival[leaving + 1])
        return unit.ready

    def _arrive(self, unit: Unit, now: int) -> int:
        day, row = self._day, unit.row
        unit.ready = max(unit.ready, self._pulled_in.get(row, 0))
        if unit.ready > now:
            return unit.ready
        track = day.track[row]
        if self._is_disrupted:
            clear = self._lines.exit_time(row - 1)
            free = clear is not None and self._free_track(unit, row, self._entry_tracks(unit), now)
            if not free:
                return BLOCKED
            if (due := max(clear or 0, free[0])) > now:
                return due
            track = free[1]
        self._record.arrival[row], self._record.track[row] = now, track
        self._lines.leave(unit, row - 1)
        self._stations.take(unit, row, track)
        unit.place = Place.STATION
        due = self.move(unit, now)
        if unit.row == row and day.is_pass(row) and day.rules.brake_loss:
            self._record.arrival[row] += day.rules.brake_loss  # it finds the signal at danger
            return max(due, now + 1) if due >= 0 else due
        return due

    def _entry_tracks(self, unit: Unit) -> list[int]:
        day, row = self._day, unit.row
        is_done = day.is_last(row) and row not in self.links
        needs_platform = day.stop[row] or (self.links.get(row) != row and not is_done)
        other_side = unit.wrong_way and day.station[row].id in self._lines.plain
        return self._tracks(row, needs_platform, other_side)

    def _tracks(self, row: int, needs_platform: bool, other_side: bool = False) -> list[int]:
        """The track that was ordered, or else any that suits."""
        tracks = self._stations.suitable(row, needs_platform, other_side)
        placed = self._standing.tracks.get(row)
        return [track for track in tracks if placed and track == placed.order.track] or tracks

    def _free_track(
        self, unit: Unit, row: int, tracks: list[int], now: int
    ) -> tuple[int, int] | None:
        is_mid_passage = len(unit.passage) > 1
        exit_of = partial(self._shared_exit, now=now)
        if is_mid_passage or self._stations.has_room(unit, unit.row, None, exit_of):
            return self._stations.first_free(row, tracks, now)
        return None

    def _shared_exit(self, row: int, now: int) -> int | None:
        leaving = self.links.get(row)
        is_shared = leaving is not None and self._lines.is_shared(leaving, now)
        return self._day.section[leaving or 0] if is_shared else None

    def _is_queue(self, row: int, track: int, now: int, seen: set[Unit]) -> bool:
        """Whether a train stands at the signal ahead, in a queue that goes back to a closure.

        The next then waits at its platform. Any other queue moves, or would lock if it waited.
        """
        ahead = self._lines.trains_on(row, track)
        if not ahead or (first := ahead[0]).ready >= now or first in seen:
            return False
        holders = [self._stations.holders(first.row, each) for each in self._entry_tracks(first)]
        return all(held and self._is_stopped(held[0], now, {*seen, first}) for held in holders)

    def _is_stopped(self, unit: Unit, now: int, seen: set[Unit]) -> bool:
        if (leaving := self.links.get(unit.row)) is None:
            return False
        run = (unit.passage or self._lines.passage(leaving, self.links, now))[0]
        tracks = self._lines.open_tracks(run, now)
        return all(self._is_queue(leaving, track, now, seen) for track in tracks)
