"""The arrivals and departures of a problem, and the origins at which unused units wait."""

from typing import NamedTuple

import numpy as np

from solver.engines.timetable.graph.records import (
    ARRIVAL,
    DEPARTURE,
    NONE,
    ORIGIN,
    Records,
    chosen,
    joined,
    new_events,
)
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.scenario.closures import single_track_stretches, stations_without_switches
from solver.runtime.arrays import spans

# How a call is made. It is `EITHER` where standing and passing take the same running time.
EITHER, STANDS, PASSES = range(3)


class Origins(NamedTuple):
    """Each unused unit: a call at its station, the train that it was to work, and its time.

    A spare was to work none.
    """

    row: Ints
    unit_of: Ints
    due: Ints


class Events:
    """A call has one arrival and one departure for each manner that changes the runs around it.

    `manner` and `wrong_side` are by event. The other arrays are by row of the timetable.
    """

    def __init__(self, problem: DecisionProblem, present: Ints, origins: Origins) -> None:
        self.problem, calls, rows = problem, problem.network.calls, problem.run_rows
        self.run_at = np.full(len(calls), NONE)
        self.run_at[rows] = np.arange(len(rows))
        self.is_pass: Flags = ~calls.stop & (calls.arrival == calls.departure)
        plain = stations_without_switches(problem.network, problem.known)
        self.switchless: Flags = np.array([at in plain for at in calls.station_ids])[calls.station]
        self.may_run_wrong_way = _wrong_way_runs(problem)
        self.section_tracks = np.array([at.tracks for at in problem.network.sections])[
            calls.section
        ]

        # Each run's departure and arrival, and then the arrivals of the units that stand now.
        made = np.stack([np.ones(len(rows), dtype=np.bool_), ~problem.frozen[rows]], axis=1).ravel()
        row: Ints = np.append(np.stack([rows, rows + 1], axis=1).ravel()[made], present)
        arrives = np.append(np.tile([False, True], len(rows))[made], present >= 0)
        call, self.manner, self.wrong_side = self._manners(row, arrives)
        self._first = np.zeros((2, 2, len(calls)), dtype=np.int64)  # by kind, first or end, row
        bounds = np.searchsorted(call, np.arange(len(row) + 1))
        kind = np.where(arrives, ARRIVAL, DEPARTURE)
        self._first[kind, 0, row], self._first[kind, 1, row] = bounds[:-1], bounds[1:]

        self.origins = len(call) + np.arange(len(origins.row))
        self.table = joined(chosen(self._calls(row, arrives), call), self._origins(origins))
        self.row: Ints = self.table["row"].copy()
        standing = self._first[ARRIVAL, 0, present]
        under_way = self._first[DEPARTURE, 0, rows[problem.departed[rows]]]
        self.unit_starts: Ints = np.concatenate([standing, under_way, self.origins])

    def at(self, kind: int, rows: Ints) -> tuple[Ints, Ints]:
        """The arrivals or departures of these calls, each after its index in `rows`."""
        return spans(self._first[kind, 0, rows], self._first[kind, 1, rows])

    def standing_at(self, kind: int, rows: Ints) -> tuple[Ints, Ints]:
        call, event = self.at(kind, rows)
        stands = self.manner[event] != PASSES
        return call[stands], event[stands]

    def loss(self, events: Ints) -> Ints:
        """1 where a planned pass stands, -1 where a planned stop is skipped, else 0."""
        manner, stop = self.manner[events], self.problem.network.calls.stop[self.row[events]]
        return (manner != EITHER) * ((manner == STANDS).astype(np.int64) - stop)

    def runs_wrong_way(self, rows: Ints, tracks: Ints) -> Flags:
        forward = self.problem.network.calls.forward[rows]
        return (self.section_tracks[rows] > 1) & (tracks % 2 != forward)

    def pools(self, events: Ints, platform: Flags | bool) -> tuple[Ints, Ints, Ints]:
        """As `StationTracks.pool_choices`. A unit that has arrived stays in the pool it is in."""
        problem, rows = self.problem, self.row[events]
        usual = problem.tracks.pool_of(
            problem.network.calls.station[rows], problem.earlier.track[rows]
        )
        usual[problem.earlier.track[rows] == ABSENT] = NONE
        needed = np.broadcast_to(platform, len(rows))
        event, pool, rank = problem.tracks.pool_choices(
            rows, needed, self.wrong_side[events], usual
        )
        placed = (problem.arrived[rows] & (self.table["kind"][events] == ARRIVAL))[event]
        allowed = ~placed | (pool == usual[event])
        return event[allowed], pool[allowed], (rank * ~placed)[allowed]

    def _calls(self, row: Ints, arrives: Flags) -> Records:
        problem, calls = self.problem, self.problem.network.calls

        def either(arrival: np.ndarray, departure: np.ndarray) -> np.ndarray:
            return np.where(arrives, arrival[row], departure[row])

        weight = either(problem.weight("arrival"), problem.weight("departure")) / 60
        events = new_events(
            DEPARTURE,
            row,
            station=calls.station[row],
            run=either(np.where(problem.arrived, NONE, np.roll(self.run_at, 1)), self.run_at),
            planned=either(calls.arrival, calls.departure),
            earliest=either(problem.arrival_window[0], problem.departure_window[0]),
            latest=either(problem.arrival_window[1], problem.departure_window[1]),
            weight=weight * ~either(problem.arrived, problem.departed),
        )
        events["kind"][arrives] = ARRIVAL
        return events

    def _origins(self, origins: Origins) -> Records:
        calls = self.problem.network.calls
        times = dict.fromkeys(("planned", "earliest", "latest"), origins.due)
        station = calls.station[origins.row]
        return new_events(ORIGIN, origins.row, station=station, unit_of=origins.unit_of, **times)

    def _manners(self, row: Ints, arrives: Flags) -> tuple[Ints, Ints, Flags]:
        """For each event: its index in `row`, its manner, and whether it is on the wrong side."""
        problem, plan, run = self.problem, self.problem.earlier, row - arrives
        past = np.where(arrives, problem.arrived[row], problem.departed[row])
        losses = bool(problem.rules.brake_loss or problem.rules.start_loss)
        matters = (self.is_pass | problem.may_skip)[row] & losses
        sides = 1 + (self.may_run_wrong_way[run] & self.switchless[row] & ~past)
        call, way = spans(np.zeros_like(row), sides * (1 + (matters & ~past)))

        stood = np.where(problem.network.calls.stop, ~plan.skipped, plan.arrival != plan.departure)
        was_wrong = self.runs_wrong_way(run, plan.line_track[run]) & self.switchless[row]
        stands = np.where(past[call], stood[row[call]], way < sides[call])
        manner = np.where(matters[call], np.where(stands, STANDS, PASSES), EITHER)
        return call, manner, np.where(past[call], was_wrong[call], way % sides[call] == 1)


def _wrong_way_runs(problem: DecisionProblem) -> Flags:
    """The runs of trains that are due to enter a single-track stretch while it lasts."""
    calls = problem.network.calls
    runs = np.zeros(len(calls), dtype=np.bool_)
    if not problem.scenario.measures.single_track_working:
        return runs
    for stretch in single_track_stretches(problem.network, problem.known):
        inside = np.isin(calls.section, list(stretch.sections))
        entry = np.maximum.accumulate(
            np.where(inside & ~np.roll(inside, 1), np.arange(len(calls)), 0)
        )
        due = calls.departure[entry] < stretch.end
        if problem.scenario.clock is not None:  # a plan made elsewhere may have sent a later one in
            plan = problem.earlier
            due |= problem.departed[entry] & (plan.line_track[entry] % 2 != calls.forward[entry])
        runs |= inside & due & problem.open_runs
    return runs
