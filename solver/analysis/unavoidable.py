"""Which cancellations the disruption forces, as opposed to those that a plan chooses."""

import numpy as np

from solver.checking.case import NEVER, Case
from solver.model.network.call_table import Flags, Ints
from solver.model.scenario.closures import closures


def unavoidable_runs(case: Case) -> Flags:
    """The cancelled runs that are shut out, those that must fall with them, and a failed unit's.

    A run is shut out if no track is open to it within `max_delay` of its planned departure.
    Its train then has to end at an earlier station where it can, and resume at a later one.
    """
    patience = case.rules.max_delay if case.measures.retiming else 0
    shut_out = case.cancelled & (_first_entry(case) - case.planned.departure > patience)
    can_turn = _can_turn_short(case)
    after = _spread(shut_out, can_turn | case.is_first)
    can_end = np.roll(can_turn | case.has_yard | case.is_last, -1)  # where each run arrives
    before = _spread(shut_out[::-1], can_end[::-1])[::-1]
    return case.cancelled & (before | after | case.lost)


def _first_entry(case: Case) -> Ints:
    """The first moment, from its planned departure, at which a track is open to each run."""
    closed = sorted(closures(case.network, case.disruptions), key=lambda closure: closure.start)
    entry = case.planned.departure.copy()
    for section in {closure.section for closure in closed}:
        runs = np.flatnonzero(case.planned.section == section)
        tracks = case.network.sections[section].tracks
        either_side = tracks == 1 or case.measures.single_track_working
        entry[runs] = NEVER
        for track in range(1, tracks + 1):
            opens = case.planned.departure[runs]
            for at, shut, start, end in closed:
                if at == section and track in shut:
                    opens = np.where((start <= opens) & (opens < end), end, opens)
            usable = either_side | (case.planned.forward[runs] == (track % 2 == 1))
            entry[runs[usable]] = np.minimum(entry[runs], opens)[usable]
    return entry


def _can_turn_short(case: Case) -> Flags:
    allowed = case.allows_turns & (case.platforms > 0) & case.measures.short_turning
    names, category = case.categories
    for name, listed in case.scenario.turn_stations.items():
        here = case.by_station(station in listed for station in case.network.stations) > 0
        allowed &= here | (category != names.index(name))
    return allowed


def _spread(marked: Flags, barrier: Flags) -> Flags:
    """Each mark, carried down the rows up to the next barrier."""
    row = np.arange(len(marked))
    last_mark = np.maximum.accumulate(np.where(marked, row, -1))
    return last_mark >= np.maximum.accumulate(np.where(barrier, row, 0))
