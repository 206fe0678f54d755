"""How soon the pinned trains could leave on an empty railway, and whether that is soon enough."""

from collections.abc import Iterator

import numpy as np

from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.problem.pin_requirements import PinRequirements
from solver.model.clock import short_clock
from solver.model.network.call_table import ABSENT, Flags
from solver.model.network.network import station_name
from solver.model.scenario.closures import closures, held_departures
from solver.model.scenario.timeline import all_moments
from solver.rules.minimum_times import least_turns


def timing_reason(problem: DecisionProblem, asked: PinRequirements, required: Flags) -> str | None:
    """Why no times fit the `required` runs, if that is so whatever the other trains do."""
    runs = np.flatnonzero(required & problem.pinned)
    earliest = _Earliest(problem, asked, runs.tolist())
    if not earliest.settle(list(_gaps(problem, asked, set(runs.tolist())))):
        return "they make the trains wait for each other in a circle"
    calls, limit = (
        problem.network.calls,
        problem.rules.max_delay * problem.scenario.measures.retiming,
    )
    # A train that may have left by the last moment of decision is free of the limit.
    starts = calls.departure[calls.first[calls.train]]
    free = problem.excused | (starts < all_moments(problem.network, problem.scenario)[-1]) & (
        problem.next_moment is not None
    )
    free |= np.isin(calls.train, calls.train[list(earliest.delayed)])
    for row, time in earliest.time.items():
        if not free[row] and (late := time - calls.departure.item(row)) > limit:
            train, station = calls.train_ids[calls.train[row]], _place(problem, row)
            allowed = f"the longest delay is {limit / 60:g}" if limit else "no delay is allowed"
            return (
                f"train {train} cannot leave {station} before {short_clock(time)}"
                f"{earliest.why.get(row, '')}. That is {round(late / 60, 1):g} minutes late, and "
                f"{allowed}; pin it as kept to let it wait longer"
            )
    return None


class _Earliest:
    """The departure `time` of each run, and `why` it is no sooner."""

    def __init__(self, problem: DecisionProblem, asked: PinRequirements, runs: list[int]) -> None:
        network, disruptions = problem.network, problem.scenario.disruptions
        self._problem, self.delayed = problem, held_departures(network, disruptions)
        self._closed = sorted(
            (closure.start, closure.end, closure.section)
            for closure in closures(network, disruptions)
            if closure.closes_every_track(network)
        )
        self.time: dict[int, int] = {}
        self.why: dict[int, str] = {}
        for row in runs:
            self.time[row] = (
                problem.earlier.departure.item(row) if problem.departed[row] else ABSENT
            )
            due = network.calls.departure.item(row) + self.delayed.get(row, 0)
            self._put_off(row, max(due, problem.now, asked.holds.get(row, 0)), "")

    def settle(self, gaps: list[tuple[int, int, int, str]]) -> bool:
        """Say whether the times come to rest. They do not if the gaps form a circle."""
        for _ in range((len(self._closed) + 1) * (len(self.time) + 1)):
            moved = [self._put_off(to, self.time[at] + gap, why) for at, to, gap, why in gaps]
            if not any(moved):
                return True
        return False

    def _put_off(self, row: int, time: int, why: str) -> bool:
        if time <= self.time[row] or self._problem.departed[row]:
            return False
        for start, end, section in self._closed:
            if start <= time < end and section == self._problem.network.calls.section[row]:
                time, why = end, f", as the line to {_place(self._problem, row + 1)} is closed"
        self.time[row], self.why[row] = time, why
        return True


def _gaps(
    problem: DecisionProblem, asked: PinRequirements, runs: set[int]
) -> Iterator[tuple[int, int, int, str]]:
    """From one departure to another: the least time between them, and the reason for it."""
    calls, rules = problem.network.calls, problem.rules
    for row in sorted(runs):
        if row + 1 in runs:
            dwell = 0 if problem.may_skip[row + 1] else problem.least_dwells.item(row + 1)
            yield row, row + 1, _fastest(problem, row) + dwell, ""
    planned_turns = calls.planned_turns()
    for row, onward in asked.turns.items():
        gap = calls.departure[onward] - calls.arrival[row]
        turn_time = int(least_turns(rules, gap, planned_turns.get(row) == onward))
        why = f", with the unit of train {calls.train_ids[calls.train[row]]}"
        yield row - 1, onward, _fastest(problem, row - 1) + turn_time, why
    for ahead, behind in asked.orders:
        yield ahead, behind, 1, f", after train {calls.train_ids[calls.train[ahead]]}"


def _fastest(problem: DecisionProblem, row: int) -> int:
    """From a departure to the next arrival."""
    rules = problem.rules
    if problem.arrived[row + 1]:
        return problem.earlier.arrival.item(row + 1) - problem.earlier.departure.item(row)
    saved = rules.start_loss * problem.may_skip.item(row)
    saved += rules.brake_loss * problem.may_skip.item(row + 1)
    return max(0, problem.least_runs.item(row) - saved)


def _place(problem: DecisionProblem, row: int) -> str:
    calls = problem.network.calls
    return station_name(problem.network, calls.station_ids[calls.station[row]])
