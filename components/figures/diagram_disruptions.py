"""Disruptions: hatched windows behind the trains, numbered as in the list beside the chart."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple

from components.figures import style
from components.figures.strokes import Strokes
from components.figures.style import Annotation, Trace, as_text
from components.figures.view import Canvas, minutes
from components.text.words import describe
from solver.model.network import Network
from solver.model.scenario.closures import closures, sections_of
from solver.model.scenario.disruptions import Breakdown, Delay, Disruption, SpeedLimit

Role = Literal["blocked", "partly-blocked", "speed-limit", "held"]
HOLD_HEIGHT = 4  # pixels on each side of the station
FEW_DELAYS = 3
"""More delays than this go without their numbers, and share one card in the list."""


def _look(colour: str, shape: str, strength: float) -> dict[str, Any]:
    return {
        "fill": "toself",
        "line": {"color": style.mixed("#ffffff", colour, 0.3 + 0.5 * strength), "width": 1},
        "fillpattern": {
            "shape": shape,
            "size": 7,
            "solidity": 0.16,
            "fgcolor": style.mixed("#ffffff", colour, 0.3 * strength),
            "bgcolor": style.mixed("#ffffff", colour, 0.08 * strength),
            "fgopacity": 1,
        },
    }


LOOKS: dict[Role, dict[str, Any]] = {
    "speed-limit": _look(style.SLOWED, ".", 1.1),
    "partly-blocked": _look(style.BLOCKED, "/", 0.5),
    "blocked": _look(style.BLOCKED, "/", 1.0),
    "held": _look(style.SLOWED, "|", 1.4),
}


class Window(NamedTuple):
    number: int
    role: Role
    start: int
    end: int
    top: float
    bottom: float


def windows_on(canvas: Canvas) -> list[Window]:
    """One window for each unbroken stretch of the corridor that a disruption affects alike."""
    windows: list[Window] = []
    for number, disruption in enumerate(canvas.view.disruptions, start=1):
        for part in sorted(_parts(canvas, number, disruption), key=lambda part: part.top):
            if windows and windows[-1][:4] == part[:4] and windows[-1].bottom == part.top:
                part = part._replace(top=windows.pop().top)
            windows.append(part)
    return windows


def windows_beside(
    network: Network, disruptions: Sequence[Disruption], station: str
) -> list[Window]:
    """Those on the lines that leave a station, not yet given a height."""
    lines, windows = set(network.neighbours[station].values()), []
    for number, each in enumerate(disruptions, start=1):
        roles = (role for section, role in section_roles(network, each) if section in lines)
        if role := next(roles, None):
            windows.append(Window(number, role, each.start, each.end, 0, 0))
    return windows


def window_traces(windows: list[Window]) -> list[Trace]:
    boxes = {role: Strokes() for role in LOOKS}
    for _, role, start, end, top, bottom in windows:
        boxes[role].add([(start, top), (end, top), (end, bottom), (start, bottom), (start, top)])
    return [strokes.trace(role, **LOOKS[role]) for role, strokes in boxes.items() if strokes]


def window_badges(canvas: Canvas, windows: list[Window]) -> list[Annotation]:
    """Each window's number on its left edge, or on the diagram's if it began earlier."""
    if sum(isinstance(each, Delay) for each in canvas.view.disruptions) > FEW_DELAYS:
        windows = [window for window in windows if window.role != "held"]
    return [
        {
            "x": minutes(max(window.start, canvas.start + 18 / canvas.px_per_second)),
            "y": (window.top + window.bottom) / 2,
            "xanchor": "right",
            "text": f"<b>{window.number}</b>",
            "hovertext": _summary(canvas, canvas.view.disruptions[window.number - 1]),
            "showarrow": False,
            "width": 13,
            "font": {"size": 11, "color": "white"},
            "bgcolor": style.BLOCKED if "blocked" in window.role else style.SLOWED,
        }
        for window in windows
        if window.end >= canvas.start and window.start <= canvas.end
    ]


def _summary(canvas: Canvas, disruption: Disruption) -> str:
    what, where, when = map(as_text, describe(canvas.network, disruption))
    return f"<b>{what}</b><br>{where}<br>{when}"


def _parts(canvas: Canvas, number: int, disruption: Disruption) -> Iterator[Window]:
    if isinstance(disruption, Delay):
        yield from _hold(canvas, number, disruption)
        return
    for section, role in section_roles(canvas.network, disruption):
        if section in canvas.sections:
            yield Window(number, role, disruption.start, disruption.end, *canvas.sections[section])


def section_roles(network: Network, disruption: Disruption) -> Iterator[tuple[int, Role]]:
    if isinstance(disruption, SpeedLimit):
        for section in sections_of(network, disruption):
            yield section, "speed-limit"
    if isinstance(disruption, Breakdown):
        own = network.neighbours[disruption.between[0]].get(disruption.between[1])
        if own is not None:
            yield own, "blocked" if network.sections[own].tracks == 1 else "partly-blocked"
    for closure in closures(network, [disruption]):
        if closure.tracks:
            whole = closure.closes_every_track(network)
            yield closure.section, "blocked" if whole else "partly-blocked"


def _hold(canvas: Canvas, number: int, delay: Delay) -> Iterator[Window]:
    """From the planned departure until the train may leave."""
    half = HOLD_HEIGHT / canvas.px_per_km
    for call in canvas.network.trains[delay.train].calls:
        leaves, km = call.departure, canvas.km.get(call.station)
        if call.station == delay.station and km is not None and (leaves or -1) >= delay.start:
            start = leaves or 0
            yield Window(number, "held", start, start + delay.seconds, km - half, km + half)
