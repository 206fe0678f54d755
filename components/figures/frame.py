"""Where the diagram points: a corridor and a stretch of time."""

import secrets
from collections.abc import Sequence
from typing import NotRequired, TypedDict

import numpy as np

from components.figures import corridors
from solver.model.network import Network
from solver.model.scenario.disruptions import Blockage, Breakdown, Delay, Disruption, SpeedLimit

BEFORE, AFTER = 25 * 60, 55 * 60
MORNING, BUSY_LENGTHS = 7 * 3600, (3 * 3600, 2 * 3600, 90 * 60, 3600)
MOST_TRAINS = 64
"""On a typical section, both ways. A window that would hold more is shortened."""
SHORTEST = 100 * 60


class Frame(TypedDict):
    """A new `revision` takes the diagram back to `window`, whatever the user's zoom."""

    corridor: list[str]
    window: list[float]
    selected: list[str]
    revision: str
    lines: NotRequired[list[str]]  # the line filter; none means all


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
    """The disruptions and the recovery after them, or else the busiest hours."""
    if not disruptions:
        return busy_window(network, corridors.best_for(network, []))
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
    if isinstance(disruption, Blockage | SpeedLimit | Breakdown):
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


def busy_window(network: Network, corridor: Sequence[str]) -> tuple[float, float]:
    """The corridor's busiest hours: the morning, unless another time is clearly busier."""
    calls, sections = network.calls, corridors.sections_of(network, corridor)
    runs = np.flatnonzero(np.isin(calls.section, sections))
    if not len(runs):
        return MORNING, MORNING + BUSY_LENGTHS[0]
    first, last = calls.departure[runs].min() - 300, calls.arrival[runs + 1].max() + 300
    used, counts = np.unique(calls.section[runs], return_counts=True)
    typical = used[np.argsort(counts, kind="stable")[len(used) // 2]]
    times = np.sort(calls.departure[calls.section == typical])
    starts = np.arange(first // 1800 * 1800, last, 1800)
    for length in BUSY_LENGTHS:
        counts = np.searchsorted(times, starts + length) - np.searchsorted(times, starts)
        if counts.max() <= MOST_TRAINS:
            break
    start = min(starts[counts >= 0.85 * counts.max()], key=lambda time: abs(time - MORNING))
    start = max(first, min(start, last - length), 0)
    if last < start + length:
        return around(float(start), float(last))
    return float(start), float(start + length)
