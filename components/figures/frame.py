"""Where the diagram points: a corridor, a stretch of it, and a window of time."""

import secrets
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Any, NotRequired, TypedDict

import numpy as np

from components.figures import corridors
from components.figures.incident import incident_on
from components.figures.incident import place_of as place_of
from components.figures.view import View, kilometres
from solver.model.network import Network
from solver.model.scenario.disruptions import Delay, Disruption

BEFORE, AFTER = 25 * 60, 55 * 60
MORNING, BUSY_LENGTHS = 7 * 3600, (3 * 3600, 2 * 3600, 90 * 60, 3600)
MOST_TRAINS = 64
"""On a typical section, both ways. A window that would hold more is shortened."""
SHORTEST = 100 * 60
NARROWEST, WIDEST, LEAST_KM = 2 * 60, 48 * 3600, 0.5


class Frame(TypedDict):
    """A new `revision` takes the diagram back to `window` and `stretch`, whatever the zoom."""

    corridor: list[str]
    window: list[float]
    selected: list[str]
    revision: str
    lines: NotRequired[list[str]]  # the line filter; none means all
    stretch: NotRequired[list[float] | None]  # kilometres from the top; none means all


class Viewport(TypedDict, total=False):
    """What the browser reports: the diagram's size, and the user's zoom within one revision."""

    size: list[int]
    zoom: list[float]
    stretch: list[float] | None
    revision: str


def new_frame(
    corridor: Sequence[str],
    window: Sequence[float],
    selected: Sequence[str] = (),
    stretch: Sequence[float] | None = None,
) -> Frame:
    return {
        "corridor": list(corridor),
        "window": list(window),
        "selected": list(selected),
        "revision": secrets.token_hex(6),
        "stretch": list(stretch) if stretch else None,
    }


def visible_window(frame: Frame, viewport: Viewport) -> tuple[float, float]:
    zoomed = viewport.get("revision") == frame["revision"]
    start, end = viewport["zoom"] if zoomed else frame["window"]
    return start, end


def in_sight(frame: Frame, viewport: Viewport) -> Frame:
    """A frame that opens on what the user has zoomed to."""
    if viewport.get("revision") != frame["revision"]:
        return frame
    stretch = viewport.get("stretch") or frame.get("stretch")
    return frame | new_frame(frame["corridor"], viewport["zoom"], frame["selected"], stretch)


def view_of(frame: Frame, viewport: Viewport, **more: Any) -> View:
    """`more` has the other fields of a `View`, with the `size` of a chart not yet measured."""
    size, zoomed = viewport.get("size", [0]), in_sight(frame, viewport)
    own = {
        "corridor": tuple(frame["corridor"]),
        "window": tuple(frame["window"]),
        "zoom": tuple(zoomed["window"]),
        "stretch": tuple(frame.get("stretch") or ()) or None,
        "stretch_zoom": tuple(zoomed.get("stretch") or ()) or None,
        "selected": frozenset(frame["selected"]),
        "revision": frame["revision"],
        "lines": frozenset(frame.get("lines", ())),
    }
    fields: dict[str, Any] = own | more | ({"size": tuple(size)} if all(size) else {})
    return View(**fields)


def moved(
    network: Network, frame: Frame, factor: float = 1, later: float = 0, lower: float = 0
) -> Frame:
    """`factor` times as much in sight, and shifted by shares of that. It keeps to the corridor."""
    length = kilometres(network, tuple(frame["corridor"]))[frame["corridor"][-1]]
    (start, end), (top, bottom) = frame["window"], frame.get("stretch") or (0, length)
    seconds = min(max((end - start) * factor, NARROWEST), WIDEST)
    start = (start + end - seconds) / 2 + later * seconds
    km = min(max((bottom - top) * factor, LEAST_KM), length)
    top = min(max((top + bottom - km) / 2 + lower * km, 0), length - km)
    stretch = (top, top + km) if km < length else None
    return new_frame(frame["corridor"], (start, start + seconds), frame["selected"], stretch)


def upside_down(network: Network, frame: Frame) -> Frame:
    length = kilometres(network, tuple(frame["corridor"]))[frame["corridor"][-1]]
    stretch = [length - km for km in reversed(frame.get("stretch") or ())]
    return new_frame(frame["corridor"][::-1], frame["window"], frame["selected"], stretch)


def lies_on(network: Network, corridor: Sequence[str]) -> bool:
    return all(there in network.neighbours.get(here, ()) for here, there in pairwise(corridor))


def opening_frame(
    network: Network, disruptions: Sequence[Disruption], now: int | None = None
) -> Frame:
    """On the disruptions, and on the stations where their trains can turn."""
    corridor = corridors.best_for(network, [place_of(network, each) for each in disruptions])
    incident = incident_on(network, corridor, disruptions)
    corridor = corridors.cut_close_to(corridor, incident)
    window = within_service(network, window_for(network, disruptions, now))
    return new_frame(corridor, window, stretch=stretch_over(network, corridor, incident))


def stretch_over(
    network: Network, corridor: Sequence[str], stations: Collection[str]
) -> tuple[float, float] | None:
    """From the station before these to the one after them, or else the whole corridor."""
    km = list(kilometres(network, tuple(corridor)).values())
    places = [at for at, station in enumerate(corridor) if station in stations]
    if not places or (places[0] <= 1 and places[-1] >= len(km) - 2):
        return None
    return km[max(places[0] - 1, 0)], km[min(places[-1] + 1, len(km) - 1)]


def widened(network: Network, frame: Frame, stations: Collection[str]) -> list[float] | None:
    """The frame's stretch, made long enough to hold these stations."""
    km, stretch = kilometres(network, tuple(frame["corridor"])), frame.get("stretch")
    if not stretch or all(stretch[0] <= km[at] <= stretch[1] for at in stations):
        return stretch
    wanted = stretch_over(network, frame["corridor"], stations)
    return [min(stretch[0], wanted[0]), max(stretch[1], wanted[1])] if wanted else None


def within_service(network: Network, window: Sequence[float]) -> tuple[float, float]:
    """A timetable of a few minutes gets a window of a few minutes."""
    last = int(network.calls.arrival.max(initial=0))
    first = int(network.calls.departure.min(initial=last, where=network.calls.departure >= 0))
    if 2 * (last - first) > window[1] - window[0]:
        return window[0], window[1]
    spare = max(60, (last - first) // 4)
    return first - spare, last + 2 * spare


def window_for(
    network: Network, disruptions: Sequence[Disruption], now: int | None = None
) -> tuple[float, float]:
    """The disruptions, the time `now` and the recovery after them, or else the busiest hours."""
    times = [times_of(network, each) for each in disruptions]
    times += [] if now is None else [(now - BEFORE, now + BEFORE)]
    if not times:
        return busy_window(network, corridors.best_for(network, []))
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
    frame = in_sight(frame, viewport)
    in_time = start < frame["window"][1] and end > frame["window"][0]
    window = frame["window"] if in_time else window_for(network, [disruption])
    if not set(place) <= set(frame["corridor"]):
        return opening_frame(network, [disruption]) | {"window": list(window)}
    stretch = widened(network, frame, place)
    if in_time and stretch == frame.get("stretch"):
        return None
    return new_frame(frame["corridor"], window, stretch=stretch)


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
