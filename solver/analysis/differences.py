"""The decisions in which two plans for one network differ, each in words."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from solver.checking.movements import Movements
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Flags
from solver.model.network.network import station_name
from solver.model.plan import Plan

Kind = Literal["cancellation", "added", "turn", "unit", "delay", "order", "stop", "track"]
_BY_YARD, _SKIPS = ", by the yard", "Skips the stop"


@dataclass(frozen=True)
class Difference:
    """What `one` plan and the `other` decide for the first of `trains`.

    `stations` are one station, or those along a stretch. `time` is the planned time there.
    """

    kind: Kind
    trains: tuple[str, ...]
    stations: tuple[str, ...]
    time: int
    one: str
    other: str

    @property
    def is_decision(self) -> bool:
        """Whether it is more than a matter of times or tracks, such as a wait or the yard."""
        if self.kind == "stop":
            return _SKIPS in (self.one, self.other)
        is_same = self.one.replace(_BY_YARD, "") == self.other.replace(_BY_YARD, "")
        return self.kind not in ("delay", "track") and not is_same


def list_differences(network: Network, one: Plan, other: Plan) -> list[Difference]:
    """Kind by kind, the weightiest first, and then in order of time."""
    pair = _Pair(network, one, other)
    kinds = (
        pair.cancellations,
        pair.added,
        pair.turns,
        pair.units,
        pair.delays,
        pair.orders,
        pair.stops,
        pair.tracks,
    )
    return [found for kind in kinds for found in sorted(kind(), key=lambda each: each.time)]


class _Pair:
    """Calls are rows of the timetable."""

    def __init__(self, network: Network, one: Plan, other: Plan) -> None:
        plans = one, other
        self._one, self._other = (Movements(network, network.rules, at, plans) for at in plans)
        self._network, self._planned = self._one.network, self._one.planned
        self._both = (self._one, self._other)
        self._both_leave = self._one.departs & self._other.departs

    def cancellations(self) -> Iterator[Difference]:
        for first, last in _stretches(self._one.cancelled & self._other.departs):
            yield self._at("cancellation", first, "Cancelled", "Runs", last)
        for first, last in _stretches(self._one.departs & self._other.cancelled):
            yield self._at("cancellation", first, "Runs", "Cancelled", last)

    def added(self) -> Iterator[Difference]:
        for kind, first, last, *_ in self._planned.additions:
            runs = [bool(moves.departs[first]) for moves in self._both]
            if runs[0] != runs[1]:
                words = (
                    ("Not diverted", "Diverted") if kind == "diversion" else ("Not run", "Added")
                )
                found = self._at("added", first, words[runs[0]], words[runs[1]], last)
                yield replace(
                    found, trains=(self._planned.train_ids[self._planned.known_as[first]],)
                )

    def turns(self) -> Iterator[Difference]:
        """One entry a train. A planned turn that lapses with its train is a cancellation."""
        one, other = self._one.actual, self._other.actual
        differs = self._one.ends != self._other.ends
        differs |= (one.turns_to != other.turns_to) | (one.yard != other.yard)
        for rows in self._by_train(differs & ~self._planned.added):
            ends = [[row for row in rows if moves.ends[row]] for moves in self._both]
            sides = list(zip(self._both, ends, strict=True))
            if all(ends) or any(_is_new(moves, row) for moves, own in sides for row in own):
                words = [self._endings(moves, own, rows[0]) for moves, own in sides]
                fed = [int(moves.actual.turns_to[row]) for moves, own in sides for row in own]
                onward = tuple(self._planned.train_ids[to] for to in fed if to != ABSENT)
                yield self._at("turn", rows[0], words[0], words[1], others=onward)

    def units(self) -> Iterator[Difference]:
        """The starts to which only one plan gives that unused or spare unit."""
        either = self._one.actual.takes_other_unit | self._other.actual.takes_other_unit
        for row in np.flatnonzero(either).tolist():
            if (one := _unit(self._one, row)) != (other := _unit(self._other, row)):
                yield self._at("unit", row, one, other)

    def delays(self) -> Iterator[Difference]:
        """One entry a train, at the event that both plans have and time furthest apart."""
        one, other = self._both
        leaving = abs(one.departure_delay - other.departure_delay) * self._both_leave
        coming = abs(one.arrival_delay - other.arrival_delay) * (one.arrives & other.arrives)
        apart = np.maximum(leaving, coming)
        for rows in self._by_train(apart > 0):
            row = rows[int(apart[rows].argmax())]
            verb = "Arrives" if coming[row] >= leaving[row] else "Leaves"
            late = [
                int((moves.arrival_delay if verb == "Arrives" else moves.departure_delay)[row])
                for moves in self._both
            ]
            yield self._at("delay", row, f"{verb} {_late(late[0])}", f"{verb} {_late(late[1])}")

    def orders(self) -> Iterator[Difference]:
        """One entry a pair of trains, where they first enter a section in another order."""
        seen = set()
        for row, rival in sorted(self._swaps(), key=lambda pair: self._planned.departure[pair[0]]):
            name = self._one.train(rival)
            if (pair := frozenset((self._one.train(row), name))) not in seen:
                seen.add(pair)
                words = (f"Goes before {name}", f"Goes after {name}")
                yield self._at("order", row, *words, last=row + 1, others=(name,))

    def stops(self) -> Iterator[Difference]:
        one, other = self._both
        differs = (one.extra_stop != other.extra_stop) | (
            one.actual.skipped != other.actual.skipped
        )
        for row in np.flatnonzero(differs & one.through & other.through).tolist():
            yield self._at("stop", row, _stop(one, row), _stop(other, row))

    def tracks(self) -> Iterator[Difference]:
        one, other = self._one.actual, self._other.actual
        there = (one.track != ABSENT) & (other.track != ABSENT)
        for row in np.flatnonzero(there & (one.track != other.track)).tolist():
            yield self._at("track", row, f"Track {one.track[row]}", f"Track {other.track[row]}")
        for row in np.flatnonzero(self._both_leave & (one.line_track != other.line_track)).tolist():
            words = _line_track(self._one, row), _line_track(self._other, row)
            yield self._at("track", row, *words, last=row + 1)

    def _swaps(self) -> Iterator[tuple[int, int]]:
        """Runs that go the same way or share a track. The first is ahead in the first plan only."""
        planned, one, other = self._planned, self._one.actual, self._other.actual
        moved = self._both_leave & (one.departure != other.departure)
        for section in np.unique(planned.section[moved]).tolist():
            rows = np.flatnonzero(self._both_leave & (planned.section == section))
            first, second = rows[:, None], rows[None, :]
            swapped = one.departure[first] < one.departure[second]
            swapped &= other.departure[first] > other.departure[second]
            shared = one.line_track[first] == one.line_track[second]
            shared &= other.line_track[first] == other.line_track[second]
            rivals = shared | (planned.forward[first] == planned.forward[second])
            yield from map(tuple, rows[np.argwhere(swapped & rivals)].tolist())

    def _by_train(self, chosen: Flags) -> list[list[int]]:
        rows = defaultdict(list)
        for row in np.flatnonzero(chosen).tolist():
            rows[self._planned.train[row]].append(row)
        return list(rows.values())

    def _endings(self, moves: Movements, rows: list[int], instead_of: int) -> str:
        if not rows:
            return "Runs on" if moves.departs[instead_of] else "Does not get there"
        return "; ".join(self._ending(moves, row) for row in rows)

    def _ending(self, moves: Movements, row: int) -> str:
        place = station_name(self._network, moves.station(row))
        if moves.stabled[row]:
            return f"Stabled at {place}"
        onward = self._planned.train_ids[moves.actual.turns_to[row]]
        if moves.bypassed[row]:
            return f"Diverted from {place}"
        return f"Becomes {onward} at {place}" + _BY_YARD * bool(moves.actual.yard[row])

    def _at(
        self,
        kind: Kind,
        row: int,
        one: str,
        other: str,
        last: int = 0,
        others: tuple[str, ...] = (),
    ) -> Difference:
        planned = self._planned
        time = planned.departure[row] if planned.departure[row] != ABSENT else planned.arrival[row]
        trains = tuple(dict.fromkeys((self._one.train(row), *others)))
        stations = tuple(map(self._one.station, range(row, max(row, last) + 1)))
        return Difference(kind, trains, stations, int(time), one, other)


def _stretches(runs: Flags) -> Iterator[tuple[int, int]]:
    """The first and last call of consecutive runs. No run leaves a train's last call."""
    edges = np.flatnonzero(np.diff(runs, prepend=False)).tolist()
    return zip(edges[::2], edges[1::2], strict=True)


def _is_new(moves: Movements, row: int) -> bool:
    planned = moves.planned
    as_planned = moves.actual.turns_to[row] == planned.next_train[planned.train[row]]
    return not (moves.is_last[row] and as_planned)


def _unit(moves: Movements, row: int) -> str:
    if unit := moves.actual.other_unit(row):
        return f"Takes {unit}"
    for end in moves.turns.arriving[moves.turns.departing == row].tolist():
        return f"Takes the unit of {moves.train(end)}"
    return "Has its own unit" if moves.departs[row] else "Does not start there"


def _late(seconds: int) -> str:
    parts = ((seconds // 60, "min"), (seconds % 60, "s"))
    amount = " ".join(f"{count} {unit}" for count, unit in parts if count)
    return f"{amount} late" if seconds else "on time"


def _stop(moves: Movements, row: int) -> str:
    if moves.planned.stop[row]:
        return _SKIPS if moves.actual.skipped[row] else "Stops"
    return "Extra stop" if moves.extra_stop[row] else "Passes"


def _line_track(moves: Movements, row: int) -> str:
    return f"Line track {moves.actual.line_track[row]}" + ", wrong way" * bool(moves.wrong_way[row])
