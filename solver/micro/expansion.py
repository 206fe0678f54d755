"""Turns a stage's event graph into a dispatching problem.

A run becomes an operation for each block of each route, and a stay or a turn one for each
station track. So every rule and measure of the event graph holds here too.
"""

from collections import defaultdict
from collections.abc import Hashable
from itertools import pairwise
from typing import Any, NamedTuple

from solver.micro.blocking import release_of
from solver.micro.dispatch.problem import FOREVER, Claim, Lateness, Operation, Problem, Task
from solver.micro.run_graph import Arc, merged, steps_of
from solver.micro.surroundings import ARRIVES, DEPARTS, reservations, waits
from solver.model.pace import Paces
from solver.timetable.graph import records
from solver.timetable.graph.build import build_graph
from solver.timetable.graph.records import ARRIVAL, NONE, ORIGIN, Event, Link
from solver.timetable.stage import Stage

SHUNT_IN, SHUNT_OUT = -1, -2  # kinds of operation, beside the kinds of link
_UNLIKE_TRACK, _UNLIKE_LINK = 1, 2


class Meaning(NamedTuple):
    """What an operation stands for. `track` is the station track that it starts on."""

    kind: int
    link: int
    row: int
    track: int = NONE
    level: int = 0
    block: str = ""


class Expansion:
    """`stage.earlier` must have routes."""

    def __init__(self, stage: Stage, paces: Paces) -> None:
        self.stage, self.paces, self.graph = stage, paces, build_graph(stage)
        self.events = [Event._make(event) for event in self.graph.events.tolist()]
        self.links = [Link._make(link) for link in self.graph.links.tolist()]
        self.meanings: list[Meaning] = []
        self._operations: list[Operation] = []
        self._nodes: dict[Hashable, int] = {}
        self._event_of: list[int] = []
        self._event_numbers: dict[Hashable, int] = {}
        self._ends: set[int] = set()
        self._shunts: set[Hashable] = set()
        self._arcs: dict[Hashable, list[Arc]] = {}
        self._section = {name: at for at, name in enumerate(paces.layout.sections)}
        self._train: list[int] = stage.network.calls.train.tolist()
        self._earlier_track: list[int] = stage.earlier.track.tolist()
        runs = self.graph.runs[: self.graph.open_runs]
        self._tasks = list(map(Task, runs["cancel_cost"].tolist(), runs["required"].tolist()))
        self._call_tasks: dict[int, int] = {}
        self._tracks_at = self._usable_tracks()
        self.problem = self._problem()

    def _problem(self) -> Problem:
        for index, link in enumerate(self.links):
            (self._add_run if link.kind == records.RUN else self._add_at_station)(index, link)
        units = self.graph.units.tolist()
        starts = [self._node(at, self._earlier_track[self.events[at].row]) for at in units]
        present = [self.events[at].row for at in units if self.events[at].kind == ARRIVAL]
        return Problem(
            self._operations,
            self._event_of,
            starts,
            frozenset(self._ends),
            self._tasks,
            reservations(self.stage, self.paces, present, self._operations),
            waits(self.stage, self._starting()),
        )

    def _starting(self) -> dict[tuple[int, int], dict[int, int]]:
        """By row and event: the operations that start then, each with its line track."""
        found: defaultdict[tuple[int, int], dict[int, int]] = defaultdict(dict)
        for index, (kind, link, row, _, level, _) in enumerate(self.meanings):
            if kind in (records.STAY, records.TURN, SHUNT_IN):
                found[row, ARRIVES][index] = NONE
            elif kind == records.RUN and level == 0:
                found[row, DEPARTS][index] = self.line_track(self.links[link], row)
        return found

    def line_track(self, link: Link, row: int) -> int:
        return link.line - self.graph.first_line.item(self.stage.network.calls.section[row]) + 1

    def _usable_tracks(self) -> dict[int, set[int]]:
        tracks: defaultdict[int, set[int]] = defaultdict(set)
        for link in self.links:
            tracks[link.tail].update(self._tracks(link.pool, link.tail))
            out = link.pool if link.pool_out == NONE else link.pool_out
            tracks[link.head].update(self._tracks(out, link.head))
        for at in self.graph.units.tolist():
            tracks[at].add(self._earlier_track[self.events[at].row])
        return tracks

    def _tracks(self, pool: int, event: int) -> list[int]:
        if pool == NONE or event == NONE:
            return []
        stage, (kind, row, *_) = self.stage, self.events[event]
        settled = stage.arrived[row] if kind == ARRIVAL else stage.frozen[row]
        members = stage.tracks.members[pool]
        return [at for at in members if not settled or at == self._earlier_track[row]]

    def _add_run(self, index: int, link: Link) -> None:
        tail, head = self.events[link.tail], self.events[link.head]
        row, passed, now = tail.row, self._signals_passed(tail.row), self.stage.now
        usual = self._usual_blocks(row)
        for level, last, start, end, step in self._arcs_of(link, row, passed):
            options: dict[str, Any] = {
                "opens": max(now, tail.planned + step.offset),
                "closes": head.latest,
            }
            dislike = _UNLIKE_TRACK * (step.block not in usual)
            if level == 0:
                options = self._starts_at(tail, link) | {"tasks": (link.run,)}
                dislike += _UNLIKE_LINK * link.dislike
                if link.most < records.FOREVER:
                    options["deadline"] = self._event((row + 1, ARRIVES)), link.most
            elif level < len(passed):
                options = {"opens": passed[level], "closes": passed[level]}
            self._add(
                Meaning(records.RUN, index, row, start if level == 0 else NONE, level, step.block),
                self._inner((index, start), (row, level))
                if level
                else self._node(link.tail, start),
                self._node(link.head, end) if last else self._inner((index, end), (row, level + 1)),
                least=step.least,
                claims=step.claims,
                dislike=dislike,
                **options,
            )

    def _signals_passed(self, row: int) -> tuple[int, ...]:
        """When a run that is under way entered each block so far."""
        stage = self.stage
        if not stage.departed[row] or stage.earlier.routing is None:
            return ()
        times = stage.earlier.departure.item(row), *stage.earlier.routing[row].signals
        return tuple(time for time in times if time < stage.now)

    def _usual_blocks(self, row: int) -> tuple[str, ...]:
        route = self.stage.earlier.routing and self.stage.earlier.routing[row].route
        return self.paces.layout.routes[route].blocks if route else ()

    def _arcs_of(self, link: Link, row: int, passed: tuple[int, ...]) -> list[Arc]:
        line, behind = self.line_track(link, row), self._usual_blocks(row)[: len(passed)]
        routes = tuple(
            route
            for route in self.paces.routes(row)
            if route.line_track == line
            and route.from_track in self._tracks_at[link.tail]
            and route.to_track in self._tracks_at[link.head]
            and route.blocks[: len(behind)] == behind
        )
        done = tuple(after - before for before, after in pairwise(passed))
        key = tuple(route.id for route in routes), self.paces.manner[row], link.least, done
        if key not in self._arcs:
            ways = {
                at: steps_of(self.paces, row, at, link.least, done, self._section) for at in routes
            }
            self._arcs[key] = merged(ways)
        return self._arcs[key]

    def _add_at_station(self, index: int, link: Link) -> None:
        tail, shunt = self.events[link.tail], self.graph.shunt_time
        meaning = Meaning(link.kind, index, tail.row)
        own = {"cost": link.cost, "dislike": _UNLIKE_LINK * link.dislike}
        if link.kind in (records.STAY, records.TURN):
            self._add_stays(meaning, link, own)
        elif link.kind == records.HAND_OVER:
            start = self._node(link.tail, self._earlier_track[tail.row])
            options = self._starts_at(tail, link)
            self._add(meaning, start, self._end(link.tail), tasks=(link.run,), **options)
        else:
            if tail.kind == ORIGIN:
                start, since = self._node(link.tail, NONE), tail.planned - shunt
                window = {"opens": since, "closes": since}
            else:
                start = self._shunt(SHUNT_IN, link.tail, link.pool)
                window = {"opens": tail.earliest + shunt, "closes": tail.latest + shunt}
            ends = link.head == NONE
            end = self._end(link.tail) if ends else self._shunt(SHUNT_OUT, link.head, link.pool_out)
            self._add(meaning, start, end, least=max(0, link.least - 2 * shunt), **window, **own)

    def _add_stays(self, meaning: Meaning, link: Link, own: dict[str, Any]) -> None:
        tail, head = self.events[link.tail], self.events[link.head]
        onward = self._tracks(link.pool, link.head)
        for track in self._tracks(link.pool, link.tail):
            if track in onward:
                self._add(
                    meaning._replace(track=track),
                    self._node(link.tail, track),
                    self._node(link.head, track),
                    least=link.least,
                    most=link.most if link.most < records.FOREVER else FOREVER,
                    claims=self._station_track(tail, track),
                    tasks=tuple({self._call_task(tail.row), self._call_task(head.row)}),
                    **self._starts_at(tail, link),
                    **own,
                )

    def _shunt(self, kind: int, at: int, pool: int) -> int:
        """The node in the yard, after an arrival or before a departure."""
        event, shunt = self.events[at], self.graph.shunt_time
        yard = self._inner((kind, at, pool), (event.row, "yard", kind))
        if yard not in self._shunts:
            self._shunts.add(yard)
            for track in self._tracks(pool, at):
                options = self._starts_at(event, Link(kind, at))
                if kind == SHUNT_OUT:
                    options = {"opens": event.earliest - shunt, "closes": event.latest - shunt}
                self._add(
                    Meaning(kind, NONE, event.row, track),
                    *(self._node(at, track), yard)[:: 1 if kind == SHUNT_IN else -1],
                    least=shunt,
                    most=shunt,
                    claims=self._station_track(event, track),
                    tasks=(self._call_task(event.row),),
                    **options,
                )
        return yard

    def _starts_at(self, event: Event, link: Link) -> dict[str, Any]:
        return {
            "opens": max(event.earliest, link.opens),
            "closes": min(event.latest, link.closes),
            "lateness": (Lateness(event.planned, event.weight),) if event.weight else (),
        }

    def _station_track(self, event: Event, track: int) -> tuple[Claim, ...]:
        station = self.stage.network.calls.station_ids[event.station]
        if (section := self.paces.layout.station_tracks.get((station, track))) is None:
            return ()  # no route leads there either
        return (Claim(self._section[section.id], 0, release_of(self.paces, section)),)

    def _call_task(self, row: int) -> int:
        """A call has one unit: a train cannot end there and also be restarted."""
        if row not in self._call_tasks:
            self._call_tasks[row] = len(self._tasks)
            self._tasks.append(Task())
        return self._call_tasks[row]

    def _add(self, meaning: Meaning, tail: int, head: int, **options: Any) -> None:
        self.meanings.append(meaning)
        self._operations.append(Operation(tail, head, self._train[meaning.row], **options))

    def _node(self, at: int, track: int) -> int:
        kind, row, *_ = self.events[at]
        if kind == ORIGIN:
            return self._inner(("origin", at), (row, "origin"))
        return self._inner(("track", at, track), (row, ARRIVES if kind == ARRIVAL else DEPARTS))

    def _end(self, at: int) -> int:
        node = self._inner(("end", at), ("end", at))
        self._ends.add(node)
        return node

    def _inner(self, node: Hashable, event: Hashable) -> int:
        if node not in self._nodes:
            self._nodes[node] = len(self._nodes)
            self._event_of.append(self._event(event))
        return self._nodes[node]

    def _event(self, key: Hashable) -> int:
        return self._event_numbers.setdefault(key, len(self._event_numbers))
