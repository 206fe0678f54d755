"""Rules that hold when a scenario has pins. docs/reference/rules.md describes each."""

from collections.abc import Iterator
from typing import TypeVar

from solver.checking.case import Case
from solver.checking.verdict import Findings
from solver.checking.wording import clock
from solver.model.scenario.pin_rows import PlacedPin, added_for
from solver.model.scenario.pins import (
    AddedPin,
    CancelPin,
    HoldPin,
    KeepPin,
    OrderPin,
    TrackPin,
    TurnPin,
    pin_text,
    pin_trains,
)

Kind = TypeVar("Kind")


def pinned_keep(case: Case) -> Findings:
    """A kept train makes every run that the pin covers."""
    for _, at in _pins(case, KeepPin):
        if lost := [row for row in range(at.row, at.other) if not case.departs[row]]:
            yield _finding(case, at, f"it does not run {', '.join(map(case.run, lost))}")


def pinned_cancel(case: Case) -> Findings:
    """A cancelled train makes none of them."""
    for _, at in _pins(case, CancelPin):
        if made := [row for row in range(at.row, at.other) if (case.departs | case.bypassed)[row]]:
            yield _finding(case, at, f"it runs {', '.join(map(case.run, made))}")


def pinned_turn(case: Case) -> Findings:
    """The unit passes from the one train to the other, at that station."""
    for _, at in _pins(case, TurnPin):
        if not ((case.turns.arriving == at.row) & (case.turns.departing == at.other)).any():
            yield _finding(case, at, "the plan does not make that turn")


def pinned_hold(case: Case) -> Findings:
    """The train leaves, and no sooner than it may."""
    for pin, at in _pins(case, HoldPin):
        if not case.departs[at.row] or case.actual.departure[at.row] < pin.until:
            yield _finding(case, at, _leaves(case, at.row))


def pinned_track(case: Case) -> Findings:
    """The train arrives or leaves there, on that track."""
    for pin, at in _pins(case, TrackPin):
        if not (case.arrives[at.row] or case.departs[at.row]):
            yield _finding(case, at, "it does not call there")
        elif case.actual.track[at.row] != pin.track:
            yield _finding(case, at, f"it uses track {case.actual.track[at.row]}")


def pinned_order(case: Case) -> Findings:
    """Both trains leave, the first at least a second before the other."""
    left = case.actual.departure
    for _, at in _pins(case, OrderPin):
        if not (case.departs[at.row] and left[at.row] < left[at.other]):
            yield _finding(case, at, f"{_leaves(case, at.row)} and {_leaves(case, at.other)}")


def pinned_added(case: Case) -> Findings:
    """The train is diverted, or set back."""
    for at in case.pins:
        if isinstance(at.pin, AddedPin) and not case.departs[added_for(case.planned, at)].any():
            yield _finding(case, at, "the plan does not do that")


RULES = (
    pinned_keep,
    pinned_cancel,
    pinned_turn,
    pinned_hold,
    pinned_track,
    pinned_order,
    pinned_added,
)


def _pins(case: Case, kind: type[Kind]) -> Iterator[tuple[Kind, PlacedPin]]:
    return ((placed.pin, placed) for placed in case.pins if isinstance(placed.pin, kind))


def _finding(case: Case, placed: PlacedPin, instead: str) -> tuple[str, tuple[str, ...]]:
    text = pin_text(case.network, placed.pin)
    return f'pin {placed.number + 1} says "{text}", but {instead}', pin_trains(placed.pin)


def _leaves(case: Case, row: int) -> str:
    if not case.departs[row]:
        return f"train {case.train(row)} does not leave from there"
    return f"train {case.train(row)} leaves at {clock(case.actual.departure[row])}"
