"""Pins laid on a network: which calls each is about, and whether the network has them."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.model.error_messages import suggestion
from solver.model.network import Call, Network
from solver.model.network.call_table import ABSENT, CallTable
from solver.model.scenario.pins import (
    ADDED_KINDS,
    AddedPin,
    CancelPin,
    DivertPin,
    HoldPin,
    KeepPin,
    OrderPin,
    Pin,
    TrackPin,
    TurnPin,
    pin_trains,
)

_LONGEST_HOLD = 24 * 3600


class PlacedPin(NamedTuple):
    """`row` and `other` are rows of `network.calls`.

    They are the two ends of what is kept or cancelled, or the calls of the two trains.
    A pin on a single call has it twice.
    """

    number: int  # its index in `scenario.pins`
    pin: Pin
    row: int
    other: int


def place_pins(network: Network, pins: tuple[Pin, ...]) -> list[PlacedPin]:
    """Where a train comes to a station twice, a pin means the first call that it can apply to."""
    return [PlacedPin(number, pin, *_rows(network, pin)) for number, pin in enumerate(pins)]


def pin_period(network: Network, placed: PlacedPin) -> tuple[int, int]:
    """The first and last time that a pin is about. A first call begins when its unit comes in."""
    calls, rows = network.calls, [placed.row, placed.other]
    rows += [end for end, start in calls.planned_turns().items() if start in rows]
    times = [time for time in (*calls.arrival[rows], *calls.departure[rows]) if time != ABSENT]
    held = placed.pin.until if isinstance(placed.pin, HoldPin) else 0
    return int(min(times)), int(max(held, *times))


def added_for(calls: CallTable, placed: PlacedPin) -> list[int]:
    """The first rows of the added trains that would do for an `AddedPin`."""
    via, kind = getattr(placed.pin, "via", None), ADDED_KINDS[placed.pin.kind]
    return [
        first
        for own, first, last, of, _, _ in calls.additions
        if (own, of) == (kind, calls.train[placed.row])
        and via in (None, *(calls.station_ids[at] for at in calls.station[first : last + 1]))
    ]


def _rows(network: Network, pin: Pin) -> tuple[int, int]:
    calls, first = network.trains[pin.train].calls, _first_row(network, pin.train)
    if isinstance(pin, KeepPin | CancelPin):
        start, end = _stretch(calls, pin.between) or (0, 0)
        return first + start, first + end
    if isinstance(pin, AddedPin):
        return first, first + len(calls) - 1
    place = _places(calls, pin.station, _event_of(pin))[0]
    if isinstance(pin, TurnPin):
        return _turn_rows(network, pin)
    if isinstance(pin, OrderPin):
        behind = _places(network.trains[pin.before].calls, pin.station, "departure")[0]
        return first + place, _first_row(network, pin.before) + behind
    return first + place, first + place


def _turn_rows(network: Network, pin: TurnPin) -> tuple[int, int]:
    """The planned turn, or else one that leaves the way it came, or else any."""
    train, into = network.trains[pin.train], network.trains[pin.into]
    pairs = [
        (end, start)
        for end in _places(train.calls, pin.station, "arrival")
        for start in _places(into.calls, pin.station, "departure")
    ]
    planned = [
        pair for pair in pairs if train.next == into.id and pair == (len(train.calls) - 1, 0)
    ]
    back = [(a, b) for a, b in pairs if train.calls[a - 1].station == into.calls[b + 1].station]
    end, start = (planned or back or pairs)[0]
    return _first_row(network, train.id) + end, _first_row(network, into.id) + start


def _first_row(network: Network, train: str) -> int:
    return network.calls.first.item(network.calls.train_ids.index(train))


def _event_of(pin: Pin) -> str:
    """The field of a `Call` without which the pin cannot apply to it."""
    return {"turn": "arrival", "track": "station"}.get(pin.kind, "departure")


def _places(calls: tuple[Call, ...], station: str, event: str) -> list[int]:
    return [
        place
        for place, call in enumerate(calls)
        if call.station == station and getattr(call, event) is not None
    ]


def _stretch(calls: tuple[Call, ...], between: tuple[str, str] | None) -> tuple[int, int] | None:
    if between is None:
        return 0, len(calls) - 1
    for one, other in (between, between[::-1]):
        for start in _places(calls, one, "departure"):
            if ends := [end for end in _places(calls, other, "arrival") if end > start]:
                return start, ends[0]
    return None


def pin_problems(network: Network, pin: Pin) -> Iterator[str]:
    """What the pin names that the network lacks, each with its fix."""
    if unknown := [train for train in pin_trains(pin) if train not in network.trains]:
        yield from (unknown_train(network, train) for train in unknown)
    elif isinstance(pin, KeepPin | CancelPin):
        for end in pin.between or ():
            yield from _missing_call(network, pin.train, end, "station")
        if pin.between and pin.between[0] == pin.between[1]:
            yield "both ends are the same; name two different stations"
    elif isinstance(pin, AddedPin):
        if isinstance(pin, DivertPin) and pin.via and pin.via not in network.stations:
            fix = suggestion(pin.via, network.stations, "use a code from the stations table")
            yield f"station {pin.via!r} is not in {network.name}; {fix}"
    else:
        yield from _missing_call(network, pin.train, pin.station, _event_of(pin))
        for other in pin_trains(pin)[1:]:
            yield from _missing_call(network, other, pin.station, "departure")
        station = network.stations.get(pin.station)
        if isinstance(pin, TrackPin) and station and pin.track > station.tracks:
            yield f"there is no track {pin.track} at {pin.station}; use at most {station.tracks}"
        if isinstance(pin, HoldPin):
            due = network.trains[pin.train].calls[0].departure or 0
            if pin.until > due + _LONGEST_HOLD:
                yield "it holds the train for more than a day; choose an earlier time, or cancel it"


def runs_as(network: Network, train: str) -> list[str]:
    """The other trains that stand for a train or a trip, on some or all of its way."""
    if (feed := network.feed) is None:
        return []
    own = feed.trips.get(train)
    wanted = (own.trip_id, own.start_date) if own else (train, None)
    return [key for key, twin in feed.twins if (twin.trip_id, twin.start_date) == wanted]


def unknown_train(network: Network, train: str) -> str:
    fix = suggestion(train, network.trains, "use a number from the trains table")
    if hosts := runs_as(network, train):
        fix = f"it is one train with {hosts[0]}, so name that"
    return f"train {train!r} is not in {network.name}; {fix}"


def _missing_call(network: Network, train: str, station: str, event: str) -> Iterator[str]:
    calls = network.trains[train].calls
    if not _places(calls, station, event):
        verb = {"arrival": "arrive at", "departure": "leave from", "station": "call at"}[event]
        options = dict.fromkeys(call.station for call in calls if getattr(call, event) is not None)
        yield f"train {train} does not {verb} {station!r}; use one of {', '.join(options)}"
