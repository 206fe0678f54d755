"""A train's cancellations and changed turns, and what could be done in their place."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from solver.explaining.causes import Explainer, Link
from solver.explaining.timeline import Timeline
from solver.model.pins import CancelPin, KeepPin, Pin, TurnPin


class Proposal(NamedTuple):
    """`pin` asks for it. It `replaces` the scenario's pins that ask for the opposite."""

    text: str
    pin: Pin
    replaces: tuple[Pin, ...] = ()

    def applied_to(self, pins: Iterable[Pin]) -> list[Pin]:
        return [*(pin for pin in pins if pin not in (*self.replaces, self.pin)), self.pin]


class Decision(NamedTuple):
    """What the plan does, the causes of that, and what it could do."""

    text: str
    links: tuple[Link, ...]
    proposals: tuple[Proposal, ...]


def decisions_on(explainer: Explainer, train: str) -> list[Decision]:
    """One for each stretch that the train does not run, and one if its planned turn is changed."""
    line = explainer.line
    rows = line.rows(train)
    stretches = dict.fromkeys(line.cancelled_around(at) for at in rows if line.case.cancelled[at])
    found = [
        Decision(
            _cancellation(line, runs),
            explainer.why_cancelled(runs.start),
            tuple(_instead_of_cancelling(line, runs)),
        )
        for runs in stretches
    ]
    if (end := rows[-1]) in line.new_turns:
        text = f"Turns into {line.case.train(line.onward[end])} at {line.place(end)}"
        found.append(Decision(text, explainer.why_turned(end), tuple(_planned_turn(line, end))))
    return found


def _cancellation(line: Timeline, runs: range) -> str:
    case, first, last = line.case, runs.start, runs.stop
    if case.is_first[first] and case.is_last[last]:
        return "Cancelled"
    way = f"from {line.place(first)} to {line.place(last)}"
    if first in line.onward:
        return f"Turns early, into {case.train(line.onward[first])}; cancelled {way}"
    return f"Stabled early; cancelled {way}" if case.arrives[first] else f"Cancelled {way}"


def _instead_of_cancelling(line: Timeline, runs: range) -> Iterator[Proposal]:
    """All of it; and as far as it can turn on either side of what is closed."""
    case, first, last = line.case, runs.start, runs.stop
    yield _keeping(line, first, last, f"Run from {line.place(first)} to {line.place(last)}")
    turning = [row for row in range(first + 1, last) if case.allows_turns[row]]
    if closed := [run for run in runs if line.closing(run)]:
        later = [row for row in turning if row <= closed[0]][-1:]
        sooner = [row for row in turning if row > closed[-1]][:1]
    else:
        later = turning[:1] if case.arrives[first] else []
        sooner = turning[-1:] if case.departs[last] else []
    for row in later:
        yield _keeping(line, first, row, f"Run on as far as {line.place(row)}")
    for row in sooner:
        yield _keeping(line, row, last, f"Start from {line.place(row)}")


def _keeping(line: Timeline, first: int, last: int, text: str) -> Proposal:
    train, ends = line.case.train(first), (line.case.station(first), line.case.station(last))
    route = [call.station for call in line.network.trains[train].calls]
    kept = range(first - line.rows(train).start, last - line.rows(train).start)

    def contradicts(pin: Pin) -> bool:
        if isinstance(pin, TurnPin):
            cut = {(pin.train, pin.station, "ends"), (pin.into, pin.station, "starts")}
            return bool(cut & {(train, ends[0], "ends"), (train, ends[1], "starts")})
        if not isinstance(pin, CancelPin) or pin.train != train:
            return False
        start, end = sorted(map(route.index, pin.between)) if pin.between else (0, len(route))
        return start < kept.stop and end > kept.start

    pin = KeepPin(train=train, between=ends)
    return Proposal(text, pin, tuple(filter(contradicts, line.scenario.pins)))


def _planned_turn(line: Timeline, end: int) -> Iterator[Proposal]:
    train, station = line.case.train(end), line.case.station(end)
    if (onward := line.network.trains[train].next) is not None:
        others = tuple(
            pin
            for pin in line.scenario.pins
            if isinstance(pin, TurnPin)
            and pin.station == station
            and (pin.train == train or pin.into == onward)
        )
        pin = TurnPin(train=train, station=station, into=onward)
        yield Proposal(f"Turn into {onward}, as planned", pin, others)
