"""What must hold within a track layout, and between it and the stations and sections.

A problem begins with its table and id, as in "blocks, b1: ", so that a reader can find its row.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from itertools import chain
from typing import TYPE_CHECKING, TypeVar

from solver.model.clock import LAST_HOUR
from solver.model.error_messages import suggestion
from solver.model.network.layout import Block, Layout, Route, Switch, TrackSection
from solver.model.network.layout_paths import TrackJoins

if TYPE_CHECKING:
    from solver.model.network.network import Network

Entry = TypeVar("Entry", TrackSection, Switch, Block, Route)
LIST_SEPARATORS = re.compile(r"[\s,;]+")
# Looking for a near miss among thousands of ids is slow.
_MOST_HINTS, _MOST_IDS_TO_COMPARE = 20, 5000


def layout_problems(layout: Layout, railway: Network | None) -> list[str]:
    """Without a `railway`, only what shows in the layout itself. Its trains are not looked at."""
    check = _Check(layout)
    problems = [
        *_each("track_sections", layout.sections, check.section),
        *_each("switches", layout.switches, check.switch),
        *_each("blocks", layout.blocks, check.block),
        *_each("routes", layout.routes, check.route),
    ]
    if railway is None:
        return problems
    misplaced = _each("track_sections", layout.sections, lambda at: check.place(at, railway))
    return problems + (misplaced or _each("routes", layout.routes, lambda r: check.way(r, railway)))


def _each(
    table: str, entries: Mapping[str, Entry], check: Callable[[Entry], Iterator[str]]
) -> list[str]:
    misfiled = [
        f"{table}: {entry.id!r} is filed under {key!r}; use its id as the key"
        for key, entry in entries.items()
        if key != entry.id
    ]
    return misfiled + [f"{table}, {key}: {p}" for key, one in entries.items() for p in check(one)]


class _Check:
    """Blocks are checked before routes, so that a broken one is reported only once."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._wiring = TrackJoins(layout)
        self._sound_blocks: dict[str, tuple[str, ...]] = {}
        self._hints = 0

    def section(self, section: TrackSection) -> Iterator[str]:
        yield from _listable(section.id)
        yield from _metres(section.length)
        yield from _seconds(release=section.release, trim=section.trim)
        yield from self._unknown("track section", section.joins, self._layout.sections)
        if section.id in section.joins:
            yield "joins itself; name its neighbours"

    def switch(self, switch: Switch) -> Iterator[str]:
        ends = (switch.toe, switch.straight, switch.diverging)
        yield from self._unknown("track section", ends, self._layout.sections)
        if len(set(ends)) < len(ends):
            yield "has one track section twice; name three different ones"

    def block(self, block: Block) -> Iterator[str]:
        yield from _listable(block.id)
        yield from _metres(block.length)
        if not block.sections:
            yield "has no track sections; list them in the order of travel"
        elif unknown := self._unknown("track section", block.sections, self._layout.sections):
            yield from unknown
        elif obstacle := self._wiring.obstacle(block.sections):
            yield obstacle
        else:
            self._sound_blocks[block.id] = block.sections

    def route(self, route: Route) -> Iterator[str]:
        if not route.blocks:
            yield "has no blocks; list them in the order of travel"
        yield from self._unknown("block", route.blocks, self._layout.blocks)
        if route.running_time is not None:
            yield from _seconds(running_time=route.running_time)

    def place(self, section: TrackSection, railway: Network) -> Iterator[str]:
        station, track = section.interlocking, section.track
        if track is None:
            return
        if station is None:
            yield f"is track {track} of no station; give the station as its interlocking"
        elif unknown := self._unknown("station", [station], railway.stations):
            yield from unknown
        elif not 1 <= track <= (tracks := railway.stations[station].tracks):
            yield f"{station} has no track {track}; use 1 to {tracks}"
        elif (other := self._layout.station_tracks[station, track]) is not section:
            yield f"{other.id} is track {track} of {station} too; give each track one section"

    def way(self, route: Route, railway: Network) -> Iterator[str]:
        origin, destination = route.origin, route.destination
        if destination not in railway.neighbours.get(origin, ()):
            yield from self._unknown("station", (origin, destination), railway.stations) or [
                f"no section joins {origin} and {destination}; give a route between two neighbours"
            ]
            return
        if not 1 <= route.line_track <= (tracks := railway.section(origin, destination).tracks):
            yield f"{origin}–{destination} has no line track {route.line_track}; use 1 to {tracks}"
        if start := self._layout.station_tracks.get((origin, route.from_track)):
            yield from self._path(route, start.id)
        elif not 1 <= route.from_track <= (tracks := railway.stations[origin].tracks):
            yield f"{origin} has no track {route.from_track}; use 1 to {tracks}"
        else:
            yield f"no track section is track {route.from_track} of {origin}; add one"

    def _path(self, route: Route, start: str) -> Iterator[str]:
        try:
            path = [start, *chain.from_iterable(map(self._sound_blocks.__getitem__, route.blocks))]
        except KeyError:
            return
        if obstacle := self._wiring.obstacle(path):
            yield obstacle
        elif route.blocks:
            yield from _arrival(route, self._layout.sections[path[-1]])

    def _unknown(self, kind: str, names: Iterable[str], known: Collection[str]) -> list[str]:
        return [
            f"{kind} {name!r} is unknown; {self._fix(name, known)}"
            for name in names
            if name not in known
        ]

    def _fix(self, name: str, known: Collection[str]) -> str:
        self._hints += 1
        affordable = self._hints <= _MOST_HINTS and len(known) <= _MOST_IDS_TO_COMPARE
        return suggestion(name, known if affordable else (), "correct it, or add it to its table")


def _arrival(route: Route, last: TrackSection) -> Iterator[str]:
    if last.interlocking != route.destination or last.track is None:
        yield (
            f"ends in {last.id}, which is not a track of {route.destination}; "
            "end its last block with one"
        )
    elif last.track != route.to_track:
        yield f"ends on track {last.track}, not on {route.to_track}; correct its to_track"


def _listable(name: str) -> Iterator[str]:
    if not name or LIST_SEPARATORS.search(name):
        yield "its id cannot stand in a list; give it one without spaces, commas or semicolons"


def _metres(length: float | None) -> Iterator[str]:
    if length is not None and not 0 < length < math.inf:
        yield f"length is {length:g}; use more than 0 metres"


def _seconds(**durations: int | None) -> Iterator[str]:
    for field, value in durations.items():
        if value is not None and not 0 <= value <= LAST_HOUR * 3600:
            yield f"{field} is {value}; use 0 to {LAST_HOUR * 3600:,} seconds"
