"""Where the track sections of a route lie on the distance axis."""

from itertools import accumulate, pairwise
from typing import NamedTuple

from components.figures.view import Canvas, View
from solver.model.network import Network
from solver.model.network.layout import Layout, Route

Span = tuple[float, float]


class RoutePositions(NamedTuple):
    """In kilometres: each track section, and the signals from departure to arrival."""

    sections: dict[str, Span]
    signals: list[float]


class CourseCanvas(Canvas):
    """A station is as long as its tracks, and its line runs through their middle."""

    def __init__(self, network: Network, view: View, layout: Layout) -> None:
        super().__init__(network, view)
        self.layout = layout
        self._half = {station: self._half_length(station) for station in view.corridor}
        above, below = self._half[view.corridor[0]], self._half[view.corridor[-1]]
        self.km = {station: km + above for station, km in self.km.items()}
        self.length += above + below
        self._placed: dict[str, RoutePositions] = {}

    def holds(self, route: Route) -> bool:
        return self.network.neighbours[route.origin][route.destination] in self.sections

    def place(self, route: Route) -> RoutePositions:
        """Stretched to fit, should the layout's lengths differ from the line's."""
        if route.id not in self._placed:
            self._placed[route.id] = self._place(route)
        return self._placed[route.id]

    def _place(self, route: Route) -> RoutePositions:
        sense = 1 if self.km[route.destination] > self.km[route.origin] else -1
        origin, destination = (
            (self.km[at] - sense * self._half[at], self.km[at] + sense * self._half[at])
            for at in (route.origin, route.destination)
        )
        blocks = [self._lengths(block) for block in route.blocks]
        names, lengths = zip(*(part for block in blocks for part in block), strict=True)
        scale = (destination[0] - origin[1]) / (sum(lengths[:-1]) or 1)
        edges = [origin[1] + scale * metres for metres in accumulate(lengths[:-1], initial=0.0)]
        edges.append(destination[1])
        start = self.layout.station_tracks[route.origin, route.from_track].id
        sections = {start: origin, **dict(zip(names, pairwise(edges), strict=True))}
        return RoutePositions(
            sections, [edges[at] for at in accumulate(map(len, blocks), initial=0)]
        )

    def _lengths(self, block: str) -> list[tuple[str, float]]:
        sections = [self.layout.sections[at] for at in self.layout.blocks[block].sections]
        whole, given = self.layout.block_length(block), sum(at.length for at in sections)
        # A station track keeps its length, so that a signal has one place whichever way is set.
        kept = sections[-1].length if sections[-1].track and sections[-1].length < whole else 0
        scale = (whole - kept) / (given - kept or 1)
        return [(section.id, section.length * scale) for section in sections]

    def _half_length(self, station: str) -> float:
        tracks = range(1, self.network.stations[station].tracks + 1)
        own = (self.layout.station_tracks.get((station, track)) for track in tracks)
        longest = max((section.length for section in own if section), default=0) / 1000
        nearest = min(abs(km - self.km[station]) for at, km in self.km.items() if at != station)
        return min(longest / 2, nearest / 4)
