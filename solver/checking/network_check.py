"""Conflicts inside a planned timetable, which names no tracks.

Only what no choice of tracks could resolve is reported.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.checking.columns import overlapping_pairs, rows
from solver.checking.railway import Railway
from solver.checking.verdict import Findings, Violation, apply_rules
from solver.checking.wording import clock
from solver.model.call_table import ABSENT, Flags, Ints
from solver.model.network import Network


def check_network(network: Network) -> tuple[Violation, ...]:
    """The places where the timetable needs more tracks than there are."""
    return apply_rules((overtaking, head_on, station_capacity), Railway(network, network.rules))


def overtaking(railway: Railway) -> Findings:
    """Trains that all pass one another on a section need a track each."""
    entry, exit_, forward = railway.planned.departure, railway.planned_exit, railway.planned.forward
    slow, fast = _on_section_together(railway)
    passes = (forward[slow] == forward[fast]) & (exit_[fast] < exit_[slow])
    # Pairs come in the slow train's order of entry, so its own chain is complete by then.
    chains: dict[int, list[int]] = {}
    for passed, passing in zip(slow[passes].tolist(), fast[passes].tolist(), strict=True):
        longer = [*chains.get(passed, [passed]), passing]
        chains[passing] = max(chains.get(passing, []), longer, key=len)
    for row, chain in chains.items():
        tracks = max((railway.section_tracks[row] + forward[row]) // 2, 1)
        if len(chain) > tracks:
            yield (
                f"train {railway.train(row)}, leaving at {clock(entry[row])}, overtakes "
                f"{_listed(railway, chain[:-1])} on {railway.run(row)}, which has "
                f"{_count(tracks, 'track')} that way",
                railway.trains(*chain),
            )


def head_on(railway: Railway) -> Findings:
    """Opposing trains are never on a single-track section together."""
    one, other = _on_section_together(railway)
    forward = railway.planned.forward
    for pair in rows((forward[one] != forward[other]) & (railway.section_tracks[one] == 1)):
        out, into = one[pair], other[pair]
        yield (
            f"train {railway.train(into)} enters the single track {railway.run(into)} at "
            f"{clock(railway.planned.departure[into])}, while the opposing train "
            f"{railway.train(out)} is on it until {clock(railway.planned_exit[out])}",
            railway.trains(out, into),
        )


class _Holds(NamedTuple):
    """By call, the least that its unit asks of the station."""

    counts: Flags
    taken: Ints
    freed: Ints
    needs_platform: Flags
    has_side: Flags


def station_capacity(railway: Railway) -> Findings:
    """At no moment do more units need a station's tracks, or platforms, than it has."""
    holds = _least_holds(railway)
    reported: set[int] = set()
    for users, capacity, kind, suffix in _track_pools(railway, holds):
        calls = np.flatnonzero(users)
        clear = holds.freed + railway.platform_headway
        pairs = overlapping_pairs(railway.planned.station[calls], holds.taken[calls], clear[calls])
        present, coming = calls[pairs[0]], calls[pairs[1]]
        full = users & (np.bincount(coming, minlength=len(users)) >= capacity)
        for row in sorted(set(rows(full)) - reported):
            reported.add(row)
            others = present[coming == row].tolist()
            crowd = f", held or just left by {_listed(railway, others)}" if others else ""
            yield (
                f"train {railway.train(row)} finds no room at {railway.station(row)} at "
                f"{clock(holds.taken[row])}: it has {_count(capacity[row], kind)}{suffix}{crowd}",
                railway.trains(*others, row),
            )


def _least_holds(railway: Railway) -> _Holds:
    planned, shunt = railway.planned, railway.rules.shunt_time
    feeders = np.flatnonzero(planned.next_train != ABSENT)
    ends, starts = planned.first[feeders + 1] - 1, planned.first[planned.next_train[feeders]]
    # Going by the yard never holds a track for longer, so it is assumed wherever it is possible.
    gap = planned.departure[starts] - planned.arrival[ends]
    stays = ~railway.has_yard[ends] | (gap < railway.yard_time[ends])
    holds = _Holds(
        counts=np.ones_like(planned.stop),
        taken=np.where(railway.is_first, planned.departure - shunt, planned.arrival),
        freed=np.where(railway.is_last, planned.arrival + shunt, planned.departure),
        needs_platform=planned.stop.copy(),
        has_side=railway.directional.copy(),
    )
    holds.counts[starts[stays]] = False
    holds.freed[ends[stays]] = planned.departure[starts[stays]]
    holds.needs_platform[ends] = True
    # A unit with the choice leaves from its arrival's side, or by the yard from its own.
    holds.has_side[starts] &= railway.odd_side[starts] == railway.odd_side[ends]
    return holds


def _track_pools(railway: Railway, holds: _Holds) -> Iterator[tuple[Flags, Ints, str, str]]:
    """Each set of tracks to which some calls are confined: the calls, its size and its name."""
    for users, tracks, kind in (
        (holds.counts, railway.station_tracks, "track"),
        (holds.counts & holds.needs_platform, railway.platforms, "platform"),
    ):
        sided, suffix = users & holds.has_side, " for that direction"
        yield sided & railway.odd_side, (tracks + 1) // 2, kind, suffix
        yield sided & ~railway.odd_side, tracks // 2, kind, suffix
        yield users, tracks, kind, ""


def _on_section_together(railway: Railway) -> tuple[Ints, Ints]:
    runs, planned = np.flatnonzero(~railway.is_last), railway.planned
    one, other = overlapping_pairs(
        planned.section[runs], planned.departure[runs], railway.planned_exit[runs]
    )
    return runs[one], runs[other]


def _listed(railway: Railway, calls: list[int]) -> str:
    trains = railway.trains(*calls)
    return f"train{'s' if len(trains) > 1 else ''} {', '.join(trains)}"


def _count(number: int, thing: str) -> str:
    return f"{number} {thing}{'' if number == 1 else 's'}"
