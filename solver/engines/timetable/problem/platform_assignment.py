"""Fitting the visits of one busy spell at a station into its pools of tracks."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array

from solver.model.network.call_table import Ints
from solver.runtime import highs


class Hold(NamedTuple):
    rows: tuple[int, ...]
    pool: int
    start: int
    end: int


Way = tuple[Hold, ...]  # one way to place a unit's visit: one hold, or two around the yard
Visit = list[Way]  # the preferred way first


def fit(visits: list[Visit], capacity: Ints) -> list[Way]:
    """A way for each visit, in any order."""
    return (
        _first_fit(visits, _Loads(visits, capacity))
        or _yard_first(visits, _Loads(visits, capacity))
        or _exact_fit(visits, _Loads(visits, capacity))
    )


def sharers(holds: list[Hold], surplus: list[Hold], tracks: int) -> Iterator[Hold]:
    """The holds of one pool that share a track with another, so that the `surplus` fits too.

    Only one track is shared at a time, and never by two units that the pool has room for.
    """
    latest = [Hold((), 0, -np.iinfo(np.int32).max, -np.iinfo(np.int32).max)] * tracks
    shared, shared_until = 0, latest[0].end
    ranked = [(hold.start, False, hold) for hold in holds]
    for start, is_surplus, hold in sorted(ranked + [(at.start, True, at) for at in surplus]):
        track = min(range(tracks), key=lambda at: latest[at].end)
        if is_surplus or latest[track].end > start:
            if shared_until <= start:
                unshared = [at for at in range(tracks) if latest[at].start >= shared_until]
                shared = min([*unshared, shared], key=lambda at: latest[at].end)
            track = shared
            yield from (latest[track], hold)
            shared_until = max(latest[track].end, hold.end)
        latest[track] = max(latest[track], hold, key=lambda one: one.end)


class _Loads:
    """How full each pool is at the instants at which some hold may start."""

    def __init__(self, visits: list[Visit], capacity: Ints) -> None:
        holds = [hold for ways in visits for way in ways for hold in way]
        starts = sorted({hold.start for hold in holds})
        self._place = {
            at: bisect_left(starts, at) for hold in holds for at in (hold.start, hold.end)
        }
        self.capacity = capacity
        # Lists, as a hold spans too few instants for NumPy to pay.
        self._load: defaultdict[int, list[int]] = defaultdict(lambda: [0] * len(starts))

    def instants(self, hold: Hold) -> range:
        return range(self._place[hold.start], self._place[hold.end])

    def add(self, way: Way, units: int) -> None:
        for hold in way:
            load = self._load[hold.pool]
            for instant in self.instants(hold):
                load[instant] += units

    def take_first(self, ways: Visit) -> Way | None:
        for way in ways:
            if all(max(self._during(hold)) < self.capacity.item(hold.pool) for hold in way):
                self.add(way, 1)
                return way
        return None

    def _during(self, hold: Hold) -> list[int]:
        return self._load[hold.pool][self._place[hold.start] : self._place[hold.end]]


def _urgency(ways: Visit) -> tuple[bool, int]:
    """Visits without a choice go first, then short ones, so that the yard takes the long turns."""
    return len(ways) > 1, ways[0][0].end - ways[0][0].start


def _first_fit(visits: list[Visit], loads: _Loads) -> list[Way] | None:
    chosen = []
    for ways in sorted(visits, key=_urgency):
        if (way := loads.take_first(ways)) is None:
            return None
        chosen.append(way)
    return chosen


def _yard_first(visits: list[Visit], loads: _Loads) -> list[Way] | None:
    """Send every turn by the yard, then bring back those that there is room for."""
    least = [[way for way in ways if len(way) > 1] or ways for ways in visits]
    if (placed := _first_fit(least, loads)) is None:
        return None
    chosen = {way[0].rows[0]: way for way in placed}
    for ways in sorted(visits, key=_urgency):
        if len(way := chosen[ways[0][0].rows[0]]) > 1:
            loads.add(way, -1)
            chosen[way[0].rows[0]] = loads.take_first(ways) or way
    return list(chosen.values())


def _exact_fit(visits: list[Visit], loads: _Loads) -> list[Way]:
    columns = [
        (visit, rank, way) for visit, ways in enumerate(visits) for rank, way in enumerate(ways)
    ]
    limit: dict[tuple[int, int], int] = {}
    entries = [(visit, column) for column, (visit, _, _) in enumerate(columns)]
    entries += [
        (len(visits) + limit.setdefault((hold.pool, at), len(limit)), column)
        for column, (_, _, way) in enumerate(columns)
        for hold in way
        for at in loads.instants(hold)
    ]
    once = np.ones(len(visits))
    model = highs.LinearModel(
        cost=np.array([rank for _, rank, _ in columns], dtype=np.float64),
        matrix=csc_array((np.ones(len(entries)), tuple(np.array(entries).T))),
        lower=np.concatenate([once, np.zeros(len(limit))]),
        upper=np.concatenate([once, [loads.capacity[pool] for pool, _ in limit]]),
    )
    taken = highs.any_whole_solution(model)
    if taken is None:
        return [ways[0] for ways in visits]
    return [way for (_, _, way), value in zip(columns, taken, strict=True) if value > 0.5]
