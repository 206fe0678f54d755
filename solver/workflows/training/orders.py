"""What a controller can order in a drill."""

from collections.abc import Collection
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from solver.analysis.added_trains import way_name
from solver.model.clock import short_clock
from solver.model.error_messages import suggestion
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.plan import unit_text
from solver.model.scenario.added_trains import Stations
from solver.model.schema import Clock, Name, Numeric, Record

Kind = Literal["turn", "unit", "hold", "cancel", "track", "divert", "set_back", "bus", "inform"]
MEASURES: dict[Kind, str] = {"divert": "diversions", "set_back": "setting_back", "bus": "buses"}
"""A drill takes these kinds only if its scenario has the measure on."""
_FIELDS = {  # what each kind needs, and what else it may have
    "turn": (("into",), ()),
    "hold": (("until",), ()),
    "track": (("track",), ()),
    "divert": (("to",), ("via",)),
    "set_back": (("to",), ("into",)),
    "bus": (("to", "vehicles"), ()),
}
_FORMAT_1 = ("turn", "unit", "hold", "cancel", "track")


class RefusedError(InputError):
    """An order cannot be carried out. The message says why."""


def refuse_unknown_train(train: str, known: Collection[str]) -> None:
    if train not in known:
        fix = suggestion(train, known, "use a number from the timetable")
        raise RefusedError(f"there is no train {train!r}; {fix}")


class Order(Record):
    """Given `at` a time, for a `train` at a `station`.

    - turn: it ends there, and its unit leaves as the train `into`, perhaps by the `yard`.
    - unit: it starts there with the unused unit that was to work `unit_of`, or with a `spare`.
    - hold: it does not leave before `until`.
    - cancel: it does not leave from there.
    - track: it uses that station `track`, and waits for it if need be.
    - divert: it leaves its route there, goes `via` those stations, and rejoins it at `to`.
    - set_back: it ends there, and goes back empty `to` a station, perhaps to leave as `into`.
    - bus: so many `vehicles` go to and fro between the station and `to`. It names no train.
    - inform: passengers are told what is known. It names no train or station.

    An order that has `withdraw` takes back the standing one of its kind, train and station.
    """

    at: Clock
    kind: Kind
    train: Name = ""
    station: Name = ""
    into: Name | None = None
    yard: bool = False
    until: Clock | None = None
    track: Annotated[int, Field(ge=1), Numeric] | None = None
    withdraw: bool = False
    unit_of: Name | None = None
    spare: bool = False
    to: Name | None = None
    via: Stations = ()
    vehicles: Annotated[int, Field(ge=1, le=1000), Numeric] | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        needed, optional = _FIELDS.get(self.kind, ((), ()))
        names = {"bus": ("station", "to"), "inform": ()}.get(self.kind, ("train", "station"))
        for field in (*names, *needed * (not self.withdraw)):
            if getattr(self, field) in (None, ""):
                raise ValueError(f"an order to {self.kind} needs '{field}'")
        for kind, (one, other) in _FIELDS.items():
            for field in {*one, *other} - {*needed, *optional}:
                if getattr(self, field) not in (None, ()):
                    raise ValueError(f"'{field}' belongs to an order to {kind}; leave it out")
        if unused := [at for at in ("train", "station") if getattr(self, at) and at not in names]:
            raise ValueError(f"an order to {self.kind} names no {unused[0]}; leave it out")
        sources = (self.unit_of is not None) + self.spare
        if self.kind != "unit" and sources:
            raise ValueError(
                "'unit_of' and 'spare' belong to an order of kind unit; leave them out"
            )
        if self.kind == "unit" and (sources > 1 or not (sources or self.withdraw)):
            raise ValueError("an order of kind unit needs either 'unit_of' or 'spare'")
        return self

    @property
    def least_format(self) -> int:
        return 1 if self.kind in _FORMAT_1 else 2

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
    to = station_name(network, order.to or "")
    ends = f" to {to}" * bool(to)
    way = way_name(network, ("", *(at for at in order.via if at in network.stations), ""))
    buses = f"{order.vehicles or 'the'} bus{'es' * (order.vehicles != 1)}"
    text = {
        "divert": f"Divert {train} from {place}{f' via {way}' * bool(way)}{ends}",
        "set_back": f"Set {train} back from {place}{ends}{',' * bool(into)}{into}",
        "bus": f"Run {buses} between {place} and {to}",
        "inform": "Tell passengers what is known",
        "unit": f"Start {train} at {place} with {unit}",
        "turn": f"Turn {train} at {place}{into}{', by the yard' * order.yard}",
        "hold": f"Hold {train} at {place}{until}",
        "cancel": f"Cancel {train} from {place}",
        "track": f"Put {train} on {track} at {place}",
    }[order.kind]
    return f"Withdraw “{text}”" if order.withdraw else text
