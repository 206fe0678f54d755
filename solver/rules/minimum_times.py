"""The least time that a run, a stop and a turn take, in seconds."""

import numpy as np
from numpy.typing import ArrayLike

from solver.model.network.call_table import CallTable, Ints
from solver.model.network.rules import Rules


def least_runs(calls: CallTable, rules: Rules) -> Ints:
    """By the row of the departure, before any loss for an extra stop or any speed limit."""
    planned = np.roll(calls.arrival, -1) - calls.departure
    return planned - rules.supplement_in(planned) * ~calls.added


def least_dwells(calls: CallTable, rules: Rules) -> Ints:
    """By row. A pass needs none, and a stop never needs more than was planned.

    An added train's stop may be one to reverse.
    """
    least = np.where(calls.added, max(rules.turn_time, rules.min_dwell), rules.min_dwell)
    return np.minimum(calls.departure - calls.arrival, least) * calls.stop


def least_turns(rules: Rules, planned_gap: ArrayLike, as_planned: ArrayLike) -> Ints:
    """At the platform. A turn that the timetable has may be as short as it is there."""
    return np.where(as_planned, np.minimum(planned_gap, rules.turn_time), rules.turn_time)


def least_yard_turns(rules: Rules, platform_headway: ArrayLike) -> Ints:
    """A unit is shunted away and back, and its track must be free for a headway in between."""
    return np.add(2 * rules.shunt_time, platform_headway)
