"""A stay, a turn or a visit to the yard as operations: one for each station track."""

from typing import Any

from solver.engines.micro.dispatch.problem import FOREVER, Claim, Requirement
from solver.engines.micro.layout.blocking_times import release_of
from solver.engines.micro.operations.operations import (
    SHUNT_IN,
    SHUNT_OUT,
    UNLIKE_LINK,
    Meaning,
    Operations,
)
from solver.engines.timetable.graph import records
from solver.engines.timetable.graph.records import NONE, ORIGIN, Event, Link


class StayOperations:
    """It adds a task for each call to `tasks`."""

    def __init__(self, operations: Operations, tasks: list[Requirement]) -> None:
        self._all, self._tasks = operations, tasks
        self._shunts: set[int] = set()
        self._call_tasks: dict[int, int] = {}

    def require_call(self, row: int) -> None:
        self._tasks[self._call_task(row)] = Requirement(required=True)

    def add(self, index: int, link: Link) -> None:
        tail, shunt = self._all.events[link.tail], self._all.graph.shunt_time
        row = self._all.events[link.head].row if link.kind == records.APPEAR else tail.row
        meaning = Meaning(link.kind, index, row)
        own = {"cost": link.cost, "dislike": UNLIKE_LINK * link.dislike}
        if link.kind in (records.STAY, records.TURN):
            self._add_stays(meaning, link, own)
        elif link.kind == records.HAND_OVER:
            start = self._all.node(link.tail, self._all.track.item(tail.row))
            options = self._all.starts_at(tail, link)
            self._all.add(meaning, start, self._all.end(link.tail), tasks=(link.run,), **options)
        else:
            if tail.kind == ORIGIN:
                start, since = self._all.node(link.tail, NONE), tail.earliest - shunt
                window = {"opens": since, "closes": since}
            else:
                start = self._shunt(SHUNT_IN, link.tail, link.pool)
                window = {"opens": tail.earliest + shunt, "closes": tail.latest + shunt}
            ends = link.head == NONE
            end = (
                self._all.end(link.tail)
                if ends
                else self._shunt(SHUNT_OUT, link.head, link.pool_out)
            )
            # A unit's wait at its origin counts from midnight, and `_shunt` sees to that limit.
            least = 0 if tail.kind == ORIGIN else max(0, link.least - 2 * shunt)
            self._all.add(meaning, start, end, least=least, **window, **own)

    def _add_stays(self, meaning: Meaning, link: Link, own: dict[str, Any]) -> None:
        tail, head = self._all.events[link.tail], self._all.events[link.head]
        onward = self._all.tracks(link.pool, link.head)
        for track in self._all.tracks(link.pool, link.tail):
            if track in onward:
                self._all.add(
                    meaning._replace(track=track),
                    self._all.node(link.tail, track),
                    self._all.node(link.head, track),
                    least=link.least,
                    most=link.most if link.most < records.FOREVER else FOREVER,
                    claims=self._station_track(tail, track),
                    tasks=tuple({self._call_task(tail.row), self._call_task(head.row)}),
                    **self._all.starts_at(tail, link),
                    **own,
                )

    def _shunt(self, kind: int, at: int, pool: int) -> int:
        """The node in the yard, after an arrival or before a departure."""
        event, shunt = self._all.events[at], self._all.graph.shunt_time
        yard = self._all.inner((kind, at, pool), (event.row, "yard", kind))
        if yard not in self._shunts:
            self._shunts.add(yard)
            for track in self._all.tracks(pool, at):
                options = self._all.starts_at(event, Link(kind, at))
                if kind == SHUNT_OUT:
                    options = {"opens": self._fetched(event, track), "closes": event.latest - shunt}
                self._all.add(
                    Meaning(kind, NONE, event.row, track),
                    *(self._all.node(at, track), yard)[:: 1 if kind == SHUNT_IN else -1],
                    least=shunt,
                    most=shunt,
                    claims=self._station_track(event, track),
                    tasks=(self._call_task(event.row),),
                    **options,
                )
        return yard

    def _fetched(self, event: Event, track: int) -> int:
        """The first moment at which a unit can set out from the yard for a departure."""
        macro_problem, soonest = (
            self._all.macro_problem,
            event.earliest - self._all.graph.shunt_time,
        )
        if macro_problem.scenario.past is None:
            return soonest
        on_its_way = track == self._all.macro_problem.earlier.track[event.row]
        return max(
            soonest, macro_problem.fetched_from.item(event.row) if on_its_way else macro_problem.now
        )

    def _station_track(self, event: Event, track: int) -> tuple[Claim, ...]:
        station = self._all.macro_problem.network.calls.station_ids[event.station]
        if (section := self._all.paces.layout.station_tracks.get((station, track))) is None:
            return ()  # no route leads there either
        paces = self._all.paces
        return (Claim(paces.columns.section_number[section.id], 0, release_of(paces, section)),)

    def _call_task(self, row: int) -> int:
        """A call has one unit: a train cannot end there and also be restarted."""
        if row not in self._call_tasks:
            self._call_tasks[row] = len(self._tasks)
            self._tasks.append(Requirement())
        return self._call_tasks[row]
