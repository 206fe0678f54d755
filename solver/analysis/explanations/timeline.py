"""A plan as events, each with its time and its delay."""

from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from solver.checking.plan_check import case_of
from solver.checking.signalling import SignalledCase
from solver.checking.timing import shortest_dwells
from solver.checking.units import shortest_turns
from solver.model.network import Network
from solver.model.network.block_times import BlockLeg
from solver.model.network.network import station_name
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.scenario import closures as situation
from solver.model.scenario.breakdown import Failure
from solver.model.scenario.pins import CancelPin, KeepPin, Pin
from solver.pipeline.check import routed_timetable

ARRIVAL, DEPARTURE = -1, 0
Kind = Literal[
    "run", "dwell", "ahead", "turn", "connection", "headway", "crossing", "platform", "crowded",
    "blocking", "closure", "speed limit", "held", "pin", "short turn", "new turn", "cancelled",
    "wrong way", "extra stop", "breakdown", "boarding", "choice", "slack",
    "unit due", "unused unit", "spare unit", "unit taken", "observed", "forecast", "given up",
    "diverted",
]  # fmt: skip


class Event(NamedTuple):
    """At a row of `network.calls`. From 1 up, `step` counts the signals of the run that leaves."""

    row: int
    step: int


class Reason(NamedTuple):
    """A rule that keeps `event` from being before `earliest`, or a decision that bears on it.

    `source` is the event that it waits for, and `other` the row of the other train's call or run.
    `number` counts a disruption or a pin from 1. `section` is a track section of the layout.
    """

    kind: Kind
    event: Event
    earliest: int = 0
    source: Event | None = None
    other: int | None = None
    number: int | None = None
    section: str | None = None


class Timeline:
    def __init__(self, network: Network, scenario: Scenario, plan: Plan) -> None:
        self.case = case = case_of(network, scenario, plan, routed_timetable)
        self.network, self.scenario = case.network, scenario
        ends, starts = case.turns.arriving.tolist(), case.turns.departing.tolist()
        self.onward: dict[int, int] = dict(zip(ends, starts, strict=True))
        self.feeder = {start: end for end, start in self.onward.items()}
        stops = shortest_dwells(case)[starts] * case.turns.diverts  # where a train rejoins
        least = np.maximum(shortest_turns(case), stops)
        self.turn_time = dict(zip(starts, least.tolist(), strict=True))
        self.failures: dict[int, Failure] = {  # by the number of the disruption
            scenario.disruptions.index(failure.breakdown) + 1: failure for failure in case.failures
        }
        self.new_turns = set(
            case.turns.arriving[~case.turns.planned & ~case.turns.diverts].tolist()
        )

    def unit_meant_for(self, start: int) -> int | None:
        """The first call of the train whose unused unit this start takes."""
        actual = self.case.actual
        borrows = actual.takes_other_unit[start] and not actual.spare[start]
        return actual.first.item(actual.unit_of[start]) if borrows else None

    @cached_property
    def taker(self) -> dict[int, int]:
        """By first call: the other start that takes its unused unit."""
        starts = np.flatnonzero(self.case.actual.takes_other_unit).tolist()
        return {own: row for row in starts if (own := self.unit_meant_for(row)) is not None}

    @cached_property
    def closures(self) -> list[tuple[int, situation.Closure]]:
        """Each with its disruption's number."""
        track = self.case.actual.line_track
        blocked = [
            (number, situation.blocked_track(self.network, failure, track.item(failure.run)))
            for number, failure in self.failures.items()
        ]
        return blocked + [
            (number, closure)
            for number, disruption in enumerate(self.scenario.disruptions, start=1)
            for closure in situation.closures(self.network, [disruption])
            if closure.tracks
        ]

    def time(self, event: Event) -> int:
        row, step = event
        if step > DEPARTURE:
            return self._signals(row)[step - 1]
        actual = self.case.actual
        return (actual.departure if step == DEPARTURE else actual.arrival).item(row)

    def planned(self, event: Event) -> int:
        row, step = event
        if step == ARRIVAL:
            return self.case.planned.arrival.item(row)
        running = sum(leg.planned for leg in self.legs(row)[:step]) if step else 0
        return self.case.planned.departure.item(row) + running

    def delay(self, event: Event) -> int:
        return self.time(event) - self.planned(event)

    def before(self, event: Event) -> Event | None:
        """The same train's previous event, unless it starts here."""
        row, step = event
        if step == ARRIVAL:
            return Event(row - 1, len(self._signals(row - 1)))
        return Event(row, step - 1) if step or self.case.arrives[row] else None

    def after(self, event: Event) -> Event:
        """The next event of a run."""
        row, step = event
        return Event(row, step + 1) if step < len(self._signals(row)) else Event(row + 1, ARRIVAL)

    def legs(self, row: int) -> tuple[BlockLeg, ...]:
        """A run's blocks, at micro level."""
        if not isinstance(self.case, SignalledCase):
            return ()
        return self.case.legs(row)

    def events(self, rows: range) -> list[Event]:
        """The arrivals and departures that take place."""
        made = {ARRIVAL: self.case.arrives, DEPARTURE: self.case.departs}
        return [Event(row, step) for row in rows for step in made if made[step][row]]

    def late_events(self) -> list[Event]:
        rows = np.flatnonzero((self.case.arrival_delay > 0) | (self.case.departure_delay > 0))
        events = (event for row in rows.tolist() for event in self.events(range(row, row + 1)))
        return [event for event in events if self.delay(event) > 0]

    def rows(self, train: str) -> range:
        first, index = self.case.planned.first, self.case.planned.train_ids.index(train)
        return range(first[index], first[index + 1])

    def cancelled_around(self, run: int) -> range:
        """The unbroken stretch of cancelled runs that holds this one."""
        first = last = run
        while first and self.case.cancelled[first - 1]:
            first -= 1
        while self.case.cancelled[last + 1]:
            last += 1
        return range(first, last + 1)

    def closing(self, run: int, late: int = 0) -> list[int]:
        """The numbers of the disruptions that close a track to a run, on time or `late`."""
        section, due = self.case.planned.section[run], self.case.planned.departure[run]
        return [
            number
            for number, closure in self.closures
            if closure.section == section and closure.start <= due + late and due < closure.end
        ]

    def pins_at(self, row: int) -> list[tuple[int, Pin]]:
        """The pins that bear on a call, or on the run that leaves it, each with its number."""
        return [
            (index + 1, pin)
            for index, pin, first, other in self.case.pins
            if (
                first <= row < other
                if isinstance(pin, KeepPin | CancelPin)
                else row in (first, other)
            )
        ]

    def place(self, row: int) -> str:
        return station_name(self.network, self.case.station(row))

    def _signals(self, row: int) -> tuple[int, ...]:
        return self.case.routing[row].signals if isinstance(self.case, SignalledCase) else ()
