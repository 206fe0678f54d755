"""The kinds of disruption. Times are given as `HH:MM` and held as seconds after midnight."""

from collections.abc import Sequence
from typing import Annotated, Any, Final, Literal, Self

from pydantic import Field, PlainSerializer, PlainValidator, field_validator, model_validator

from solver.model.clock import parse_clock, short_clock
from solver.model.limits import MAX_LABEL_LENGTH
from solver.model.schema import Clock, Name, Numeric, Record

IN_ADVANCE: Final = "in_advance"


def _read_known(value: Any) -> int | str:
    try:
        return IN_ADVANCE if value == IN_ADVANCE else parse_clock(value)
    except (ValueError, AttributeError):
        fix = f'write a time such as "08:06", or "{IN_ADVANCE}" for a possession'
        raise ValueError(f"{value!r} does not say when it becomes known; {fix}") from None


Known = Annotated[
    int | Literal["in_advance"],
    PlainValidator(_read_known),
    PlainSerializer(lambda known: known if known == IN_ADVANCE else short_clock(known)),
]
Label = Annotated[Name, Field(max_length=MAX_LABEL_LENGTH)]


class _Disruption(Record):
    """Those that share an `incident` are its phases. See `known_times`. `cause` is for people."""

    start: Clock
    known: Known | None = None
    incident: Label | None = None
    cause: Label | None = None

    @model_validator(mode="after")
    def _known_in_time(self) -> Self:
        if isinstance(self.known, int) and self.known > self.start:
            raise ValueError(
                f"it becomes known at {short_clock(self.known)}, after its start, "
                f"{short_clock(self.start)}, and no plan can answer it before then; "
                "let it start when it becomes known"
            )
        return self


class _Window(_Disruption):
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


class Delay(_Disruption):
    """Holds a departure back by at least `minutes`. `start` is when that becomes known."""

    kind: Literal["delay"] = "delay"
    train: Name
    station: Name
    minutes: Annotated[float, Field(ge=0, le=24 * 60), Numeric]

    @property
    def seconds(self) -> int:
        return round(self.minutes * 60)

    @property
    def end(self) -> int:
        """When recovery starts to count."""
        return self.start + self.seconds


Lasting = Blockage | StationClosure | SpeedLimit
Disruption = Annotated[
    Blockage | StationClosure | Delay | SpeedLimit | Breakdown, Field(discriminator="kind")
]


def known_times(disruptions: Sequence[Disruption]) -> list[int]:
    """When each becomes known: as it says, with its incident's first phase, or as it starts.

    A possession is known from 0, when the day begins.
    """
    own = [
        each.start if each.known is None else 0 if each.known == IN_ADVANCE else int(each.known)
        for each in disruptions
    ]
    first: dict[str | None, int] = {}
    for each, time in zip(disruptions, own, strict=True):
        first[each.incident] = min(time, first.get(each.incident, time))
    return [
        first[each.incident] if each.incident and each.known is None else time
        for each, time in zip(disruptions, own, strict=True)
    ]


def has_possession(disruptions: Sequence[Disruption]) -> bool:
    """If so, any unit may begin the day at any yard."""
    return any(each.known == IN_ADVANCE for each in disruptions)
