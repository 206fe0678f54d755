"""The sets that the textbook model is written over."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.engines.timetable.graph.records import NONE, RUN, STAY, TURN, Event, EventGraph, Link


class Moment(NamedTuple):
    """An event's time plus an offset, or a fixed time. It lies from `earliest` to `latest`."""

    event: int
    offset: int
    earliest: int
    latest: int


@dataclass
class Passage:
    """A run on one line track. A settled one has no links."""

    run: int
    enters: Moment
    leaves: Moment
    links: list[int] = field(default_factory=list)


@dataclass
class Visit:
    """A unit on one track of a pool. It has one way to end for each link; a settled one, one."""

    starts: Moment
    ends: dict[int, Moment] = field(default_factory=dict)
    sharing: list[int] = field(default_factory=list)  # the ways in which it shares the track

    @property
    def earliest_end(self) -> int:
        return min(end.earliest for end in self.ends.values())

    @property
    def latest_end(self) -> int:
        return max(end.latest for end in self.ends.values())


class Sets:
    def __init__(self, graph: EventGraph) -> None:
        self.graph = graph
        self.events = [Event(*event) for event in graph.events.tolist()]
        self.links = [Link(*link) for link in graph.links.tolist()]
        # The events that stand for one arrival or departure share its time.
        first: dict[tuple[int, int], int] = {}
        self.timed = [first.setdefault((e.kind, e.row), at) for at, e in enumerate(self.events)]
        self.passages = self._passages()
        self.visits = self._visits()

    def links_by(self, name: str) -> defaultdict[int, list[int]]:
        found = defaultdict(list)
        for index, link in enumerate(self.links):
            if getattr(link, name) != NONE:
                found[getattr(link, name)].append(index)
        return found

    def moment(self, event: int, offset: int = 0) -> Moment:
        window = self.events[event].earliest + offset, self.events[event].latest + offset
        return Moment(self.timed[event], offset, *window)

    def _passages(self) -> dict[int, list[Passage]]:
        """By line track."""
        found: defaultdict[int, dict[int, Passage]] = defaultdict(dict)
        for index, link in enumerate(self.links):
            if link.kind == RUN:
                new = Passage(link.run, self.moment(link.tail), self.moment(link.head))
                found[link.line].setdefault(link.run, new).links.append(index)
        for line, run, start, end in self.graph.fixed_runs.tolist():
            found[line][run] = Passage(run, _fixed(start), _fixed(end))
        return {line: list(passages.values()) for line, passages in found.items()}

    def _visits(self) -> dict[int, list[Visit]]:
        """By pool."""
        found: defaultdict[int, dict[object, Visit]] = defaultdict(dict)
        for index, link in enumerate(self.links):
            for pool, starts, ends, shares in self._holds(link):
                visit = found[pool].setdefault(starts, Visit(starts))
                visit.ends[index] = ends
                visit.sharing += [index] * shares
        for index, (pool, start, end, shares) in enumerate(self.graph.fixed_holds.tolist()):
            found[pool][index] = Visit(_fixed(start), {NONE: _fixed(end)}, [NONE] * shares)
        return {pool: list(visits.values()) for pool, visits in found.items()}

    def _holds(self, link: Link) -> Iterator[tuple[int, Moment, Moment, bool]]:
        shunt = self.graph.shunt_time
        if link.pool != NONE:
            last, lag = (link.head, 0) if link.kind in (STAY, TURN) else (link.tail, shunt)
            ends = self.moment(last, lag + link.headway)
            yield link.pool, self.moment(link.tail), ends, link.shares
        if link.pool_out != NONE:
            ends = self.moment(link.head, link.headway)
            yield link.pool_out, self.moment(link.head, -shunt), ends, link.shares_out


def overlapping(spans: Sequence[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """The pairs of indices whose spans, each a start and an end, overlap."""
    order = sorted(range(len(spans)), key=spans.__getitem__)
    for place, one in enumerate(order):
        for other in order[place + 1 :]:
            if spans[other][0] >= spans[one][1]:
                break
            yield one, other


def _fixed(time: int) -> Moment:
    return Moment(NONE, time, time, time)
