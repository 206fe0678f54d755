"""Colours and type, and the one way in which users' text gets into a chart."""

import html
from functools import lru_cache
from typing import Any

Figure = dict[str, Any]
"""Plotly's JSON form. Building `go.Figure` objects would take longer than the whole redraw."""
Trace = dict[str, Any]
Annotation = dict[str, Any]

FONT = "Inter, system-ui, sans-serif"
INK = "#17212f"
MUTED = "#5b6778"
FAINT = "#8d97a5"
GRID = "rgba(40, 65, 105, 0.08)"
RULE = "rgba(40, 65, 105, 0.22)"
CANCELLED = "#6b7685"
BLOCKED = "#c62f3e"
SLOWED = "#b97509"
GOOD = "#0f7d56"
ACCENT = "#1667c4"
PAPER = "#ffffff"
RAIL = "#aab3c0"
ADDED = "rgba(255, 196, 0, 0.45)"
WRONG_WAY = "rgba(23, 33, 47, 0.22)"

# Okabe and Ito's palette, then Paul Tol's muted one; the most distinct come first.
# Each has a counterpart, chosen so that they also stay apart on dark paper.
DARK_LINE_COLOURS = {
    "#0072b2": "#3d9be0",
    "#e69f00": "#f0b030",
    "#009e73": "#25bd90",
    "#cc79a7": "#e79cc6",
    "#332288": "#9484f0",
    "#56b4e9": "#a3dcfa",
    "#d55e00": "#f07c2e",
    "#882255": "#d9578f",
    "#999933": "#bdbd55",
    "#222222": "#dddddd",
}
LINE_COLOURS = tuple(DARK_LINE_COLOURS)


@lru_cache(maxsize=4096)
def as_text(text: str) -> str:
    """Plotly reads tags in every label. It does not know `&quot;`, so quotes stay as they are."""
    return html.escape(text, quote=False)


def mixed(colour: str, other: str, share: float) -> str:
    """`colour` with `share` of `other` stirred in."""
    channels = zip(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(own + (new - own) * share) for own, new in channels).hex()


def shortened(text: str, letters: int) -> str:
    """Cut at the end: after a whole word, if that leaves at least half."""
    if len(text) <= letters:
        return text
    words = text[:letters].rpartition(" ")[0]
    return f"{words if 2 * len(words) >= letters else text[: letters - 1]}…"
