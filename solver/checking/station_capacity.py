"""Which units of a planned timetable find no station track, however the tracks are chosen.

Units are taken in order of arrival. One that finds no room is set aside, so all others fit.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.checking.planned_calls import PlannedCalls
from solver.model.network.call_table import ABSENT, Flags, Ints

_MOST_ARRANGEMENTS = 500


class TrackNeeds(NamedTuple):
    """By call, the least that its unit asks of the station. `clear` includes the headway."""

    counts: Flags
    taken: Ints
    clear: Ints
    needs_platform: Flags
    even_side: Flags
    # A turn that changes sides by the yard may stay on its track instead: the row that it feeds.
    may_stay_for: Ints

    @property
    def latest_clear(self) -> Ints:
        return np.where(self.may_stay_for == ABSENT, self.clear, self.clear[self.may_stay_for])


class Shortage(NamedTuple):
    """The call at `row` finds all tracks, or platforms, held by `others`."""

    row: int
    others: list[int]
    capacity: int
    of_platforms: bool


class _Held(NamedTuple):
    clear: int
    even_side: bool
    platform: bool
    stays_for: int


_Arrangement = tuple[_Held, ...]


def demands(railway: PlannedCalls, headway: Ints) -> TrackNeeds:
    planned, shunt = railway.planned, railway.rules.shunt_time
    ends, starts = railway.planned_turns
    # Going by the yard never holds a track for longer, so it is assumed wherever it is possible.
    gap = planned.departure[starts] - planned.arrival[ends]
    stays = ~railway.has_yard[ends] | (gap < 2 * shunt + headway[ends])
    found = TrackNeeds(
        counts=np.ones_like(planned.stop),
        taken=np.where(railway.is_first, planned.departure - shunt, planned.arrival),
        clear=np.where(railway.is_last, planned.arrival + shunt, planned.departure) + headway,
        needs_platform=railway.wants_platform & ~railway.lacks_platform,
        even_side=railway.directional & ~railway.odd_side,
        may_stay_for=np.full(len(planned), ABSENT),
    )
    found.counts[starts[stays]] = False
    found.clear[ends[stays]] = found.clear[starts[stays]]
    crosses = ~stays & (found.even_side[starts] != found.even_side[ends])
    found.may_stay_for[ends[crosses]] = starts[crosses]
    return found


def shortages(railway: PlannedCalls, asked: TrackNeeds) -> list[Shortage]:
    """The latest answer is kept: placing the timetable and naming its conflicts ask the same."""
    before, found = railway.network.derived.get(__name__, (None, []))
    if before is None or not all(map(np.array_equal, before, asked)):
        found = _shortages(railway, asked)
        railway.network.derived[__name__] = asked, found
    return found


def _shortages(railway: PlannedCalls, asked: TrackNeeds) -> list[Shortage]:
    tracks, platforms = (
        np.where(railway.directional, (count + ~asked.even_side) // 2, count)
        for count in (railway.station_tracks, railway.platforms)
    )
    periods = _tight_periods(railway.planned.station, asked, tracks, platforms)
    return sorted(found for rows in periods for found in _sweep(rows, asked, tracks, platforms))


def without_room(railway: PlannedCalls) -> Flags:
    """By call. Here a unit holds its track for at least a second, as it does in the engines."""
    found = np.zeros_like(railway.planned.stop)
    if railway.planned.additions:
        railway = PlannedCalls(railway.network.timetable, railway.rules)
    asked = demands(railway, np.maximum(railway.platform_headway, 1))
    found[[shortage.row for shortage in shortages(railway, asked)]] = True
    return found


def _tight_periods(station: Ints, asked: TrackNeeds, tracks: Ints, platforms: Ints) -> list[Ints]:
    """The calls of each spell in which a station is never empty, unless they plainly fit."""
    rows = np.flatnonzero(asked.counts)
    rows = rows[np.lexsort((asked.clear[rows], asked.taken[rows], station[rows]))]
    start, end = ((station[rows] << 32) + at[rows] for at in (asked.taken, asked.latest_clear))
    period = np.cumsum(np.append(False, start[1:] >= np.maximum.accumulate(end)[:-1]))
    side = (2 * station + asked.even_side)[rows] << 32

    def overflows(users: Flags, room: Ints) -> Flags:
        comes = (side + asked.taken[rows])[users]
        goes = np.maximum((side + asked.clear[rows])[users], comes + 1)
        load = np.sort(comes).searchsorted(comes, "right") - np.sort(goes).searchsorted(
            comes, "right"
        )
        return np.isin(period, period[users][load > room[rows][users]])

    needs = asked.needs_platform[rows]
    tight = overflows(np.ones_like(needs), platforms)
    tight &= overflows(needs, platforms) | overflows(~needs, tracks - platforms)
    return np.split(rows[tight], np.flatnonzero(np.diff(period[tight])) + 1)


def _sweep(rows: Ints, asked: TrackNeeds, tracks: Ints, platforms: Ints) -> Iterator[Shortage]:
    """Follow every arrangement of the units so far, until a unit fits into none."""
    arrangements: set[_Arrangement] = {()}
    present: list[int] = []
    for row in rows.tolist():
        now, side = asked.taken.item(row), asked.even_side.item(row)
        arrangements = {tuple(at for at in one if at.clear > now) for one in arrangements}
        present = [other for other in present if asked.clear[other] > now]
        room = {True: platforms.item(row), False: tracks.item(row) - platforms.item(row)}
        if wider := {new for one in arrangements for new in _placings(one, row, asked, room)}:
            arrangements = set(sorted(wider, key=_platform_use)[:_MOST_ARRANGEMENTS])
            present.append(row)
        else:
            others = [other for other in present if asked.even_side[other] == side]
            of_platforms = asked.needs_platform.item(row) and len(others) < tracks[row]
            yield Shortage(row, others, (platforms if of_platforms else tracks)[row], of_platforms)


def _placings(
    arrangement: _Arrangement, row: int, asked: TrackNeeds, room: dict[bool, int]
) -> Iterator[_Arrangement]:
    if any(held.stays_for == row for held in arrangement):
        yield arrangement
        return
    side, onward = asked.even_side.item(row), asked.may_stay_for.item(row)
    for platform in (True,) if asked.needs_platform[row] else (True, False):
        used = sum(held.even_side == side and held.platform == platform for held in arrangement)
        if used < room[platform]:
            for stays_for in {ABSENT, onward}:
                clear = asked.clear.item(row if stays_for == ABSENT else stays_for)
                yield tuple(sorted((*arrangement, _Held(clear, side, platform, stays_for))))


def _platform_use(arrangement: _Arrangement) -> tuple[int, _Arrangement]:
    return sum(held.clear for held in arrangement if held.platform), arrangement
