"""Signalling in stations: who holds which track, and who may come in."""

from collections import defaultdict
from collections.abc import Callable

from solver.workflows.training.line_signalling import room_at
from solver.workflows.training.timetable import Timetable
from solver.workflows.training.units import Unit

SharedExit = Callable[[int], int | None]
"""The shared line by which the unit of an arrival will leave the station, if by any."""


class Stations:
    def __init__(self, day: Timetable) -> None:
        self._day = day
        self._holders: dict[tuple[str, int], list[Unit]] = defaultdict(list)
        self._free_from: dict[tuple[str, int], int] = defaultdict(int)
        self._expected: dict[str, dict[Unit, int]] = defaultdict(dict)

    def suitable(self, row: int, needs_platform: bool, other_side: bool = False) -> list[int]:
        """The call's usual track first. A train that needs no platform leaves those to others."""
        day, station = self._day, self._day.station[row]
        tracks = range(1, station.tracks + 1)
        if station.id in day.directional:
            tracks = tracks[day.is_odd_side(row) == other_side :: 2]
        fit = [track for track in tracks if track <= station.platforms or not needs_platform]
        usual = day.track[row]
        return sorted(
            fit or tracks, key=lambda at: (at != usual, at <= station.platforms, (at - usual) % 2)
        )

    def holders(self, row: int, track: int) -> list[Unit]:
        return self._holders[self._day.station[row].id, track]

    def first_free(self, row: int, tracks: list[int], now: int) -> tuple[int, int] | None:
        """When, and which. `None` while all are held."""
        station = self._day.station[row].id
        free = [
            (max(now, self._free_from[station, track]), track)
            for track in tracks
            if not self._holders[station, track]
        ]
        return min(free, key=lambda each: each[0], default=None)

    def has_room(self, unit: Unit, row: int, comes_by: int | None, exit_of: SharedExit) -> bool:
        """Trains that wait for a shared line must not fill the station against those on it."""
        station, leaves_by = self._day.station[row], exit_of(row)
        room, expected = room_at(station), self._expected[station.id]
        if (comes_by is None and leaves_by is None) or unit in expected:
            return True
        if room < 2:  # the two would each wait for the other: one at the platform, one on the line
            return not any(
                (comes_by is not None and exit_of(at) == comes_by)
                or (
                    (other.row != at or other.track is None)
                    and self._day.section[at - 1] == leaves_by
                )
                for other, at in expected.items()
            )
        exits = [exit_of(at) for at in expected.values()]
        if len(exits) - exits.count(None) >= room:
            return False
        most = room // 2 if station.id in self._day.directional else room - 1
        return leaves_by in (None, comes_by) or exits.count(leaves_by) < most

    def expect(self, unit: Unit, row: int) -> None:
        self._expected[self._day.station[row].id][unit] = row

    def take(self, unit: Unit, row: int, track: int) -> None:
        unit.track = track
        self.holders(row, track).append(unit)
        self.expect(unit, unit.row)

    def free(self, unit: Unit, now: int) -> None:
        if unit.track is not None:
            station = self._day.station[unit.row].id
            self._holders[station, unit.track].remove(unit)
            self._free_from[station, unit.track] = now + self._day.platform_headway(unit.row)
            if self._expected[station].get(unit) == unit.row:  # unless it is to come straight back
                del self._expected[station][unit]
            unit.track = None

    def forget(self, unit: Unit) -> None:
        """It no longer goes where it was expected."""
        for station, expected in self._expected.items():
            if unit.track is None or station != self._day.station[unit.row].id:
                expected.pop(unit, None)
