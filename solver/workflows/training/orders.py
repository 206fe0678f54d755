"""What a controller can order in a drill."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.plan import unit_text
from solver.model.schema import Clock, Name, Numeric, Record

Kind = Literal["turn", "unit", "hold", "cancel", "track"]
NEEDS = {"turn": "into", "hold": "until", "track": "track"}


class RefusedError(InputError):
    """An order cannot be carried out. The message says why."""


class Order(Record):
    """Given `at` a time, for a `train` at a `station`.

    - turn: it ends there, and its unit leaves as the train `into`, perhaps by the `yard`.
    - unit: it starts there with the unused unit that was to work `unit_of`, or with a `spare`.
    - hold: it does not leave before `until`.
    - cancel: it does not leave from there.
    - track: it uses that station `track`, and waits for it if need be.

    An order that has `withdraw` takes back the standing one of its kind, train and station.
    """

    at: Clock
    kind: Kind
    train: Name
    station: Name
    into: Name | None = None
    yard: bool = False
    until: Clock | None = None
    track: Annotated[int, Field(ge=1), Numeric] | None = None
    withdraw: bool = False
    unit_of: Name | None = None
    spare: bool = False

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        for kind, field in NEEDS.items():
            is_given = getattr(self, field) is not None
            if kind == self.kind and not is_given and not self.withdraw:
                raise ValueError(f"an order to {kind} needs '{field}'")
            if kind != self.kind and is_given:
                raise ValueError(f"'{field}' belongs to an order to {kind}; leave it out")
        sources = (self.unit_of is not None) + self.spare
        if self.kind != "unit" and sources:
            raise ValueError(
                "'unit_of' and 'spare' belong to an order of kind unit; leave them out"
            )
        if self.kind == "unit" and (sources > 1 or not (sources or self.withdraw)):
            raise ValueError("an order of kind unit needs either 'unit_of' or 'spare'")
        return self

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True)

    def given_at(self, time: int) -> "Order":
        return self.model_copy(update={"at": time})

    def withdrawn_at(self, time: int) -> "Order":
        return self.model_copy(update={"at": time, "withdraw": True})


def order_text(network: Network, order: Order) -> str:
    """Such as "Turn 817 at Geleen-Lutterade into 822"."""
    train, place = order.train, station_name(network, order.station)
    into = f" into {order.into}" if order.into else ""
    until = f" until {short_clock(order.until)}" if order.until is not None else ""
    track = f"track {order.track}" if order.track else "a track"
    unit = unit_text(order.unit_of) if order.unit_of or order.spare else "another unit"
    text = {
        "unit": f"Start {train} at {place} with {unit}",
        "turn": f"Turn {train} at {place}{into}{', by the yard' * order.yard}",
        "hold": f"Hold {train} at {place}{until}",
        "cancel": f"Cancel {train} from {place}",
        "track": f"Put {train} on {track} at {place}",
    }[order.kind]
    return f"Withdraw “{text}”" if order.withdraw else text
