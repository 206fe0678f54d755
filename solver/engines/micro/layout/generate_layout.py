"""A plausible track layout, drawn from nothing but the stations and sections.

Each end of a station has a throat with one lane for each line. A train crosses the lanes between
its own and that nearest to its station track. Signals stand at both ends of the throat, and at
even distances along the line.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, pairwise, product, starmap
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

    def outline(self, ways: Sequence[tuple[Move, Move]]) -> Layout:
        """With only the routes by these moves, and no joins or switches: enough to time them."""
        moves = dict.fromkeys(chain.from_iterable(ways))
        blocks = {block.id: block for block in self._blocks(moves)}
        routes = {route.id: route for route in starmap(self._route, ways)}
        return Layout(self._sections(), blocks, routes, {}, True)

    def layout(self) -> Layout:
        blocks = {block.id: block for block in self._blocks(self.lanes)}
        routes = {route.id: route for route in starmap(self._route, self._ways())}
        joins: defaultdict[str, dict[str, None]] = defaultdict(dict)
        for one, other in self._joints():
            joins[one][other] = None
        sections = {
            key: at._replace(joins=tuple(joins[key])) for key, at in self._sections().items()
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

    def _sections(self) -> dict[str, TrackSection]:
        sections = {section.id: section for section in self._plain_sections()}
        for name in {*self.trims, *self.releases}:
            margins = self.releases.get(name), self.trims[name]
            sections[name] = sections[name]._replace(release=margins[0], trim=margins[1])
        return sections

    def _plain_sections(self) -> Iterator[TrackSection]:
        for station in self._network.stations.values():
            for track in range(1, station.tracks + 1):
                yield TrackSection(self._track(station.id, track), STATION_TRACK, station.id, track)
        for section, line in self._lines():
            yield from self._open_line(section, line).sections
            for code, neighbour in _both_ways(section):
                yield TrackSection(self._lane(code, neighbour, line), THROAT, code)

    def _blocks(self, moves: Iterable[Move]) -> Iterator[Block]:
        for section, line in self._lines():
            yield from self._open_line(section, line).blocks
        for move in moves:
            lanes, track = self.lanes[move], self._track(move.station, move.track)
            yield Block(self._exit(move), tuple(reversed(lanes)), THROAT)
            yield Block(self._entry(move), (*lanes, track), THROAT + STATION_TRACK)

    def _ways(self) -> Iterator[tuple[Move, Move]]:
        """Out of one station, and into the next."""
        stations = self._network.stations
        for section, line in self._lines():
            for origin, destination in _both_ways(section):
                tracks = (range(1, stations[at].tracks + 1) for at in (origin, destination))
                for start, end in product(*tracks):
                    yield (
                        Move(origin, destination, line, start),
                        Move(destination, origin, line, end),
                    )

    def _route(self, out: Move, into: Move) -> Route:
        section = self._network.section(out.station, into.station)
        between = self._open_line(section, out.line).names[
            :: 1 if out.station == section.origin else -1
        ]
        places = out.station, into.station, out.track, out.line.track, into.track
        blocks = (self._exit(out), *between, self._entry(into))
        return Route(self.route_id(out, into), *places, blocks)

    def _joints(self) -> Iterator[tuple[str, str]]:
        for section, line in self._lines():
            first, last = (self._lane(*ends, line) for ends in _both_ways(section))
            yield from pairwise([first, *self._open_line(section, line).names, last])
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

    def _open_line(self, section: Section, line: Line) -> "_OpenLine":
        name = f"{self._names[section.origin]}-{self._names[section.destination]}.{line}"
        return _divided(name, _line_length(section), self.blocks_on[section])

    def _track(self, station: str, track: int) -> str:
        return f"{self._names[station]}.{track}"

    def _lane(self, station: str, neighbour: str, line: Line) -> str:
        return f"{self._names[station]}/{self._names[neighbour]}.{line}"

    def _exit(self, move: Move) -> str:
        return f"{self._lane(*move[:3])}.from{move.track}"

    def _entry(self, move: Move) -> str:
        return f"{self._lane(*move[:3])}.to{move.track}"


class _OpenLine(NamedTuple):
    names: tuple[str, ...]
    sections: tuple[TrackSection, ...]
    blocks: tuple[Block, ...]


@lru_cache(maxsize=4096)  # a draft is timed again after every change
def _divided(name: str, length: float, count: int) -> _OpenLine:
    names = tuple(f"{name}.{at}" for at in range(1, count + 1))
    sections = tuple(TrackSection(at, round(length / count)) for at in names)
    return _OpenLine(names, sections, tuple(Block(at, (at,)) for at in names))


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
