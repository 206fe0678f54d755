"""Many lines in one trace, with gaps between them. Plotly is slow with many traces."""

from collections.abc import Iterable
from typing import Any

from components.figures.style import Trace
from components.figures.view import minutes

Point = tuple[float, float]
"""Seconds after midnight, and kilometres along the corridor."""


class Strokes:
    def __init__(self) -> None:
        self._points: list[Point | None] = []

    def __bool__(self) -> bool:
        return bool(self._points)

    def add(self, points: Iterable[Point]) -> None:
        """Draw through `points`. If they start where the last stroke ended, it just goes on."""
        for index, point in enumerate(points):
            if self._points and self._points[-1] == point:
                continue
            if self._points and index == 0:
                self._points.append(None)
            self._points.append(point)

    def trace(self, role: str, **attributes: Any) -> Trace:
        """`role` says what the trace shows, for code that reads the figure."""
        return {
            "type": "scatter",
            "mode": "lines",
            "meta": role,
            "x": [point and minutes(point[0]) for point in self._points],
            "y": [point and round(point[1], 4) for point in self._points],
            "hoverinfo": "skip",
            "showlegend": False,
            **attributes,
        }


def marks(role: str, points: list[tuple[Point, str]], **attributes: Any) -> Trace:
    """Markers, each with the text that hovering over it shows."""
    return {
        "type": "scatter",
        "mode": "markers",
        "meta": role,
        "x": [minutes(point[0]) for point, _ in points],
        "y": [round(point[1], 4) for point, _ in points],
        "hovertext": [text for _, text in points],
        "hoverinfo": "text",
        "showlegend": False,
        **attributes,
    }
