"""Trains outside the timetable. They follow its trains in a copy of the network.

The timetable's calls keep their rows, so engines, rules and charts see only some more trains.
"""

from collections.abc import Container, Sequence
from copy import copy
from dataclasses import fields, replace
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from solver.model.network.call_table import (
    ABSENT,
    AddedKind,
    AddedRows,
    CallTable,
    Flags,
    Ints,
    tabulate,
)
from solver.model.network.network import Network, Train

USUAL_KMH = 80
"""On a section that has neither a `kmh` nor a planned run."""
_NEVER = 2**40


class Addition(NamedTuple):
    """`of` is the train that it stands in for, between the calls at the two places in `replaces`.

    A train that is set back replaces no run.
    """

    train: Train
    kind: AddedKind
    of: str | None = None
    replaces: tuple[int, int] | None = None


def extended(network: Network, additions: Sequence[Addition]) -> Network:
    """`network.timetable` with these trains. Their routes must follow its sections."""
    timetable = network.timetable
    if not additions:
        return timetable
    own = {each.train.id: each.train for each in additions}
    found = copy(timetable)
    vars(found).update(trains=own)
    calls = _joined(timetable, tabulate(found), additions)
    vars(found).update(trains={**timetable.trains, **own}, calls=calls, _timetable=timetable)
    return found


def additions_of(network: Network) -> list[Addition]:
    calls = network.calls

    def addition(rows: AddedRows) -> Addition:
        train = network.trains[calls.train_ids[calls.train[rows.first]]]
        if rows.of == ABSENT:
            return Addition(train, rows.kind)
        first = calls.first.item(rows.of)
        places = None if rows.leaves == ABSENT else (rows.leaves - first, rows.rejoins - first)
        return Addition(train, rows.kind, calls.train_ids[rows.of], places)

    return list(map(addition, calls.additions))


def fastest_runs(network: Network) -> list[int]:
    """By section: the least time that an added train takes over it."""
    timetable = network.timetable
    if __name__ not in timetable.derived:
        least = _quickest(timetable, ~timetable.calls.added)
        timetable.derived[__name__] = [
            int(3600 * at.km / (at.kmh or USUAL_KMH)) if seconds == _NEVER else seconds
            for at, seconds in zip(network.sections, least.tolist(), strict=True)
        ]
    return list(timetable.derived[__name__])


def usual_runs(network: Network, category: str) -> list[int]:
    """By section: the fastest run of that category or, where it has none, of any."""
    timetable = network.timetable
    known: dict[str, list[int]] = timetable.derived.setdefault(f"{__name__}.usual", {})
    if category not in known:
        calls = timetable.calls
        own = np.array(calls.categories)[calls.category][calls.train] == category
        least = _quickest(timetable, own)
        known[category] = np.where(least == _NEVER, fastest_runs(network), least).clip(1).tolist()
    return known[category]


def _quickest(network: Network, rows: Flags) -> Ints:
    calls, least = network.calls, np.full(len(network.sections), _NEVER)
    runs = np.flatnonzero(rows & (calls.departure != ABSENT))
    np.minimum.at(least, calls.section[runs], calls.arrival[runs + 1] - calls.departure[runs])
    return least


def _joined(timetable: Network, own: CallTable, additions: Sequence[Addition]) -> CallTable:
    calls, trains = timetable.calls, [each.train for each in additions]
    categories = list(dict.fromkeys((*calls.categories, *own.categories)))
    lines = list(dict.fromkeys((*calls.lines, *own.lines)))
    own = replace(
        own,
        first=own.first + len(calls),
        train=own.train + len(calls.train_ids),
        category=np.array([categories.index(train.category) for train in trains]),
        line=np.array([lines.index(train.line) for train in trains]),
    )
    columns: dict[str, Any] = {
        column.name: np.append(values, getattr(own, column.name))
        for column in fields(calls)
        if isinstance(values := getattr(calls, column.name), np.ndarray)
    }
    columns["first"] = np.append(calls.first[:-1], own.first)
    index = {train: at for at, train in enumerate(calls.train_ids)}

    def rows(at: int, each: Addition) -> AddedRows:
        of = index.get(each.of or "", ABSENT)
        ends = [calls.first.item(of) + place for place in each.replaces or ()] or [ABSENT] * 2
        return AddedRows(each.kind, own.first.item(at), own.first.item(at + 1) - 1, of, *ends)

    return replace(
        calls,
        **columns,
        train_ids=calls.train_ids + own.train_ids,
        categories=tuple(categories),
        lines=tuple(lines),
        additions=tuple(rows(at, each) for at, each in enumerate(additions)),
    )


def free_number(wanted: str, taken: Container[str]) -> str:
    """Such as 116D or, if that is taken, 116D2."""
    numbers = (wanted + (str(at) if at > 1 else "") for at in count(1))
    return next(number for number in numbers if number not in taken)
