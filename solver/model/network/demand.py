"""Who wants to travel, and how they choose their routes."""

import math
from collections.abc import Collection, Iterable, Iterator
from typing import Annotated, NamedTuple

from pydantic import Field

from solver.model.clock import LAST_HOUR, short_clock
from solver.model.schema import Numeric, Record, Seconds

MOST_PASSENGERS = 10**9
TimeWeight = Annotated[float, Field(ge=0, le=100), Numeric]
Penalty = Annotated[float, Field(ge=0, le=100_000), Numeric]


class Demand(NamedTuple):
    """`passengers` reach `origin` at an even rate from `start` up to `end`. Rows add up."""

    origin: str
    destination: str
    start: int
    end: int
    passengers: float
    assumed: bool = False


class RouteChoice(Record):
    """Penalties are generalised minutes, and other durations seconds.

    The first five values are those of Ghaemi (2018), section 6.4. The others are assumed.
    """

    waiting_weight: TimeWeight = 2
    riding_weight: TimeWeight = 1
    transfer_weight: TimeWeight = 2
    transfer_penalty: Penalty = 5
    rerouting_penalty: Penalty = 10
    stranded_penalty: Penalty = 240
    logit_scale: Annotated[float, Field(ge=0.001, le=100), Numeric] = 0.2
    max_transfers: Annotated[int, Field(ge=0, le=8), Numeric] = 4
    min_transfer_time: Seconds = 180
    max_transfer_time: Seconds = 3600
    max_detour: Annotated[float, Field(ge=1, le=1000), Numeric] = 2.5
    max_wait: Annotated[int, Field(ge=60, le=LAST_HOUR * 3600), Numeric] = 7200
    max_lateness: Seconds = 7200
    max_pairs: Annotated[int, Field(ge=1), Numeric] = 20_000
    buses: bool = True
    bus_lead_time: Seconds = 1200
    bus_headway: Annotated[int, Field(ge=60, le=LAST_HOUR * 3600), Numeric] = 900
    bus_dwell: Annotated[int, Field(ge=0, le=3600), Numeric] = 120
    bus_kmh: Annotated[float, Field(ge=5, le=200), Numeric] = 40


def demand_faults(demand: Demand) -> Iterator[tuple[str, str]]:
    """Each field that is wrong in itself, with its fix."""
    if demand.origin == demand.destination:
        yield "destination", "is the origin too; name another station, or remove the row"
    if not 0 <= demand.start < (LAST_HOUR + 1) * 3600:
        yield "start", "is not a time of the service day; use seconds after midnight"
    elif not demand.start < demand.end < (LAST_HOUR + 1) * 3600:
        fix = "choose a later end (24:00 is the midnight that ends the day)"
        yield "end", f"is not a time after the start, {short_clock(int(demand.start))}; {fix}"
    if not (math.isfinite(demand.passengers) and 0 <= demand.passengers <= MOST_PASSENGERS):
        yield "passengers", f"is {demand.passengers:g}; use 0 to {MOST_PASSENGERS:,}"


def demand_problems(rows: Iterable[Demand], stations: Collection[str]) -> Iterator[str]:
    for row in rows:
        faults = [f"{field} {fault}" for field, fault in demand_faults(row)]
        faults += [f"station {at!r} is unknown; correct it" for at in row[:2] if at not in stations]
        yield from (f"demand, {row.origin} to {row.destination}: {fault}" for fault in faults)
