"""Which trains a disruption touches, and which others could ever be in their way."""

from dataclasses import replace

import numpy as np

from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.problem.line_tracks import planned_line_tracks
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.scenario.closures import held_departures, sections_of
from solver.runtime.arrays import components


def without_separate_railways(problem: DecisionProblem) -> DecisionProblem:
    """Freezes the parts of the network that no track joins to a disturbed one. Nothing is lost."""
    joined = joined_to(problem, disturbed(problem))
    return problem if joined.all() or problem.overstay else replace(problem, scope=joined)


def joined_to(problem: DecisionProblem, rows: Flags) -> Flags:
    """By row: the calls on the parts of the network that these are on."""
    calls = problem.network.calls
    runs = np.flatnonzero(calls.departure != ABSENT)
    part = components(len(calls.station_ids), calls.station[runs], calls.station[runs + 1])
    return np.isin(part, part[calls.station[rows]])[calls.station]


def disturbed(problem: DecisionProblem) -> Flags:
    """By row: the calls that a disruption, a pin or an earlier decision touches."""
    calls, plan = problem.network.calls, problem.earlier
    hit = np.isin(
        calls.section, [at for d in problem.known for at in sections_of(problem.network, d)]
    )
    hit[list(held_departures(problem.network, problem.known))] = True
    retimed = (plan.arrival != calls.arrival) | (plan.departure != calls.departure)
    planned_turn = np.where(calls.departure == ABSENT, calls.next_train[calls.train], ABSENT)
    if problem.scenario.past is not None:  # a track may have been changed for what no longer holds
        hit |= plan.line_track != planned_line_tracks(problem.network).track
    other_unit = (plan.turns_to != planned_turn) | (plan.unit_of != ABSENT) | plan.spare
    return hit | problem.pinned | retimed | plan.skipped | other_unit


def fleets(problem: DecisionProblem) -> Ints:
    """By train: a number shared by all trains that could ever share a unit."""
    calls, group = problem.network.calls, problem.turn_group
    _, firsts, place = np.unique(group, return_index=True, return_inverse=True)
    own, kin = np.arange(len(group)), firsts[place]
    onward = np.where(calls.next_train == ABSENT, own, calls.next_train)
    return components(len(group), np.tile(own, 2), np.append(kin, onward))
