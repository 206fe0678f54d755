"""Chooses tracks and routes for given times. Nothing is retimed, so conflicts may remain."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from operator import ne
from typing import NamedTuple

import numpy as np

from solver.engines.micro.layout.blocking_times import (
    BlockingTimes,
    blocking_times,
    release_of,
    units,
    uses,
)
from solver.engines.micro.layout.signal_times import passing_times, with_routes
from solver.model.network.block_times import Paces
from solver.model.network.call_table import ABSENT, Flags
from solver.model.network.layout import Route
from solver.model.plan import PlanTable, Routing
from solver.model.plan.plan import turn_rows

_PASSES = 6
_BUCKET = 600  # seconds
_LATER_ROUTE, _OTHER_ROUTE, _OTHER_TRACK, _CONFLICT, _UNFIT = 1e-4, 0.1, 1.0, 100.0, 1e6


def rerouted(
    paces: Paces, plan: PlanTable, free: Flags, preferred: PlanTable | None, careful: bool
) -> PlanTable:
    """New routes for the `free` runs, on the tracks of `preferred` if possible.

    If `careful`, having few conflicts comes before that.
    """
    return _Router(paces, plan, free & (plan.departure != ABSENT), preferred, careful).routed()


def tracks_of(route: Route) -> tuple[int, int, int]:
    return route.from_track, route.line_track, route.to_track


class _Booking(NamedTuple):
    section: int
    start: int
    end: int
    row: int


class _Router:
    """Routes one journey at a time by dynamic programming, with the station track as the state."""

    def __init__(
        self, paces: Paces, plan: PlanTable, free: Flags, preferred: PlanTable | None, careful: bool
    ) -> None:
        self._paces, self._plan, self._preferred, self._careful = paces, plan, preferred, careful
        self._free, self._unit = free, units(plan).tolist()
        self._track, self._line_track = plan.track.copy(), plan.line_track.copy()
        self._taken: dict[int, str] = {}
        self._offsets: dict[tuple[str, int, int], list[int]] = {}
        # By the row of an arrival: where that unit leaves the same track again.
        onward = np.where(plan.departure != ABSENT, np.arange(len(free)), turn_rows(plan))
        self._onward = np.where((plan.arrival == ABSENT) | plan.yard, ABSENT, onward)
        self._before = {to: at for at, to in enumerate(self._onward.tolist()) if to != ABSENT}
        self._booked: defaultdict[tuple[int, int], set[_Booking]] = defaultdict(set)
        self._bookings: defaultdict[int, list[_Booking]] = defaultdict(list)

    def routed(self) -> PlanTable:
        journeys = sorted(self._journeys(), key=lambda rows: self._plan.departure[rows[0]])
        troubled = {rows[0] for rows in journeys}
        if self._careful:
            self._book_fixed(blocking_times(self._paces, self._table()))
        for _ in range(_PASSES if self._careful else 1):
            before = dict(self._taken)
            for rows in journeys:
                if not troubled.isdisjoint(rows):
                    self._route(rows)
            if not self._careful or before == self._taken:
                break
            times = blocking_times(self._paces, self._table())
            troubled = set(times.row[np.concatenate(times.overlaps)].tolist())
        return self._table()

    def _table(self) -> PlanTable:
        track, line_track = self._track.copy(), self._line_track.copy()
        plan = replace(self._plan, track=track, line_track=line_track, slots=None)
        runs = np.array(list(self._taken), dtype=np.int64)
        return with_routes(self._paces, plan, runs, list(self._taken.values()))

    def _journeys(self) -> Iterator[list[int]]:
        """Free runs that one unit makes without leaving its track in between."""
        for row in np.flatnonzero(self._free).tolist():
            if row not in self._before or not self._free[self._before[row] - 1]:
                rows = [row]
                while (row := self._onward.item(row + 1)) != ABSENT and self._free[row]:
                    rows.append(row)
                yield rows

    def _route(self, rows: list[int]) -> None:
        best: dict[int | None, tuple[float, tuple[Route, ...]]] = {None: (0.0, ())}
        if rows[0] in self._before:
            best = {self._track.item(self._before[rows[0]]): (0.0, ())}
        for row in rows:
            reached: dict[int | None, tuple[float, tuple[Route, ...]]] = {}
            for rank, route in enumerate(self._paces.routes(row)):
                if (so_far := best.get(route.from_track, best.get(None))) is not None:
                    cost = so_far[0] + rank * _LATER_ROUTE + self._cost(row, route)
                    if route.to_track not in reached or cost < reached[route.to_track][0]:
                        reached[route.to_track] = cost, (*so_far[1], route)
            best = reached
        if (onward := self._onward[rows[-1] + 1]) != ABSENT:
            best = {track: way for track, way in best.items() if track == self._track[onward]}
        if best:
            self._take(rows, min(best.values(), key=lambda way: way[0])[1])

    def _take(self, rows: list[int], routes: tuple[Route, ...]) -> None:
        for row, route in zip(rows, routes, strict=True):
            self._track[row], self._line_track[row], self._track[row + 1] = tracks_of(route)
            self._taken[row] = route.id
            for booking in self._bookings.pop(row, ()):
                for bucket in _buckets(booking):
                    self._booked[bucket].discard(booking)
            for booking in self._needs(row, route) if self._careful else ():
                self._book(booking)

    def _cost(self, row: int, route: Route) -> float:
        plan, preferred = self._plan, self._preferred
        unfit = (route.running_time or 0) > plan.arrival[row + 1] - plan.departure[row]
        unfit |= route.line_track % 2 != plan.line_track[row] % 2
        unfit |= not (self._suits(row, route.from_track) and self._suits(row + 1, route.to_track))
        change = 0.0
        if preferred is not None:
            usual = preferred.track[row], preferred.line_track[row], preferred.track[row + 1]
            change = _OTHER_TRACK * sum(map(ne, tracks_of(route), usual))
            if before := preferred.routing and preferred.routing[row].route:
                blocks = self._paces.layout.routes[before].blocks
                change += _OTHER_ROUTE * sum(map(ne, blocks, route.blocks)) / len(blocks)
        conflicts = sum(map(self._clashes, self._needs(row, route))) if self._careful else 0
        return _UNFIT * unfit + change + _CONFLICT * conflicts

    def _suits(self, row: int, track: int) -> bool:
        """Whether it is on the plan's side of the station, with a platform if one is needed."""
        network, plan = self._paces.network, self._plan
        station = network.stations[plan.station_ids[plan.station[row]]]
        passes = not network.calls.stop[row] and (
            self._onward[row] == row or plan.track[row] > station.platforms
        )
        same_side = track % 2 == plan.track[row] % 2 or not network.is_directional(station.id)
        return bool(same_side and (passes or plan.skipped[row] or track <= station.platforms))

    def _needs(self, row: int, route: Route) -> Iterator[_Booking]:
        paces, plan, shunt = self._paces, self._plan, self._paces.rules.shunt_time
        departure, arrival = plan.departure.item(row), plan.arrival.item(row + 1)
        legs, onward = paces.legs(row, route.id), self._onward[row + 1]
        times = [departure + offset for offset in self._passing(row, route.id)]
        needs = [
            _Booking(use.section, times[at] - use.lead, times[at + 1] + use.release, row)
            for at, leg in enumerate(legs)
            for use in uses(paces, leg)
        ]
        stands = shunt if onward == ABSENT else plan.departure.item(onward) - arrival
        yield from (*needs[:-1], needs[-1]._replace(end=needs[-1].end + stands))
        if row not in self._before:
            track = paces.layout.station_tracks[route.origin, route.from_track]
            section = paces.columns.section_number[track.id]
            yield _Booking(section, departure - shunt, departure + release_of(paces, track), row)

    def _passing(self, row: int, route: str) -> list[int]:
        """How long after its departure a run is at each signal."""
        paces, plan = self._paces, self._plan
        kind = paces.manner.item(row), plan.arrival.item(row + 1) - plan.departure.item(row)
        if (route, *kind) not in self._offsets:
            names = [at.id for at in paces.routes(row)]
            runs = np.full(len(names), row)
            legs = paces.table(runs, paces.columns.numbers_of(names))
            times, begins = passing_times(plan, runs, legs)
            for name, own in zip(names, np.split(times - times[0], begins[1:-1]), strict=True):
                self._offsets[name, *kind] = own.tolist()
        return self._offsets[route, *kind]

    def _clashes(self, need: _Booking) -> bool:
        return any(
            other.start < need.end and need.start < other.end
            for bucket in _buckets(need)
            for other in self._booked.get(bucket, ())
            if self._unit[other.row] != self._unit[need.row]
        )

    def _book_fixed(self, times: BlockingTimes) -> None:
        departures = self._plan.departure[self._free]
        near = times.end > departures.min(initial=2**31) - _BUCKET
        near &= times.start < departures.max(initial=0) + 6 * _BUCKET
        near &= ~self._free[times.row]
        columns = (times.section, times.start, times.end, times.row)
        for booking in map(_Booking, *(column[near].tolist() for column in columns)):
            self._book(booking)

    def _book(self, booking: _Booking) -> None:
        self._bookings[booking.row].append(booking)
        for bucket in _buckets(booking):
            self._booked[bucket].add(booking)


def _buckets(booking: _Booking) -> Iterator[tuple[int, int]]:
    spans = range(booking.start // _BUCKET, booking.end // _BUCKET + 1)
    return ((booking.section, span) for span in spans)


def with_own_tracks(paces: Paces, plan: PlanTable, usual: PlanTable | None) -> PlanTable:
    """Each run gets a route between the plan's tracks: that of `usual` if it has the same ones.

    Only where there is none, tracks change.
    """
    runs, kept = plan.departure != ABSENT, np.zeros(len(plan.station), dtype=np.bool_)
    if usual is not None:
        kept = same_runs(plan, usual)
        plan = replace(plan, routing=routing_where(kept, usual))
    plan, unrouted = between_its_tracks(paces, plan, runs & ~kept, usual)
    return rerouted(paces, plan, runs, plan, careful=False) if unrouted else plan


def between_its_tracks(
    paces: Paces, plan: PlanTable, runs: Flags, usual: PlanTable | None
) -> tuple[PlanTable, bool]:
    """The same for these runs alone, and whether any is left without a route."""
    calls, rows, taken = paces.network.calls, np.flatnonzero(runs), dict[int, str]()
    tracks = (plan.track[rows], plan.line_track[rows], plan.track[rows + 1])
    kinds = (calls.section[rows], calls.forward[rows], calls.category[calls.train[rows]])
    keys = zip(*(column.tolist() for column in (*tracks, *kinds)), strict=True)
    by_tracks: dict[tuple[object, ...], str | None] = {}
    for row, key in zip(rows.tolist(), keys, strict=True):
        if key not in by_tracks:
            fitting = (route.id for route in paces.routes(row) if tracks_of(route) == key[:3])
            by_tracks[key] = next(fitting, None)
        route = usual.routing[row].route if usual and usual.routing else None
        if route is None or tracks_of(paces.layout.routes[route]) != key[:3]:
            route = by_tracks[key]
        if route is not None:
            taken[row] = route
    routed = np.array(list(taken), dtype=np.int64)
    return with_routes(paces, plan, routed, list(taken.values())), len(taken) < len(rows)


def same_runs(plan: PlanTable, other: PlanTable) -> Flags:
    """The runs that both plans make, at the same times and between the same tracks."""
    same = (plan.departure != ABSENT) & (plan.departure == other.departure)
    same &= (plan.track == other.track) & (plan.line_track == other.line_track)
    same &= np.roll((plan.arrival == other.arrival) & (plan.track == other.track), -1)
    return same & np.array([at.route is not None for at in other.routing or ()])


def routing_where(kept: Flags, plan: PlanTable) -> tuple[Routing, ...]:
    """The other runs have none."""
    routing = list(plan.routing or ())
    for row in np.flatnonzero(~kept & (plan.departure != ABSENT)).tolist():
        routing[row] = Routing()
    return tuple(routing)
