"""A plausible track layout, drawn from nothing but the stations and sections.

Each end of a station has a throat with one lane for each line. A train crosses the lanes between
its own and that nearest to its station track. Signals stand at both ends of the throat, and at
even distances along the line.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise, product
from typing import NamedTuple

from solver.model.network import Network, Section
from solver.model.network.layout import Block, Layout, Route, Switch, TrackSection
from solver.model.network.rules import Rules
from solver.model.network.station_sides import station_sides

THROAT, STATION_TRACK, SHORTEST_BLOCK = 250.0, 300.0, 100.0  # metres
_MOST_BLOCKS = 60


class Line(NamedTuple):
    """A line track, or a relief track that runs beside it under the same number."""

    track: int
    relief: int = 0

    def __str__(self) -> str:
        return f"{self.track}r{self.relief}" if self.relief else str(self.track)


class Move(NamedTuple):
    """A way through a throat, in either direction."""

    station: str
    neighbour: str
    line: Line
    track: int


class LayoutDraft:
    """`reliefs` counts those beside a line track. The public fields can be changed afterwards."""

    def __init__(
        self, network: Network, rules: Rules, reliefs: Mapping[tuple[Section, int], int]
    ) -> None:
        self._network, self._sides, self._names = network, station_sides(network), _names(network)
        self._reliefs = reliefs
        self.blocks_on = {
            section: min(max(1, round(_line_length(section) / rules.signal_spacing)), _MOST_BLOCKS)
            for section in network.sections
        }
        self.lanes = {move: lanes for at in network.stations for move, lanes in self._moves(at)}
        self.trims: Counter[str] = Counter()
        self.releases: dict[str, int] = {}

    def shorten_blocks(self, section: Section) -> bool:
        """Say whether there was room for more signals."""
        most = min(int(_line_length(section) // SHORTEST_BLOCK), _MOST_BLOCKS)
        before = self.blocks_on[section]
        self.blocks_on[section] = max(before, min(2 * before, most))
        return self.blocks_on[section] > before

    def route_id(self, out: Move, into: Move) -> str:
        names = self._names
        return f"{names[out.station]}.{out.track}-{out.line}-{names[into.station]}.{into.track}"

    def layout(self) -> Layout:
        blocks = {block.id: block for block in self._blocks()}
        routes = {route.id: route for route in self._routes()}
        joins: defaultdict[str, dict[str, None]] = defaultdict(dict)
        for one, other in self._joints():
            joins[one][other] = None
        sections = {
            at.id: at._replace(
                joins=tuple(joins[at.id]), trim=self.trims[at.id], release=self.releases.get(at.id)
            )
            for at in self._sections()
        }
        return Layout(sections, blocks, routes, {at.id: at for at in self._switches()}, True)

    def _moves(self, station: str) -> Iterator[tuple[Move, list[str]]]:
        """Each with its lanes, from the line to the station track."""
        place = self._network.stations[station]
        for side in (0, 1):
            lanes = list(self._lanes(station, side))
            names = [self._lane(station, *lane) for lane in lanes]
            for (own, lane), track in product(enumerate(lanes), range(1, place.tracks + 1)):
                home = int(_place_across(track, place.tracks) * len(lanes))
                crossed = names[own : home + 1] or names[home : own + 1][::-1]
                yield Move(station, *lane, track), crossed

    def _lanes(self, station: str, side: int) -> Iterator[tuple[str, Line]]:
        """Across a throat, starting on the side of the odd station tracks."""
        for neighbour in (at for at, own in self._sides[station].items() if own == side):
            section = self._network.section(station, neighbour)
            lines = sorted(self._lines_of(section), key=lambda line: _across(line.track))
            odd_first = (section.destination == station) == (side == 0)
            yield from ((neighbour, line) for line in (lines if odd_first else lines[::-1]))

    def _sections(self) -> Iterator[TrackSection]:
        for station in self._network.stations.values():
            for track in range(1, station.tracks + 1):
                yield TrackSection(self._track(station.id, track), STATION_TRACK, station.id, track)
        for section, line in self._lines():
            length = round(_line_length(section) / self.blocks_on[section])
            yield from (TrackSection(name, length) for name in self._open_line(section, line))
            for code, neighbour in _both_ways(section):
                yield TrackSection(self._lane(code, neighbour, line), THROAT, code)

    def _blocks(self) -> Iterator[Block]:
        for section, line in self._lines():
            yield from (Block(name, (name,)) for name in self._open_line(section, line))
        for move, lanes in self.lanes.items():
            track = self._track(move.station, move.track)
            yield Block(self._exit(move), tuple(reversed(lanes)), THROAT)
            yield Block(self._entry(move), (*lanes, track), THROAT + STATION_TRACK)

    def _routes(self) -> Iterator[Route]:
        stations = self._network.stations
        for section, line in self._lines():
            for origin, destination in _both_ways(section):
                between = self._open_line(section, line)[:: 1 if origin == section.origin else -1]
                tracks = (range(1, stations[at].tracks + 1) for at in (origin, destination))
                for start, end in product(*tracks):
                    out = Move(origin, destination, line, start)
                    into = Move(destination, origin, line, end)
                    name = self.route_id(out, into)
                    blocks = (self._exit(out), *between, self._entry(into))
                    yield Route(name, origin, destination, start, line.track, end, blocks)

    def _joints(self) -> Iterator[tuple[str, str]]:
        for section, line in self._lines():
            first, last = (self._lane(*ends, line) for ends in _both_ways(section))
            yield from pairwise([first, *self._open_line(section, line), last])
        for move, lanes in self.lanes.items():
            yield from pairwise([*lanes, self._track(move.station, move.track)])

    def _switches(self) -> Iterator[Switch]:
        """Where a lane fans out to several station tracks."""
        fans: defaultdict[str, dict[str, None]] = defaultdict(dict)
        for move, lanes in self.lanes.items():
            fans[lanes[-1]][self._track(move.station, move.track)] = None
        for lane, (straight, *others) in fans.items():
            for number, diverging in enumerate(others, start=1):
                yield Switch(f"{lane}.w{number}", lane, straight, diverging)

    def _lines(self) -> Iterator[tuple[Section, Line]]:
        return ((at, line) for at in self._network.sections for line in self._lines_of(at))

    def _lines_of(self, section: Section) -> Iterator[Line]:
        for track in range(1, section.tracks + 1):
            yield from (Line(track, at) for at in range(1 + self._reliefs.get((section, track), 0)))

    def _open_line(self, section: Section, line: Line) -> list[str]:
        name = f"{self._names[section.origin]}-{self._names[section.destination]}.{line}"
        return [f"{name}.{at}" for at in range(1, self.blocks_on[section] + 1)]

    def _track(self, station: str, track: int) -> str:
        return f"{self._names[station]}.{track}"

    def _lane(self, station: str, neighbour: str, line: Line) -> str:
        return f"{self._names[station]}/{self._names[neighbour]}.{line}"

    def _exit(self, move: Move) -> str:
        return f"{self._lane(*move[:3])}.from{move.track}"

    def _entry(self, move: Move) -> str:
        return f"{self._lane(*move[:3])}.to{move.track}"


def _across(track: int) -> int:
    """Tracks lie in the order 5, 3, 1, 2, 4, 6."""
    return -track if track % 2 else track


def _place_across(track: int, tracks: int) -> float:
    """From 0 to 1. The odd tracks share one half of a throat, and the even ones the other."""
    alike = (tracks + track % 2) // 2
    outward = ((track - 1) // 2 + 0.5) / alike / 2
    return 0.5 - outward if track % 2 else 0.5 + outward


def _line_length(section: Section) -> float:
    return max(SHORTEST_BLOCK, 1000 * section.km - 2 * THROAT - STATION_TRACK)


def _both_ways(section: Section) -> tuple[tuple[str, str], ...]:
    return (section.origin, section.destination), (section.destination, section.origin)


def _names(network: Network) -> dict[str, str]:
    """Station codes without the characters that separate the parts of an id, or a list of ids."""
    plain = {station: re.sub(r"\W", "_", station) for station in network.stations}
    shared = Counter(plain.values())
    return {
        station: name if shared[name] == 1 else f"{name}~{number}"
        for number, (station, name) in enumerate(plain.items(), start=1)
    }
