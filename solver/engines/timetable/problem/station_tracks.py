"""Station tracks as pools of interchangeable tracks.

The engines only count how many units are in a pool at once. Track numbers are handed out
afterwards, which always succeeds when the counts fit, because holds are intervals of time.
"""

from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.model.network import MAX_TRACKS, Network
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.network.rules import Rules
from solver.model.plan import PlanTable
from solver.model.plan.plan import turn_rows
from solver.rules.headways import platform_headways
from solver.runtime.arrays import components, overlaps, spans

POOLS_A_STATION = 4  # odd or even side, with or without a platform


class Holds(NamedTuple):
    """Each time that a unit holds a station track. `end` includes the platform headway."""

    arrival_row: Ints
    departure_row: Ints
    pool: Ints
    start: Ints
    end: Ints

    @property
    def row(self) -> Ints:
        """The call that each hold starts at."""
        return np.where(self.arrival_row == ABSENT, self.departure_row, self.arrival_row)


class StationTracks:
    """The pools of a network, and which of them a call may use."""

    def __init__(self, network: Network, rules: Rules) -> None:
        calls, stations = network.calls, list(network.stations.values())
        self.shunt_time = rules.shunt_time
        # At least a second, so that a passing train holds its track at all.
        self.headway = np.maximum(1, platform_headways(network, rules))
        self.directional = np.array([network.is_directional(at.id) for at in stations])
        self._platforms = np.array([at.platforms for at in stations])
        self._own_pools: dict[tuple[int, int], int] = {}  # by station and track
        self._split_off: dict[int, list[int]] = {}  # by the pool that they came out of
        self.members: list[list[int]] = [[] for _ in range(POOLS_A_STATION * len(stations))]
        for index, at in enumerate(stations):
            numbers = np.arange(1, at.tracks + 1)
            pools = self.pool_of(np.full(at.tracks, index), numbers)
            for pool, number in zip(pools.tolist(), numbers.tolist(), strict=True):
                self.members[pool].append(number)
        self.capacity = np.array([len(tracks) for tracks in self.members])

        first_section = np.array(
            [min(network.neighbours[at.id].values(), default=0) for at in stations]
        )
        from_first = np.where(
            calls.arrival != ABSENT,
            np.roll(calls.section, 1) == first_section[calls.station],
            calls.section != first_section[calls.station],
        )
        even_side = self.directional[calls.station] & ~from_first
        self._platform_pool: Ints = POOLS_A_STATION * calls.station + 2 * even_side
        self._wants_platform = wants_platform = calls.stop.copy()
        wants_platform[list(calls.planned_turns())] = True
        # The timetable's own conflict: these calls must do without.
        self.platformless: Flags = wants_platform & (self.capacity[self._platform_pool] == 0)
        self.platformless &= ~calls.added
        self.unheld: Flags = np.zeros(len(calls), dtype=np.bool_)

    @property
    def has_platform(self) -> Flags:
        """By pool."""
        own = [station for station, _ in self._own_pools]
        station = np.append(np.repeat(np.arange(len(self._platforms)), POOLS_A_STATION), own)
        lowest = np.array([min(tracks, default=0) for tracks in self.members])
        return lowest <= self._platforms[station.astype(np.int64)]

    def lacks_platform(self, rows: Ints) -> Flags:
        """Whether the side of the station that each call is planned on has none."""
        return self.capacity[self._platform_pool[rows]] == 0

    def pool_of(self, station: Ints, track: Ints) -> Ints:
        even_side = self.directional[station] & (track % 2 == 0)
        pool: Ints = POOLS_A_STATION * station + 2 * even_side + (track > self._platforms[station])
        for (at, number), own in self._own_pools.items():
            pool = np.where((station == at) & (track == number), own, pool)
        return pool

    def with_own_pools(self, tracks: Iterable[tuple[int, int]]) -> "StationTracks":
        """A copy in which each of these, a station and a track, is a pool by itself."""
        split = copy(self)
        split.members, split._own_pools = [*self.members], {**self._own_pools}
        split._split_off = {**self._split_off}
        for station, track in sorted(set(tracks)):
            pool = split.pool_of(np.array([station]), np.array([track])).item()
            if len(split.members[pool]) > 1:
                split._own_pools[station, track] = own = len(split.members)
                split._split_off[pool] = [*split._split_off.get(pool, ()), own]
                split.members[pool] = [at for at in split.members[pool] if at != track]
                split.members.append([track])
        split.capacity = np.array([len(members) for members in split.members])
        return split

    def without_holds(self, rows: Flags) -> "StationTracks":
        """A copy in which the units at these calls are in nobody's way."""
        relieved = copy(self)
        relieved.unheld = rows
        return relieved

    def pools(self, row: int, platform: bool) -> list[int]:
        """The pools open to a call. Those without a platform come first, to spare the others."""
        return self._open_pools(
            self._platform_pool.item(row), platform and not self.platformless[row]
        )

    def pool_choices(
        self, rows: Ints, platform: Flags, wrong_side: Flags, usual: Ints
    ) -> tuple[Ints, Ints, Ints]:
        """The `pools` of many calls: for each choice, its index in `rows`, its pool and its rank.

        Among the parts of a split pool, the `usual` one comes first.
        """
        platform = platform & (wrong_side | ~self.platformless[rows])
        needs = 2 * (self._platform_pool[rows] ^ (2 * wrong_side)) + platform
        needs, need = np.unique(needs, return_inverse=True)
        lists = [self._open_pools(at // 2, at % 2) for at in needs.tolist()]
        first = np.cumsum([0, *map(len, lists)])
        call, place = spans(first[need], first[need + 1])
        pool = np.array([at for pools in lists for at in pools], dtype=np.int64)[place]
        if self._split_off:
            pool = pool[np.lexsort((pool != usual[call], self.has_platform[pool], call))]
        return call, pool, place - first[need[call]]

    def _open_pools(self, pool: int, platform: bool) -> list[int]:
        whole = [at for at in ((pool,) if platform else (pool + 1, pool)) if self.members[at]]
        return [part for at in whole for part in (at, *self._split_off.get(at, ()))]

    def preferred_pools(self) -> Ints:
        """By call: the first of its `pools` in the planned timetable."""
        pool = self._platform_pool
        return pool + (self.platformless | (~self._wants_platform & (self.capacity[pool + 1] > 0)))

    def holds(self, plan: PlanTable) -> Holds:
        arrives, departs = plan.arrival != ABSENT, plan.departure != ABSENT
        onward = np.where(departs, np.arange(len(departs)), turn_rows(plan))
        onward[plan.yard] = ABSENT
        arrivals = np.flatnonzero(arrives)
        fed = np.zeros(len(departs), dtype=np.bool_)
        fed[onward[arrives & (onward != ABSENT)]] = True
        appearances = np.flatnonzero(departs & ~fed)

        leaves = np.where(onward == ABSENT, plan.arrival + self.shunt_time, plan.departure[onward])
        row = np.concatenate([arrivals, appearances])
        end = np.concatenate([leaves[arrivals], plan.departure[appearances]])
        return Holds(
            arrival_row=np.concatenate([arrivals, np.full(len(appearances), ABSENT)]),
            departure_row=np.concatenate([onward[arrivals], appearances]),
            pool=self.pool_of(plan.station[row], plan.track[row]),
            start=np.concatenate(
                [plan.arrival[arrivals], plan.departure[appearances] - self.shunt_time]
            ),
            end=end + self.headway[plan.station[row]],
        )

    def numbered(self, plan: PlanTable, now: int = 0, shares: Flags | None = None) -> PlanTable:
        """Move units within their pools until no two share a track, leaving the past alone.

        Units whose calls are marked in `shares` get the same track while they are there together.
        """
        every = self.holds(plan)
        holds = Holds(*(column[~self.unheld[every.row]] for column in every))
        row = holds.row
        past = np.where(holds.arrival_row == ABSENT, plan.departure[row], holds.start) < now
        sharing = np.zeros_like(past) if shares is None else shares[row]
        party, leader = _parties(holds, plan.track[row], past, sharing)
        joint = Holds(*(column[leader] for column in holds))
        np.minimum.at(joint.start, party, holds.start)
        np.maximum.at(joint.end, party, holds.end)
        track = self._apart(joint, plan.track[row[leader]], past[leader])[party]
        numbers = plan.track.copy()
        numbers[row] = track
        leaving = every.departure_row != ABSENT
        numbers[every.departure_row[leaving]] = numbers[every.row[leaving]]
        return replace(plan, track=numbers)

    def _apart(self, holds: Holds, track: Ints, past: Flags) -> Ints:
        for pool in _pools_with_clashes(holds, track):
            inside = np.flatnonzero(holds.pool == pool)
            # A unit that appears just after `now` can leave no choice but to renumber the past.
            for keep in (past[inside], np.zeros(len(inside), dtype=np.bool_)):
                order = inside[np.lexsort((holds.start[inside], ~keep))]
                if chosen := _hand_out(self.members[pool], holds, order, track):
                    track[order] = chosen
                    break
        return track


def entering_units(plan: PlanTable) -> Ints:
    """For each call at which a unit enters service, the train that it was to work first."""
    own = (plan.arrival == ABSENT) & (plan.departure != ABSENT) & ~plan.spare
    onward = turn_rows(plan)
    own[onward[onward != ABSENT]] = False
    train = np.repeat(np.arange(len(plan.train_ids)), np.diff(plan.first))
    return np.where(own & (plan.unit_of == ABSENT), train, plan.unit_of)


def _parties(holds: Holds, track: Ints, past: Flags, sharing: Flags) -> tuple[Ints, Ints]:
    """A number for the holds that go on one track together, and a hold of each, past if any is."""
    pairs = []
    for chosen, group in ((sharing, holds.pool), (past, holds.pool * (MAX_TRACKS + 1) + track)):
        at = np.flatnonzero(chosen)
        pairs.append(at[np.stack(overlaps(group[at], holds.start[at], holds.end[at]))])
    one, other = np.concatenate(pairs, axis=1)
    if not len(one):
        return np.arange(len(past)), np.arange(len(past))
    party = components(len(past), one, other)
    order = np.argsort(~past, kind="stable")
    return party, order[np.unique(party[order], return_index=True)[1]]


def _pools_with_clashes(holds: Holds, track: Ints) -> list[int]:
    order = np.argsort(((holds.pool * (MAX_TRACKS + 1) + track) << 32) + holds.start)
    ahead, behind = order[:-1], order[1:]
    shared = (holds.pool[ahead] == holds.pool[behind]) & (track[ahead] == track[behind])
    clashing = ahead[shared & (holds.start[behind] < holds.end[ahead])]
    return np.unique(holds.pool[clashing]).tolist()


def _hand_out(tracks: list[int], holds: Holds, order: Ints, wanted: Ints) -> list[int] | None:
    """Each hold keeps the track it wants, or else takes a free one, on that side if it can."""
    free_from = dict.fromkeys(tracks, -np.inf)
    chosen = []
    columns = (holds.start[order].tolist(), holds.end[order].tolist(), wanted[order].tolist())
    for start, end, track in zip(*columns, strict=True):
        if free_from[track] > start:
            free = [
                (at % 2 != track % 2, free_from[at], at) for at in tracks if free_from[at] <= start
            ]
            if not free:
                return None
            track = min(free)[2]
        free_from[track] = end
        chosen.append(track)
    return chosen
