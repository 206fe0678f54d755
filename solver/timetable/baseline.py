"""The planned timetable as a plan. Timetables name no tracks, so these are chosen here."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import csc_array

from solver.model.call_table import ABSENT, Ints
from solver.model.network import Network
from solver.model.plan import PlanTable
from solver.model.rules import Rules
from solver.model.sides import station_sides
from solver.timetable import highs
from solver.timetable.station_tracks import StationTracks

_KEPT_RULE_SETS = 4


class Baseline(NamedTuple):
    tracks: StationTracks
    plan: PlanTable


class _Hold(NamedTuple):
    rows: tuple[int, ...]
    pool: int
    start: int
    end: int


_Way = tuple[_Hold, ...]  # one way to place a unit's visit: one hold, or two around the yard
_prepared: WeakKeyDictionary[Network, dict[tuple[int, int], Baseline]] = WeakKeyDictionary()


def baseline(network: Network, rules: Rules) -> Baseline:
    """Where the timetable cannot fit, some holds overlap; the checker then names the trains."""
    known, key = _prepared.setdefault(network, {}), (rules.platform_headway, rules.shunt_time)
    if key not in known:
        if len(known) >= _KEPT_RULE_SETS:
            known.clear()
        tracks = StationTracks(network, rules)
        known[key] = Baseline(tracks, tracks.numbered(_place_units(network, tracks)))
    return known[key]


def _place_units(network: Network, tracks: StationTracks) -> PlanTable:
    calls = network.calls
    visits: defaultdict[int, list[list[_Way]]] = defaultdict(list)
    for station, ways in _visits(network, tracks):
        if ways:
            visits[station].append(ways)
    track, yard = np.ones(len(calls), dtype=np.int64), np.zeros(len(calls), dtype=np.bool_)
    odd = _keeps_to_odd_tracks(network)
    for choices in visits.values():
        for way in _first_fit(choices, tracks) or _exact_fit(choices, tracks):
            yard[way[0].rows[0]] = len(way) > 1
            for hold in way:
                members, parity = tracks.members[hold.pool], odd[hold.rows[0]]
                own = next((at for at in members if at % 2 == parity), members[0])
                for row in hold.rows:
                    track[row] = own
    turns_to = np.full(len(calls), ABSENT)
    turns_to[calls.first[1:] - 1] = calls.next_train
    return PlanTable(
        train_ids=calls.train_ids,
        station_ids=calls.station_ids,
        first=calls.first,
        station=calls.station,
        arrival=calls.arrival,
        departure=calls.departure,
        track=track,
        line_track=_line_tracks(network),
        turns_to=turns_to,
        yard=yard,
        skipped=np.zeros(len(calls), dtype=np.bool_),
    )


def _keeps_to_odd_tracks(network: Network) -> list[bool]:
    """By call. With a side for each direction, opposing trains do not cross in the throat."""
    sides = station_sides(network)
    return [
        sides[call.station][train.calls[at - 1].station] == 0
        if at
        else sides[call.station][train.calls[1].station] == 1
        for train in network.trains.values()
        for at, call in enumerate(train.calls)
    ]


def _visits(network: Network, tracks: StationTracks) -> Iterator[tuple[int, list[_Way]]]:
    """Each visit of a unit to a station, with the ways to place it, the preferred one first."""
    calls, shunt = network.calls, tracks.shunt_time
    arrival, departure, stop = calls.arrival.tolist(), calls.departure.tolist(), calls.stop.tolist()
    headway, has_yard = tracks.headway.tolist(), [at.yard for at in network.stations.values()]
    stations, onward = calls.station.tolist(), calls.planned_turns()
    fed = set(onward.values())

    def held(rows: tuple[int, ...], start: int, end: int, platform: bool) -> list[_Hold]:
        clear = end + headway[stations[rows[0]]]
        return [_Hold(rows, pool, start, clear) for pool in tracks.pools(rows[0], platform)]

    for row, station in enumerate(stations):
        if row in onward:
            start, end, to = arrival[row], departure[onward[row]], onward[row]
            ways: list[_Way] = [(hold,) for hold in held((row, to), start, end, True)]
            if has_yard[station] and end - start >= 2 * shunt + headway[station]:
                ways += [
                    (inward, outward)
                    for inward in held((row,), start, start + shunt, True)
                    for outward in held((to,), end - shunt, end, stop[to])
                ]
            yield station, ways
        elif row not in fed:
            start = departure[row] - shunt if arrival[row] == ABSENT else arrival[row]
            end = arrival[row] + shunt if departure[row] == ABSENT else departure[row]
            yield station, [(hold,) for hold in held((row,), start, end, stop[row])]


def _instants(visits: list[list[_Way]]) -> dict[int, int]:
    times = {at for ways in visits for way in ways for hold in way for at in (hold.start, hold.end)}
    return {time: index for index, time in enumerate(sorted(times))}


def _first_fit(visits: list[list[_Way]], tracks: StationTracks) -> list[_Way] | None:
    """Visits without a choice go first, then short ones, so that the yard takes the long turns."""
    if all(len(ways) == 1 for ways in visits):
        return [ways[0] for ways in visits]
    instant = _instants(visits)
    load: defaultdict[int, Ints] = defaultdict(lambda: np.zeros(len(instant), dtype=np.int64))

    def during(hold: _Hold) -> Ints:
        return load[hold.pool][instant[hold.start] : instant[hold.end]]

    chosen = []
    for ways in sorted(visits, key=lambda ways: (len(ways) > 1, ways[0][0].end - ways[0][0].start)):
        for way in ways:
            if all(during(hold).max() < tracks.capacity[hold.pool] for hold in way):
                break
        else:
            return None
        for hold in way:
            during(hold)[:] += 1
        chosen.append(way)
    return chosen


def _exact_fit(visits: list[list[_Way]], tracks: StationTracks) -> list[_Way]:
    instant = _instants(visits)
    columns = [
        (visit, rank, way) for visit, ways in enumerate(visits) for rank, way in enumerate(ways)
    ]
    limit: dict[tuple[int, int], int] = {}
    entries = [(visit, column) for column, (visit, _, _) in enumerate(columns)]
    entries += [
        (len(visits) + limit.setdefault((hold.pool, at), len(limit)), column)
        for column, (_, _, way) in enumerate(columns)
        for hold in way
        for at in range(instant[hold.start], instant[hold.end])
    ]
    once = np.ones(len(visits))
    model = highs.LinearModel(
        cost=np.array([rank for _, rank, _ in columns], dtype=np.float64),
        matrix=csc_array((np.ones(len(entries)), tuple(np.array(entries).T))),
        lower=np.concatenate([once, np.zeros(len(limit))]),
        upper=np.concatenate([once, [tracks.capacity[pool] for pool, _ in limit]]),
    )
    taken = highs.any_whole_solution(model)
    if taken is None:
        return [ways[0] for ways in visits]
    return [way for (_, _, way), value in zip(columns, taken, strict=True) if value > 0.5]


def _line_tracks(network: Network) -> Ints:
    """Each run takes the lowest track of its direction on which it overtakes nobody."""
    calls = network.calls
    width = np.array([section.tracks for section in network.sections])[calls.section]
    track = np.where(calls.forward | (width == 1), 1, 2)
    track[calls.section == ABSENT] = ABSENT
    wide = np.flatnonzero((width > 2) & (calls.section != ABSENT))
    last_exit: dict[tuple[int, int], int] = {}
    for row in wide[np.lexsort((calls.arrival[wide + 1], calls.departure[wide]))].tolist():
        section, exit_ = int(calls.section[row]), int(calls.arrival[row + 1])
        own = range(track[row], width[row] + 1, 2)
        track[row] = next((at for at in own if last_exit.get((section, at), 0) <= exit_), own[0])
        last_exit[section, int(track[row])] = exit_
    return track
