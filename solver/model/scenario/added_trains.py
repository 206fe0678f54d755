"""What a scenario says of trains outside the timetable, and of buses."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver.model.clock import LAST_HOUR, short_clock
from solver.model.limits import MAX_LABEL_LENGTH
from solver.model.schema import Clock, Name, Numeric, Record, Seconds, at_most

MOST_STATIONS, MOST_BUS_ORDERS, USUAL_WAIT = 500, 500, 2 * 3600
Label = Annotated[Name, Field(max_length=MAX_LABEL_LENGTH)]
Stations = Annotated[tuple[Name, ...], at_most(MOST_STATIONS)]


class DiversionLimits(Record):
    """Only trains of these `categories` are diverted, and never by a station in `avoid`.

    A diversion takes at most `max_extra_time` longer than the runs that it replaces.
    """

    categories: tuple[Name, ...] | None = None
    avoid: Stations = ()
    max_extra_time: Seconds = 1800


class ExtraTrain(Record):
    """A train of the user's that needs a path. It leaves from `departure` to `latest`.

    An `extra` brings its own unit. A `shuttle` or an `empty` one takes a unit of its `line`.
    """

    train: Label
    between: tuple[Name, Name]
    departure: Clock
    latest: Clock | None = None
    via: Stations = ()
    stops: Stations = ()
    kmh: Annotated[float, Field(ge=5, le=1000), Numeric] | None = None
    kind: Literal["extra", "shuttle", "empty"] = "extra"
    line: Label | None = None

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.between[0] == self.between[1] and not self.via:
            raise ValueError("both ends are the same; name two different stations")
        if self.leaves_by < self.departure:
            raise ValueError(f"latest is before the departure; use {short_clock(self.departure)}")
        if self.kind != "extra" and self.line is None:
            raise ValueError('name the "line" whose unit it takes')
        return self

    @property
    def leaves_by(self) -> int:
        return (
            min(self.departure + USUAL_WAIT, LAST_HOUR * 3600)
            if self.latest is None
            else self.latest
        )


class BusOrder(Record):
    """So many `vehicles` leave at `departure`, and call at every platform on the way."""

    between: tuple[Name, Name]
    departure: Clock
    vehicles: Annotated[int, Field(ge=1, le=1000), Numeric] = 1

    @model_validator(mode="after")
    def _two_stations(self) -> Self:
        if self.between[0] == self.between[1]:
            raise ValueError("both ends are the same; name two different stations")
        return self


class BusFleet(Record):
    """So many `vehicles` can be at their first stop `call_out` after a closure becomes known.

    Those that are `ordered` run in any case.
    """

    vehicles: Annotated[int, Field(ge=1, le=1000), Numeric] = 20
    seats: Annotated[int, Field(ge=1, le=1000), Numeric] = 50
    call_out: Seconds = 1200
    ordered: Annotated[tuple[BusOrder, ...], at_most(MOST_BUS_ORDERS)] = ()
