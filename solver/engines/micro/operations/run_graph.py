"""The routes of one run as a small graph, in which they share whatever they have in common."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from solver.engines.micro.dispatch.problem import FOREVER, Claim
from solver.engines.micro.layout.blocking_times import uses
from solver.engines.micro.layout.signal_stops import StopLosses, stop_losses, usual_times
from solver.model.network.block_times import BlockLeg, Paces, spread
from solver.model.network.layout import Route

_NO_LOSSES = StopLosses(FOREVER, 0)


class BlockStep(NamedTuple):
    """A train in one block. The timetable has it enter `offset` after its departure."""

    block: str
    offset: int
    least: int
    to_go: int  # the least time from entering it to the arrival
    claims: tuple[Claim, ...]
    losses: StopLosses
    is_interlocked: bool


class Arc(NamedTuple):
    """At `level` 0 its tail is a station track, and its head is one if it is `last`.

    Of the arcs that differ only in a stop at the next signal, one `suits` each duration.
    """

    level: int
    last: bool
    tail: int
    head: int
    step: BlockStep
    least: int = 0
    most: int = FOREVER
    suits: range = range(-FOREVER, FOREVER)


class RunGraphs:
    """Runs that are alike share one graph."""

    def __init__(self, paces: Paces) -> None:
        self.paces = paces
        self._graphs: dict[Hashable, list[Arc]] = {}
        self._numbers: dict[Hashable, int] = {}
        self._steps: list[BlockStep] = []

    def arcs(
        self, row: int, routes: Sequence[Route], least: int, done: tuple[int, ...], anywhere: bool
    ) -> list[Arc]:
        """The run takes at least `least`. Its first blocks have already taken the times in `done`.

        It can be stopped `anywhere`, or else only at the signals that protect an interlocking.
        """
        is_added = self.paces.network.calls.added.item(row)
        manner = self.paces.manner.item(row), is_added
        key = tuple(at.id for at in routes), manner, least, done, anywhere
        if key not in self._graphs:
            arcs = self._merged([(at, self._steps_on(row, at, least, done)) for at in routes])
            if is_added:  # its own pace is not known, and so neither is what a stop takes
                arcs = [at._replace(step=at.step._replace(losses=_NO_LOSSES)) for at in arcs]
            self._graphs[key] = list(_with_stops(arcs, done, anywhere))
        return self._graphs[key]

    def _steps_on(self, row: int, route: Route, least: int, done: Sequence[int]) -> list[int]:
        legs = self.paces.legs(row, route.id)
        rest = [leg.least for leg in legs[len(done) :]]
        extra = max(least, route.running_time or 0) - sum(done) - sum(rest)
        more = spread(max(0, extra) if done else extra, rest)
        durations = [*done, *(own + share for own, share in zip(rest, more, strict=True))]
        offsets = accumulate((leg.planned for leg in legs), initial=0)
        to_go = reversed([*accumulate(reversed(durations))])
        keys = zip(legs, offsets, durations, to_go, usual_times(legs, least), strict=False)
        return [self._number(key, key[0] is legs[-1]) for key in keys]

    def _number(self, key: tuple[BlockLeg, int, int, int, int], is_last: bool) -> int:
        if (number := self._numbers.get(key)) is None:
            (leg, *times, usual), layout = key, self.paces.layout
            claims = list(map(Claim._make, uses(self.paces, leg)))
            if is_last:  # the stay takes over the station track
                claims[-1] = claims[-1]._replace(release=0)
            losses = stop_losses(self.paces.rules, layout.block_length(leg.block), usual)
            sections = layout.blocks[leg.block].sections
            interlocked = any(layout.sections[at].interlocking is not None for at in sections)
            number = self._numbers[key] = len(self._steps)
            offset, least, to_go = times
            self._steps.append(
                BlockStep(leg.block, offset, least, to_go, tuple(claims), losses, interlocked)
            )
        return number

    def _merged(self, ways: Sequence[tuple[Route, list[int]]]) -> list[Arc]:
        """The smallest graph with exactly these paths: beginnings with equal endings are one."""
        onward: list[dict[int, int]] = []  # by beginning and step: the next, or minus the track
        roots: dict[int, int] = {}
        levels: list[int] = []
        for route, steps in ways:
            node = roots.setdefault(route.from_track, len(onward))
            for level, step in enumerate(steps):
                if node == len(onward):
                    onward.append({})
                    levels.append(level)
                end = -route.to_track if level == len(steps) - 1 else len(onward)
                node = onward[node].setdefault(step, end)
        alike: dict[Hashable, int] = {}
        number, arcs = {node: track for track, node in roots.items()}, list[Arc]()
        for node in reversed(range(len(onward))):
            level = levels[node]
            heads = {step: number.get(head, head) for step, head in onward[node].items()}
            if level:
                number[node] = alike.setdefault((level, frozenset(heads.items())), node)
            if not level or number[node] == node:
                arcs += (
                    Arc(level, head < 0, number[node], abs(head), self._steps[step])
                    for step, head in heads.items()
                )
        return sorted(arcs, key=lambda arc: arc.level)


def _with_stops(arcs: Sequence[Arc], done: Sequence[int], anywhere: bool) -> Iterator[Arc]:
    """Each signal becomes an even node, passed running, and an odd one, left from a stand."""
    beyond: defaultdict[int, list[BlockStep]] = defaultdict(list)
    for arc in arcs:
        if arc.level:
            beyond[arc.tail].append(arc.step)
    reached: set[int] = set()
    for arc in arcs:
        level, last, tail, head, step = arc[:5]
        onward = [] if last else beyond[head]
        for stood in (False, True):
            start = 2 * tail + stood if level else tail
            if start not in reached if level else stood:
                continue
            starting = step.losses.starting * stood
            least = step.least + starting * (level >= len(done))
            most = step.losses.longest_without_a_stop + starting
            running = arc._replace(tail=start, head=head if last else 2 * head, least=least)
            ways = [running]
            if any(at.losses.starting for at in onward):
                stopping = running._replace(head=2 * head + 1, least=max(least, most + 1))
                if least > most:
                    ways = [stopping]
                elif level >= len(done) and (anywhere or any(at.is_interlocked for at in onward)):
                    ways = [
                        running._replace(most=most, suits=range(-FOREVER, most + 1)),
                        stopping._replace(suits=range(most + 1, FOREVER)),
                    ]
                else:
                    ways = [running._replace(most=most)]
            reached.update(way.head for way in ways if not last)
            yield from ways
