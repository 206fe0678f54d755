"""The track as a signaller sees it: track sections, switches, blocks and routes."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple


class TrackSection(NamedTuple):
    """A piece of track that holds one unit at a time. `length` is in metres.

    It is on the open line unless it has an `interlocking`: a station's code or a junction's name.
    `track` makes it that station's track. `joins` names neighbours that no switch leads to.
    `release` replaces the clearing and release times here. `trim` comes off the setup, sight and
    approach times, and on a station track off the running in as well.
    """

    id: str
    length: float
    interlocking: str | None = None
    track: int | None = None
    joins: tuple[str, ...] = ()
    release: int | None = None
    trim: int = 0


class Switch(NamedTuple):
    """It lies in the track section `toe`, and leads to two others."""

    id: str
    toe: str
    straight: str
    diverging: str


class Block(NamedTuple):
    """The track sections from one signal to the next. By default it is as long as they are."""

    id: str
    sections: tuple[str, ...]
    length: float | None = None


class Route(NamedTuple):
    """One way to make a run: from a track of `origin`, by `blocks`, onto one of `destination`.

    The last block ends with that station track. `running_time` is the least that it takes.
    Without a `category`, any train may take it.
    """

    id: str
    origin: str
    destination: str
    from_track: int
    line_track: int
    to_track: int
    blocks: tuple[str, ...]
    running_time: int | None = None
    category: str | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Layout:
    """Each table is keyed by id. Of the routes for a run, earlier ones are preferred.

    A generated layout is `assumed`, and its `notes` say what had to be.
    """

    sections: Mapping[str, TrackSection]
    blocks: Mapping[str, Block]
    routes: Mapping[str, Route]
    switches: Mapping[str, Switch]
    assumed: bool = False
    notes: tuple[str, ...] = ()

    def routes_between(self, origin: str, destination: str, category: str) -> list[Route]:
        routes = self.routes_from(origin, destination)
        return [route for route in routes if route.category in (None, category)]

    def routes_from(self, origin: str, destination: str) -> list[Route]:
        """For any category."""
        return self._by_ends.get((origin, destination), [])

    def block_length(self, block: str) -> float:
        own = self.blocks[block]
        return own.length or sum(self.sections[section].length for section in own.sections)

    @cached_property
    def station_tracks(self) -> Mapping[tuple[str, int], TrackSection]:
        """By station and track number."""
        return {
            (section.interlocking, section.track): section
            for section in self.sections.values()
            if section.interlocking is not None and section.track is not None
        }

    @cached_property
    def _by_ends(self) -> Mapping[tuple[str, str], list[Route]]:
        found = defaultdict(list)
        for route in self.routes.values():
            found[route.origin, route.destination].append(route)
        return dict(found)
