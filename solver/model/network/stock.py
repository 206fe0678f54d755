"""Rolling stock: the types of unit, how trains are formed of them, and where they stand."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from solver.model.schema import Numeric, Record

End = Literal["front", "rear", "both", "no"]
Units = tuple[str, ...]
"""The types of a train's units, from its front to its rear as it leaves."""
Penalty = Annotated[float, Field(ge=0, le=100_000_000), Numeric]

MAX_CARRIAGES = 15
COUPLING_TIME, REUSE_TIME = 180, 300


class UnitType(NamedTuple):
    """Units of a `fleet` may work each other's trains. Those with one `coupler` may run together.

    No train with such a unit is longer than `max_carriages`.
    """

    id: str
    fleet: str
    carriages: int
    coupler: str
    max_carriages: int = MAX_CARRIAGES


class Formation(NamedTuple):
    """A train's `units` between two of its calls."""

    origin: str
    destination: str
    units: Units


Compositions = Mapping[str, tuple[Formation, ...]]
"""For each train that runs, its formations in order."""


class Shunting(NamedTuple):
    """What a station allows.

    `couple` is an end of the train as it leaves, and `uncouple` an end as it arrives. Either needs
    a stop of `coupling_time`. A unit that is put away can leave again `reuse_time` after it
    arrived. No train that stops here is longer than `max_carriages`.
    """

    couple: End = "no"
    uncouple: End = "no"
    coupling_time: int = COUPLING_TIME
    reuse_time: int = REUSE_TIME
    max_carriages: int | None = None

    @property
    def recomposes(self) -> bool:
        return self.couple != "no" or self.uncouple != "no"


class Inventory(NamedTuple):
    """The units of a type at a station as the day starts, and those wanted there at its end.

    Without `end`, it is what the planned circulation leaves there.
    """

    start: int = 0
    end: int | None = None


@dataclass(frozen=True)
class Stock:
    """A network's units and their planned circulation. `inventories` is by station and type."""

    types: Mapping[str, UnitType]
    compositions: Compositions
    inventories: Mapping[tuple[str, str], Inventory]
    stations: Mapping[str, Shunting] = field(default_factory=dict)
    assumed: bool = False

    def at(self, station: str) -> Shunting:
        return self.stations.get(station) or Shunting()

    def carriages(self, units: Units) -> int:
        return sum(self.types[unit].carriages for unit in units)


class StockPenalties(Record):
    """The defaults are those of Dollevoet et al., table 2."""

    uncovered_trip: Penalty = 100_000
    uncovered_minute: Penalty = 1_000
    end_of_day: Penalty = 100
    extra_carriage: Penalty = 1_000
    missing_carriage: Penalty = 10_000
    cancelled_shunting: Penalty = 100
    new_shunting: Penalty = 1_000
