"""Passengers on each stretch of a line: on a usual day, and under a plan."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from components.figures import style
from components.figures.chart_layout import LOOK, translucent
from components.figures.style import Figure, Trace, as_text, shortened

MOST_NAMES, LETTERS = 16, 16
AXIS = {"gridcolor": style.GRID, "linecolor": style.RULE, "fixedrange": True, "zeroline": False}


class StretchLoad(NamedTuple):
    """A cancelled run has no `after`."""

    before: float
    after: float | None
    by_bus: float = 0
    is_diverted: bool = False


def load_chart(stations: Sequence[str], stretches: Sequence[StretchLoad], assumed: bool) -> Figure:
    """Each bar reaches from one of `stations` to the next, and the usual load is a line over it."""
    texts = [_hover(*ends, at) for ends, at in zip(pairwise(stations), stretches, strict=True)]
    loads = [(at.after or 0, at.by_bus, at.before * (at.after is None)) for at in stretches]
    by_train, by_bus, cancelled = zip(*loads, strict=True)
    hatched = {"shape": "/", "fgcolor": style.BLOCKED, "size": 6, "solidity": 0.2}
    missing = "Diverted" if any(at.is_diverted for at in stretches) else "Cancelled"
    bars = [
        _bars("after", "This plan", by_train, color=translucent(style.LINE_COLOURS[0], 0.7)),
        _bars("bus", "By bus", by_bus, color=style.LINE_COLOURS[1]),
        _bars("cancelled", missing, cancelled, color="rgba(0, 0, 0, 0)", pattern=hatched),
    ]
    traces = [{**bar, "hovertext": texts} for bar in bars if bar is bars[0] or any(bar["y"])]
    title = "Assumed load" if assumed else "Load"
    layout = {
        **LOOK,
        "barmode": "stack",
        "showlegend": True,
        "legend": _LEGEND,
        "margin": {"l": 58, "r": 16, "t": 24, "b": 30},
        "xaxis": _station_axis(stations),
        "yaxis": {
            **AXIS,
            "rangemode": "tozero",
            "tickformat": ",~r",
            "title": {"text": title, "standoff": 6, "font": {"size": 11}},
        },
    }
    return {"data": [*traces, _usual(stretches)], "layout": layout}


_LEGEND = {
    **{"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
    **{"itemclick": False, "itemdoubleclick": False},
}


def _bars(role: str, name: str, loads: Sequence[float], **marker: Any) -> Trace:
    return {
        "type": "bar",
        "meta": role,
        "name": name,
        "x": [at + 0.5 for at in range(len(loads))],
        "y": [round(load, 1) for load in loads],
        "width": 0.96,
        "marker": {**marker, "line": {"width": 0}},
        "hoverinfo": "text",
    }


def _usual(stretches: Sequence[StretchLoad]) -> Trace:
    loads = [round(stretch.before, 1) for stretch in stretches]
    return {
        "type": "scatter",
        "mode": "lines",
        "meta": "before",
        "name": "Usual",
        "x": list(range(len(loads) + 1)),
        "y": [*loads, loads[-1]],
        "line": {"color": style.INK, "width": 1.6, "shape": "hv"},
        "hoverinfo": "skip",
    }


def _hover(origin: str, destination: str, stretch: StretchLoad) -> str:
    now = "cancelled" if stretch.after is None else f"{stretch.after:,.0f}"
    bus = f", and {stretch.by_bus:,.0f} by bus" if stretch.by_bus else ""
    where = f"<b>{as_text(origin)} → {as_text(destination)}</b>"
    now = "diverted" if stretch.is_diverted else now
    return f"{where}<br>Usual: {stretch.before:,.0f}<br>This plan: {now}{bus}"


def _station_axis(stations: Sequence[str]) -> dict[str, Any]:
    last = len(stations) - 1
    every = last // MOST_NAMES + 1
    named = [*range(0, last - every + 1, every), last]
    return {
        **AXIS,
        "type": "linear",
        "range": [0, last],
        "showline": True,
        "showgrid": False,
        "ticks": "outside",
        "tickcolor": style.RULE,
        "tickvals": named,
        "ticktext": [as_text(shortened(stations[at], LETTERS)) for at in named],
        "tickangle": -30,
        "automargin": True,
    }
