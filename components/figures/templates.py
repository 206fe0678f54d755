"""The light and the dark look of every chart, as Plotly templates.

Figures are made in the light one, which pictures and reports keep. In the dark theme,
assets/scripts/chart_theme.js hands Plotly the dark one, with the figure's own colours exchanged.
"""

from collections.abc import Callable
from typing import Any

from components.figures import style

DARK_COLOURS = {
    style.PAPER: "#181f29",
    style.INK: "#e4e9f0",
    style.MUTED: "#a0abba",
    style.FAINT: "#737f8f",
    style.BLOCKED: "#f47680",
    style.SLOWED: "#e5a63c",
    style.GOOD: "#4cc596",
    style.ACCENT: "#6cb0f7",
    style.GRID: "rgba(170, 195, 235, 0.09)",
    style.RULE: "rgba(170, 195, 235, 0.24)",
    **style.DARK_LINE_COLOURS,
}


def _template(colour: Callable[[str], str]) -> dict[str, Any]:
    paper, ink = colour(style.PAPER), colour(style.INK)
    axis = {"gridcolor": colour(style.GRID), "linecolor": colour(style.RULE), "zeroline": False}
    label = {"family": style.FONT, "size": 12, "color": paper}
    layout = {
        "font": {"family": style.FONT, "size": 11, "color": colour(style.MUTED)},
        "paper_bgcolor": paper,
        "plot_bgcolor": paper,
        "colorway": [colour(each) for each in style.LINE_COLOURS],
        "hoverlabel": {"align": "left", "bgcolor": ink, "bordercolor": ink, "font": label},
        "xaxis": axis,
        "yaxis": axis,
    }
    return {"layout": layout}


LIGHT, DARK = _template(str), _template(DARK_COLOURS.__getitem__)


def on_page(colour: str) -> str:
    """A chart's colour in CSS, for a key that the page draws beside it."""
    return f"light-dark({colour}, {DARK_COLOURS.get(colour, colour)})"
