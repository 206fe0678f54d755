"""The links by which a train gets its unit or gives it up: turns, the yard and stabling."""

from collections.abc import Iterator
from itertools import product

from solver.model.call_table import ABSENT
from solver.timetable.graph.events import Events, Manner
from solver.timetable.graph.onward import Onward
from solver.timetable.graph.records import (
    APPEAR,
    FOREVER,
    IDLE,
    NONE,
    STABLE,
    TURN,
    YARD_TURN,
    Link,
)
from solver.timetable.graph.running import pools_on_arrival


class Turning:
    def __init__(self, events: Events) -> None:
        self._events, self._stage, self.onward = events, events.stage, Onward(events)
        self._yards = [station.yard for station in events.stage.network.stations.values()]

    def appear_links(self, row: int, origin: int) -> Iterator[Link]:
        yield Link(IDLE, origin, planned=False)
        for manner, head in _standing(self._events.departures[row]):
            for pool in self._stage.tracks.pools(row, self._events.stop[row], manner.wrong_side):
                yield Link(APPEAR, origin, head, pool_out=pool, headway=self._headway(row))

    def end_links(self, row: int) -> Iterator[Link]:
        """What the unit can do if its train ends at this call."""
        if row in self._stage.fixed_turns:
            yield from self._turn_links(row, self._stage.fixed_turns[row])
            return
        if self._may_stable(row):
            yield from self._stable_links(row)
        for onward in self.onward.departures(row):
            yield from self._turn_links(row, onward)

    def has_yard(self, row: int) -> bool:
        return self._yards[self._events.station[row]]

    def _may_stable(self, row: int) -> bool:
        return self.has_yard(row) or self._events.planned_departure[row] == ABSENT

    def _stable_links(self, row: int) -> Iterator[Link]:
        events, has_next = self._events, row in self.onward.planned
        last = events.planned_departure[row] == ABSENT
        for manner, tail in _standing(events.arrivals[row]):
            for pool in pools_on_arrival(
                events, row, events.stop[row] or not last, manner.wrong_side
            ):
                yield Link(
                    STABLE,
                    tail,
                    dislike=has_next,
                    planned=last and not has_next,
                    pool=pool,
                    headway=self._headway(row),
                    cuts_off=events.run_at.get(row, NONE),
                )

    def _turn_links(self, row: int, onward: int) -> Iterator[Link]:
        events, stage = self._events, self._stage
        platform_out = events.stop[onward] or events.planned_arrival[onward] != ABSENT
        for (inward, tail), (outward, head) in product(
            _standing(events.arrivals[row]), _standing(events.departures[onward])
        ):
            layover = events.all[head].earliest - events.all[tail].latest
            for pool in pools_on_arrival(events, row, True, inward.wrong_side):
                turn = self._turn(row, onward, tail, head, pool)
                if max(turn.least, layover) <= turn.most and not stage.has_left_track(row):
                    yield turn
                by_yard = turn.planned or stage.scenario.measures.yard_turns
                if by_yard and self.has_yard(row) and turn.most == FOREVER:
                    least = max(turn.least, self._yard_time(row))
                    for out in stage.tracks.pools(onward, platform_out, outward.wrong_side):
                        yield turn._replace(
                            kind=YARD_TURN, least=least, dislike=turn.dislike + 1, pool_out=out
                        )

    def _turn(self, row: int, onward: int, tail: int, head: int, pool: int) -> Link:
        events, stage = self._events, self._stage
        planned, turn_time = self.onward.planned.get(row) == onward, stage.rules.turn_time
        gap = events.planned_departure[onward] - events.planned_arrival[row]
        # Where this unit can be stabled and a fresh one appear, only a quick turn gains anything.
        spare = onward in self.onward.appearing and row not in stage.fixed_turns
        restarts = events.planned_arrival[onward] != ABSENT
        return Link(
            TURN,
            tail,
            head,
            least=min(turn_time, gap) if planned else turn_time,
            most=self._yard_time(row) if spare and self._may_stable(row) else FOREVER,
            cost=0.0 if planned else stage.weights[events.train[row]].new_turn,
            dislike=0 if planned else 4,
            planned=planned,
            pool=pool,
            headway=self._headway(row),
            cuts_off=events.run_at.get(row, NONE),
            restarts_after=events.run_at.get(onward - 1, NONE) if restarts else NONE,
        )

    def _yard_time(self, row: int) -> int:
        return 2 * self._stage.rules.shunt_time + self._headway(row)

    def _headway(self, row: int) -> int:
        return self._stage.tracks.headway.item(self._events.station[row])


def _standing(events: dict[Manner, int]) -> list[tuple[Manner, int]]:
    return [(manner, event) for manner, event in events.items() if manner.stands is not False]
