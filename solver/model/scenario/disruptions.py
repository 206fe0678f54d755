"""The kinds of disruption. Times are given as `HH:MM` and held as seconds after midnight."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from solver.model.clock import short_clock
from solver.model.schema import Clock, Name, Numeric, Record


class _Window(Record):
    start: Clock
    end: Clock

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.end <= self.start:
            raise ValueError(
                f"the end, {short_clock(self.end)}, is not after the start, "
                f"{short_clock(self.start)}; choose a later end (24:30 is half past midnight)"
            )
        return self


class _Stretch(_Window):
    between: tuple[Name, Name]

    @field_validator("between", mode="before")
    @classmethod
    def _two_stations(cls, stations: object) -> object:
        if not isinstance(stations, list | tuple) or len(stations) != 2:
            raise ValueError('name two stations, such as ["Bk", "Lut"]')
        if stations[0] == stations[1]:
            raise ValueError("name two different stations")
        return stations


class Blockage(_Stretch):
    """Closes `tracks` (all, if none are named) on the shortest path `between` two stations."""

    kind: Literal["blockage"] = "blockage"
    tracks: tuple[Annotated[int, Field(ge=1), Numeric], ...] | None = None


class SpeedLimit(_Stretch):
    """Runs that enter the shortest path `between` two stations go at most `kmh`."""

    kind: Literal["speed_limit"] = "speed_limit"
    kmh: Annotated[float, Field(ge=1, le=1000), Numeric]


class Breakdown(_Stretch):
    """`train` fails `between` two adjacent stations, and blocks its track until `end`.

    It is pulled to the next station, where its `groups` of passengers, by destination, get off.
    """

    kind: Literal["breakdown"] = "breakdown"
    train: Name
    groups: dict[Name, Annotated[int, Field(ge=0, le=100_000), Numeric]] = Field(
        default_factory=dict
    )

    def __hash__(self) -> int:
        return hash((self.train, self.between, self.start, self.end))


class StationClosure(_Window):
    """Closes every section that touches `station`."""

    kind: Literal["station_closure"] = "station_closure"
    station: Name


class Delay(Record):
    """Holds a departure back by at least `minutes`. `start` is when that becomes known."""

    kind: Literal["delay"] = "delay"
    train: Name
    station: Name
    minutes: Annotated[float, Field(ge=0, le=24 * 60), Numeric]
    start: Clock

    @property
    def seconds(self) -> int:
        return round(self.minutes * 60)

    @property
    def end(self) -> int:
        """When recovery starts to count."""
        return self.start + self.seconds


Disruption = Annotated[
    Blockage | StationClosure | Delay | SpeedLimit | Breakdown, Field(discriminator="kind")
]
