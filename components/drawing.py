"""Turns a rectangle on the diagram into a disruption."""

from collections.abc import Mapping, Sequence
from typing import Any

from components.figures.view import kilometres
from solver.model.clock import LAST_HOUR, short_clock
from solver.model.disruptions import Blockage
from solver.model.network import Network


def snapped(
    network: Network, corridor: Sequence[str], rectangle: Mapping[str, Any]
) -> list[Blockage]:
    """Whole minutes and whole sections. `rectangle` has `x0`, `x1`, `y0` and `y1`.

    A blockage takes the shortest way between its ends, so a stretch that goes a longer way
    becomes several.
    """
    start, end = sorted(_minute(rectangle[edge]) for edge in ("x0", "x1"))
    times: dict[str, Any] = {
        "start": short_clock(start * 60),
        "end": short_clock(max(end, start + 1) * 60),
    }
    stretch = _stretch(network, tuple(corridor), *sorted((rectangle["y0"], rectangle["y1"])))
    return [Blockage(between=ends, **times) for ends in _shortest_pieces(network, stretch)]


def _minute(x: float) -> int:
    return min(max(round(x), 0), LAST_HOUR * 60)


def _stretch(
    network: Network, corridor: tuple[str, ...], top: float, bottom: float
) -> tuple[str, ...]:
    km = list(kilometres(network, corridor).values())
    upper, lower = (min(range(len(km)), key=lambda at: abs(km[at] - y)) for y in (top, bottom))
    if upper == lower:  # a thin rectangle takes the section that its middle lies in
        if upper == len(km) - 1 or (upper > 0 and (top + bottom) / 2 < km[upper]):
            upper -= 1
        lower = upper + 1
    return corridor[upper : lower + 1]


def _shortest_pieces(network: Network, stretch: tuple[str, ...]) -> list[tuple[str, str]]:
    pieces = []
    while len(stretch) > 1:
        last = len(stretch) - 1
        while last > 1 and network.shortest_path(stretch[0], stretch[last]) != stretch[: last + 1]:
            last -= 1
        pieces.append((stretch[0], stretch[last]))
        stretch = stretch[last:]
    return pieces
