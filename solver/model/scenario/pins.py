"""Pins: decisions that a controller fixes, and that every plan then keeps."""

from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from solver.model.clock import short_clock
from solver.model.errors import NoPlanError
from solver.model.network import Network
from solver.model.network.call_table import AddedKind
from solver.model.network.network import station_name
from solver.model.schema import Clock, Name, Numeric, Record

FOR_PINS = "to take in the pinned trains"
"""Why a recovery was lengthened."""


class _RunsPin(Record):
    kind: str
    train: Name
    between: tuple[Name, Name] | None = None

    @field_validator("between", mode="before")
    @classmethod
    def _two_stations(cls, stations: object) -> object:
        if stations is not None and (not isinstance(stations, list | tuple) or len(stations) != 2):
            raise ValueError('name two stations, such as ["Bk", "Lut"], or leave it out')
        return stations


class KeepPin(_RunsPin):
    """The train makes all its runs, or all those `between` two of its stations."""

    kind: Literal["keep"] = "keep"


class CancelPin(_RunsPin):
    """The train makes none of its runs, or none of those `between` two of its stations."""

    kind: Literal["cancel"] = "cancel"


class _CallPin(Record):
    kind: str
    train: Name
    station: Name


class TurnPin(_CallPin):
    """The train ends at `station`, and its unit leaves from there as the train `into`."""

    kind: Literal["turn"] = "turn"
    into: Name

    @model_validator(mode="after")
    def _two_trains(self) -> Self:
        if self.into == self.train:
            raise ValueError("a train cannot turn into itself; name another train as 'into'")
        return self


class HoldPin(_CallPin):
    """The train leaves `station`, and not before `until`."""

    kind: Literal["hold"] = "hold"
    until: Clock


class TrackPin(_CallPin):
    """The train calls at `station`, on this station track."""

    kind: Literal["track"] = "track"
    track: Annotated[int, Field(ge=1), Numeric]


class OrderPin(_CallPin):
    """Both trains leave `station`, and this one leaves earlier than the train `before`."""

    kind: Literal["order"] = "order"
    before: Name

    @model_validator(mode="after")
    def _two_trains(self) -> Self:
        if self.before == self.train:
            raise ValueError("a train cannot go before itself; name another train as 'before'")
        return self


class DivertPin(Record):
    """The train is diverted, by way of the station `via` if one is named."""

    kind: Literal["divert"] = "divert"
    train: Name
    via: Name | None = None


class SetBackPin(Record):
    """The train is emptied short of the closure, and its unit runs back."""

    kind: Literal["set_back"] = "set_back"
    train: Name


AddedPin = DivertPin | SetBackPin
ADDED_KINDS: dict[str, AddedKind] = {"divert": "diversion", "set_back": "empty"}
"""The kind of train that each `AddedPin` asks for."""
Pin = Annotated[
    KeepPin | CancelPin | TurnPin | HoldPin | TrackPin | OrderPin | DivertPin | SetBackPin,
    Field(discriminator="kind"),
]


class PinClashError(NoPlanError):
    """`pins` are indices in `scenario.pins`. Unless `proven`, a longer search may find a plan."""

    def __init__(self, message: str, pins: Iterable[int] = (), proven: bool = True) -> None:
        super().__init__(message)
        self.pins, self.proven = tuple(pins), proven


def pin_text(network: Network, pin: Pin) -> str:
    """The pin as an instruction, such as "Turn 817 into 822 at Geleen-Lutterade"."""
    if isinstance(pin, KeepPin | CancelPin):
        places = " and ".join(station_name(network, station) for station in pin.between or ())
        return f"{pin.kind.capitalize()} {pin.train}" + (f" between {places}" if places else "")
    if isinstance(pin, DivertPin):
        return f"Divert {pin.train}" + (f" by {station_name(network, pin.via)}" if pin.via else "")
    if isinstance(pin, SetBackPin):
        return f"Set {pin.train} back"
    place = station_name(network, pin.station)
    if isinstance(pin, TurnPin):
        return f"Turn {pin.train} into {pin.into} at {place}"
    if isinstance(pin, HoldPin):
        return f"Hold {pin.train} at {place} until {short_clock(pin.until)}"
    if isinstance(pin, TrackPin):
        return f"Put {pin.train} on track {pin.track} at {place}"
    return f"Let {pin.train} leave {place} before {pin.before}"


def pin_trains(pin: Pin) -> tuple[str, ...]:
    """The one or two trains that a pin names."""
    if isinstance(pin, TurnPin):
        return pin.train, pin.into
    return (pin.train, pin.before) if isinstance(pin, OrderPin) else (pin.train,)
