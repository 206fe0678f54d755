"""The two edges of a plan's slots: every train at its earliest, and at its latest."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from functools import wraps
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from cachetools import cached

from solver.checking.case import Case
from solver.checking.signalling import SignalledCase
from solver.checking.verdict import Findings
from solver.model.network.call_table import ABSENT, Ints, column
from solver.model.plan import Routing


class Envelope(NamedTuple):
    """Each edge is the plan's own case, with its tracks, turns and stands, at other times.

    An event without a slot keeps the plan's time.
    """

    early: Case
    late: Case


def slot_rule(rule: Callable[[Case, Envelope], Findings]) -> Callable[[Case], Findings]:
    """Hands a rule the envelope. A plan without slots keeps it."""

    @wraps(rule)
    def applied(case: Case) -> Findings:
        if case.actual.slots is not None:
            yield from rule(case, _envelope(case))

    return applied


@cached(WeakKeyDictionary(), key=lambda case: case)
def _envelope(case: Case) -> Envelope:
    early, late, departure, early_signals, late_signals = zip(*case.actual.slots or (), strict=True)
    actual = case.actual
    return Envelope(
        _edge(case, _times(early, actual.arrival), actual.departure, early_signals),
        _edge(
            case, _times(late, actual.arrival), _times(departure, actual.departure), late_signals
        ),
    )


def _times(given: Sequence[int | None], planned: Ints) -> Ints:
    times = column(list(given))
    return np.where((times == ABSENT) | (planned == ABSENT), planned, times)


def _edge(case: Case, arrival: Ints, departure: Ints, signals: Sequence[tuple[int, ...]]) -> Case:
    edge = copy(case)
    edge.actual = replace(case.actual, arrival=arrival, departure=departure)
    edge.exit = np.roll(arrival, -1)
    edge.extra_stop = case.extra_stop | (case.clear_pass & case.through & (departure > arrival))
    edge.turns, edge.slowed_time = case.turns, case.slowed_time
    if isinstance(edge, SignalledCase):
        edge.routing = tuple(
            Routing(own.route, times) if len(times) == len(own.signals) else own
            for own, times in zip(edge.routing, signals, strict=True)
        )
        edge.actual = replace(edge.actual, routing=edge.routing)
    return edge
