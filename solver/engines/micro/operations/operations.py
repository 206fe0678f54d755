"""Operations as they are made, with their nodes and what each stands for."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from solver.engines.micro.dispatch.problem import FOREVER, Lateness, Operation
from solver.engines.micro.operations.area import Area
from solver.engines.micro.operations.fixed_trains import ARRIVES, DEPARTS
from solver.engines.timetable.graph.records import ARRIVAL, NONE, ORIGIN, Event, Link

SHUNT_IN, SHUNT_OUT = -1, -2  # kinds of operation, beside the kinds of link
UNLIKE_LINK = 2  # a changed turn or line track counts as so many changed blocks


class Meaning(NamedTuple):
    """What an operation stands for. `track` is the station track that it starts on."""

    kind: int
    link: int
    row: int
    track: int = NONE
    level: int = 0
    block: str = ""
    suits: range = range(-FOREVER, FOREVER)  # the times in the block that it stands for


class Operations:
    def __init__(self, area: Area) -> None:
        self.area, traced = area, area.traced
        self.macro_problem, self.graph, self.paces = (
            traced.problem,
            traced.graph,
            traced.times.paces,
        )
        ends = np.concatenate([area.links["tail"], area.links["head"], area.starts])
        used = np.unique(ends[ends != NONE])
        self.events = dict(
            zip(used.tolist(), map(Event._make, area.events[used].tolist()), strict=True)
        )
        self.links = [Link._make(link) for link in area.links.tolist()]
        problem = traced.problem
        settled = problem.arrived | problem.departed | problem.frozen
        self.track = np.where(settled, problem.earlier.track, traced.plan.track)
        self.operations: list[Operation] = []
        self.meanings: list[Meaning] = []
        self.event_of: list[int] = []  # by node
        self.ends: set[int] = set()
        self._nodes: dict[Hashable, int] = {}
        self._event_numbers: dict[Hashable, int] = {}

    def add(self, meaning: Meaning, tail: int, head: int, **options: Any) -> None:
        self.meanings.append(meaning)
        self.operations.append(Operation(tail, head, self.train_of(meaning.row), **options))

    def train_of(self, row: int) -> int:
        return self.macro_problem.network.calls.train.item(row)

    def node(self, at: int, track: int) -> int:
        kind, row, *_ = self.events[at]
        if kind == ORIGIN:
            return self.inner(("origin", at), ("origin", at))
        return self.inner(("track", at, track), (row, ARRIVES if kind == ARRIVAL else DEPARTS))

    def end(self, at: int) -> int:
        node = self.inner(("end", at), ("end", at))
        self.ends.add(node)
        return node

    def inner(self, node: Hashable, event: Hashable) -> int:
        if node not in self._nodes:
            self._nodes[node] = len(self._nodes)
            self.event_of.append(self.event(event))
        return self._nodes[node]

    def event(self, key: Hashable) -> int:
        return self._event_numbers.setdefault(key, len(self._event_numbers))

    def tracks(self, pool: int, event: int) -> list[int]:
        if pool == NONE or event == NONE:
            return []
        macro_problem, (kind, row, *_) = self.macro_problem, self.events[event]
        settled = macro_problem.arrived[row] if kind == ARRIVAL else macro_problem.frozen[row]
        members = macro_problem.tracks.members[pool]
        if settled or event in self.area.border:
            return [at for at in members if at == self.track[row]]
        return list(members)

    def starts_at(self, event: Event, link: Link) -> dict[str, Any]:
        return {
            "opens": max(event.earliest, link.opens),
            "closes": min(event.latest, link.closes),
            "lateness": (Lateness(event.planned, event.weight),) if event.weight else (),
        }

    def line_track(self, link: Link, row: int) -> int:
        return (
            link.line
            - self.graph.first_line.item(self.macro_problem.network.calls.section[row])
            + 1
        )
