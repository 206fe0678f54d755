"""Which cancellations the disruption forces, as opposed to those that a plan chooses."""

import numpy as np

from solver.checking.case import NEVER, Case
from solver.model.network.call_table import Flags, Ints
from solver.model.scenario.breakdown import has_only_breakdowns
from solver.model.scenario.closures import closures


def unavoidable_runs(case: Case) -> Flags:
    """The runs that every plan cancels, whatever its weights.

    A run is shut out if no track is open to it within `max_delay` of its planned departure, and
    its train can neither wait nor go round. That train then has to end at an earlier station where
    it can, and resume at a later one. So has a train that breaks down.
    """
    patience = case.rules.max_delay if case.measures.retiming else 0
    shut_out = (_first_entry(case) - case.planned.departure > patience) & ~case.planned.added
    shut_out &= ~_may_wait(case)
    shut_out &= ~_may_go_round(case, shut_out)
    can_turn = _can_turn_short(case)
    can_start = can_turn | case.is_first | _has_unused_units(case)
    can_end = can_turn | case.has_yard | case.is_last | case.measures.setting_back
    failed = np.roll(case.fails, 1) & ~can_start
    after = _spread(shut_out | failed, can_start)
    before = _spread(shut_out[::-1], np.roll(can_end, -1)[::-1])[::-1]
    return case.cancelled & (before | after)


def _may_wait(case: Case) -> Flags:
    """The calls of the trains that can be free of `max_delay`, going by the timetable."""
    planned = case.planned
    leaves = planned.departure[planned.first[:-1]]
    free = leaves < max(case.known_moments, default=0)
    free |= has_only_breakdowns(case.scenario) and case.measures.retiming
    named = (getattr(each, "train", None) for each in (*case.disruptions, *case.scenario.pins))
    free[[planned.train_ids.index(train) for train in named if train]] = True
    return free[planned.train]


def _may_go_round(case: Case, shut_out: Flags) -> Flags:
    """The runs that some other line, however long, could take the place of."""
    if not case.measures.diversions:
        return np.zeros_like(shut_out)
    network, shut = case.network, set(case.planned.section[shut_out].tolist())
    ends = [network.sections[section] for section in shut]
    looped = [
        section
        for section, at in zip(shut, ends, strict=True)
        if network.shortest_path(at.origin, at.destination, without=shut)
    ]
    names, category = case.categories
    allowed = case.scenario.diversions.categories
    may = np.array([allowed is None or name in allowed for name in names])
    return np.isin(case.planned.section, looped) & may[category]


def _has_unused_units(case: Case) -> Flags:
    """Where a train can start with a spare, or with the unit of one that brings its own."""
    bringing = case.planned.station[case.is_first & ~case.has_feeder & ~case.planned.added]
    spares = case.by_station(station.spares for station in case.network.stations.values())
    return np.isin(case.planned.station, bringing) | (spares > 0)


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
