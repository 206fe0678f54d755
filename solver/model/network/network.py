"""Stations, the sections between them, and the planned timetable."""

import heapq
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Any, NamedTuple, Self

from pydantic import Field, model_validator

from solver.model.errors import InputError
from solver.model.network.call_table import CallTable, tabulate
from solver.model.network.connection import Connection
from solver.model.network.consistency import network_problems
from solver.model.network.crew import Crew
from solver.model.network.demand import Demand
from solver.model.network.feed import Feed
from solver.model.network.layout import Layout
from solver.model.network.provenance import Sourced
from solver.model.network.rules import Rules
from solver.model.network.stock import Stock
from solver.model.schema import Name, Seconds

MAX_TRACKS, MAX_SPARES = 99, 20
TrackCount = Annotated[int, Field(ge=1, le=MAX_TRACKS)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]


class Station(Sourced):
    """Tracks are numbered from 1, and the first `platforms` of them have a platform.

    `spares` is the number of units that stand by here.
    """

    id: Name
    name: str
    tracks: TrackCount
    platforms: Annotated[int, Field(ge=0)]
    turn: bool = False
    yard: bool = False
    switches: bool | None = None
    headway: Seconds | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None
    spares: Annotated[int, Field(ge=0, le=MAX_SPARES)] = 0

    @model_validator(mode="after")
    def _platforms_fit(self) -> Self:
        if self.platforms > self.tracks:
            raise ValueError(
                f"{self.platforms} platforms need more than {self.tracks} tracks; "
                "raise tracks or lower platforms"
            )
        return self


class Section(Sourced):
    """Joins two adjacent stations. Odd tracks serve `origin` to `destination`.

    `kmh` is the line's speed. `way` holds the points of its true line, from `origin` onwards.
    """

    origin: Name
    destination: Name
    km: Annotated[float, Field(gt=0)]
    tracks: TrackCount
    headway: Seconds | None = None
    kmh: Annotated[float, Field(ge=1, le=1000)] | None = None
    way: tuple[tuple[Latitude, Longitude], ...] = Field(default=(), repr=False)


class Call(NamedTuple):
    """A train at a station, stopping or not. Times are seconds after midnight."""

    station: str
    arrival: int | None
    departure: int | None
    stop: bool = True


class Train(NamedTuple):
    """`calls` lists passed stations too. `next` is the train that its unit works next."""

    id: str
    line: str
    category: str
    calls: tuple[Call, ...]
    next: str | None = None
    free_seats: int | None = None  # for the passengers of a train that breaks down
    passengers: int | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """A railway and its timetable. `stations` and `trains` are keyed by id.

    `warnings` holds what the reader assumed or ignored. Without a `layout`, one is generated
    when it is needed. `corrected_rules` and `retimed_trains` name what the user has changed.
    """

    stations: Mapping[str, Station]
    sections: tuple[Section, ...]
    trains: Mapping[str, Train]
    rules: Rules = field(default_factory=Rules)
    name: str = "network"
    warnings: tuple[str, ...] = ()
    layout: Layout | None = None
    connections: tuple[Connection, ...] = ()
    feed: Feed | None = None
    stock: Stock | None = field(default=None, kw_only=True)
    demand: tuple[Demand, ...] = ()
    crew: Crew | None = field(default=None, kw_only=True)
    corrected_rules: frozenset[str] = field(default=frozenset(), kw_only=True)
    retimed_trains: frozenset[str] = field(default=frozenset(), kw_only=True)

    def __post_init__(self) -> None:
        if problems := network_problems(self):
            raise InputError(problems)

    def __repr__(self) -> str:
        return f"<Network {self.name}: {len(self.stations)} stations, {len(self.trains)} trains>"

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "derived"}

    @cached_property
    def derived(self) -> dict[str, Any]:
        """Where later stages keep what they work out about this network. It is not pickled."""
        return {}

    @property
    def timetable(self) -> "Network":
        """The network without any added trains."""
        found: Network = vars(self).get("_timetable", self)
        return found

    @cached_property
    def calls(self) -> CallTable:
        """The timetable as columns, for code that works on all of it at once."""
        return tabulate(self)

    @cached_property
    def neighbours(self) -> Mapping[str, Mapping[str, int]]:
        """Station to adjacent station to index in `sections`, in the order of `sections`."""
        found: dict[str, dict[str, int]] = {station: {} for station in self.stations}
        for index, section in enumerate(self.sections):
            found.setdefault(section.origin, {})[section.destination] = index
            found.setdefault(section.destination, {})[section.origin] = index
        return found

    def section(self, one: str, other: str) -> Section:
        """The section between two adjacent stations, in either order."""
        return self.sections[self.neighbours[one][other]]

    @cached_property
    def has_spares(self) -> bool:
        return any(station.spares for station in self.stations.values())

    def is_directional(self, station: str) -> bool:
        """Whether odd tracks serve trains from the first neighbour, and even tracks the others."""
        place = self.stations[station]
        return len(self.neighbours[station]) == 2 and not place.turn and place.tracks % 2 == 0

    def shortest_path(
        self, origin: str, destination: str, without: Collection[int] = ()
    ) -> tuple[str, ...] | None:
        """The stations on the shortest way by km, both ends included. Ties go by station id.

        It keeps off the sections whose indices are in `without`.
        """
        frontier: list[tuple[float, tuple[str, ...]]] = [(0.0, (origin,))]
        settled: set[str] = set()
        while frontier:
            km, path = heapq.heappop(frontier)
            here = path[-1]
            if here == destination:
                return path
            if here in settled:
                continue
            settled.add(here)
            for onward, index in self.neighbours[here].items():
                if onward not in settled and index not in without:
                    heapq.heappush(frontier, (km + self.sections[index].km, (*path, onward)))
        return None


def station_name(network: Network, station: str) -> str:
    """A station's name, or its code where it has none or is unknown."""
    return (station in network.stations and network.stations[station].name) or station
