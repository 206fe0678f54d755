"""What leads to what: the questions that can be asked of a plan, and their answers.

A late event is answered by a rule that it meets to the second. That rule may point at a train
that is on time; the question is then why the two meet at all.
"""

from collections.abc import Iterator
from itertools import chain
from typing import Literal, NamedTuple

from solver.analysis.explanations.other_trains import rivals_in
from solver.analysis.explanations.own_train import OwnRules
from solver.analysis.explanations.timeline import ARRIVAL, DEPARTURE, Event, Reason, Timeline
from solver.model.network.call_table import AddedRows
from solver.model.scenario.closures import single_track_stretches
from solver.model.scenario.pins import CancelPin, TrackPin, TurnPin

# What a link adds to a chain's length. The shortest chain is told, so these are preferences.
OWN, OTHER, INDIRECT, CHOICE, SLACK = 0, 1, 100, 10**4, 10**6


class Question(NamedTuple):
    """Why the event is `late`, what `else` it waited for, or why its call is out of the usual."""

    about: Literal["late", "else", "turn", "unit", "cancelled"]
    event: Event


class Answer(NamedTuple):
    """Without a `further` question, the chain ends."""

    reasons: tuple[Reason, ...]
    further: Question | None
    length: int


class CauseGraph:
    def __init__(self, line: Timeline) -> None:
        self.line, self.own, self._rivals = line, OwnRules(line), rivals_in(line)
        self._case = line.case
        self._answers: dict[Question, list[Answer]] = {}

    def answers(self, question: Question) -> list[Answer]:
        if question not in self._answers:
            ask = {
                "late": self._why_late,
                "else": self._what_else,
                "turn": self._why_turned,
                "unit": self._why_other_unit,
                "cancelled": self._why_cancelled,
            }[question.about]
            self._answers[question] = list(ask(question.event))
        return self._answers[question]

    def _reasons(self, event: Event) -> list[Reason]:
        """Those that would alone make it late, the latest first."""
        due, time = self.line.planned(event), self.line.time(event)
        found = chain(self.own.reasons(event), self._rivals.reasons(event))
        kept = [reason for reason in found if due < reason.earliest <= time]
        return sorted(kept, key=lambda reason: -reason.earliest)

    def _why_late(self, event: Event) -> Iterator[Answer]:
        time = self.line.time(event)
        if (running := self._case.running) is not None:
            if time < running.clock:
                yield Answer((Reason("observed", event, time),), None, OWN)
                return
            if time == running.forecasts[event.row, int(event.step != ARRIVAL)]:
                earlier = self.line.before(event)
                carries = earlier is not None and self.line.delay(earlier) >= self.line.delay(event)
                yield Answer((Reason("forecast", event, time),), None, INDIRECT * carries)
        for diversion in self._case.diversions:
            if event == Event(diversion.last, ARRIVAL):
                yield Answer((self.diverted(diversion),), None, OWN)
                return
        rules = [reason for reason in self._reasons(event) if reason.kind != "crowded"]
        binding = [reason for reason in rules if reason.earliest == time]
        for reason in binding:
            yield from self._following(reason, 0)
            if reason.other is not None or (reason.source and self.line.delay(reason.source) <= 0):
                yield Answer((reason,), Question("else", event), INDIRECT)
        for later in self.own.timed_for(event):
            yield Answer((Reason("ahead", event, time, later),), Question("late", later), OTHER)
        if not binding:
            earliest = rules[0].earliest if rules else self.line.planned(event)
            yield Answer((Reason("slack", event, earliest),), Question("else", event), SLACK)
        elif not any(reason.kind not in ("run", "dwell") for reason in binding):
            yield Answer((Reason("choice", event),), None, 2 * SLACK)

    def diverted(self, diversion: AddedRows) -> Reason:
        runs, late = range(diversion.leaves, diversion.rejoins), self._case.arrival_delay
        closing = (at for run in runs for at in self.line.closing(run, late.item(runs.start)))
        event = Event(diversion.leaves, DEPARTURE)
        return Reason("diverted", event, other=diversion.rejoins, number=next(closing, None))

    def _what_else(self, event: Event) -> Iterator[Answer]:
        time = self.line.time(event)
        for rank, reason in enumerate(self._reasons(event)):
            if reason.earliest < time or reason.kind == "crowded":
                yield from self._following(reason, rank)
        yield Answer((Reason("choice", event),), None, CHOICE)

    def _following(self, reason: Reason, length: int) -> Iterator[Answer]:
        """Where a rule leads."""
        source, is_own = reason.source, reason.other is None
        is_late = source is not None and self.line.delay(source) > 0
        if reason.number is not None:
            yield Answer((reason,), None, length + INDIRECT * is_late)
        if reason.kind == "unit due":
            yield Answer((reason,), Question("unit", reason.event), length + OWN)
        if source and is_late:
            yield Answer((reason,), Question("late", source), length + (OWN if is_own else OTHER))
            came = Event(reason.other or 0, ARRIVAL)
            if reason.kind == "crowded" and self.line.delay(came) > 0:  # it may be waiting for us
                yield Answer((reason,), Question("late", came), length + INDIRECT)
        elif source:
            if reason.other is not None:
                yield from self._unusual(reason, source, length + OTHER)
            if reason.kind != "turn":
                yield from self._unusual(reason, reason.event, length + 2 * INDIRECT)

    def _unusual(self, reason: Reason, event: Event, length: int) -> Iterator[Answer]:
        """An event may be on time, and yet in the way because its train does something new."""
        line, case, row = self.line, self._case, event.row
        end = line.feeder.get(row, row) if event.step >= DEPARTURE else row
        on_a_track = reason.kind not in ("headway", "crossing")
        if on_a_track and end in line.new_turns:
            yield Answer((reason,), Question("turn", Event(end, ARRIVAL)), length)
        for number, pin in line.pins_at(row) if on_a_track else ():
            if isinstance(pin, TrackPin):
                yield Answer((reason, Reason("pin", event, number=number)), None, length)
        run = row - (event.step == ARRIVAL)
        if case.wrong_way[run] and (blockage := self._single_track(run)):
            wrong_way = Reason("wrong way", Event(run, DEPARTURE), number=blockage)
            yield Answer((reason, wrong_way), None, length)
        if reason.kind == "run" and event.step == ARRIVAL and case.extra_stop[row]:
            stop, leaves = Reason("extra stop", event), Event(row, DEPARTURE)
            yield Answer((stop,), Question("late", leaves), length)

    def _single_track(self, run: int) -> int | None:
        line, section = self.line, self._case.planned.section[run]
        near = [
            (abs(disruption.start + disruption.end - 2 * line.time(Event(run, DEPARTURE))), number)
            for number, disruption in enumerate(line.scenario.disruptions, start=1)
            for stretch in single_track_stretches(line.network, [disruption])
            if section in stretch.sections
        ]
        return min(near)[1] if near else None

    def _why_turned(self, event: Event) -> Iterator[Answer]:
        line, case, end = self.line, self._case, event.row
        start = line.onward[end]
        is_short = not (case.is_last[end] and case.is_first[start])
        turn = Reason("short turn" if is_short else "new turn", event, other=start)
        for number, pin in line.pins_at(end):
            if isinstance(pin, TurnPin):
                yield Answer((turn, Reason("pin", event, number=number)), None, OWN)
        if not case.is_last[end]:
            yield Answer((turn,), Question("cancelled", Event(end, DEPARTURE)), OWN)
        if not case.is_first[start]:
            yield Answer((turn,), Question("cancelled", Event(start - 1, DEPARTURE)), OTHER)
        for reasons, further, length in self._without_unit(start):
            yield Answer((turn, *reasons), further, length)
        yield Answer((turn, Reason("choice", event, other=start)), None, CHOICE)

    def _why_other_unit(self, event: Event) -> Iterator[Answer]:
        start, own = event.row, self.line.unit_meant_for(event.row)
        unit = Reason("spare unit" if own is None else "unused unit", event, other=own)
        if not self._case.is_first[start]:
            yield Answer((unit,), Question("cancelled", Event(start - 1, DEPARTURE)), OWN)
        for reasons, further, length in self._without_unit(start):
            yield Answer((unit, *reasons), further, length)
        yield Answer((unit, Reason("choice", event)), None, CHOICE)

    def _why_cancelled(self, event: Event) -> Iterator[Answer]:
        line, case = self.line, self._case
        runs = line.cancelled_around(event.row)
        cancelled = Reason("cancelled", Event(runs.start, DEPARTURE), other=runs.stop)
        if case.given_up[runs.start : runs.stop].any():
            yield Answer((cancelled, Reason("given up", event)), None, OWN)
        for number, failure in line.failures.items():
            if runs.start in failure.lost:
                failed = Reason("breakdown", cancelled.event, number=number)
                yield Answer((cancelled, failed), None, OWN)
        for number, pin in (pinned for row in (*runs, runs.stop) for pinned in line.pins_at(row)):
            if isinstance(pin, CancelPin | TurnPin):
                yield Answer((cancelled, Reason("pin", event, number=number)), None, OWN)
        for run in runs:
            for number in line.closing(run, case.arrival_delay.item(runs.start)):
                yield Answer((cancelled._replace(number=number),), None, OTHER)
        for reasons, further, length in self._without_unit(runs.start):
            yield Answer((cancelled, *reasons), further, length)
        yield Answer((cancelled, Reason("choice", event, other=runs.stop)), None, CHOICE)

    def _without_unit(self, start: int) -> Iterator[Answer]:
        """What became of the unit that the timetable gives a train at its first station."""
        line, case = self.line, self._case
        if (taker := line.taker.get(start)) is not None:
            taken = Reason("unit taken", Event(start, DEPARTURE), other=taker)
            yield Answer((taken,), Question("unit", Event(taker, DEPARTURE)), INDIRECT)
        ends, starts = case.planned_turns
        for end in ends[starts == start].tolist():
            arrival = Event(end, ARRIVAL)
            if not case.arrives[end]:
                yield Answer((), Question("cancelled", Event(end - 1, DEPARTURE)), INDIRECT)
            elif line.delay(arrival) > 0:
                unit = Reason("turn", Event(start, DEPARTURE), source=arrival, other=end)
                yield Answer((unit,), Question("late", arrival), INDIRECT)
            elif end in line.new_turns:
                yield Answer((), Question("turn", arrival), INDIRECT)
