"""How early an event could be, by its train's own running, the disruptions and the pins."""

from collections import defaultdict
from collections.abc import Iterator

from solver.analysis.explanations.timeline import ARRIVAL, DEPARTURE, Event, Reason, Timeline
from solver.checking.journeys import journeys
from solver.checking.timing import longest_runs, shortest_dwells, shortest_runs
from solver.model.network.connection_rows import transfer_rows
from solver.model.scenario import closures
from solver.model.scenario.breakdown import Failure
from solver.model.scenario.pins import HoldPin, OrderPin


class OwnRules:
    """The least times are the checker's, so an explanation cannot disagree with it."""

    def __init__(self, line: Timeline) -> None:
        self._line, self._case = line, line.case
        self._shortest, self._longest = shortest_runs(line.case), longest_runs(line.case)
        self._dwell = shortest_dwells(line.case)
        self._held, self._limits = defaultdict(list), defaultdict(list)
        for number, disruption in enumerate(line.scenario.disruptions, start=1):
            for row, seconds in closures.held_departures(line.network, [disruption]).items():
                self._held[row].append((number, seconds))
            for limit in closures.slowdowns(line.network, [disruption]):
                self._limits[limit.section].append((number, limit))
        self._journeys = journeys(line.case)
        self._feeders = defaultdict(list)
        micro = line.scenario.level == "micro"
        for link in (at for at in line.network.connections if micro or at.coupled):
            _, arrives, leaves = transfer_rows(line.network, link)
            self._feeders[leaves].append((arrives, link.transfer_time))

    def reasons(self, event: Event) -> Iterator[Reason]:
        yield from self.carried(event)
        for number, failure in self._line.failures.items():
            yield from self._breakdown(event, number, failure)
        if event.step == DEPARTURE:
            yield from self._unit_and_feeders(event)
            yield from self._disruptions(event)
            yield from self._pins(event)
        else:
            yield from self._speed_limits(event)

    def carried(self, event: Event) -> Iterator[Reason]:
        """The train can dwell no shorter, or run no faster."""
        line, (row, step) = self._line, event
        if (before := line.before(event)) is None:
            return
        if step == DEPARTURE:
            yield Reason("dwell", event, line.time(before) + self._dwell.item(row), before)
            return
        if legs := line.legs(before.row):
            yield Reason("run", event, line.time(before) + legs[before.step].least, before)
        if step == ARRIVAL:
            leaves = Event(row - 1, DEPARTURE)
            yield Reason("run", event, line.time(leaves) + self._shortest.item(row - 1), leaves)

    def timed_for(self, event: Event) -> Iterator[Event]:
        """The later events that this one is timed for, because the train waits beforehand.

        It may not stand long on the open line, and it may slow down so as not to stop at a pass.
        """
        line, case, (row, step) = self._line, self._case, event
        if step == ARRIVAL:
            if case.clear_pass[row] and case.through[row] and not case.extra_stop[row]:
                yield Event(row, DEPARTURE)
            return
        for later in dict.fromkeys((line.after(event), Event(row + 1, ARRIVAL))):
            carried = (each for each in self.carried(later) if each.source == event)
            if any(each.earliest == line.time(later) for each in carried):
                yield later
        if step == DEPARTURE and case.exit[row] - line.time(event) == self._longest[row]:
            yield Event(row + 1, ARRIVAL)

    def _unit_and_feeders(self, event: Event) -> Iterator[Reason]:
        line, row = self._line, event.row
        if row in line.feeder:
            unit = Event(line.feeder[row], ARRIVAL)
            yield Reason("turn", event, line.time(unit) + line.turn_time[row], unit, unit.row)
        if (own := line.unit_meant_for(row)) is not None:
            yield Reason("unit due", event, line.planned(Event(own, DEPARTURE)), other=own)
        for arrives, seconds in self._feeders.get(row, ()):
            if self._case.arrives[arrives]:
                feeder = Event(arrives, ARRIVAL)
                yield Reason("connection", event, line.time(feeder) + seconds, feeder, arrives)

    def _disruptions(self, event: Event) -> Iterator[Reason]:
        line, section = self._line, self._case.planned.section[event.row]
        for number, seconds in self._held.get(event.row, ()):
            yield Reason("held", event, line.planned(event) + seconds, number=number)
        for number, closure in line.closures:
            if closure.section == section:
                yield Reason("closure", event, closure.end, number=number)
        for number, limit in self._limits.get(section, ()):
            if limit.end == line.time(event):  # it gets there sooner by waiting for the end
                yield Reason("speed limit", event, limit.end, number=number)

    def _speed_limits(self, event: Event) -> Iterator[Reason]:
        line = self._line
        leaves = Event(event.row - (event.step == ARRIVAL), DEPARTURE)
        for number, limit in self._limits.get(self._case.planned.section[leaves.row], ()):
            if limit.start <= line.time(leaves) < limit.end:
                # The limit fixes the whole run; a signal on the way is passed when that has it.
                out = line.time(leaves) + limit.seconds
                earliest = out if event.step == ARRIVAL else min(out, line.time(event))
                yield Reason("speed limit", event, earliest, leaves, number=number)

    def _breakdown(self, event: Event, number: int, failure: Failure) -> Iterator[Reason]:
        line, case, (row, step) = self._line, self._case, event
        pulled_in, boarding = Event(failure.run + 1, ARRIVAL), case.rules.boarding_dwell
        if event == pulled_in:
            yield Reason("breakdown", event, failure.breakdown.end, number=number)
        own = [at for at in self._journeys if at.failure is failure and row in (at.on, at.off)]
        if step != DEPARTURE or not own:
            return
        if before := line.before(event):
            yield Reason("boarding", event, line.time(before) + boarding, before, number=number)
        if row == own[0].on:
            changed = line.time(pulled_in) + boarding
            yield Reason("connection", event, changed, pulled_in, pulled_in.row)

    def _pins(self, event: Event) -> Iterator[Reason]:
        for index, pin, row, behind in self._case.pins:
            if isinstance(pin, HoldPin) and row == event.row:
                yield Reason("pin", event, pin.until, number=index + 1)
            if isinstance(pin, OrderPin) and behind == event.row:
                gone = self._line.time(Event(row, DEPARTURE))
                yield Reason("pin", event, gone + 1, number=index + 1)
