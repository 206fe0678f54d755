"""A run as operations: one for each block of each route."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

from solver.engines.micro.dispatch.problem import Operation
from solver.engines.micro.operations.fixed_trains import ARRIVES
from solver.engines.micro.operations.operations import UNLIKE_LINK, Meaning, Operations
from solver.engines.micro.operations.run_graph import Arc, RunGraphs
from solver.engines.timetable.graph import records
from solver.engines.timetable.graph.records import NONE, Link

_FEW_RUNS = 30  # so few can be stopped at any signal, which takes four times the operations


class Running:
    def __init__(self, operations: Operations, graphs: RunGraphs) -> None:
        self._all, self._graphs = operations, graphs
        self._is_small = len(operations.area.runs) <= _FEW_RUNS
        self._tracks_at = self._usable_tracks()

    def add(self, index: int, link: Link) -> None:
        every, (tail, head) = self._all, (self._all.events[at] for at in (link.tail, link.head))
        row, passed, now = tail.row, self._signals_passed(tail.row), every.macro_problem.now
        usual, train = set(self._usual_blocks(row)), every.train_of(row)
        setting_out: dict[str, Any] = every.starts_at(tail, link)
        replaced = every.area.replaced.get(row, ())
        setting_out["tasks"] = link.run, *replaced
        # The link has been credited with their cancellation, which a task that is done spares.
        setting_out["cost"] = link.cost + every.area.runs["cancel_cost"][list(replaced)].sum()
        if link.most < records.FOREVER:
            setting_out["deadline"] = every.event((row + 1, ARRIVES)), link.most
        # A failed train stands where it is, or else just beyond the station that it has left.
        fails = every.macro_problem.failed_runs[row]
        pulled_from = max(len(passed), 2) if fails else records.FOREVER
        arcs = self._arcs_of(link, row, passed, anywhere=bool(passed or fails or self._is_small))
        for level, last, start, end, step, least, most, suits in arcs:
            opens, closes = max(now, tail.planned + step.offset), head.latest
            if level < len(passed):
                opens = closes = passed[level]
            elif level >= pulled_from:
                opens = max(opens, head.earliest - step.to_go - (least - step.least))
            operation = Operation(
                every.inner((index, start), (row, level))
                if level
                else every.node(link.tail, start),
                every.node(link.head, end) if last else every.inner((index, end), (row, level + 1)),
                *(train, opens, closes, least, most, step.claims),
                dislike=int(step.block not in usual),
            )
            if not level:
                dislike = operation.dislike + UNLIKE_LINK * link.dislike
                operation = operation._replace(dislike=dislike, **setting_out)
            track = NONE if level else start
            every.meanings.append(Meaning(records.RUN, index, row, track, level, step.block, suits))
            every.operations.append(operation)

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

    def _arcs_of(self, link: Link, row: int, passed: tuple[int, ...], anywhere: bool) -> list[Arc]:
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
        return self._graphs.arcs(row, routes, link.least, done, anywhere)

    def _usable_tracks(self) -> dict[int, set[int]]:
        tracks: defaultdict[int, set[int]] = defaultdict(set)
        for link in self._all.links:
            tracks[link.tail].update(self._all.tracks(link.pool, link.tail))
            out = link.pool if link.pool_out == NONE else link.pool_out
            tracks[link.head].update(self._all.tracks(out, link.head))
        for at in self._all.area.starts.tolist():
            tracks[at].add(self._all.track.item(self._all.events[at].row))
        return tracks
