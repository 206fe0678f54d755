"""Which departures an arriving unit may work."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from solver.model.call_table import ABSENT
from solver.model.situation import sections_of
from solver.timetable.graph.events import Events

# A unit is offered every departure up to this long after its latest arrival, and a few more.
# So it is around the end of each disruption on its line, which it may sit out.
# Without a limit, the number of links grows with the square of the disruption's length.
LONGEST_LAYOVER = 3600
LATER_DEPARTURES = 2
# Where more than `DENSE` leave in that time, it is offered those just before and after it is
# ready or the line reopens, and a sample of the others.
DENSE, JUST_BEFORE, JUST_AFTER, ONE_IN = 15, 3, 6, 10

_Way = tuple[int, int, int]  # station, the neighbour it faces, and who may share units


class Onward:
    """Calls are rows of the timetable."""

    def __init__(self, events: Events) -> None:
        self._events, self._stage = events, events.stage
        stage, calls = events.stage, events.stage.network.calls
        self.planned = calls.planned_turns()
        self.appearing = set(calls.first[:-1].tolist()) - set(self.planned.values())
        self.reserved = set(stage.fixed_turns.values())
        self._stations = list(stage.network.stations.values())
        self._group: list[int] = stage.turn_group.tolist()
        self._reopenings: defaultdict[int, set[int]] = defaultdict(set)
        for disruption in stage.known:
            hit = np.isin(calls.section, sections_of(stage.network, disruption))
            for group in set(stage.turn_group[calls.train[hit]].tolist()):
                self._reopenings[group].add(disruption.end)
        self._starts: defaultdict[_Way, list[int]] = defaultdict(list)
        self._dense: dict[_Way, bool] = {}
        self._visits: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        for row in sorted(events.run_at, key=events.planned_departure.__getitem__):
            self._visits[events.train[row], events.station[row]].append(row)
            if self._needs_unit(row) and self._may_turn(row):
                self._starts[self._way(row, row + 1)].append(row)

    def departures(self, row: int) -> Iterator[int]:
        """For the unit that arrives at `row`: its planned next train, then any others."""
        planned = self.planned.get(row)
        if planned in self._events.run_at and self._needs_unit(planned):
            yield planned
        if self._may_turn(row):
            yield from (
                to for to in self._within_reach(row) if to != planned and self._suits(row, to)
            )

    def _needs_unit(self, row: int) -> bool:
        return not (self._stage.departed[row] or self._stage.arrived[row] or row in self.reserved)

    def _may_turn(self, row: int) -> bool:
        calls, station = self._stage.network.calls, self._stations[self._events.station[row]]
        category = calls.categories[calls.category[self._events.train[row]]]
        allowed = self._stage.scenario.turn_stations.get(category)
        return station.turn and (allowed is None or station.id in allowed)

    def _suits(self, row: int, onward: int) -> bool:
        events, stage, measures = self._events, self._stage, self._stage.scenario.measures
        short = events.planned_departure[row] != ABSENT or events.planned_arrival[onward] != ABSENT
        ready = stage.arrival_window[0][row] + stage.rules.turn_time
        return (
            events.train[onward] != events.train[row]
            and stage.departure_window[1][onward] >= ready
            and (measures.short_turning if short else measures.terminal_turns)
            and not self._is_ambiguous(row, onward)
        )

    def _is_ambiguous(self, row: int, onward: int) -> bool:
        """A plan names only the train that a unit turns to, which means its next start here."""
        arrives = self._stage.arrival_window[0][row]
        return any(
            earlier < onward and self._stage.departure_window[0][earlier] >= arrives
            for earlier in self._visits[self._events.train[onward], self._events.station[onward]]
        )

    def _within_reach(self, row: int) -> list[int]:
        stage, leaves = self._stage, self._events.planned_departure.__getitem__
        way = self._way(row, row - 1)
        starts, max_delay = self._starts[way], stage.rules.max_delay
        earliest, latest = (max(stage.now, times.item(row)) for times in stage.arrival_window)
        # Trains that are free of max_delay were due before now, and may leave at any time.
        periods = [(earliest - (stage.recovered - stage.now) - max_delay, latest)]
        periods += [(end - max_delay, end) for end in self._reopenings[way[2]] if end > latest]
        places = {
            place
            for first, last in periods
            for place in range(
                bisect_left(starts, first, key=leaves),
                bisect_right(starts, last + LONGEST_LAYOVER, key=leaves) + LATER_DEPARTURES,
            )
        }
        ready = earliest + stage.rules.turn_time
        if self._is_dense(way):
            times = [ready, *(end for end in self._reopenings[way[2]] if end > ready)]
            nearest = [bisect_left(starts, time, key=leaves) for time in times]
            places = {place for place in places if (place + row) % ONE_IN == 0}
            places.update(*(range(max(0, at - JUST_BEFORE), at + JUST_AFTER) for at in nearest))
        return [starts[place] for place in sorted(places) if place < len(starts)]

    def _is_dense(self, way: _Way) -> bool:
        if way not in self._dense:
            times = [self._events.planned_departure[row] for row in self._starts[way]]
            pairs = zip(times, times[DENSE:], strict=False)
            self._dense[way] = any(later - time <= LONGEST_LAYOVER for time, later in pairs)
        return self._dense[way]

    def _way(self, row: int, neighbour_row: int) -> _Way:
        station = self._events.station
        return station[row], station[neighbour_row], self._group[self._events.train[row]]
