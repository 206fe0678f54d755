"""What the charts share: their look, their colours, their legend and their way of being clicked."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from components.figures.legend import legend, palette
from components.figures.strokes import Point, marks
from components.figures.style import Trace, as_text
from components.figures.templates import LIGHT
from components.figures.view import MARGIN_BOTTOM, MARGIN_RIGHT, MARGIN_TOP, Canvas

Spot = tuple[Point, str, tuple[str, ...]]
"""A place, what pointing at it reveals, and the trains that a click on it selects."""
LOOK = {"template": LIGHT, "showlegend": False, "hovermode": "closest", "hoverdistance": 22}
MEANINGS = {
    "band": "Flexible path",
    "blocking": "Blocking time",
    "overlap": "Overlap",
    "other-track": "On another track",
    "planned-hold": "As planned",
    "dropped-hold": "Cancelled",
    "hold": "Track held",
    "moved": "Changed track",
    "platform": "Platform",
    "switch": "Switch",
    "closed-line": "Blocked",
}


def chart_layout(canvas: Canvas, colours: Mapping[str, str], traces: list[Trace]) -> dict[str, Any]:
    """Of a chart with clock time across, apart from its axes."""
    return {
        **LOOK,
        "margin": {"l": canvas.margin_left, "r": MARGIN_RIGHT, "t": MARGIN_TOP, "b": MARGIN_BOTTOM},
        "dragmode": "pan",
        "uirevision": canvas.view.revision,
        "meta": with_legend(colours, traces),
    }


def with_legend(
    colours: Mapping[str, str], traces: list[Trace], title: str = "Lines"
) -> dict[str, Any]:
    """`title` says what the colours stand for."""
    roles = {trace["meta"] for trace in traces}
    listed = legend(colours, roles)
    listed["keys"][:0] = [(role, meaning) for role, meaning in MEANINGS.items() if role in roles]
    return {"legend": listed, "title": title}


def line_colours(canvas: Canvas, others: Iterable[str] = ()) -> dict[str, str]:
    """Of the lines in sight, and of `others`."""
    return palette(canvas, others)


def translucent(colour: str, opacity: float) -> str:
    return "rgba({}, {}, {}, {})".format(*bytes.fromhex(colour[1:]), opacity)


def box(start: float, end: float, top: float, bottom: float) -> list[Point]:
    """Always clockwise: where two outlines of one trace turn opposite ways, it has a hole."""
    top, bottom = sorted((top, bottom))
    return [(start, top), (end, top), (end, bottom), (start, bottom), (start, top)]


@lru_cache(maxsize=4096)
def clickable(trains: tuple[str, ...]) -> tuple[str, ...]:
    """Escaped, as all else in a figure is. The page reads them back at a click."""
    return tuple(map(as_text, trains))


def spots_trace(role: str, spots: list[Spot], **attributes: Any) -> Trace:
    """Plotly reacts to points only. By default they are a line of no width, which costs nothing."""
    return marks(
        role,
        [(point, text) for point, text, _ in spots],
        customdata=[clickable(trains) for _, _, trains in spots],
        **(attributes or {"mode": "lines", "line": {"width": 0}}),
    )
