"""Rules that hold once the clock has been advanced. docs/reference/rules.md describes each."""

from collections.abc import Callable
from functools import wraps

import numpy as np

from solver.checking.case import Case
from solver.checking.columns import rows
from solver.checking.movements import Movements
from solver.checking.signalling import SignalledCase
from solver.checking.verdict import Findings
from solver.checking.wording import clock
from solver.model.network.call_table import ABSENT, Flags, Ints


def _with_a_past(rule: Callable[[Case, Movements, int], Findings]) -> Callable[[Case], Findings]:
    """The rule gets the plan that was in force, and the clock."""

    @wraps(rule)
    def applied(case: Case) -> Findings:
        if (until := case.scenario.clock) is not None:
            yield from rule(case, case.in_force, until)

    return applied


@_with_a_past
def past_times(case: Case, was: Movements, until: int) -> Findings:
    """What happened before the clock stands, and nothing else happens before it."""
    for event, then, now in (
        ("arrival at", was.actual.arrival, case.actual.arrival),
        ("departure from", was.actual.departure, case.actual.departure),
    ):
        for row in rows((_before(then, until) | _before(now, until)) & (then != now)):
            planned = "is cancelled" if now[row] == ABSENT else f"is at {clock(now[row])}"
            fact = f"was at {clock(then[row])}"
            if not _before(then, until)[row]:
                fact = f"had not happened by {clock(until)}"
            yield (
                f"train {case.train(row)}: the {event} {case.station(row)} {planned}, "
                f"but it {fact}",
                case.trains(row),
            )


@_with_a_past
def past_tracks(case: Case, was: Movements, until: int) -> Findings:
    """So do the tracks that it happened on, and the stops that were skipped."""
    then, now = was.actual, case.actual
    left = _before(then.departure, until) & case.departs
    called = left | (_before(then.arrival, until) & case.arrives)
    for row in rows(called & (then.track != now.track)):
        yield _contrary(case, row, f"was on track {then.track[row]}, not {now.track[row]}")
    for row in rows(left & (then.line_track != now.line_track)):
        tracks = f"{then.line_track[row]}, not {now.line_track[row]}"
        yield _contrary(case, row, f"left by line track {tracks}")
    for row in rows(left & (then.skipped != now.skipped)):
        yield _contrary(case, row, "skipped its stop" if then.skipped[row] else "made its stop")


@_with_a_past
def past_turns(case: Case, was: Movements, until: int) -> Findings:
    """A train that has left keeps the unit that it left with."""
    left = _before(was.actual.departure, until) & case.departs
    (then, then_yard), (now, now_yard) = _feeders(was), _feeders(case)
    other = (was.enters_service != case.enters_service) | (was.actual.spare != case.actual.spare)
    for row in rows(left & ((then != now) | (then_yard != now_yard) | other)):
        unit = was.actual.other_unit(row) or "a unit of its own"
        if then[row] != ABSENT:
            unit = f"the unit of train {case.train(then[row])}" + ", by the yard" * int(
                then_yard[row]
            )
        yield _contrary(case, row, f"left with {unit}")


@_with_a_past
def past_shunting(case: Case, was: Movements, until: int) -> Findings:
    """A unit that has gone to the yard is there, and none has come out that was not fetched."""
    then, now, shunt = was.actual, case.actual, case.rules.shunt_time
    gone = (was.stabled | then.yard) & (then.arrival + shunt < until)
    for row in rows(gone & case.arrives & ~(case.stabled | now.yard)):
        yield _contrary(case, row, f"had its unit shunted away by {clock(until)}")
    soon = (now.departure >= until) & (now.departure - shunt < until)
    fetched = was.starts & ~was.takes_over_track & (then.departure <= now.departure)
    fetched = (fetched & (then.track == now.track)) | case.scenario.is_observed
    for row in rows(case.starts & ~case.takes_over_track & soon & ~fetched):
        problem = f"cannot have a unit brought to track {now.track[row]} before {clock(until)}"
        yield _contrary(case, row, problem)


@_with_a_past
def past_signals(case: Case, was: Movements, until: int) -> Findings:
    """At micro level, the blocks that a train has entered stand, with their times."""
    if not isinstance(case, SignalledCase) or was.actual.routing is None:
        return
    routes = case.paces.layout.routes
    for row in rows(_before(was.actual.departure, until) & case.departs):
        if (then := was.actual.routing[row]) == (now := case.routing[row]):
            continue
        entered = []
        for name, signals in (then, now):
            blocks = routes[name].blocks if name and name in routes else ()
            passed = [time for time in signals if time < until]
            entered.append((passed, blocks[: len(passed) + 1]))
        if entered[0] != entered[1]:
            yield _contrary(case, row, f"left by route {then.route}, at other times or blocks")


RULES = (past_times, past_tracks, past_turns, past_shunting, past_signals)


def _before(times: Ints, until: int) -> Flags:
    return (times != ABSENT) & (times < until)


def _feeders(moves: Movements) -> tuple[Ints, Flags]:
    """By start: the call that its unit came from, and whether by the yard."""
    feeder, yard = np.full(len(moves.planned), ABSENT), np.zeros_like(moves.starts)
    feeder[moves.turns.departing] = moves.turns.arriving
    yard[moves.turns.departing] = moves.turns.yard
    return feeder, yard


def _contrary(case: Case, row: int, fact: str) -> tuple[str, tuple[str, ...]]:
    message = f"the plan changes the past: train {case.train(row)} at {case.station(row)} {fact}"
    return message, case.trains(row)
