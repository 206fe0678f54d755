"""The routes of one run as a small graph, in which they share whatever they have in common."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from solver.engines.micro.dispatch.problem import Claim
from solver.engines.micro.layout.blocking_times import uses
from solver.model.network.block_times import BlockLeg, Paces, spread
from solver.model.network.layout import Route


class BlockStep(NamedTuple):
    """A train in one block. The timetable has it enter `offset` after its departure."""

    block: str
    offset: int
    least: int
    claims: tuple[Claim, ...]


class Arc(NamedTuple):
    """At `level` 0 its tail is a station track, and its head is one if it is `last`."""

    level: int
    last: bool
    tail: int
    head: int
    step: BlockStep


def steps_of(
    paces: Paces, row: int, route: Route, least: int, done: Sequence[int], index: Mapping[str, int]
) -> tuple[BlockStep, ...]:
    """The run takes at least `least`. Its first blocks have already taken the times in `done`."""
    legs = paces.legs(row, route.id)
    claims = [[Claim(*use) for use in uses(paces, leg)] for leg in legs]
    claims[-1][-1] = claims[-1][-1]._replace(release=0)  # the stay takes over the station track
    offsets = accumulate((leg.planned for leg in legs), initial=0)
    durations = _durations(legs, max(least, route.running_time or 0), done)
    return tuple(map(BlockStep, route.blocks, offsets, durations, map(tuple, claims)))


def _durations(legs: tuple[BlockLeg, ...], least: int, done: Sequence[int]) -> list[int]:
    rest = [leg.least for leg in legs[len(done) :]]
    extra = least - sum(done) - sum(rest)
    shares = spread(max(0, extra) if done else extra, rest)
    return [*done, *(own + share for own, share in zip(rest, shares, strict=True))]


def merged(ways: Mapping[Route, tuple[BlockStep, ...]]) -> list[Arc]:
    """The smallest graph with exactly these paths: beginnings with equal endings are one node."""
    endings: defaultdict[Hashable, set[Hashable]] = defaultdict(set)
    for route, steps in ways.items():
        for level in range(1, len(steps)):
            endings[route.from_track, steps[:level]].add((steps[level:], route.to_track))
    numbers: dict[Hashable, int] = {}
    arcs: dict[Arc, None] = {}
    for route, steps in ways.items():
        inner = [
            numbers.setdefault((at, frozenset(endings[route.from_track, steps[:at]])), len(numbers))
            for at in range(1, len(steps))
        ]
        nodes = [route.from_track, *inner, route.to_track]
        for level, step in enumerate(steps):
            arcs[Arc(level, level == len(steps) - 1, nodes[level], nodes[level + 1], step)] = None
    return list(arcs)
