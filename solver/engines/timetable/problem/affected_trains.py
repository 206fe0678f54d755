"""Which trains a disruption touches, and which others could ever be in their way."""

from dataclasses import replace

import numpy as np

from solver.engines.timetable.problem.decision_problem import Stage
from solver.engines.timetable.problem.line_tracks import planned_line_tracks
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.scenario.closures import held_departures, sections_of
from solver.runtime.arrays import components


def without_separate_railways(stage: Stage) -> Stage:
    """Freezes the parts of the network that no track joins to a disturbed one. Nothing is lost."""
    joined = joined_to(stage, disturbed(stage))
    return stage if joined.all() or stage.overstay else replace(stage, scope=joined)


def joined_to(stage: Stage, rows: Flags) -> Flags:
    """By row: the calls on the parts of the network that these are on."""
    calls = stage.network.calls
    runs = np.flatnonzero(calls.departure != ABSENT)
    part = components(len(calls.station_ids), calls.station[runs], calls.station[runs + 1])
    return np.isin(part, part[calls.station[rows]])[calls.station]


def disturbed(stage: Stage) -> Flags:
    """By row: the calls that a disruption, a pin or an earlier decision touches."""
    calls, plan = stage.network.calls, stage.earlier
    hit = np.isin(calls.section, [at for d in stage.known for at in sections_of(stage.network, d)])
    hit[list(held_departures(stage.network, stage.known))] = True
    retimed = (plan.arrival != calls.arrival) | (plan.departure != calls.departure)
    planned_turn = np.where(calls.departure == ABSENT, calls.next_train[calls.train], ABSENT)
    if stage.scenario.past is not None:  # a track may have been changed for what no longer holds
        hit |= plan.line_track != planned_line_tracks(stage.network).track
    other_unit = (plan.turns_to != planned_turn) | (plan.unit_of != ABSENT) | plan.spare
    return hit | stage.pinned | retimed | plan.skipped | other_unit


def fleets(stage: Stage) -> Ints:
    """By train: a number shared by all trains that could ever share a unit."""
    calls, group = stage.network.calls, stage.turn_group
    own, kin = np.arange(len(group)), np.unique(group, return_index=True)[1][group]
    onward = np.where(calls.next_train == ABSENT, own, calls.next_train)
    return components(len(group), np.tile(own, 2), np.append(kin, onward))
