"""The part of the event graph that keeps one plan's cancellations and turns.

A leg is a step of a unit's path, and its ways are the links that differ from that step only in
track or manner. A leg's number also stands for the time at which it starts.
"""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from solver.engines.seats.timetables import Timetable
from solver.engines.timetable.graph.breakdown_links import suit_boarding
from solver.engines.timetable.graph.line_gaps import safe_headways
from solver.engines.timetable.graph.paths import paths_of
from solver.engines.timetable.graph.records import (
    DEPARTURE,
    NONE,
    ORIGIN,
    RUN,
    Link,
    Records,
    all_steps,
)
from solver.model.plan import PlanTable

_TIE_BREAK = 1e-7  # no true weight is as small


class Way(NamedTuple):
    number: int  # in the graph
    link: Link
    boards: tuple[bool, bool]  # passengers could get on or off at its tail, and at its head

    @property
    def manner(self) -> Link:
        """All about it but its tracks."""
        return self.link._replace(line=NONE, pool=NONE, pool_out=NONE, dislike=0, planned=True)


class Legs:
    def __init__(self, first: Timetable) -> None:
        problem, graph, paths, self.plan, self.cost = first
        self.problem, self.graph, self.steps = problem, graph, all_steps(paths)
        self.least_headways = safe_headways(graph)[0]
        self.first = np.cumsum([0, *map(len, paths)])
        self.unit = np.repeat(np.arange(len(paths)), np.diff(self.first))
        self.links = graph.links[self.steps["link"]]
        self.events = graph.events[self.links["tail"]]
        self.weight: list[float] = (
            self.events["weight"] * (self.events["weight"] > _TIE_BREAK)
        ).tolist()
        self._boards = suit_boarding(problem, graph.links)
        self._by_connection = np.argsort(graph.links["connection"], kind="stable")
        self._connections = graph.links["connection"][self._by_connection]
        rows, kinds = self.events["row"].tolist(), self.events["kind"].tolist()
        self.starting = {
            (row, kind == DEPARTURE): leg
            for leg, (row, kind) in enumerate(zip(rows, kinds, strict=True))
            if kind != ORIGIN
        }
        """By row, and whether it is the departure: the leg that starts at that event."""
        self.ways = cache(self._ways)

    def at_station(self, row: int) -> tuple[int, int]:
        """The leg on which a call's unit holds its track, and which end of the leg the call is."""
        if (leg := self.starting.get((row, False))) is not None:
            return leg, 0
        return self.starting[row, True] - 1, 1

    def can_board(self, row: int) -> bool:
        leg, end = self.at_station(row)
        return any(way.boards[end] for way in self.ways(leg))

    def ways_of(self, contested: set[int], boarded: set[int]) -> dict[int, list[Way]]:
        """By leg, for the units of these legs and those that are late. Others cost their least.

        Where nothing is known to be in the way, one track will do for all.
        """
        matters = (self.steps["start"] > self.events["planned"]) | (self.links["cost"] > 0)
        matters[list(contested | boarded)] = True
        found = {}
        for leg in np.flatnonzero(np.isin(self.unit, self.unit[matters])).tolist():
            ways = sorted(self.ways(leg), key=lambda way: leg in boarded and not all(way.boards))
            distinct: dict[object, Way] = {}
            for way in ways:
                distinct.setdefault(way.number if leg in contested else way.manner, way)
            found[leg] = list(distinct.values())
        return found

    def steps_in(self, plan: PlanTable) -> Records | None:
        """Those of another plan, if it has the same legs."""
        steps = all_steps(paths_of(self.problem, self.graph, plan))
        links = self.graph.links[steps["link"]]
        fields = ("connection", "kind")
        return steps if all(np.array_equal(links[at], self.links[at]) for at in fields) else None

    def runs_of_train(self, leg: int) -> dict[tuple[int, bool], int]:
        """By section and direction: the legs on which this one's train runs."""
        calls = self.problem.network.calls
        train = calls.train[self.events["row"][leg]]
        return {
            (calls.section.item(row), bool(calls.forward[row])): own
            for row in range(calls.first[train], calls.first[train + 1])
            if (own := self.starting.get((row, True), NONE)) != NONE
            and self.links["kind"][own] == RUN
        }

    def _ways(self, leg: int) -> list[Way]:
        """Those on the plan's own tracks come first."""
        own = Link(*self.links[leg].tolist())
        first, end = np.searchsorted(self._connections, [own.connection, own.connection + 1])
        ways = [
            Way(at, link, (self._boards[0].item(at), self._boards[1].item(at)))
            for at in self._by_connection[first:end].tolist()
            if (link := Link(*self.graph.links[at].tolist())).kind == own.kind
        ]
        usual = own.line, own.pool, own.pool_out
        return sorted(ways, key=lambda at: (at.link.line, at.link.pool, at.link.pool_out) != usual)


def adds_up(ways: dict[int, list[Way]], leg: int) -> bool:
    """Whether a run's way follows from the stops at its ends, each of which adds its own time."""
    links, first = [way.link for way in ways[leg]], ways[leg][0].link
    before = {way.link.head for way in ways.get(leg - 1, ())}
    if first.kind != RUN or len({(at.line, at.opens, at.closes) for at in links}) > 1:
        return False
    lasts = {(at.tail, at.head): np.array([at.least, at.most]) for at in links}
    return set(lasts) == set(product(before, {way.link.tail for way in ways[leg + 1]})) and all(
        (
            own + lasts[first.tail, first.head] == lasts[tail, first.head] + lasts[first.tail, head]
        ).all()
        for (tail, head), own in lasts.items()
    )
