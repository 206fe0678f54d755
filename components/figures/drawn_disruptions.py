"""Turns what is drawn on the diagram into a disruption, a change of one, or a train's path."""

from collections.abc import Mapping, Sequence
from typing import Any

from components.figures.view import kilometres
from solver.model.clock import LAST_HOUR, short_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.scenario.disruptions import (
    Blockage,
    Delay,
    Disruption,
    SpeedLimit,
    StationClosure,
)

SLOWEST, FASTEST = 20, 400  # km/h


def snapped(
    network: Network, corridor: Sequence[str], rectangle: Mapping[str, Any], clock: int = 0
) -> list[Blockage]:
    """Whole minutes and whole sections. `rectangle` has `x0`, `x1`, `y0` and `y1`.

    A blockage takes the shortest way between its ends, so a stretch that goes a longer way
    becomes several. None starts before the `clock`.
    """
    start, end = sorted(_minute(rectangle[edge]) for edge in ("x0", "x1"))
    if clock and end * 60 <= clock:
        raise InputError(
            f"That is in the past. Draw to the right of the clock, {short_clock(clock)}."
        )
    start = max(start, -(-clock // 60))
    times: dict[str, Any] = {
        "start": short_clock(start * 60),
        "end": short_clock(max(end, start + 1) * 60),
    }
    stretch = _stretch(network, tuple(corridor), *sorted((rectangle["y0"], rectangle["y1"])))
    return [Blockage(between=ends, **times) for ends in _shortest_pieces(network, stretch)]


def drawn_path(
    network: Network, corridor: Sequence[str], line: Mapping[str, Any], clock: int = 0
) -> dict[str, Any]:
    """An extra train's entry. It leaves at the line's earlier end, and its slope is its speed."""
    (start, top), (end, bottom) = sorted((line[f"x{at}"], line[f"y{at}"]) for at in (0, 1))
    if _minute(start) * 60 < clock:
        raise InputError(
            f"That is in the past. Draw to the right of the clock, {short_clock(clock)}."
        )
    way = _stretch(network, tuple(corridor), *sorted((top, bottom)))[:: 1 if top <= bottom else -1]
    via = [last for _, last in _shortest_pieces(network, way)[:-1]]
    kmh = 5 * round(12 * abs(bottom - top) / max(end - start, 1))
    return {
        "between": [way[0], way[-1]],
        "departure": short_clock(_minute(start) * 60),
        **({"via": via} if via else {}),
        "kmh": min(max(kmh, SLOWEST), FASTEST),
    }


def grips(
    network: Network, corridor: Sequence[str], disruption: Disruption, clock: int | None
) -> list[str]:
    """The edges that may be dragged. Of what has begun, only the end can still change."""
    if clock is not None and disruption.start < clock:
        return ["end"] if isinstance(disruption, Delay) or disruption.end >= clock else []
    if not isinstance(disruption, Blockage | SpeedLimit | StationClosure):
        return ["end"]  # its start belongs to a train
    if isinstance(disruption, StationClosure):
        return ["start", "end"]
    in_sight = set(network.shortest_path(*disruption.between) or ()) <= set(corridor)
    return ["start", "end", "top", "bottom"] if in_sight else ["start", "end"]


def dragged(
    network: Network, corridor: Sequence[str], entry: Mapping[str, Any], drag: Mapping[str, Any]
) -> list[dict[str, Any]]:
    """A disruption's entry with the edges that `drag` names, in minutes and kilometres.

    A delay is drawn from the planned departure, so it is its `length` that counts.
    """
    if entry["kind"] == "delay":
        return [{**entry, "minutes": max(1, round(drag["length"]))}]
    times = {
        edge: short_clock(min(max(round(drag[edge] * 60), 0), LAST_HOUR * 3600))
        for edge in ("start", "end")
        if edge in drag
    }
    if "top" not in drag:
        return [{**entry, **times}]
    stretch = _stretch(network, tuple(corridor), drag["top"], drag["bottom"])
    pieces = _shortest_pieces(network, stretch)
    return [{**entry, **times, "between": list(ends)} for ends in pieces]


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
