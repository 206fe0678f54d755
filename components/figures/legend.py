"""What the legend lists: the things on the diagram, and nothing else."""

from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from typing import TypedDict

import numpy as np

from components.figures.style import LINE_COLOURS, shortened
from components.figures.view import Canvas, View
from solver.model.network import Network
from solver.model.network.call_table import ABSENT

MOST_IN_ENTRY = 2
LONGEST_NAME = 26
ALIKE = 60  # a distance between colours, by their red, green and blue
MEANINGS = {
    "short-turn": "Short turn",
    "terminal-turn": "Changed turn",
    "line-turns": "Trains turn back",
    "way-round": "Diverted",
    "bus": "Bus",
    "cancelled": "Cancelled",
    "planned": "As planned",
    "added": "Diverted or added",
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
    """Each line's colour. `listed` are those for the legend."""

    def __init__(self, network: Network, listed: Collection[str]) -> None:
        super().__init__(_colours(network))
        self.listed = [line for line in self if line in listed]


def palette(canvas: Canvas, others: Iterable[str] = ()) -> Palette:
    """It lists the lines in sight, those in the filter, and `others`."""
    network, calls = canvas.network, canvas.network.calls
    sections = [index for index, ends in canvas.sections.items() if canvas.is_in_sight(*ends)]
    runs = np.isin(calls.section, sections)
    runs &= (calls.departure >= canvas.drawn[0]) & (calls.departure <= canvas.drawn[1])
    trains = (network.trains[calls.train_ids[at]] for at in np.unique(calls.train[runs]))
    return Palette(network, {*(train.line for train in trains), *canvas.view.lines, *others})


def network_palette(network: Network, view: View | None = None) -> Palette:
    """It lists all lines if there are colours enough, and otherwise those in the filter."""
    lines = _colours(network)
    return Palette(
        network, lines if len(lines) <= len(LINE_COLOURS) else view.lines if view else ()
    )


@lru_cache(maxsize=16)
def _colours(network: Network) -> dict[str, str]:
    """They depend on the network alone, so a line keeps its colour wherever it is shown.

    The busiest choose first. Each takes a colour that is still free, or else the one that it
    meets least on its own sections, and of those the most unlike its neighbours'.
    """
    calls, runs = network.calls, (network.calls.section != ABSENT) & ~network.calls.added
    of_train = [network.trains[train].line for train in calls.train_ids]
    number = {line: at for at, line in enumerate(dict.fromkeys(of_train))}
    traffic = np.zeros((len(number), len(network.sections)))
    lines = np.array([number[line] for line in of_train], int)
    np.add.at(traffic, (lines[calls.train[runs]], calls.section[runs]), 1)
    painted, colours = np.zeros((len(LINE_COLOURS), len(network.sections))), {}
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in LINE_COLOURS])
    likeness = np.exp(-np.linalg.norm(channels[:, None] - channels, axis=2) / ALIKE)
    for rank, line in enumerate(sorted(number, key=lambda line: -traffic[number[line]].sum())):
        met, used = painted @ traffic[number[line]], painted.sum(axis=1)
        is_kept_back = np.arange(len(used)) > rank + 1  # the duller ones are for the quieter lines
        best = int(np.lexsort((used, likeness @ met, met, used > 0, is_kept_back))[0])
        painted[best] += traffic[number[line]]
        colours[line] = LINE_COLOURS[best]
    return {line: colours[line] for line in number}


def legend(colours: Mapping[str, str], roles: Collection[str]) -> Legend:
    """The page draws it, because Plotly's own legend cannot show an arc and wraps badly.

    Lines that share a colour share an entry.
    """
    keys = [(role, meaning) for role, meaning in MEANINGS.items() if role in roles]
    groups: dict[str, list[str]] = {}
    for line in colours.listed if isinstance(colours, Palette) else colours:
        groups.setdefault(colours[line], []).append(line)
    lines = [(_entry(members), colour) for colour, members in groups.items()]
    return {"lines": lines, "members": list(groups.values()), "keys": keys}


def _entry(lines: list[str]) -> str:
    names = [shortened(line, LONGEST_NAME) for line in lines[:MOST_IN_ENTRY]]
    is_long = sum(map(len, names)) > LONGEST_NAME
    named = names[:1] if is_long else names
    return ", ".join(named) + (f" +{more}" if (more := len(lines) - len(named)) else "")
