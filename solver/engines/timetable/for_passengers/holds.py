"""Where it may pay to keep a train back for passengers."""

import numpy as np

from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.model.network.call_table import ABSENT, Floats, Ints
from solver.model.scenario.trial import Timing

_SECONDS_LATE = 120  # from which a train counts as hit
_SECONDS_AFTER = 900  # for which a train's lateness, or a closure's end, still tells
# How likely a call is to be tried, beside a stop of a line that is hit.
_OTHER_LINE, _PASS, _WHERE_TRAINS_END, _WHILE_CLOSED = 0.1, 0.3, 5.0, 3.0


def hold_chances(problem: DecisionProblem, timing: Timing, bus_stations: Ints) -> Floats:
    """By row. Only the lines that are hit have one, and others where they meet those or a bus."""
    calls, times = problem.network.calls, np.maximum(timing.arrival, timing.departure)
    planned = np.maximum(calls.arrival, calls.departure)
    is_hit = (np.abs(times - planned) > _SECONDS_LATE) & ~calls.added
    is_cut = (timing.arrival == ABSENT) != (timing.departure == ABSENT)
    is_cut &= (calls.arrival != ABSENT) & (calls.departure != ABSENT)
    is_hit |= is_cut
    line = calls.line[calls.train]
    chances = np.select(
        [
            np.isin(calls.station, np.append(calls.station[is_cut], bus_stations)),
            np.isin(line, line[is_hit]),
            np.isin(calls.station, calls.station[is_hit & calls.stop]) & calls.stop,
        ],
        [_WHERE_TRAINS_END, 1.0, _OTHER_LINE],
    )
    reopens = problem.recovered - problem.recovery
    chances *= np.where(calls.stop, 1, _PASS)
    chances *= np.where(planned < reopens + _SECONDS_AFTER, _WHILE_CLOSED, 1)
    last = np.maximum(times, planned)[is_hit].max(initial=0)
    return chances * (planned <= last + _SECONDS_AFTER) * ~calls.added
