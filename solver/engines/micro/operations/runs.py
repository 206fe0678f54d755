"""A run as operations: one for each block of each route."""

from collections import defaultdict
from collections.abc import Hashable
from itertools import pairwise
from typing import Any

from solver.engines.micro.operations.fixed_trains import ARRIVES
from solver.engines.micro.operations.operations import UNLIKE_LINK, Meaning, Operations
from solver.engines.micro.operations.run_graph import Arc, merged, steps_of
from solver.engines.timetable.graph import records
from solver.engines.timetable.graph.records import NONE, Link


class Running:
    def __init__(self, operations: Operations) -> None:
        self._all = operations
        self._arcs: dict[Hashable, list[Arc]] = {}
        self._tracks_at = self._usable_tracks()

    def add(self, index: int, link: Link) -> None:
        tail, head = self._all.events[link.tail], self._all.events[link.head]
        row, passed, now = tail.row, self._signals_passed(tail.row), self._all.macro_problem.now
        usual = self._usual_blocks(row)
        for level, last, start, end, step in self._arcs_of(link, row, passed):
            options: dict[str, Any] = {
                "opens": max(now, tail.planned + step.offset),
                "closes": head.latest,
            }
            dislike = int(step.block not in usual)
            if level == 0:
                options = self._all.starts_at(tail, link) | {"tasks": (link.run,)}
                dislike += UNLIKE_LINK * link.dislike
                if link.most < records.FOREVER:
                    options["deadline"] = self._all.event((row + 1, ARRIVES)), link.most
            elif level < len(passed):
                options = {"opens": passed[level], "closes": passed[level]}
            self._all.add(
                Meaning(records.RUN, index, row, start if level == 0 else NONE, level, step.block),
                self._all.inner((index, start), (row, level))
                if level
                else self._all.node(link.tail, start),
                self._all.node(link.head, end)
                if last
                else self._all.inner((index, end), (row, level + 1)),
                least=step.least,
                claims=step.claims,
                dislike=dislike,
                **options,
            )

    def _signals_passed(self, row: int) -> tuple[int, ...]:
        """When a run that is under way entered each block so far."""
        macro_problem = self._all.macro_problem
        if not macro_problem.departed[row] or macro_problem.earlier.routing is None:
            return ()
        times = (
            macro_problem.earlier.departure.item(row),
            *macro_problem.earlier.routing[row].signals,
        )
        return tuple(time for time in times if time < macro_problem.now)

    def _usual_blocks(self, row: int) -> tuple[str, ...]:
        route = (
            self._all.macro_problem.earlier.routing
            and self._all.macro_problem.earlier.routing[row].route
        )
        return self._all.paces.layout.routes[route].blocks if route else ()

    def _arcs_of(self, link: Link, row: int, passed: tuple[int, ...]) -> list[Arc]:
        line, behind = self._all.line_track(link, row), self._usual_blocks(row)[: len(passed)]
        routes = tuple(
            route
            for route in self._all.paces.routes(row)
            if route.line_track == line
            and route.from_track in self._tracks_at[link.tail]
            and route.to_track in self._tracks_at[link.head]
            and route.blocks[: len(behind)] == behind
        )
        done = tuple(after - before for before, after in pairwise(passed))
        key = (
            tuple(route.id for route in routes),
            self._all.paces.manner.item(row),
            link.least,
            done,
        )
        if key not in self._arcs:
            ways = {
                at: steps_of(self._all.paces, row, at, link.least, done, self._all.section)
                for at in routes
            }
            self._arcs[key] = merged(ways)
        return self._arcs[key]

    def _usable_tracks(self) -> dict[int, set[int]]:
        tracks: defaultdict[int, set[int]] = defaultdict(set)
        for link in self._all.links:
            tracks[link.tail].update(self._all.tracks(link.pool, link.tail))
            out = link.pool if link.pool_out == NONE else link.pool_out
            tracks[link.head].update(self._all.tracks(out, link.head))
        for at in self._all.graph.units.tolist():
            tracks[at].add(self._all.earlier_track[self._all.events[at].row])
        return tracks
