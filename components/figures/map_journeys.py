"""Where each train is over time. The browser plays these back, and a still map takes a moment."""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from components.figures.diagram_legs import plan_rows
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Ints
from solver.model.plan import Plan
from solver.model.plan.added_trains import with_added
from solver.model.plan.plan import planned_table

Span = tuple[float, float]


class TrainPosition(NamedTuple):
    """`share` of the way from `origin` to `destination`, which are the same while it stands."""

    origin: int
    destination: int
    share: float
    delay: float


class MapJourney(NamedTuple):
    """An unbroken part of a train, event by event. Stations are numbered as in `network.calls`.

    A unit that `becomes` another train stands at the last station `until` that one leaves.
    """

    train: str
    times: list[int]
    stations: list[int]
    delays: list[int]
    until: int
    becomes: str | None
    number: str = ""

    def at(self, time: float) -> TrainPosition | None:
        if not self.times[0] <= time < self.until:
            return None
        if time >= self.times[-1]:
            return TrainPosition(self.stations[-1], self.stations[-1], 0, 0)
        last = bisect_right(self.times, time) - 1
        share = (time - self.times[last]) / (self.times[last + 1] - self.times[last])
        delay = self.delays[last] + share * (self.delays[last + 1] - self.delays[last])
        return TrainPosition(self.stations[last], self.stations[last + 1], share, delay)


class _Events(NamedTuple):
    """By row of the timetable. `turns_to` is a train's index; not for a turn by the yard."""

    arrival: Ints
    departure: Ints
    turns_to: Ints
    number_at: Callable[[int], str]


def journeys(network: Network, plan: Plan | None, span: Span) -> list[MapJourney]:
    """Those that are on the network at some time in `span`. Without a plan, as planned."""
    network = with_added(network, plan)
    events = _as_planned(network) if plan is None else _as_solved(network, plan)
    found = []
    for first, last in _unbroken(events):
        if events.departure[first] <= span[1]:
            until, becomes = _handover(network, events, last)
            if until >= span[0]:
                found.append(_journey(network, events, slice(first, last + 1), until, becomes))
    return found


def _as_planned(network: Network) -> _Events:
    table = planned_table(network.calls)
    return _Events(table.arrival, table.departure, table.turns_to, table.number_at)


def _as_solved(network: Network, plan: Plan) -> _Events:
    rows, table = plan_rows(network, plan), plan.calls
    index = {train: at for at, train in enumerate(network.calls.train_ids)}
    renumbered = np.array([*(index[train] for train in table.train_ids), ABSENT])
    turns_to = np.where(table.yard[rows], ABSENT, renumbered[table.turns_to[rows]])
    return _Events(
        table.arrival[rows], table.departure[rows], turns_to, lambda row: table.number_at(rows[row])
    )


def _unbroken(events: _Events) -> Iterator[tuple[int, int]]:
    """The first and last row of each stretch that one unit runs as one train."""
    arrives, leaves = events.arrival != ABSENT, events.departure != ABSENT
    goes_on = arrives & leaves & (events.turns_to == ABSENT)
    starts, ends = np.flatnonzero(leaves & ~goes_on), np.flatnonzero(arrives & ~goes_on)
    return zip(starts.tolist(), ends.tolist(), strict=True)


def _handover(network: Network, events: _Events, row: int) -> tuple[int, str | None]:
    calls, arrival, onward = network.calls, events.arrival.item(row), events.turns_to.item(row)
    if onward != ABSENT:
        for other in range(calls.first[onward], calls.first[onward + 1]):
            if calls.station[other] == calls.station[row] and events.departure[other] >= arrival:
                return events.departure.item(other), events.number_at(other)
    return arrival, None


def _journey(
    network: Network, events: _Events, rows: slice, until: int, becomes: str | None
) -> MapJourney:
    calls = network.calls
    times, planned = (
        np.column_stack((table.arrival[rows], table.departure[rows])).ravel()[1:-1]
        for table in (events, calls)
    )
    stations = calls.station[rows].repeat(2)[1:-1]
    is_new = np.append(True, (times[1:] != times[:-1]) | (stations[1:] != stations[:-1]))
    columns = (column[is_new].tolist() for column in (times, stations, times - planned))
    own_times, own_stations, delays = columns
    train = calls.train_ids[calls.train[rows.start]]
    return MapJourney(
        train, own_times, own_stations, delays, until, becomes, events.number_at(rows.start)
    )
