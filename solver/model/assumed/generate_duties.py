"""Cuts a timetable into a day's work for each driver, one driver after another."""

import heapq
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import cycle, islice, pairwise
from typing import NamedTuple

from solver.model.network import Network
from solver.model.network.duty_calls import LegRows, taxi_times
from solver.model.plan.duty_day import Roster

HOUR = 3600
LONGEST = 17 * HOUR // 2
"""From the first departure to the last arrival."""
_LONGEST_PIECE = 5 * HOUR // 2
_LONGEST_WAIT = 3 * HOUR
_MOST_IDLE = 5 * HOUR
_MARGIN = 1800
"""Left of `max_work`, for signing on and for delays."""
_BREAK_MARGIN = 300
_CHANGE_COST = 900
"""A change of unit is worth avoiding at the price of this much driving."""
_VARIATIONS = (0, -2700, 1800, -1200, 900, -3600, 2700)
"""Of the length of a duty, so that the drivers do not all go home at once."""
_CHOICES = 3


class Shift(NamedTuple):
    base: str
    start: int
    end: int
    spans: tuple[LegRows, ...]


class _Piece(NamedTuple):
    """A train, or a part of a long one."""

    departure: int
    arrival: int
    first: int
    last: int
    origin: str
    destination: str
    line: str


class _Way(NamedTuple):
    """A duty up to the end of `piece`."""

    worth: int
    start: int
    rested: int
    piece: _Piece
    drives: bool
    before: "_Way | None"


def relief_stations(network: Network) -> frozenset[str]:
    """Where trains start or end, junctions where they stop, and stops along very long routes."""
    relief = {train.calls[end].station for train in network.trains.values() for end in (0, -1)}
    for train in network.trains.values():
        stops = [call for call in train.calls if call.stop]
        relief |= {call.station for call in stops if len(network.neighbours[call.station]) > 2}
    for train in network.trains.values():
        since = train.calls[0].departure or 0
        for call, onward in pairwise(call for call in train.calls if call.stop):
            if call.station in relief or (onward.arrival or 0) - since > _LONGEST_PIECE:
                relief.add(call.station)
                since = call.departure or 0
    return frozenset(relief)


class DutyGenerator:
    """Each duty starts with the earliest train that has no driver, and drives as much as it can."""

    def __init__(self, roster: Roster) -> None:
        self._roster = roster
        self._turns = roster.network.calls.planned_turns()
        self._pieces = sorted(self._cut())
        self._by_row = {piece.first: piece for piece in self._pieces}
        self._open = set(self._by_row)
        self._leaving: dict[str, list[_Piece]] = defaultdict(list)
        self._arriving: dict[str, list[_Piece]] = defaultdict(list)
        self.lines_at: dict[str, set[str]] = defaultdict(set)
        for piece in self._pieces:
            self._leaving[piece.origin].append(piece)
            self._arriving[piece.destination].append(piece)
            for row in range(piece.first, piece.last + 1):
                if row in (piece.first, piece.last) or roster.network.calls.stop[row]:
                    self.lines_at[roster.station[row]].add(piece.line)
        self._waiting = {station: list(pieces) for station, pieces in self._leaving.items()}
        # A train that runs for longer than one may work, without a stop, still needs a driver.
        needed = max((one.arrival - one.departure for one in self._pieces), default=0) + _MARGIN
        rules = roster.crew.rules
        self.rules = rules.model_copy(update={"max_work": max(rules.max_work, needed)})

    def shifts(self) -> Iterator[Shift]:
        closes = max((piece.arrival for piece in self._pieces), default=0)
        variations = cycle(_VARIATIONS)
        for piece in self._pieces:
            if piece.first not in self._open:
                continue
            left = closes - piece.departure
            length = left / max(round(left / LONGEST), 1) + next(variations)
            until = closes if left <= LONGEST else piece.departure + int(min(length, LONGEST))
            yield self._take(*self._best(piece, until))

    def _cut(self) -> Iterator[_Piece]:
        roster = self._roster
        calls, relief = roster.network.calls, roster.crew.relief
        for train, (first, end) in zip(
            roster.network.trains.values(), pairwise(calls.first.tolist()), strict=True
        ):
            stops = [
                at
                for at in range(first + 1, end - 1)
                if roster.station[at] in relief and calls.stop[at]
            ]
            cuts = [first]
            for row, onward in pairwise([*stops, end - 1]):
                if roster.arrival[onward] - roster.departure[cuts[-1]] > _LONGEST_PIECE:
                    cuts.append(row)
            for a, b in pairwise([*cuts, end - 1]):
                times, places = (
                    (roster.departure[a], roster.arrival[b]),
                    (roster.station[a], roster.station[b]),
                )
                yield _Piece(*times, a, b, *places, train.line)

    def _best(self, piece: _Piece, until: int) -> tuple[str, _Way]:
        """From the piece's origin; else from its destination, riding out; else home by taxi."""
        seconds = piece.arrival - piece.departure
        alone = _Way(seconds, piece.departure, piece.departure, piece, True, None)
        if way := self._round(alone, piece.origin, until):
            return piece.origin, way
        for ride in reversed(self._arriving[piece.origin]):
            out = _Way(0, ride.departure, ride.departure, ride, False, None)
            near = 0 <= piece.departure - ride.arrival <= _LONGEST_WAIT
            if near and ride.origin == piece.destination and (way := self._step(out, piece, True)):
                return ride.origin, self._round(way, ride.origin, until) or way
        back = (
            piece.arrival
            + taxi_times(self._roster.network, self.rules, piece.origin)[piece.destination]
        )
        if back - piece.departure + _MARGIN > self.rules.max_work:
            self.rules = self.rules.model_copy(
                update={"max_work": back - piece.departure + _MARGIN}
            )
        return piece.origin, alone

    def _round(self, first: _Way, base: str, until: int) -> _Way | None:
        """The best way back to `base`. A piece keeps one way before a break, and one after."""
        until, best = max(min(until, first.start + LONGEST), first.piece.arrival), None
        ways = {(key := (first.piece.departure, first.piece.first, False)): first}
        queue = [key]
        while queue:
            way = ways[heapq.heappop(queue)]
            if way.piece.destination == base and (best is None or way.worth > best.worth):
                best = way
            for piece, drives in self._options(way, base):
                if piece.arrival > until or not (onward := self._step(way, piece, drives)):
                    continue
                key = (piece.departure, piece.first, onward.rested > onward.start)
                if key not in ways:
                    heapq.heappush(queue, key)
                if key not in ways or onward[:3] > ways[key][:3]:
                    ways[key] = onward
        return best

    def _options(self, way: _Way, base: str) -> Iterator[tuple[_Piece, bool]]:
        """The unit's next train, and the first few trains after a transfer and after a break."""
        here, lines = way.piece, self.lines_at[base]
        same = self._by_row.get(self._turns.get(here.last, here.last))
        if same and same.first in self._open:
            yield same, True
        for gap in self.rules.transfer_time, self.rules.break_time + _BREAK_MARGIN:
            waiting = self._from(self._waiting, here, gap)
            for piece in islice((one for one in waiting if one.line in lines), _CHOICES):
                yield piece, True
            if way.drives and here.destination != base:
                home = (
                    one for one in self._from(self._leaving, here, gap) if one.destination == base
                )
                for piece in islice(home, 1):
                    yield piece, piece.first in self._open

    def _from(self, board: dict[str, list[_Piece]], here: _Piece, gap: int) -> Iterator[_Piece]:
        pieces = board.get(here.destination, [])
        start = bisect_left(pieces, (here.arrival + gap,))
        return iter(pieces[start : bisect_left(pieces, (here.arrival + _LONGEST_WAIT,), start)])

    def _step(self, way: _Way, piece: _Piece, drives: bool) -> _Way | None:
        gap = piece.departure - way.piece.arrival
        stays = piece.first == self._turns.get(way.piece.last, way.piece.last)
        rests = gap >= self.rules.break_time + _BREAK_MARGIN
        rested = piece.departure if rests else way.rested
        seconds = piece.arrival - piece.departure
        worth = (
            way.worth + (seconds if drives else -seconds) - (0 if stays or rests else _CHANGE_COST)
        )
        if (
            (gap < self.rules.transfer_time and not stays)
            or piece.arrival - rested > self.rules.max_work - _MARGIN
            or (drives and piece.arrival - way.start - worth > _MOST_IDLE)
        ):
            return None
        return _Way(worth, way.start, rested, piece, drives, way)

    def _take(self, base: str, last: _Way) -> Shift:
        spans, way = [], last
        while True:
            piece = way.piece
            spans.append(LegRows(piece.first, piece.last, "driver" if way.drives else "passenger"))
            if way.drives:
                self._open.remove(piece.first)
                self._waiting[piece.origin].remove(piece)
            if way.before is None:
                break
            way = way.before
        taxi = taxi_times(self._roster.network, self.rules, base)[last.piece.destination]
        return Shift(base, last.start, last.piece.arrival + taxi, tuple(reversed(spans)))
