"""What a diagram looks at, and the scales that follow from it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Literal

from solver.model.network import Network
from solver.model.scenario.disruptions import Disruption
from solver.model.scenario.pins import Pin

Mode = Literal["draw", "train", "pan"]
MARGIN_TOP, MARGIN_RIGHT, MARGIN_BOTTOM = 26, 20, 4
NAME_LETTERS, LETTER_WIDTH = 44, 6.6
PADDING = 20
"""Pixels beyond the corridor's ends, which leave room for the arc of a turn there."""


@dataclass(frozen=True)
class View:
    """`corridor` lists adjacent stations from the top down. Times are seconds after midnight.

    The diagram opens on `window`, and on a `stretch` of the corridor, in kilometres. The browser
    keeps the user's zoom for as long as `revision` is unchanged, and `zoom` and `stretch_zoom`
    say where that is. `size` is in pixels. If any `lines` are named, only their trains are shown,
    and the selected ones.
    """

    corridor: tuple[str, ...]
    window: tuple[float, float]
    disruptions: tuple[Disruption, ...] = ()
    zoom: tuple[float, float] | None = None
    selected: frozenset[str] = frozenset()
    out_of_date: bool = False
    mode: Mode = "draw"
    size: tuple[int, int] = (1100, 520)
    revision: str = "first"
    pins: tuple[Pin, ...] = ()
    clock: int | None = None
    lines: frozenset[str] = frozenset()
    stretch: tuple[float, float] | None = None
    stretch_zoom: tuple[float, float] | None = None

    @property
    def opacity(self) -> float:
        """Of the trains that are not selected."""
        return 0.3 if self.selected else 0.45 if self.out_of_date else 1.0

    def shows(self, network: Network, *trains: str) -> bool:
        return not self.lines or any(
            train in self.selected or network.trains[train].line in self.lines for train in trains
        )


def kilometres(network: Network, corridor: tuple[str, ...]) -> dict[str, float]:
    """How far along the corridor each of its stations lies."""
    lengths = (network.section(*pair).km for pair in pairwise(corridor))
    totals = accumulate(lengths, initial=0.0)
    return {station: round(km, 4) for station, km in zip(corridor, totals, strict=True)}


def minutes(seconds: float) -> float:
    """A time's place on the x axis, which is not a date axis because hours may pass 24."""
    return round(seconds / 60, 3)


class Canvas:
    """A view of one network, measured: x is in minutes and y in kilometres."""

    def __init__(self, network: Network, view: View) -> None:
        self.network, self.view = network, view
        self.km = kilometres(network, view.corridor)
        self.length = self.km[view.corridor[-1]]
        self.start, self.end = view.zoom or view.window
        longest = max(len(self.name(station)) for station in view.corridor)
        self.margin_left = round(min(longest, NAME_LETTERS) * LETTER_WIDTH) + 22
        self.width = max(view.size[0] - self.margin_left - MARGIN_RIGHT, 100)
        self.height = max(view.size[1] - MARGIN_TOP - MARGIN_BOTTOM, 100)
        self.px_per_second = self.width / (self.end - self.start)

    @cached_property
    def stretch(self) -> tuple[float, float]:
        """The kilometres in sight, without the padding."""
        return self.view.stretch_zoom or self.view.stretch or (0, self.length)

    @cached_property
    def px_per_km(self) -> float:
        return (self.height - 2 * PADDING) / (self.stretch[1] - self.stretch[0])

    def padded(self, stretch: tuple[float, float]) -> tuple[float, float]:
        """From edge to edge of a plot that shows this stretch."""
        spare = PADDING * (stretch[1] - stretch[0]) / (self.height - 2 * PADDING)
        return stretch[0] - spare, stretch[1] + spare

    def is_in_sight(self, *km: float) -> bool:
        """Whether any of the way between these places is."""
        top, bottom = self.padded(self.stretch)
        return max(km) >= top and min(km) <= bottom

    def name(self, station: str) -> str:
        return self.network.stations[station].name or station

    def shows(self, *trains: str) -> bool:
        """Whether the line filter lets any of them through."""
        return self.view.shows(self.network, *trains)

    @cached_property
    def sections(self) -> dict[int, tuple[float, float]]:
        """The top and bottom of each section of the corridor, by its index in the network."""
        return {
            self.network.neighbours[upper][lower]: (self.km[upper], self.km[lower])
            for upper, lower in pairwise(self.view.corridor)
        }

    @cached_property
    def drawn(self) -> tuple[float, float]:
        """The times that are drawn: more than is seen, so that panning uncovers no blank."""
        spare = 0.5 * (self.end - self.start)
        return self.start - spare, self.end + spare

    def pixel(self, seconds: float, km: float) -> tuple[float, float]:
        """From the top left corner of the plotting area."""
        down = (km - self.stretch[0]) * self.px_per_km + PADDING
        return (seconds - self.start) * self.px_per_second, down
