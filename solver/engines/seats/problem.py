"""A breakdown as events and the least gaps between them. Rows are those of `network.calls`."""

from collections.abc import Container, Iterator
from typing import NamedTuple

from solver.engines.timetable.problem.baseline import baseline
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.call_table import ABSENT
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import breakdown_of, delay_weights, failure_of
from solver.rules.headways import line_headways
from solver.rules.minimum_times import least_dwells, least_runs, least_turns, least_yard_turns


class Arc(NamedTuple):
    """The event `head` comes at least `gap` seconds after `tail`. The gap may be negative."""

    tail: int
    head: int
    gap: int


class Span(NamedTuple):
    """How long a run or a dwell lasts without extra stops. `most` is `None` for no limit."""

    least: int
    most: int | None


def arrival(row: int) -> int:
    return 2 * row


def departure(row: int) -> int:
    return 2 * row + 1


class BreakdownProblem:
    """Lists by event end with `midnight`, an event that never moves."""

    def __init__(self, network: Network, scenario: Scenario) -> None:
        if (breakdown := breakdown_of(scenario)) is None:
            raise InputError("the scenario has no breakdown; add one")
        self.network, self.scenario, self.breakdown = network, scenario, breakdown
        self.rules = network.rules.overridden_by(scenario.rules)
        self.failure = failure_of(network, breakdown)
        self.tracks, self.baseline = baseline(network, self.rules)
        self.calls = calls = network.calls
        self.train: list[int] = calls.train.tolist()
        self.weight: list[float] = delay_weights(network, scenario, [self.failure]).tolist()
        times = zip(calls.arrival.tolist(), calls.departure.tolist(), strict=True)
        self.planned = [*(time for both in times for time in both), 0]
        self.midnight = len(self.planned) - 1
        for row in self.failure.lost:
            self.planned[departure(row)] = self.planned[arrival(row + 1)] = ABSENT
        self.fixed = [time < breakdown.start for time in self.planned]
        self.fixed[departure(self.failure.run)] = self.fixed[self.midnight] = True
        self.pulled_in = arrival(self.failure.run + 1)
        self.boarding = max(self.rules.boarding_dwell, 1)
        self.turns = {
            end: start
            for end, start in calls.planned_turns().items()
            if self.happens(arrival(end)) and self.happens(departure(start))
        }
        self.headways: list[int] = line_headways(network, self.rules).tolist()
        self._least_runs: list[int] = least_runs(calls, self.rules).tolist()
        self._least_dwells: list[int] = least_dwells(calls, self.rules).tolist()
        self.runs = {row: self._run(row) for row in self._rows() if self.happens(departure(row))}
        self.runs = {row: span for row, span in self.runs.items() if self.is_open(arrival(row + 1))}
        queueing = self._queueing()
        self.dwells = {
            row: self._dwell(row, row in queueing)
            for row in self._rows()
            if self.happens(arrival(row)) and self.is_open(departure(row))
        }
        self.passes = {row for row in self.dwells if self._is_clear_pass(row)}

    def happens(self, event: int) -> bool:
        return self.planned[event] != ABSENT

    def is_open(self, event: int) -> bool:
        return not self.fixed[event]

    def rows_of(self, train: int) -> range:
        return range(self.calls.first[train], self.calls.first[train + 1])

    def last_event(self, train: int) -> int:
        return arrival(self.rows_of(train)[-1])

    def may_stand(self, row: int) -> bool:
        return row not in self.passes or self.scenario.measures.extra_stops

    def losses(self, run: int) -> tuple[int, int]:
        """What an extra stop at its start, and one at its end, adds to a run."""
        if self.planned[departure(run)] < self.breakdown.start:
            return 0, 0
        return self.rules.start_loss, self.rules.brake_loss

    def turn_arc(self, end: int) -> Arc:
        tail, head = arrival(end), departure(self.turns[end])
        gap = int(least_turns(self.rules, self.planned[head] - self.planned[tail], True))
        if self.baseline.yard[end]:
            headway = self.tracks.headway.item(self.calls.station[end])
            gap = max(gap, int(least_yard_turns(self.rules, headway)))
        return Arc(tail, head, gap)

    def own_arcs(self, row: int, stands: Container[int], serves: Container[int]) -> Iterator[Arc]:
        """Those of a call and the run after it, given the extra stops and the boarding stops."""
        if dwell := self.dwells.get(row):
            least = max(dwell.least, self.boarding if row in serves else row in stands)
            most = 0 if row in self.passes and row not in stands else dwell.most
            yield from _between(arrival(row), departure(row), least, most)
        if run := self.runs.get(row):
            starting, braking = self.losses(row)
            lost = starting * (row in stands) + braking * (row + 1 in stands)
            most = None if run.most is None else run.most + lost
            yield from _between(departure(row), arrival(row + 1), run.least + lost, most)
        if row in self.turns:
            yield self.turn_arc(row)

    def _rows(self) -> range:
        return range(len(self.calls))

    def _is_clear_pass(self, row: int) -> bool:
        return not self.calls.stop[row] and self.calls.arrival[row] == self.calls.departure[row]

    def _run(self, row: int) -> Span:
        planned = self.planned[arrival(row + 1)] - self.planned[departure(row)]
        least = self._least_runs[row]
        if row == self.failure.run:
            least += self.losses(row)[1] * self._is_clear_pass(row + 1)
        is_caught = self.fixed[departure(row)]
        return Span(least, None if is_caught else planned + self.rules.max_extra_run)

    def _dwell(self, row: int, is_queueing: bool) -> Span:
        planned = self.planned[departure(row)] - self.planned[arrival(row)]
        least = self._least_dwells[row]
        if is_queueing or (extra := self.rules.max_extra_dwell) is None:
            return Span(least, None)
        usual = self.rules.boarding_dwell if self._is_clear_pass(row) else planned
        return Span(least, usual + extra)

    def _queueing(self) -> set[int]:
        """Before the blocked section, a train waits for as long as it must."""
        section, start = self.calls.section, self.breakdown.start
        entries = (
            (section == section[self.failure.run]) & (self.calls.departure >= start)
        ).nonzero()
        return {
            row
            for entry in entries[0].tolist()
            for row in range(self.rows_of(self.train[entry]).start, entry + 1)
        }


def _between(first: int, second: int, least: int, most: int | None) -> Iterator[Arc]:
    yield Arc(first, second, least)
    if most is not None:
        yield Arc(second, first, -most)
