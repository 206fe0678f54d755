"""Finds, for each departure and number of transfers, the earliest way to each destination.

It works backwards in rounds, one for each transfer, on all departures and many destinations at
once. A label is one number that sorts by arrival, then by distance, and ends in a pointer.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.engines.passengers.arrays import keyed
from solver.engines.passengers.legs import no_legs
from solver.engines.passengers.service import Service
from solver.model.network.call_table import Flags, Floats, Ints
from solver.model.network.demand import RouteChoice
from solver.runtime.arrays import spans
from solver.runtime.compiled import entry_point, kernel

_POINTER_BITS, _DISTANCE_BITS, _STEPS_A_KM = 22, 20, 20
_ARRIVAL_SHIFT = _POINTER_BITS + _DISTANCE_BITS
_POINTER = (1 << _POINTER_BITS) - 1
_TOO_LATE = 1 << 20
_NO_WAY = _TOO_LATE << _ARRIVAL_SHIFT
_LABELS_AT_ONCE = 400_000  # few enough to stay in the processor's cache


class Found(NamedTuple):
    """Ways with one number of transfers. `board` and `alight` have a row of the service a leg."""

    pair: Ints
    board: Ints
    alight: Ints
    km: Floats


@kernel
def _lower(least: Ints, labels: Ints) -> None:
    for column in range(len(least)):
        least[column] = min(least[column], labels[column])


@entry_point
def _ride(rides: Ints, to_end: Ints, off: Ints, on: Ints) -> None:
    """Each departure's best stop. `rides` has the range of its stops, and its distance to the end.

    The pointer names the stop, and the distance is counted from the end of the trip back.
    """
    for departure in range(len(on)):
        best = on[departure]
        best[:] = _NO_WAY
        for stop in range(rides[departure, 0], rides[departure, 1]):
            there, way = off[stop], stop + rides[departure, 2] - to_end[stop]
            for column in range(len(best)):
                best[column] = min(best[column], (there[column] & ~_POINTER) + way)


@entry_point
def _sift(station: Ints, on: Ints, earliest: Ints, is_of_use: Flags, onward: Ints) -> None:
    """More transfers must arrive earlier than all that leaves no earlier with fewer."""
    for departure in range(len(on) - 1, -1, -1):
        for column in range(on.shape[1]):
            label, before = on[departure, column], earliest[departure, column]
            is_of_use[departure, column] = is_earlier = label >> _ARRIVAL_SHIFT < before
            onward[departure, column] = (label & ~_POINTER) + departure if is_earlier else _NO_WAY
            earliest[departure, column] = min(before, label >> _ARRIVAL_SHIFT)
        if departure + 1 < len(on) and station[departure + 1] == station[departure]:
            _lower(earliest[departure], earliest[departure + 1])


@entry_point
def _transfer(transfers: Ints, onward: Ints, off: Ints, beyond: Ints) -> None:
    """Each stop's best departure. `transfers` has rising ranges of those, each with its stop.

    A range is what is left of the last that was swept, in place, and the least of those `beyond`.
    """
    swept = reached = 0
    for at in range(len(transfers)):
        first, last, best = transfers[at, 0], transfers[at, 1], off[transfers[at, 2]]
        if first >= swept:
            for departure in range(last - 2, first - 1, -1):
                _lower(onward[departure], onward[departure + 1])
            swept = reached = last
            beyond[:] = _NO_WAY
        for departure in range(reached, last):
            _lower(beyond, onward[departure])
        reached = last
        for column in range(len(best)):
            best[column] = min(beyond[column], onward[first, column]) if first < last else _NO_WAY


class RouteSearch:
    """Over the calls within a period. `transfer_times` are the least ones, by station."""

    def __init__(
        self, service: Service, choice: RouteChoice, transfer_times: Ints, period: tuple[int, int]
    ) -> None:
        self._rounds = choice.max_transfers + 1
        start, end = period
        on = np.flatnonzero(
            service.boards & (service.departure >= start) & (service.departure <= end)
        )
        self._on = on = on[np.argsort(keyed(service.station, service.departure)[on], kind="stable")]
        self._off = off = np.flatnonzero(
            service.alights & (service.arrival >= start) & (service.arrival <= end)
        )
        self._on_at, self._off_at = service.station[on].astype(np.int64), service.station[off]
        self._keys = keyed(self._on_at, service.departure[on])
        self._arrival = arrival = service.arrival[off]
        steps = np.round(service.km * _STEPS_A_KM).astype(np.int64)
        covered = np.cumsum(steps) - steps
        to_end = (covered[service.trip_end] - covered) << _POINTER_BITS
        stops = np.searchsorted(off, [on, service.trip_end[on]], "right")
        self._rides, self._to_end = np.column_stack([*stops, to_end[on]]), to_end[off]
        least = transfer_times[self._off_at]
        most = np.maximum(least, choice.max_transfer_time)
        first = np.searchsorted(self._keys, keyed(self._off_at, arrival + least))
        last = np.searchsorted(self._keys, keyed(self._off_at, arrival + most), "right")
        order = np.lexsort((last, first))
        self._transfers = np.column_stack([first[order], last[order], order])

    def ways(self, origin: Ints, destination: Ints) -> Iterator[list[Found]]:
        """For some pairs of stations at a time, their ways."""
        targets, columns = np.unique(destination, return_inverse=True)
        width = max(16, _LABELS_AT_ONCE // max(1, len(self._on)))
        for start in range(0, len(targets), width):
            pairs = np.flatnonzero((start <= columns) & (columns < start + width))
            owner, departure = spans(
                np.searchsorted(self._keys, keyed(origin[pairs], 0)),
                np.searchsorted(self._keys, keyed(origin[pairs] + 1, 0)),
            )
            pair = pairs[owner]
            yield list(
                self._trace(targets[start : start + width], pair, departure, columns - start)
            )

    def _trace(self, targets: Ints, pair: Ints, departure: Ints, columns: Ints) -> Iterator[Found]:
        rounds: list[tuple[Ints, Ints]] = []
        column = columns[pair]
        for off, on, is_of_use in self._labels(targets):
            rounds.append((off, on))
            chosen = np.flatnonzero(is_of_use[departure, column])
            yield self._legs(rounds, pair[chosen], departure[chosen], column[chosen])

    def _labels(self, targets: Ints) -> Iterator[tuple[Ints, Ints, Flags]]:
        """Each round's labels for alighting and for boarding, and which of the latter count."""
        is_there = self._off_at[:, None] == targets
        off = np.where(is_there, self._arrival[:, None] << _ARRIVAL_SHIFT, _NO_WAY)
        earliest = np.full((len(self._on), len(targets)), _TOO_LATE)
        onward, beyond = np.empty_like(earliest), np.empty_like(earliest, shape=len(targets))
        for _ in range(self._rounds):
            on, is_of_use = np.empty_like(earliest), np.empty(earliest.shape, dtype=np.bool_)
            _ride(self._rides, self._to_end, off, on)
            _sift(self._on_at, on, earliest, is_of_use, onward)
            if not is_of_use.any():
                return
            yield off, on, is_of_use
            off = np.empty_like(off)
            _transfer(self._transfers, onward, off, beyond)

    def _legs(
        self, rounds: list[tuple[Ints, Ints]], pair: Ints, departure: Ints, column: Ints
    ) -> Found:
        steps = rounds[-1][1][departure, column] >> _POINTER_BITS & ((1 << _DISTANCE_BITS) - 1)
        legs = no_legs(len(pair), len(rounds))
        for leg, (off, on) in enumerate(reversed(rounds)):
            stop = on[departure, column] & _POINTER
            legs.board[:, leg], legs.alight[:, leg] = self._on[departure], self._off[stop]
            departure = off[stop, column] & _POINTER
        return Found(pair, legs.board, legs.alight, steps / _STEPS_A_KM)
