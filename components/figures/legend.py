"""What the legend lists: the things on the diagram, and nothing else."""

from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from typing import TypedDict

from components.figures.legs import line_names
from components.figures.style import LINE_COLOURS, shortened
from components.figures.view import Sheet
from solver.model.network import Network

MOST_LINES = 12
LONGEST_NAME, ROW_LETTERS = 26, 130
OTHERS = "Others"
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


class Palette(dict[str, str]):
    """Each line's colour. `groups` names the colours, which several lines may share."""

    groups: dict[str, str]


def palette(sheet: Sheet, others: Iterable[str] = ()) -> Palette:
    """A colour for each line, or for each category where a legend could not list the lines.

    No colour is used twice: the groups that are left over share the last one.
    """
    lines = list(dict.fromkeys([*line_names(sheet), *others]))
    group = {line: line for line in lines}
    letters = sum(min(len(line), LONGEST_NAME) for line in lines)
    categories = {line: _categories(sheet.network).get(line, line) for line in lines}
    if (len(lines) > len(LINE_COLOURS) or letters > ROW_LETTERS) and len(
        {*categories.values()}
    ) > 1:
        group = categories
    names = list(dict.fromkeys(group.values()))
    if len(names) > len(LINE_COLOURS):
        names[len(LINE_COLOURS) - 1 :] = [OTHERS]
    groups = dict(zip(names, LINE_COLOURS, strict=False))
    colours = Palette({line: groups.get(group[line], LINE_COLOURS[-1]) for line in lines})
    colours.groups = groups
    return colours


@lru_cache(maxsize=16)
def _categories(network: Network) -> dict[str, str]:
    return {train.line: train.category for train in network.trains.values()}


def legend(colours: Mapping[str, str], roles: Collection[str]) -> Legend:
    """The page draws it, because Plotly's own legend cannot show an arc and wraps badly."""
    keys = [(role, meaning) for role, meaning in MEANINGS.items() if role in roles]
    named = colours.groups if isinstance(colours, Palette) else colours
    return {"lines": [(shortened(at, LONGEST_NAME), named[at]) for at in named], "keys": keys}
