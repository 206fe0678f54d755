"""The words for things, so that the diagram, the lists and the forms all use the same."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from solver.analysis import Turn
from solver.model.clock import duration as duration
from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.scenario.closures import closures
from solver.model.scenario.disruptions import Blockage, Breakdown, Delay, Disruption, SpeedLimit
from solver.model.words import listed as listed

ADDED_KINDS = {
    "diversion": "Diversion",
    "shuttle": "Shuttle",
    "empty": "Empty run",
    "extra": "Extra train",
    "bus": "Bus",
}
TURN_KINDS = {"short": "Short turn", "terminal": "Changed turn", "planned": "Planned turn"}


class Description(NamedTuple):
    what: str
    where: str
    when: str


def minute(time: float) -> str:
    """`HH:MM`, without the seconds."""
    return short_clock(int(time) // 60 * 60)


def typed_minutes(text: str) -> int:
    """Such as 5, +5 or -3."""
    if not re.fullmatch(r"[-+]?[0-9]{1,6}", text := text.strip().replace("−", "-")):
        raise InputError(f"{text!r} is not a number of minutes; write such as 5 or -3")
    return int(text)


def span(network: Network, one: str, other: str) -> str:
    return f"{station_name(network, one)} – {station_name(network, other)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def turn_tracks(turn: Turn) -> str:
    return f"{turn.track}, yard, {turn.departure_track}" if turn.yard else str(turn.track)


def describe(network: Network, disruption: Disruption) -> Description:
    start = short_clock(disruption.start)
    if isinstance(disruption, Delay):
        what = f"Train {disruption.train} held {duration(disruption.seconds)}"
        return Description(what, station_name(network, disruption.station), f"known at {start}")
    when = f"{start} – {short_clock(disruption.end)}"
    if isinstance(disruption, SpeedLimit):
        what = f"Limit of {disruption.kmh:g} km/h"
    elif isinstance(disruption, Breakdown):
        what = f"{disruption.train} fails"
    elif isinstance(disruption, Blockage):
        what = _closed_tracks(network, disruption)
    else:
        return Description("Station closed", station_name(network, disruption.station), when)
    return Description(what, span(network, *disruption.between), when)


def track_names(network: Network, one: str, other: str) -> dict[int, str]:
    """Each track between two stations, with the direction that it normally serves."""
    steps = list(pairwise(network.shortest_path(one, other) or ()))
    sections = [(network.section(*step), step[0]) for step in steps]
    names = {}
    for track in range(1, max((section.tracks for section, _ in sections), default=0) + 1):
        towards = {
            station_name(network, other if (section.origin == near) == (track % 2 == 1) else one)
            for section, near in sections
            if section.tracks >= max(track, 2)
        }
        if len(towards) == 1:
            names[track] = f"Track {track}, towards {towards.pop()}"
        else:
            names[track] = f"Track {track}, {'direction varies' if towards else 'both ways'}"
    return names


def _closed_tracks(network: Network, blockage: Blockage) -> str:
    closed = closures(network, [blockage])
    if all(each.closes_every_track(network) for each in closed):
        return "Line blocked"
    tracks = sorted(set(blockage.tracks or ()))
    return f"Track{'s' if len(tracks) > 1 else ''} {', '.join(map(str, tracks))} blocked"


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """The rows as lines, in columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
