"""How soon the pinned trains could leave on an empty railway, and whether that is soon enough."""

import math
from collections.abc import Iterator

import numpy as np

from solver.engines.timetable.problem.decision_problem import Stage
from solver.engines.timetable.problem.pin_requirements import Demands
from solver.model.clock import short_clock
from solver.model.network.call_table import ABSENT, Flags
from solver.model.scenario.closures import closures, held_departures
from solver.model.scenario.pins import station_name
from solver.model.scenario.timeline import all_moments


def timing_reason(stage: Stage, asked: Demands, required: Flags) -> str | None:
    """Why no times fit the `required` runs, if that is so whatever the other trains do."""
    runs = np.flatnonzero(required & stage.pinned)
    earliest = _Earliest(stage, asked, runs.tolist())
    if not earliest.settle(list(_gaps(stage, asked, set(runs.tolist())))):
        return "they make the trains wait for each other in a circle"
    calls, limit = stage.network.calls, stage.rules.max_delay * stage.scenario.measures.retiming
    # A train that may have left by the last moment of decision is free of the limit.
    starts = calls.departure[calls.first[calls.train]]
    free = stage.excused | (starts < all_moments(stage.network, stage.scenario)[-1]) & (
        stage.next_moment is not None
    )
    free |= np.isin(calls.train, calls.train[list(earliest.delayed)])
    for row, time in earliest.time.items():
        if not free[row] and (late := time - calls.departure.item(row)) > limit:
            train, station = calls.train_ids[calls.train[row]], _place(stage, row)
            allowed = f"max_delay is {limit / 60:g}" if limit else "no delay is allowed"
            return (
                f"train {train} cannot leave {station} before {short_clock(time)}"
                f"{earliest.why.get(row, '')}. That is {round(late / 60, 1):g} minutes late, and "
                f"{allowed}; pin it as kept to let it wait longer"
            )
    return None


class _Earliest:
    """The departure `time` of each run, and `why` it is no sooner."""

    def __init__(self, stage: Stage, asked: Demands, runs: list[int]) -> None:
        network, disruptions = stage.network, stage.scenario.disruptions
        self._stage, self.delayed = stage, held_departures(network, disruptions)
        self._closed = sorted(
            (closure.start, closure.end, closure.section)
            for closure in closures(network, disruptions)
            if len(closure.tracks) == network.sections[closure.section].tracks
        )
        self.time: dict[int, int] = {}
        self.why: dict[int, str] = {}
        for row in runs:
            self.time[row] = stage.earlier.departure.item(row) if stage.departed[row] else ABSENT
            due = network.calls.departure.item(row) + self.delayed.get(row, 0)
            self._put_off(row, max(due, stage.now, asked.holds.get(row, 0)), "")

    def settle(self, gaps: list[tuple[int, int, int, str]]) -> bool:
        """Say whether the times come to rest. They do not if the gaps form a circle."""
        for _ in range((len(self._closed) + 1) * (len(self.time) + 1)):
            moved = [self._put_off(to, self.time[at] + gap, why) for at, to, gap, why in gaps]
            if not any(moved):
                return True
        return False

    def _put_off(self, row: int, time: int, why: str) -> bool:
        if time <= self.time[row] or self._stage.departed[row]:
            return False
        for start, end, section in self._closed:
            if start <= time < end and section == self._stage.network.calls.section[row]:
                time, why = end, f", as the line to {_place(self._stage, row + 1)} is closed"
        self.time[row], self.why[row] = time, why
        return True


def _gaps(stage: Stage, asked: Demands, runs: set[int]) -> Iterator[tuple[int, int, int, str]]:
    """From one departure to another: the least time between them, and the reason for it."""
    calls, rules = stage.network.calls, stage.rules
    for row in sorted(runs):
        if row + 1 in runs:
            dwell = min(
                calls.departure.item(row + 1) - calls.arrival.item(row + 1), rules.min_dwell
            )
            stops = bool(calls.stop[row + 1]) and not stage.may_skip[row + 1]
            yield row, row + 1, _fastest(stage, row) + dwell * stops, ""
    planned_turns = calls.planned_turns()
    for row, onward in asked.turns.items():
        turn_time = rules.turn_time
        if planned_turns.get(row) == onward:
            turn_time = min(turn_time, calls.departure.item(onward) - calls.arrival.item(row))
        why = f", with the unit of train {calls.train_ids[calls.train[row]]}"
        yield row - 1, onward, _fastest(stage, row - 1) + turn_time, why
    for ahead, behind in asked.orders:
        yield ahead, behind, 1, f", after train {calls.train_ids[calls.train[ahead]]}"


def _fastest(stage: Stage, row: int) -> int:
    """From a departure to the next arrival."""
    calls, rules = stage.network.calls, stage.rules
    if stage.arrived[row + 1]:
        return stage.earlier.arrival.item(row + 1) - stage.earlier.departure.item(row)
    planned = calls.arrival.item(row + 1) - calls.departure.item(row)
    saved = math.floor(round(planned * rules.supplement, 6))
    saved += rules.start_loss * stage.may_skip.item(row)
    return max(0, planned - saved - rules.brake_loss * stage.may_skip.item(row + 1))


def _place(stage: Stage, row: int) -> str:
    calls = stage.network.calls
    return station_name(stage.network, calls.station_ids[calls.station[row]])
