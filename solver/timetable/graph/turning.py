"""The links by which a train gets its unit or gives it up: turns, the yard and stabling."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import numpy as np

from solver.model.call_table import ABSENT
from solver.model.situation import sections_of
from solver.timetable.graph.events import Events, Manner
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

# A unit is offered every departure up to this long after its latest arrival, and a few more.
# So it is around the end of each disruption on its line, which it may sit out.
# Without a limit, the number of links grows with the square of the disruption's length.
LONGEST_LAYOVER = 3600
LATER_DEPARTURES = 2

_Way = tuple[int, int, int]  # station, the neighbour it faces, and who may share units


class Turning:
    """Knows which departures an arriving unit may work."""

    def __init__(self, events: Events) -> None:
        self.events, self.stage = events, events.stage
        calls = self.stage.network.calls
        self.trains = list(self.stage.network.trains.values())
        self.group: list[int] = self.stage.turn_group.tolist()
        self.stations = list(self.stage.network.stations.values())
        linked = np.flatnonzero(calls.next_train != ABSENT)
        last, first = calls.first[linked + 1] - 1, calls.first[calls.next_train[linked]]
        self.planned_next: dict[int, int] = dict(zip(last.tolist(), first.tolist(), strict=True))
        self.appearing = set(calls.first[:-1].tolist()) - set(self.planned_next.values())
        self.reserved = set(self.stage.kept_turns.values())
        self.reopenings: defaultdict[int, set[int]] = defaultdict(set)
        for disruption in self.stage.known:
            hit = np.isin(calls.section, sections_of(self.stage.network, disruption))
            for train in np.unique(calls.train[hit]).tolist():
                self.reopenings[self.group[train]].add(disruption.end)
        self.starts: defaultdict[_Way, list[int]] = defaultdict(list)
        self.visits: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        for row in sorted(events.run_at, key=events.planned_departure.__getitem__):
            self.visits[events.train[row], events.station[row]].append(row)
            taken = self.stage.departed[row] or self.stage.arrived[row] or row in self.reserved
            if self._may_turn(row) and not taken:
                self.starts[self._way(row, row + 1)].append(row)

    def appear_links(self, row: int, origin: int) -> Iterator[Link]:
        events, headway = self.events, self._headway(row)
        yield Link(IDLE, origin, planned=False)
        for manner, head in _standing(events.departures[row]):
            for pool in self.stage.tracks.pools(row, events.stop[row], manner.wrong_side):
                yield Link(APPEAR, origin, head, pool_out=pool, headway=headway)

    def end_links(self, row: int) -> Iterator[Link]:
        """What the unit can do if its train ends at this call."""
        events = self.events
        last = events.planned_departure[row] == ABSENT
        if row in self.stage.kept_turns:
            yield from self._turn_links(row, self.stage.kept_turns[row])
            return
        if last or self.stations[events.station[row]].yard:
            for manner, tail in _standing(events.arrivals[row]):
                platform = events.stop[row] or not last
                for pool in pools_on_arrival(events, row, platform, manner.wrong_side):
                    yield Link(
                        STABLE,
                        tail,
                        dislike=row in self.planned_next,
                        planned=last and row not in self.planned_next,
                        pool=pool,
                        headway=self._headway(row),
                        cuts_off=events.run_at.get(row, NONE),
                    )
        for onward in self.onward_rows(row):
            yield from self._turn_links(row, onward)

    def onward_rows(self, row: int) -> Iterator[int]:
        """The departures that the unit arriving at `row` may work."""
        events, stage = self.events, self.stage
        planned = self.planned_next.get(row)
        if (
            planned in events.run_at
            and planned not in self.reserved
            and not stage.departed[planned]
        ):
            yield planned
        if not self._may_turn(row):
            return
        ready, measures = (
            stage.arrival_window[0][row] + stage.rules.turn_time,
            stage.scenario.measures,
        )
        for onward in self._within_reach(row):
            short = (
                events.planned_departure[row] != ABSENT or events.planned_arrival[onward] != ABSENT
            )
            if (
                onward != planned
                and events.train[onward] != events.train[row]
                and stage.departure_window[1][onward] >= ready
                and not self._is_ambiguous(row, onward)
                and (measures.short_turning if short else measures.terminal_turns)
            ):
                yield onward

    def _is_ambiguous(self, row: int, onward: int) -> bool:
        """A plan names only the train that a unit turns to, which means its next start here."""
        arrives = self.stage.arrival_window[0][row]
        return any(
            earlier < onward and self.stage.departure_window[0][earlier] >= arrives
            for earlier in self.visits[self.events.train[onward], self.events.station[onward]]
        )

    def _within_reach(self, row: int) -> list[int]:
        stage, leaves = self.stage, self.events.planned_departure.__getitem__
        way = self._way(row, row - 1)
        starts, max_delay = self.starts[way], stage.rules.max_delay
        earliest, latest = (max(stage.now, int(times[row])) for times in stage.arrival_window)
        # Trains that are free of max_delay were due before now, and may leave at any time.
        periods = [(earliest - (stage.recovered - stage.now) - max_delay, latest)]
        periods += [(end - max_delay, end) for end in self.reopenings[way[2]] if end > latest]
        places = {
            place
            for first, last in periods
            for place in range(
                bisect_left(starts, first, key=leaves),
                bisect_right(starts, last + LONGEST_LAYOVER, key=leaves) + LATER_DEPARTURES,
            )
        }
        return [starts[place] for place in sorted(places) if place < len(starts)]

    def has_left_track(self, row: int) -> bool:
        """Whether the unit that arrived at `row` has been shunted away by now."""
        stage = self.stage
        shunted = stage.onward_row[row] == ABSENT or stage.earlier.yard[row]
        gone = stage.earlier.arrival[row] + stage.rules.shunt_time < stage.now
        return bool(stage.arrived[row] and shunted and gone)

    def _turn_links(self, row: int, onward: int) -> Iterator[Link]:
        events, stage, rules = self.events, self.stage, self.stage.rules
        planned, headway = self.planned_next.get(row) == onward, self._headway(row)
        gap = events.planned_departure[onward] - events.planned_arrival[row]
        least = min(rules.turn_time, gap) if planned else rules.turn_time
        shunting = 2 * rules.shunt_time + headway
        has_yard = self.stations[events.station[row]].yard
        by_yard = has_yard and (planned or stage.scenario.measures.yard_turns)
        # Where this unit can be stabled and a fresh one appear, only a quick turn gains anything.
        needless = onward in self.appearing and row not in stage.kept_turns
        needless = needless and (has_yard or events.planned_departure[row] == ABSENT)
        platform_out = events.stop[onward] or events.planned_arrival[onward] != ABSENT
        for (inward, tail), (outward, head) in product(
            _standing(events.arrivals[row]), _standing(events.departures[onward])
        ):
            arrival, departure = events.all[tail], events.all[head]
            for pool in pools_on_arrival(events, row, True, inward.wrong_side):
                link = Link(
                    TURN,
                    tail,
                    head,
                    least,
                    most=shunting if needless else FOREVER,
                    cost=0.0 if planned else stage.weights[events.train[row]].new_turn,
                    dislike=0 if planned else 4,
                    planned=planned,
                    pool=pool,
                    headway=headway,
                    cuts_off=events.run_at.get(row, NONE),
                    restarts_after=events.run_at.get(onward - 1, NONE)
                    if events.planned_arrival[onward] != ABSENT
                    else NONE,
                )
                in_reach = max(least, departure.earliest - arrival.latest) <= link.most
                if in_reach and not self.has_left_track(row):
                    yield link
                if by_yard and not needless:
                    for pool_out in stage.tracks.pools(onward, platform_out, outward.wrong_side):
                        yield link._replace(
                            kind=YARD_TURN,
                            least=max(least, shunting),
                            dislike=link.dislike + 1,
                            pool_out=pool_out,
                        )

    def _may_turn(self, row: int) -> bool:
        station = self.stations[self.events.station[row]]
        allowed = self.stage.scenario.turn_stations.get(
            self.trains[self.events.train[row]].category
        )
        return station.turn and (allowed is None or station.id in allowed)

    def _way(self, row: int, neighbour_row: int) -> _Way:
        station = self.events.station
        return station[row], station[neighbour_row], self.group[self.events.train[row]]

    def _headway(self, row: int) -> int:
        return self.stage.tracks.headway.item(self.events.station[row])


def _standing(events: dict[Manner, int]) -> list[tuple[Manner, int]]:
    return [(manner, event) for manner, event in events.items() if manner.stands is not False]
