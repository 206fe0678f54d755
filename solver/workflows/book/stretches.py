"""The stretches of line that a book has a blockage for."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from solver.model.clock import short_clock
from solver.model.network import Network
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import Blockage
from solver.model.scenario.validation import validate_scenario

Stretch = tuple[str, ...]
"""Adjacent stations, from one end to the other."""


def turning_stretches(network: Network) -> list[Stretch]:
    """From each turning station to the next that a train reaches, or to the end of its line.

    They come in the order of the sections table.
    """
    routes = {tuple(call.station for call in train.calls) for train in network.trains.values()}
    found = {_oriented(network, part) for route in routes for part in _parts(network, route)}
    sections = {stretch: frozenset(sections_along(network, stretch)) for stretch in found}
    whole = [one for one in found if not any(sections[one] < other for other in sections.values())]
    return sorted(whole, key=lambda stretch: (sorted(sections[stretch]), stretch))


def stretch_between(network: Network, one: str, other: str) -> Stretch:
    """The shortest way. Raises `InputError` as a blockage between the two would."""
    blockage = _blockage((one, other), 0, 60)
    validate_scenario(network, Scenario(disruptions=(blockage,)))
    return network.shortest_path(one, other) or ()


def sections_along(network: Network, stretch: Stretch) -> list[int]:
    return [network.neighbours[here][there] for here, there in pairwise(stretch)]


def blockages(network: Network, stretch: Stretch, start: int, end: int) -> Iterator[Blockage]:
    """One, unless the stretch is not the shortest way between its ends."""
    while len(stretch) > 1:
        reach = next(
            (
                at
                for at in range(len(stretch) - 1, 1, -1)
                if network.shortest_path(stretch[0], stretch[at]) == stretch[: at + 1]
            ),
            1,
        )
        ends = stretch[0], stretch[reach]
        yield _blockage(ends, start, end)
        stretch = stretch[reach:]


def _parts(network: Network, route: Stretch) -> Iterator[Stretch]:
    def is_end(at: int) -> bool:
        station = network.stations[route[at]]
        return (station.turn and station.platforms > 0) or route[at - 1] == route[at + 1]

    cuts = [0, *filter(is_end, range(1, len(route) - 1)), len(route) - 1]
    return (route[first : last + 1] for first, last in pairwise(cuts))


def _oriented(network: Network, stretch: Stretch) -> Stretch:
    """The way that its first row in the sections table runs."""
    section = network.sections[min(sections_along(network, stretch))]
    return stretch if (section.origin, section.destination) in pairwise(stretch) else stretch[::-1]


def _blockage(ends: tuple[str, str], start: int, end: int) -> Blockage:
    times: dict[str, Any] = {"start": short_clock(start), "end": short_clock(end)}
    return Blockage(between=ends, **times)
