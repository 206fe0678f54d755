"""A train's cancellations, changed turns and units, and what could be done in their place."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from solver.analysis.explanations.causes import CauseLink, Explainer
from solver.analysis.explanations.timeline import Timeline
from solver.model.scenario.pins import CancelPin, DivertPin, KeepPin, Pin, TurnPin


class Proposal(NamedTuple):
    """`pin` asks for it. It `replaces` the scenario's pins that ask for the opposite."""

    text: str
    pin: Pin
    replaces: tuple[Pin, ...] = ()

    def applied_to(self, pins: Iterable[Pin]) -> list[Pin]:
        return [*(pin for pin in pins if pin not in (*self.replaces, self.pin)), self.pin]


class ExplainedChoice(NamedTuple):
    """What the plan does, the causes of that, and what it could do."""

    text: str
    links: tuple[CauseLink, ...]
    proposals: tuple[Proposal, ...]


def decisions_on(explainer: Explainer, train: str) -> list[ExplainedChoice]:
    """One for each stretch that it does not run, each unused or spare unit, and a changed turn."""
    line = explainer.line
    rows = line.rows(train)
    stretches = dict.fromkeys(line.cancelled_around(at) for at in rows if line.case.cancelled[at])
    found = [
        ExplainedChoice(
            _cancellation(line, runs),
            explainer.why_cancelled(runs.start),
            () if line.case.fails[runs.start - 1] else tuple(_instead_of_cancelling(line, runs)),
        )
        for runs in stretches
    ]
    found += [
        ExplainedChoice(
            f"Takes {unit} at {line.place(start)}",
            explainer.why_other_unit(start)[1:],
            tuple(_planned_unit(line, start)),
        )
        for start in rows
        if (unit := line.case.actual.other_unit(start))
    ]
    for each in line.case.diversions:
        if each.leaves in rows:
            ends = line.case.station(each.leaves), line.case.station(each.rejoins)
            pins = tuple(
                at for at in line.scenario.pins if (at.kind, at.train) == ("divert", train)
            )
            proposal = Proposal("Do not divert it", CancelPin(train=train, between=ends), pins)
            text = f"Diverted from {line.place(each.leaves)} to {line.place(each.rejoins)}"
            found.append(ExplainedChoice(text, explainer.why_diverted(each), (proposal,)))
    if (end := rows[-1]) in line.new_turns:
        text = f"Turns into {line.case.actual.number_at(line.onward[end])} at {line.place(end)}"
        found.append(
            ExplainedChoice(text, explainer.why_turned(end)[1:], tuple(_planned_turn(line, end)))
        )
    return found


def _cancellation(line: Timeline, runs: range) -> str:
    case, first, last = line.case, runs.start, runs.stop
    if case.is_first[first] and case.is_last[last]:
        return "Cancelled"
    if first in line.onward:
        return (
            f"Turns early at {line.place(first)}, into {case.actual.number_at(line.onward[first])}"
        )
    if case.arrives[first]:
        return f"Stabled early at {line.place(first)}"
    return f"Cancelled as far as {line.place(last)}"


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
    if closed and line.scenario.measures.diversions:
        yield Proposal("Divert it", DivertPin(train=case.train(first)))
    for row in later:
        yield _keeping(line, first, row, f"Run on as far as {line.place(row)}")
    for row in sooner:
        yield _keeping(line, row, last, f"Start from {line.place(row)}")


def _keeping(line: Timeline, first: int, last: int, text: str) -> Proposal:
    case = line.case
    against = tuple(
        pin
        for _, pin, row, other in case.pins
        if (isinstance(pin, TurnPin) and (row == first or other == last))
        or (isinstance(pin, CancelPin) and row < last and other > first)
    )
    ends = case.station(first), case.station(last)
    return Proposal(text, KeepPin(train=case.train(first), between=ends), against)


def _planned_unit(line: Timeline, start: int) -> Iterator[Proposal]:
    ends, starts = line.case.planned_turns
    for end in ends[starts == start].tolist():
        for proposal in _planned_turn(line, end):
            yield proposal._replace(text=f"Take the unit of {line.case.train(end)}, as planned")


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
