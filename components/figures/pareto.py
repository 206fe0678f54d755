"""Passengers saved against train delay after a breakdown, beside the usual practice."""

from collections.abc import Sequence
from typing import Any

from components.figures import style
from components.figures.chart_layout import LOOK
from components.figures.style import Figure, Trace
from components.figures.sweep import AXIS
from components.text.seats import minutes
from components.text.words import counted
from solver.analysis.seats import SeatFigures
from solver.model.plan.pareto_front import FrontPoint

LABEL_WIDTH = 0.09  # as a share of the axis
USUAL = "usual"
"""The `customdata` of the usual practice. That of a point is its number of passengers."""


def pareto_chart(
    points: Sequence[tuple[FrontPoint, SeatFigures]],
    usual: SeatFigures | None,
    shown: SeatFigures | None,
) -> Figure:
    """The plan that is `shown` gets a ring, whether or not it is on the front."""
    front = {
        **_marks("front", [figures for _, figures in points], style.ACCENT, "circle"),
        "mode": "lines+markers+text",
        "line": {"color": style.ACCENT, "width": 1.6},
        "customdata": [point.saved for point, _ in points],
        "text": point_labels([figures.saved for _, figures in points]),
        "textposition": "top left",
        "hovertext": [_hover(alphas(point), figures) for point, figures in points],
    }
    traces = [front]
    if usual is not None:
        label = {"mode": "markers+text", "text": ["Usual practice "], "textposition": "middle left"}
        hover = {"customdata": [USUAL], "hovertext": [_hover("Usual practice", usual)]}
        traces.append({**_marks(USUAL, [usual], style.SLOWED, "diamond"), **label, **hover})
    if shown is not None:
        ring = {"symbol": "circle-open", "size": 18, "color": style.INK, "line": {"width": 1.6}}
        traces.insert(0, {**_marks("shown", [shown], "", ""), "marker": ring, "hoverinfo": "skip"})
    saved = [count for trace in traces for count in trace["x"]]
    spread = max(saved, default=0) - min(saved, default=0)
    layout = {
        **LOOK,
        "margin": {"l": 52, "r": 18, "t": 14, "b": 40},
        "xaxis": _axis("Passengers saved") | ({"dtick": 1} if spread < 6 else {}),
        "yaxis": _axis("Weighted train delay, min"),
    }
    return {"data": traces, "layout": layout}


def point_labels(saved: list[int]) -> list[str]:
    """Each point's passengers, but for a point so near the one before that they would overlap."""
    least = (max(saved, default=0) - min(saved, default=0)) * LABEL_WIDTH
    labels: dict[int, str] = {}
    for count in sorted(saved, reverse=True):
        if not labels or min(labels) - count >= least:
            labels[count] = f"{count:,}"
    return [labels.get(count, "") for count in saved]


def _marks(role: str, plans: Sequence[SeatFigures], colour: str, symbol: str) -> Trace:
    return {
        "type": "scatter",
        "mode": "markers",
        "meta": role,
        "x": [figures.saved for figures in plans],
        "y": [figures.weighted_delay for figures in plans],
        "marker": {"color": colour, "symbol": symbol, "size": 9},
        "hoverinfo": "text",
        "cliponaxis": False,
    }


def alphas(point: FrontPoint) -> str:
    return f"α from {point.alphas[0]:.2f} to {point.alphas[1]:.2f}"


def _hover(title: str, figures: SeatFigures) -> str:
    return (
        f"<b>{title}</b><br>{figures.saved:,} saved, {counted(figures.extra_stops, 'extra stop')}"
        f"<br>{minutes(figures.total_delay)} min of delay, "
        f"{minutes(figures.weighted_delay)} weighted<br>Click to open this plan"
    )


def _axis(title: str) -> dict[str, Any]:
    words = {"text": title, "standoff": 8, "font": {"size": 11.5}}
    return {**AXIS, "type": "linear", "zeroline": False, "tickformat": ",~r", "title": words}
