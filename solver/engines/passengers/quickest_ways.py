"""The least generalised time from each departure to each destination, and what passengers lose.

It is a connection scan, from the last departure to the first. A label has one such time for each
destination. Only the labels that a change of the timetable reaches are worked out again.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.network.call_table import ABSENT, Ints
from solver.model.scenario.trial import Timing
from solver.runtime.by_reference import by_reference
from solver.runtime.compiled import entry_point, kernel

Labels = NDArray[np.int32]

NO_WAY = 1 << 29
NONE = 0  # the place of a departure that does not exist, whose labels reach nothing

_AS_RUN = "row station next_station leaves arrives boards alights onward sort_key"
# `aboard` is the departure whose riding label holds for this run, and `stays_for` that of the next
# run. `transfer` is the first that can be caught where it ends, and `later` the next from here.
_FOUND = "aboard stays_for transfer later"
_LAST_CHANGED = "retimed riding_changed waiting_changed"  # in which scan
DEPARTURE = np.dtype(
    [*((name, np.int64) for name in f"{_AS_RUN} {_FOUND} {_LAST_CHANGED}".split()), ("loss", float)]
)
# Passengers who have set out are on the run at `place` or, if that is none, at `station`.
UNDER_WAY = np.dtype(
    [(name, np.int64) for name in ["place", "station", "column", "count", "time", "usual"]]
)


class Ways(NamedTuple):
    """Times count from `start`. Weights are for a second, in the steps that labels have."""

    departures: NDArray[Any]
    order: Ints  # of their places, the last to leave first
    place: Ints  # by row, and last for none
    riding: Labels  # by place: as if one had been aboard since the start
    waiting: Labels  # likewise, as if one had waited for this departure or a later one
    first: Ints  # by station: the earliest departure that has been scanned
    scans: Ints
    column: Ints  # by station, as a destination
    transfer_times: Ints  # by station
    edges: Ints  # of the periods in which passengers turn up at an even rate
    rates: Labels  # by station, period and destination: how many turn up
    under_way: NDArray[Any]
    # The waiting labels of a usual day, by station and time. Each station's last never leaves.
    usual: Labels
    usual_leaves: Ints
    first_usual: Ints
    start: int
    riding_weight: int
    waiting_weight: int
    transfer_penalty: int
    most_loss: int


@kernel
def _take_in(ways: Ways, timing: Timing) -> None:
    departures, order = ways.departures, ways.order
    for at in range(1, len(departures)):
        own, row = departures[at], departures[at].row
        if row >= len(timing.departure):  # a bus
            break
        own.onward = ways.place[timing.onward[row + 1]]
        times = timing.departure[row], timing.arrival[row + 1]
        doors = timing.doors[row], timing.doors[row + 1]
        if times != (own.leaves, own.arrives) or doors != (own.boards > 0, own.alights > 0):
            (own.leaves, own.arrives), (own.boards, own.alights) = times, doors
            own.retimed = ways.scans[0]
            if own.leaves != ABSENT:
                own.sort_key = own.leaves * len(departures) + at
    for end in range(1, len(order)):  # few are out of order
        moved, at = order[end], end
        while at > 0 and departures[order[at - 1]].sort_key < departures[moved].sort_key:
            order[at], at = order[at - 1], at - 1
        order[at] = moved


@kernel
def _renew(label: Labels, one: Labels, other: Labels, more: int, there: tuple[int, int]) -> bool:
    """Make `label` the less of `one` and `other` with `more`, and say whether it has changed.

    `there` is a column with a time of its own. The casts keep the loop in 32 bits.
    """
    added, changed = np.int32(more), np.int32(0)
    for at in range(len(label)):
        least = np.int32(there[1]) if at == there[0] else min(one[at], np.int32(other[at] + added))
        changed = np.int32(changed | (least ^ label[at]))
        label[at] = least
    return bool(changed != 0)


@kernel
def _ride(ways: Ways, at: int) -> None:
    departures, own, now = ways.departures, ways.departures[at], ways.scans[0]
    stays_for = departures[own.onward].aboard
    if not own.alights:
        own.aboard = stays_for
        return
    transfer = ways.first[own.next_station]
    ready = own.arrives + ways.transfer_times[own.next_station]
    while transfer != NONE and departures[transfer].leaves < ready:
        transfer = departures[transfer].later
    newest = max(departures[stays_for].riding_changed, departures[transfer].waiting_changed)
    is_same = (own.aboard, own.stays_for, own.transfer) == (at, stays_for, transfer)
    if is_same and max(newest, own.retimed) < now:
        return
    own.aboard, own.stays_for, own.transfer = at, stays_for, transfer
    seconds = own.arrives - ways.start
    changing = (ways.riding_weight - ways.waiting_weight) * seconds + ways.transfer_penalty
    there = ways.column[own.next_station], ways.riding_weight * seconds
    if _renew(ways.riding[at], ways.riding[stays_for], ways.waiting[transfer], changing, there):
        own.riding_changed = now


@kernel
def _loss_before(ways: Ways, station: int, since: int, departure: int) -> float:
    """Of those who turn up from `since` until the next departure."""
    label, end = ways.waiting[departure], ways.edges[-1]
    if departure != NONE:
        end = min(end, ways.departures[departure].leaves - ways.start)
    total, most, usual = 0.0, np.int32(ways.most_loss), ways.first_usual[station]
    period = 0
    while since < end:
        while ways.edges[period + 1] <= since:
            period += 1
        while ways.usual_leaves[usual] <= since:
            usual += 1
        until = min(end, ways.edges[period + 1], ways.usual_leaves[usual])
        rates, before, loss = ways.rates[station, period], ways.usual[usual], np.int64(0)
        for at in range(len(label)):
            each = max(np.int32(label[at] - before[at]), np.int32(0))
            loss += np.int64(rates[at]) * min(each, most)
        total += float(loss) * (until - since) / (ways.edges[period + 1] - ways.edges[period])
        since = until
    return total


@kernel
def _board(ways: Ways, at: int, was_aboard: int) -> None:
    departures, own, now = ways.departures, ways.departures[at], ways.scans[0]
    later, ways.first[own.station] = ways.first[own.station], at
    seconds = own.leaves - ways.start
    is_new = later != own.later or max(own.retimed, departures[later].waiting_changed) == now
    if is_new or departures[later].retimed == now:
        own.later, own.loss = later, _loss_before(ways, own.station, seconds, later)
    if is_new or own.aboard != was_aboard or departures[own.aboard].riding_changed == now:
        boarding = (ways.waiting_weight - ways.riding_weight) * seconds
        labels = ways.waiting[at], ways.waiting[later], ways.riding[own.aboard]
        if _renew(*labels, boarding, (ABSENT, 0)):
            own.waiting_changed = now


@entry_point
def scan(ways: Ways, timing: Timing) -> float:
    """What passengers lose against a usual day, with nothing taken off for those who gain."""
    ways = by_reference(ways)
    ways.scans[0] += 1
    ways.first[:] = NONE
    _take_in(ways, timing)
    total = 0.0
    for at in ways.order:
        own = ways.departures[at]
        was_aboard = own.aboard
        if own.leaves == ABSENT:
            own.aboard = NONE
            continue
        _ride(ways, at)
        if own.boards and own.leaves >= ways.start:
            _board(ways, at, was_aboard)
            total += own.loss
    for station in range(len(ways.first)):
        total += _loss_before(ways, station, 0, ways.first[station])
    for at in range(len(ways.under_way)):
        group = ways.under_way[at]
        if group.place == NONE:
            group.time = ways.waiting[ways.first[group.station], group.column]
        else:
            group.time = ways.riding[ways.departures[group.place].aboard, group.column]
        total += group.count * min(max(group.time - group.usual, 0), ways.most_loss)
    return total
