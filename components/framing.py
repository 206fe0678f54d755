"""Where the diagram points: a corridor and a stretch of time."""

import secrets
from collections.abc import Sequence
from typing import TypedDict

from components import corridors
from solver.model.disruptions import Blockage, Delay, Disruption, SpeedLimit
from solver.model.network import Network

BEFORE, AFTER = 25 * 60, 55 * 60
QUIET_START, QUIET_LENGTH = 7 * 3600, 3 * 3600
SHORTEST = 100 * 60


class Frame(TypedDict):
    """A new `revision` takes the diagram back to `window`, whatever the user's zoom."""

    corridor: list[str]
    window: list[float]
    selected: list[str]
    revision: str


class Viewport(TypedDict, total=False):
    """What the browser reports: the diagram's size, and the user's zoom within one revision."""

    size: list[int]
    zoom: list[float]
    revision: str


def new_frame(
    corridor: Sequence[str], window: Sequence[float], selected: Sequence[str] = ()
) -> Frame:
    return {
        "corridor": list(corridor),
        "window": list(window),
        "selected": list(selected),
        "revision": secrets.token_hex(6),
    }


def visible_window(frame: Frame, viewport: Viewport) -> tuple[float, float]:
    zoomed = viewport.get("revision") == frame["revision"]
    start, end = viewport["zoom"] if zoomed else frame["window"]
    return start, end


def opening_frame(network: Network, disruptions: Sequence[Disruption]) -> Frame:
    corridor = corridors.best_for(network, [place_of(network, each) for each in disruptions])
    return new_frame(corridor, window_for(network, disruptions))


def window_for(network: Network, disruptions: Sequence[Disruption]) -> tuple[float, float]:
    """The disruptions and the recovery after them, or else the morning peak."""
    if not disruptions:
        return _quiet_window(network)
    times = [times_of(network, each) for each in disruptions]
    return around(min(start for start, _ in times) - BEFORE, max(end for _, end in times) + AFTER)


def around(start: float, end: float) -> tuple[float, float]:
    """A window that holds both times and is not too short to read."""
    spare = max(0, SHORTEST - (end - start)) / 2
    return max(0, start - spare), end + spare


def following(
    network: Network, frame: Frame, viewport: Viewport, disruption: Disruption
) -> Frame | None:
    """A frame that shows `disruption`, or `None` if it is in sight already."""
    place, (start, end) = place_of(network, disruption), times_of(network, disruption)
    window = visible_window(frame, viewport)
    on_corridor = set(place) <= set(frame["corridor"])
    in_time = start < window[1] and end > window[0]
    if on_corridor and in_time:
        return None
    return new_frame(
        frame["corridor"] if on_corridor else corridors.best_for(network, [place]),
        window if in_time else window_for(network, [disruption]),
    )


def place_of(network: Network, disruption: Disruption) -> tuple[str, ...]:
    """The stations that a corridor must hold to show a disruption."""
    if isinstance(disruption, Blockage | SpeedLimit):
        return network.shortest_path(*disruption.between) or ()
    if isinstance(disruption, Delay):
        route = [call.station for call in network.trains[disruption.train].calls]
        return tuple(route[route.index(disruption.station) :][:2])
    return (disruption.station,)


def times_of(network: Network, disruption: Disruption) -> tuple[int, int]:
    """A delay acts when its train was to leave, which may be long after it became known."""
    if not isinstance(disruption, Delay):
        return disruption.start, disruption.end
    leaves = max(
        call.departure or 0
        for call in network.trains[disruption.train].calls
        if call.station == disruption.station
    )
    return leaves, leaves + disruption.seconds


def _quiet_window(network: Network) -> tuple[float, float]:
    first = min((train.calls[0].departure or 0 for train in network.trains.values()), default=0)
    last = int(network.calls.arrival.max(initial=0))
    start = max(first - 300, min(QUIET_START, last + 300 - QUIET_LENGTH))
    return around(start, min(start + QUIET_LENGTH, last + 300))
