"""Finds, for each departure and number of transfers, the earliest way to each destination.

It works backwards in rounds, one for each transfer, on all departures and many destinations at
once. A label is one number that sorts by arrival, then by distance, and ends in a pointer.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.engines.passengers.arrays import Ranges, keyed, least_onward, spread
from solver.engines.passengers.legs import no_legs
from solver.engines.passengers.service import Service
from solver.model.network.call_table import Flags, Floats, Ints
from solver.model.network.demand import RouteChoice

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


class RouteSearch:
    """Over the departures from `start` on. `transfer_times` are the least ones, by station."""

    def __init__(
        self, service: Service, choice: RouteChoice, transfer_times: Ints, start: int
    ) -> None:
        self._rounds = choice.max_transfers + 1
        on = np.flatnonzero(service.boards & (service.departure >= start))
        self._on = on = on[np.argsort(keyed(service.station, service.departure)[on], kind="stable")]
        self._off = off = np.flatnonzero(service.alights & (service.arrival >= start))
        self._on_at, self._off_at = service.station[on], service.station[off]
        self._keys = keyed(self._on_at, service.departure[on])
        self._arrival = arrival = service.arrival[off]
        self._rides = Ranges(*np.searchsorted(off, [on, service.trip_end[on]], "right"))
        least = transfer_times[self._off_at]
        most = np.maximum(least, choice.max_transfer_time)
        self._transfers = Ranges(
            np.searchsorted(self._keys, keyed(self._off_at, arrival + least)),
            np.searchsorted(self._keys, keyed(self._off_at, arrival + most), "right"),
        )
        steps = np.round(service.km * _STEPS_A_KM).astype(np.int64)
        covered = np.cumsum(steps) - steps
        self._to_end = (covered[service.trip_end] - covered) << _POINTER_BITS

    def ways(self, origin: Ints, destination: Ints, last: int) -> Iterator[list[Found]]:
        """For some pairs of stations at a time, their ways that leave by `last`."""
        targets, columns = np.unique(destination, return_inverse=True)
        width = max(8, _LABELS_AT_ONCE // max(1, len(self._on)))
        for start in range(0, len(targets), width):
            pairs = np.flatnonzero((start <= columns) & (columns < start + width))
            owner, departure = spread(
                np.searchsorted(self._keys, keyed(origin[pairs], 0)),
                np.searchsorted(self._keys, keyed(origin[pairs], last), "right"),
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
        # The pointer names the stop, and the distance is counted from the end of the trip back.
        from_stop = (np.arange(len(self._off)) - self._to_end[self._off])[:, None]
        from_start, to_departure = self._to_end[self._on, None], np.arange(len(self._on))[:, None]
        for _ in range(self._rounds):
            on = self._rides.least((off & ~_POINTER) + from_stop, _NO_WAY) + from_start
            # More transfers must arrive earlier than all that leaves no earlier with fewer.
            is_of_use = (on >> _ARRIVAL_SHIFT) < earliest
            if not is_of_use.any():
                return
            yield off, on, is_of_use
            earliest = least_onward(self._on_at, np.minimum(earliest, on >> _ARRIVAL_SHIFT))
            onward = np.where(is_of_use, (on & ~_POINTER) + to_departure, _NO_WAY)
            off = self._transfers.least(onward, _NO_WAY)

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
