"""The arrivals and departures of a stage, and the runs that they belong to."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from solver.model.call_table import ABSENT
from solver.model.situation import single_track_stretches, stations_without_switches
from solver.timetable.graph.records import ARRIVAL, DEPARTURE, NONE, ORIGIN, Event
from solver.timetable.stage import Stage


class Manner(NamedTuple):
    """How a call is made, where that changes the runs on either side of it."""

    stands: bool | None  # None where standing and passing take the same running time
    wrong_side: bool


class Events:
    """Builds the events and answers the questions that the links ask about a call."""

    def __init__(self, stage: Stage) -> None:
        self.stage, calls = stage, stage.network.calls
        self.all: list[Event] = []
        self.arrivals: defaultdict[int, dict[Manner, int]] = defaultdict(dict)
        self.departures: defaultdict[int, dict[Manner, int]] = defaultdict(dict)
        self.run_rows = np.flatnonzero(stage.open_runs | stage.handovers)
        self.run_at = {row: run for run, row in enumerate(self.run_rows.tolist())}

        self.train: list[int] = calls.train.tolist()
        self.station: list[int] = calls.station.tolist()
        self.planned_arrival: list[int] = calls.arrival.tolist()
        self.planned_departure: list[int] = calls.departure.tolist()
        self.stop: list[bool] = calls.stop.tolist()
        plain = stations_without_switches(stage.network, stage.known)
        self.switchless = [station in plain for station in calls.station_ids]
        self.wrong_way_runs = _wrong_way_runs(stage)

        for row in self.run_at:
            self._add(DEPARTURE, row, row)
            if not stage.frozen[row]:
                self._add(ARRIVAL, row + 1, row)

    def add_present_unit(self, row: int) -> int:
        """The arrival of a unit that stands at a station now."""
        self._add(ARRIVAL, row, ABSENT)
        return len(self.all) - 1

    def add_origin(self, row: int) -> int:
        self.all.append(
            Event(ORIGIN, row, self.station[row], NONE, self.planned_departure[row], 0, 0, 0.0)
        )
        return len(self.all) - 1

    def is_pass(self, row: int) -> bool:
        return not self.stop[row] and self.planned_arrival[row] == self.planned_departure[row]

    def may_skip(self, row: int) -> bool:
        return (
            self.stage.weights[self.train[row]].skip_stop is not None
            and self.stage.scenario.measures.skipped_stops
            and self.stop[row]
            and ABSENT not in (self.planned_arrival[row], self.planned_departure[row])
        )

    def loss(self, row: int, manner: Manner) -> int:
        """1 where a planned pass stands, -1 where a planned stop is skipped, else 0."""
        return 0 if manner.stands is None else manner.stands - self.stop[row]

    def runs_wrong_way(self, row: int, track: int) -> bool:
        network = self.stage.network
        several = network.sections[network.calls.section[row]].tracks > 1
        return several and bool(track % 2) != network.calls.forward[row]

    def _add(self, kind: int, row: int, run_row: int) -> None:
        stage, weights = self.stage, self.stage.weights[self.train[row]]
        if kind == ARRIVAL:
            planned, weight, past = self.planned_arrival[row], weights.arrival, stage.arrived[row]
            (earliest, latest), found = stage.arrival_window, self.arrivals[row]
        else:
            planned, weight = self.planned_departure[row], weights.departure
            past = stage.departed[row]
            (earliest, latest), found = stage.departure_window, self.departures[row]
        run, weight = self.run_at.get(run_row, NONE), 0.0 if past else weight / 60
        window = earliest.item(row), latest.item(row)
        event = Event(kind, row, self.station[row], run, planned, *window, weight)
        for manner in [self._past_manner(kind, row)] if past else self._manners(row, run_row):
            found[manner] = len(self.all)
            self.all.append(event)

    def _stands_matters(self, row: int) -> bool:
        rules = self.stage.rules
        return bool(rules.brake_loss or rules.start_loss) and (
            self.is_pass(row) or self.may_skip(row)
        )

    def _manners(self, row: int, run_row: int) -> list[Manner]:
        either_side = run_row in self.wrong_way_runs and self.switchless[self.station[row]]
        return [
            Manner(stands, wrong_side)
            for stands in ((True, False) if self._stands_matters(row) else (None,))
            for wrong_side in ((False, True) if either_side else (False,))
        ]

    def _past_manner(self, kind: int, row: int) -> Manner:
        plan, run_row = self.stage.earlier, row - (kind == ARRIVAL)
        stood = bool(plan.arrival[row] != plan.departure[row])
        stands = not plan.skipped[row] if self.stop[row] else stood
        wrong_way = self.runs_wrong_way(run_row, plan.line_track[run_row])
        return Manner(
            stands if self._stands_matters(row) else None,
            bool(wrong_way) and self.switchless[self.station[row]],
        )


def _wrong_way_runs(stage: Stage) -> set[int]:
    """The runs of trains that are due to enter a single-track stretch while it lasts."""
    if not stage.scenario.measures.single_track_working:
        return set()
    calls, runs = stage.network.calls, set()
    for stretch in single_track_stretches(stage.network, stage.known):
        inside = np.isin(calls.section, list(stretch.sections))
        entry = np.maximum.accumulate(
            np.where(inside & ~np.roll(inside, 1), np.arange(len(calls)), 0)
        )
        due = calls.departure[entry] < stretch.end
        if stage.scenario.past is not None:  # a plan made elsewhere may have sent a later one in
            plan = stage.earlier
            due |= stage.departed[entry] & (plan.line_track[entry] % 2 != calls.forward[entry])
        runs.update(np.flatnonzero(inside & due & stage.open_runs).tolist())
    return runs
