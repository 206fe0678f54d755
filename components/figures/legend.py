"""What the legend lists: the things on the diagram, and nothing else."""

from collections.abc import Collection, Mapping
from typing import TypedDict

MOST_LINES = 12
MEANINGS = {
    "short-turn": "Short turn",
    "terminal-turn": "Changed turn",
    "cancelled": "Cancelled",
    "planned": "As planned",
    "wrong-way": "Wrong way",
    "extra-stop": "Extra stop",
    "skipped-stop": "Skipped stop",
    "blocked": "Blocked",
    "partly-blocked": "Partly blocked",
    "speed-limit": "Speed limit",
    "held": "Held",
}


class Legend(TypedDict):
    """Pairs of line and colour, and of a trace's role and its meaning."""

    lines: list[tuple[str, str]]
    keys: list[tuple[str, str]]


def legend(colours: Mapping[str, str], roles: Collection[str]) -> Legend:
    """The page draws it, because Plotly's own legend cannot show an arc and wraps badly."""
    keys = [(role, meaning) for role, meaning in MEANINGS.items() if role in roles]
    return {"lines": list(colours.items()), "keys": keys}
