"""What the legend lists: the things on the diagram, and nothing else."""

from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from typing import TypedDict

from components.figures.diagram_legs import line_names
from components.figures.style import LINE_COLOURS, shortened
from components.figures.view import Canvas, View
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
    "pin": "Pin",
    "past": "Past",
    "late": "Minutes late",
    "turning-train": "Unit turning",
    "turning-station": "Trains can turn",
    "map-blocked": "Blocked",
    "map-partly-blocked": "Partly blocked",
    "map-speed-limit": "Speed limit",
    "map-held": "Held",
    "map-idle": "Not in force",
}


class Legend(TypedDict):
    """Pairs of name and colour, the `members` of each name, and pairs of role and meaning."""

    lines: list[tuple[str, str]]
    members: list[list[str]]
    keys: list[tuple[str, str]]


class Palette(dict[str, str]):
    """Each line's colour. `groups` names the colours, which several lines may share."""

    groups: dict[str, str]


def palette(canvas: Canvas, others: Iterable[str] = ()) -> Palette:
    """A colour for each line, or for each category where a legend could not list the lines."""
    lines = list(dict.fromkeys([*line_names(canvas), *others]))
    return _palette(canvas.network, lines, canvas.view.lines)


def network_palette(network: Network, view: View | None = None) -> Palette:
    """For all lines. Where there are colours enough, those on `view`'s diagram keep theirs."""
    lines = list(_categories(network))
    return palette(Canvas(network, view), lines) if view else _palette(network, lines, ())


def _palette(network: Network, lines: list[str], chosen: Collection[str]) -> Palette:
    """No colour is used twice: the groups that are left over share the last one."""
    group = _grouped(network, lines, chosen)
    names = list(dict.fromkeys(group.values()))
    if len(names) > len(LINE_COLOURS):
        names[len(LINE_COLOURS) - 1 :] = [OTHERS]
    groups = dict(zip(names, LINE_COLOURS, strict=False))
    if len(group) < len(lines):
        groups[OTHERS] = LINE_COLOURS[-1]
    colours = Palette({at: groups.get(group.get(at, OTHERS), LINE_COLOURS[-1]) for at in lines})
    colours.groups = groups
    return colours


def _grouped(network: Network, lines: list[str], chosen: Collection[str]) -> dict[str, str]:
    """Among too many lines, a few that are `chosen` in the filter get their own colours back."""
    letters = sum(min(len(line), LONGEST_NAME) for line in lines)
    if len(lines) > len(LINE_COLOURS) or letters > ROW_LETTERS:
        if 0 < len(own := [line for line in lines if line in chosen]) < len(LINE_COLOURS):
            return {line: line for line in own}
        categories = {line: _categories(network).get(line, line) for line in lines}
        if len({*categories.values()}) > 1:
            return categories
    return {line: line for line in lines}


@lru_cache(maxsize=16)
def _categories(network: Network) -> dict[str, str]:
    return {train.line: train.category for train in network.trains.values()}


def legend(colours: Mapping[str, str], roles: Collection[str]) -> Legend:
    """The page draws it, because Plotly's own legend cannot show an arc and wraps badly."""
    keys = [(role, meaning) for role, meaning in MEANINGS.items() if role in roles]
    named = colours.groups if isinstance(colours, Palette) else colours
    members = [
        [line for line in colours if colours[line] == named[name]]
        if named is not colours
        else [name]
        for name in named
    ]
    lines = [(shortened(name, LONGEST_NAME), colour) for name, colour in named.items()]
    return {"lines": lines, "members": members, "keys": keys}
