"""What the assignment reports. Numbers of passengers are expected values, and have fractions."""

from dataclasses import dataclass, field
from typing import NamedTuple

from solver.model.network.call_table import Floats


class Leg(NamedTuple):
    """`train` is `None` for a replacement bus."""

    train: str | None
    origin: str
    departure: int
    destination: str
    arrival: int


class Journey(NamedTuple):
    """Passengers who share their old route and their new one.

    `extra_minutes` is generalised time for each. The stranded have no `minutes_late`.
    """

    origin: str
    destination: str
    passengers: float
    extra_minutes: float
    minutes_late: float | None
    reroutings: int
    before: tuple[Leg, ...]
    after: tuple[Leg, ...]

    @property
    def stranded(self) -> bool:
        return self.minutes_late is None


class RunLoad(NamedTuple):
    """`departure` is the planned one of a train. A cancelled run has no `after`."""

    train: str | None
    origin: str
    destination: str
    departure: int
    before: float
    after: float | None


@dataclass(frozen=True, eq=False)
class PassengerImpact:
    """Minutes are generalised, but for `delay_minutes`. docs/reference/rules.md defines each.

    `demand` = `arrived` + `stranded` + `unserved` + `left_out`, over the whole day.
    """

    assumed: bool
    period: tuple[int, int]
    demand: float
    arrived: float
    stranded: float
    unserved: float
    left_out: float
    travelling: float
    affected: float
    cost: float
    extra_minutes: float
    usual_minutes: float
    delay_minutes: float
    transfers: float
    usual_transfers: float
    reroutings: float
    rerouted_once: float
    rerouted_more: float
    bus_passengers: float
    notes: tuple[str, ...]
    journeys: tuple[Journey, ...] = field(repr=False)
    buses: tuple[RunLoad, ...] = field(repr=False)
    loads_before: Floats = field(repr=False)  # these two go row for row with `network.calls`
    loads_after: Floats = field(repr=False)
    left_waiting: float = 0.0  # they find their bus full

    @property
    def increase(self) -> float:
        """The cost as a share of the generalised time that those travelling usually spend."""
        return self.cost / self.usual_minutes if self.usual_minutes else 0.0
