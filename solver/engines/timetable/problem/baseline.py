"""The planned timetable as a plan. Timetables name no tracks, so these are chosen here."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from solver.checking.planned_calls import PlannedCalls
from solver.checking.station_capacity import without_room
from solver.engines.timetable.problem.line_tracks import planned_line_tracks
from solver.engines.timetable.problem.platform_assignment import Hold, Visit, fit, sharers
from solver.engines.timetable.problem.station_tracks import POOLS_A_STATION, Holds, StationTracks
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.network.rules import Rules
from solver.model.network.station_sides import station_sides
from solver.model.plan import PlanTable
from solver.model.plan.added_trains import laid_on
from solver.model.plan.plan import planned_table

_KEPT_RULE_SETS = 4


class Baseline(NamedTuple):
    tracks: StationTracks
    plan: PlanTable


_prepared: WeakKeyDictionary[Network, dict[tuple[int, int], Baseline]] = WeakKeyDictionary()


def baseline(network: Network, rules: Rules) -> Baseline:
    """Where the timetable does not fit, the units that the checker finds no room for share."""
    if network.calls.additions:
        planned = baseline(network.timetable, rules).plan
        return Baseline(StationTracks(network, rules), laid_on(network, planned))
    known, key = _prepared.setdefault(network, {}), (rules.platform_headway, rules.shunt_time)
    if key not in known:
        if len(known) >= _KEPT_RULE_SETS:
            known.clear()
        tracks = StationTracks(network, rules)
        known[key] = Baseline(tracks, _Placing(network, rules, tracks).plan())
    return known[key]


class _Placing:
    """Every unit starts in the pool that it prefers. Only spells that overflow are worked on."""

    def __init__(self, network: Network, rules: Rules, tracks: StationTracks) -> None:
        self._network, self._rules, self._tracks = network, rules, tracks
        self._has_yard = [station.yard for station in network.stations.values()]
        self._odd = _keeps_to_odd_tracks(network)
        self._pool = tracks.preferred_pools()
        self._yard, self._shares = np.zeros((2, len(network.calls)), dtype=np.bool_)

    def plan(self) -> PlanTable:
        holds = self._tracks.holds(self._table())
        if spells := _overflowing_spells(holds, self._tracks.capacity):
            surplus = without_room(PlannedCalls(self._network, self._rules))
            for spell in spells:
                columns = (column[spell].tolist() for column in holds)
                self._place([self._visit(*hold) for hold in zip(*columns, strict=True)], surplus)
        return self._tracks.numbered(self._table(), shares=self._shares)

    def _visit(self, arrival: int, departure: int, _pool: int, start: int, end: int) -> Visit:
        calls, tracks = self._network.calls, self._tracks

        def held(rows: tuple[int, ...], start: int, end: int, platform: bool) -> list[Hold]:
            return [Hold(rows, pool, start, end) for pool in tracks.pools(rows[0], platform)]

        if arrival == departure or ABSENT in (arrival, departure):
            row = max(arrival, departure)
            return [(hold,) for hold in held((row,), start, end, calls.stop[row])]
        ways: Visit = [(hold,) for hold in held((arrival, departure), start, end, True)]
        shunting = tracks.shunt_time + tracks.headway.item(calls.station[arrival])
        if self._has_yard[calls.station[arrival]] and end - start >= 2 * shunting:
            ways += [
                (inward, outward)
                for inward in held((arrival,), start, start + shunting, True)
                for outward in held((departure,), end - shunting, end, calls.stop[departure])
            ]
        return ways

    def _place(self, visits: list[Visit], surplus: Flags) -> None:
        extra = [at for ways in visits for at in ways[-1] if surplus[at.rows[0]]]
        if extra:
            visits = [part for ways in visits for part in self._around(ways, extra)]
            visits = [ways for ways in visits if not surplus[ways[0][0].rows[0]]]
        ways = fit(visits, self._tracks.capacity)
        self._yard[[way[0].rows[0] for way in ways if len(way) > 1]] = True
        placed: defaultdict[int, list[Hold]] = defaultdict(list)
        for hold in (hold for way in ways for hold in way):
            placed[hold.pool].append(hold)
            self._pool[hold.rows[0]] = hold.pool
        for pool in {hold.pool for hold in extra}:
            own = [hold for hold in extra if hold.pool == pool]
            self._pool[[hold.rows[0] for hold in own]] = pool
            for hold in sharers(placed[pool], own, self._tracks.capacity.item(pool)):
                self._shares[list(hold.rows[:1])] = True

    def _around(self, ways: Visit, extra: list[Hold]) -> Iterator[Visit]:
        """A turn goes by the yard, as two visits, if it can and a unit is short of room."""
        whole, by_yard = ways[0][0], [way for way in ways if len(way) > 1]
        if not by_yard or not any(at.start < whole.end and whole.start < at.end for at in extra):
            yield ways
            return
        changes_side = by_yard[0][0].pool // 2 != by_yard[0][1].pool // 2
        if changes_side and not any(at.rows[0] in whole.rows for at in extra):
            yield ways
            return
        self._yard[whole.rows[0]] = True
        for part in zip(*by_yard, strict=True):
            yield [(hold,) for hold in dict.fromkeys(part)]

    def _table(self) -> PlanTable:
        calls, members = self._network.calls, self._tracks.members
        lowest = [
            [next((at for at in pool if at % 2 == odd), pool[0] if pool else 1) for odd in (0, 1)]
            for pool in members
        ]
        track = np.array(lowest)[self._pool, self._odd.astype(np.int64)]
        line_track, yard = planned_line_tracks(self._network).track, self._yard.copy()
        return replace(planned_table(calls), track=track, line_track=line_track, yard=yard)


def _keeps_to_odd_tracks(network: Network) -> Flags:
    """By call. With a side for each direction, opposing trains do not cross in the throat."""
    calls, sides = network.calls, station_sides(network)
    end = np.array(
        [
            (sides[at.origin][at.destination], sides[at.destination][at.origin])
            for at in network.sections
        ]
    )
    leaves_by = end[calls.section, 1 - calls.forward]
    comes_by = np.roll(end[calls.section, 0 + calls.forward], 1)
    return np.where(calls.arrival == ABSENT, leaves_by == 1, comes_by == 0)


def _overflowing_spells(holds: Holds, capacity: Ints) -> list[Ints]:
    """The holds of each spell in which a station is never empty, and some pool is overfull."""
    comes, goes = ((holds.pool << 32) + times for times in (holds.start, holds.end))
    load = np.sort(comes).searchsorted(comes, "right") - np.sort(goes).searchsorted(comes, "right")
    station = (holds.pool // POOLS_A_STATION) << 32
    order = np.argsort(station + holds.start, kind="stable")
    start, end = (station + holds.start)[order], (station + holds.end)[order]
    spell = np.cumsum(np.append(False, start[1:] >= np.maximum.accumulate(end)[:-1]))
    tight = np.isin(spell, spell[(load > capacity[holds.pool])[order]])
    spells = np.split(order[tight], np.flatnonzero(np.diff(spell[tight])) + 1)
    row = holds.row
    return [rows[np.argsort(row[rows])] for rows in spells if len(rows)]
