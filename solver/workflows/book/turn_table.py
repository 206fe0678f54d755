"""An existing contingency plan, as a table of turns by line, and the pins that it stands for."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.model.network import Network, Train
from solver.model.network.network import station_name
from solver.model.scenario.pins import CancelPin, HoldPin, KeepPin, Pin, TrackPin, TurnPin
from solver.workflows.book.book import BookCase
from solver.workflows.book.pattern import Pattern
from solver.workflows.book.trains_at_stretch import stretch_calls


class LineTurn(NamedTuple):
    """A row of the table. Without a `station`, the line is cancelled from end to end.

    `arrives` and `leaves` are minutes past the hour. `place` names the row in messages.
    """

    line: str
    station: str | None
    track: int | None = None
    arrives: int | None = None
    leaves: int | None = None
    place: str = "a row"


class TrainTurn(NamedTuple):
    """One train that a row turns. `into` and the two times need the row's minutes."""

    row: LineTurn
    train: str
    into: str | None = None
    arrives: int | None = None
    leaves: int | None = None


class TablePins(NamedTuple):
    """Each pin with the row that it comes from."""

    pins: dict[Pin, LineTurn]
    turnings: list[TrainTurn]


class _Visit(NamedTuple):
    """A train at a turning station, with its neighbouring calls there."""

    time: int
    train: str
    outer: str | None  # away from the stretch
    inner: str


def table_of(network: Network, case: BookCase, pattern: Pattern) -> list[LineTurn]:
    """The short turns of a pattern, one row for each minute of the hour."""
    rows: dict[tuple[str, str, int], LineTurn] = {}
    met = stretch_calls(network, case.stretch)
    for repeat in (each for each in pattern.repeats if each.actions[0].kind == "turn"):
        for action in repeat.actions:
            route = [call.station for call in network.trains[action.train].calls]
            station, own = action.stations[0], met[action.train]
            if action.into and own.crosses and station in route[: own.call + 1]:
                arrives, leaves = (time // 60 % 60 for time in (action.time, action.leaves or 0))
                row = LineTurn(repeat.line, station, action.tracks[0], arrives, leaves)
                is_in_hour = (action.leaves or 0) // 60 - action.time // 60 <= 60
                rows.setdefault(
                    (repeat.line, station, arrives),
                    row if is_in_hour else row._replace(leaves=None),
                )
    return list(rows.values())


def turning_stations(table: Iterable[LineTurn]) -> dict[str, list[str]]:
    """By line, as a scenario's `pattern` has them."""
    found: dict[str, dict[str, None]] = {}
    for row in table:
        if row.station is not None:
            found.setdefault(row.line, {})[row.station] = None
    return {line: list(stations) for line, stations in found.items()}


def pins_for_table(network: Network, case: BookCase, table: Sequence[LineTurn]) -> TablePins:
    """Raises `InputError` for rows that fit no train, or that both claim one."""
    reader, problems = _Reader(network, case), []
    for row in sorted(table, key=lambda each: each.station is None):
        try:
            reader.cancel(row) if row.station is None else reader.turn(row, row.station)
        except ValueError as error:
            problems.append(f"{row.place}: {error}")
    if problems:
        raise InputError(problems)
    return reader.orders


class _Reader:
    def __init__(self, network: Network, case: BookCase) -> None:
        self._network, self._case, self.orders = network, case, TablePins({}, [])
        self._met = stretch_calls(network, case.stretch)
        self._claimed: dict[tuple[str, str], LineTurn] = {}

    def cancel(self, row: LineTurn) -> None:
        """Trains that have left by the start, or that another row turns, are not cancelled."""
        spared = {train for train, _ in self._claimed}
        for train in self._due(row.line):
            if (train.calls[0].departure or 0) >= self._case.start and train.id not in spared:
                self.orders.pins[CancelPin(train=train.id)] = row

    def turn(self, row: LineTurn, station: str) -> None:
        coming, going = self._visits(row.line, station)
        if row.arrives is not None:
            least = min(_minutes_to(row.arrives, visit.time) for visit in coming) if coming else 0
            coming = [visit for visit in coming if _minutes_to(row.arrives, visit.time) == least]
        for visit in coming:
            self._claim(row, visit.train, "end")
            if row.leaves is None:
                self._turn_freely(row, station, visit, going)
            else:
                self._turn_on_time(row, station, visit, going)

    def _turn_freely(self, row: LineTurn, station: str, one: _Visit, going: list[_Visit]) -> None:
        """The solver pairs the trains. One with no later train to become is left to it too."""
        free = (each for each in going if (each.train, "start") not in self._claimed)
        if other := next((each for each in free if each.time >= one.time), None):
            self._claim(row, other.train, "start")
            for each in (one, other):
                self._pin(row, CancelPin(train=each.train, between=(station, each.inner)))
                self._pin(row, KeepPin(train=each.train, between=(station, each.outer or station)))
            self._note(TrainTurn(row, one.train), station)

    def _turn_on_time(self, row: LineTurn, station: str, one: _Visit, going: list[_Visit]) -> None:
        arrives = one.time // 60 + _minutes_to(row.arrives or 0, one.time)
        leaves = 60 * (arrives + (_minutes_to(row.leaves or 0, 60 * arrives) or 60))
        other = self._last_due_by(row.line, station, leaves + 59)
        if other not in [each.train for each in going]:
            return  # by then the line is open again
        self._claim(row, other, "start")
        self._pin(row, TurnPin(train=one.train, station=station, into=other))
        if leaves > next(each.time for each in going if each.train == other):
            until: Any = short_clock(leaves)
            self._pin(row, HoldPin(train=other, station=station, until=until))
        self._note(TrainTurn(row, one.train, other, 60 * arrives, leaves), station)

    def _note(self, turning: TrainTurn, station: str) -> None:
        self.orders.turnings.append(turning)
        if (track := turning.row.track) is not None:
            self._pin(turning.row, TrackPin(train=turning.train, station=station, track=track))

    def _pin(self, row: LineTurn, pin: Pin) -> None:
        self.orders.pins.setdefault(pin, row)

    def _claim(self, row: LineTurn, train: str, part: str) -> None:
        if (first := self._claimed.setdefault((train, part), row)) is not row:
            raise ValueError(
                f"makes train {train} {part} short, as {first.place} does; "
                "remove one of them, or give each its own minutes"
            )

    def _due(self, line: str) -> list[Train]:
        own = (train for train in self._network.trains.values() if train.line == line)
        return [one for one in own if self._case.start <= self._met[one.id].time < self._case.end]

    def _visits(self, line: str, station: str) -> tuple[list[_Visit], list[_Visit]]:
        """The trains that come to the station on their way to the stretch, and that go from it."""
        due = [train for train in self._due(line) if self._met[train.id].crosses]
        if not due:
            raise ValueError(
                f"no train of line {line} is due over the stretch while it is blocked; "
                "remove the row, or cancel the line"
            )
        coming, going = sorted(self._coming(due, station)), sorted(self._going(due, station))
        if not going:
            raise ValueError(
                f"line {line} does not run on from {station_name(self._network, station)} after "
                "the stretch; name a station between the stretch and the end of the line"
            )
        return coming, going

    def _coming(self, trains: Iterable[Train], station: str) -> Iterator[_Visit]:
        for train in trains:
            calls = train.calls
            for at in range(1, self._met[train.id].call + 1):
                if calls[at].station == station and (calls[at].departure or 0) >= self._case.start:
                    sides = calls[at - 1].station, calls[at + 1].station
                    yield _Visit(calls[at].arrival or 0, train.id, *sides)

    def _going(self, trains: Iterable[Train], station: str) -> Iterator[_Visit]:
        for train in trains:
            calls = train.calls
            for at in range(self._met[train.id].call + 1, len(calls) - 1):
                if calls[at].station == station:
                    sides = calls[at + 1].station, calls[at - 1].station
                    yield _Visit(calls[at].departure or 0, train.id, *sides)

    def _last_due_by(self, line: str, station: str, time: int) -> str:
        own = (train for train in self._network.trains.values() if train.line == line)
        visits = self._going((train for train in own if self._met[train.id].crosses), station)
        return max((each[:2] for each in visits if each.time <= time), default=(0, ""))[1]


def _minutes_to(minute: int, time: int) -> int:
    """From `time` until the clock next shows that minute past the hour."""
    return (minute - time // 60) % 60
