"""How early an event could be, given the trains that have the same tracks before it."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from solver.analysis.explanations.timeline import ARRIVAL, DEPARTURE, Event, Kind, Reason, Timeline
from solver.checking.line_tracks import crossing_gap, needed_headways
from solver.checking.signalling import SignalledCase
from solver.checking.station_tracks import track_holds
from solver.engines.micro.layout.blocking_times import blocking_times
from solver.model.network.call_table import Ints


class Headways:
    """At macro level: headways, crossings and station tracks."""

    def __init__(self, line: Timeline) -> None:
        self._line, self._case = line, line.case
        self._taken, self._freed = track_holds(line.case)

    def reasons(self, event: Event) -> Iterator[Reason]:
        yield from self._on_the_line(event)
        row = event.row
        if event.step == ARRIVAL or not (self._case.arrives | self._case.takes_over_track)[row]:
            yield from self._in_the_station(event)

    def _on_the_line(self, event: Event) -> Iterator[Reason]:
        case, run = self._case, np.array(event.row - (event.step == ARRIVAL))
        planned, entry = case.planned, case.actual.departure
        runs = np.flatnonzero(planned.section == planned.section[run])
        runs = runs[case.departs[runs] & (entry[runs] <= entry[run])]
        runs = runs[case.actual.line_track[runs] == case.actual.line_track[run]]
        runs = runs[planned.train[runs] != planned.train[run]]
        same_way = planned.forward[runs] == planned.forward[run]
        ahead, opposing = runs[same_way], runs[~same_way]
        at_entry, at_exit = needed_headways(case, ahead, run)
        if event.step == ARRIVAL:
            yield from self._behind("headway", event, ahead, case.exit[ahead] + at_exit, ARRIVAL)
            return
        yield from self._behind("headway", event, ahead, entry[ahead] + at_entry, DEPARTURE)
        cleared = case.exit[opposing] + crossing_gap(case, opposing, run)
        yield from self._behind("crossing", event, opposing, cleared, ARRIVAL)

    def _behind(
        self, kind: Kind, event: Event, runs: Ints, earliest: Ints, step: int
    ) -> Iterator[Reason]:
        matters = earliest > self._line.planned(event)
        for run, time in zip(runs[matters].tolist(), earliest[matters].tolist(), strict=True):
            yield Reason(kind, event, time, Event(run + (step == ARRIVAL), step), run)

    def _in_the_station(self, event: Event) -> Iterator[Reason]:
        """The units on its own track, and those on the other tracks that it could have had."""
        line, case, row = self._line, self._case, event.row
        time, track, gap = line.time(event), case.actual.track, case.platform_headway[row]
        calls = np.flatnonzero(case.planned.station == case.planned.station[row])
        calls = calls[case.on_station_track[calls] & ~case.takes_over_track[calls]]
        # On another track, a unit is in the way even if it comes while this one would be there.
        until = np.where(track[calls] == track[row], self._taken[row], self._freed[row] + gap - 1)
        calls = calls[(self._taken[calls] <= until) & (calls != row)]
        earliest = self._freed[calls] + gap + time - self._taken[row]
        matters = earliest > line.planned(event)
        for call, free in zip(calls[matters].tolist(), earliest[matters].tolist(), strict=True):
            if track[call] == track[row]:
                yield Reason("platform", event, free, self._freeing(call), call)
            elif self._would_serve(track[call], row):
                yield Reason("crowded", event, min(free, time), self._freeing(call), call)

    def _would_serve(self, track: int, row: int) -> bool:
        case = self._case
        if case.directional[row] and (track - case.actual.track[row]) % 2:
            return False
        return bool(track <= case.platforms[row] or not case.planned.stop[row])

    def _freeing(self, call: int) -> Event:
        if self._case.departs[call]:
            return Event(call, DEPARTURE)
        stays = call in self._line.onward and not self._case.actual.yard[call]
        return Event(self._line.onward[call], DEPARTURE) if stays else Event(call, ARRIVAL)


class BlockedSections:
    """At micro level: a blocking time starts no sooner than the one before it ends."""

    def __init__(self, line: Timeline, case: SignalledCase) -> None:
        self._line, self._times = line, blocking_times(case.paces, case.actual)

    def reasons(self, event: Event) -> Iterator[Reason]:
        if event.step == ARRIVAL:  # all that a run needs is taken as it enters a block
            return
        times, planned = self._times, self._line.planned(event)
        for entry in _equal_to(times.first[event.row] + event.step, *self._by_moment).tolist():
            others = _equal_to(times.section[entry], *self._by_section)
            earliest = times.end[others] + times.lead[entry]
            matters = (earliest > planned) & (times.end[others] <= times.start[entry])
            matters &= times.unit[others] != times.unit[entry]
            section = times.section_ids[times.section[entry]]
            for other, time in zip(others[matters], earliest[matters].tolist(), strict=True):
                freeing, run = self._event(times.freed.item(other)), times.row.item(other)
                yield Reason("blocking", event, time, freeing, run, section=section)

    @cached_property
    def _by_moment(self) -> tuple[Ints, Ints]:
        return _index(self._times.taken)

    @cached_property
    def _by_section(self) -> tuple[Ints, Ints]:
        return _index(self._times.section)

    def _event(self, moment: int) -> Event:
        first = self._times.first
        row = int(np.searchsorted(first, moment, "right")) - 1
        is_last = moment == first[row + 1] - 1
        return Event(row + 1, ARRIVAL) if is_last else Event(row, moment - first.item(row))


def rivals_in(line: Timeline) -> Headways | BlockedSections:
    case = line.case
    return BlockedSections(line, case) if isinstance(case, SignalledCase) else Headways(line)


def _index(column: Ints) -> tuple[Ints, Ints]:
    order = np.argsort(column, kind="stable")
    return order, column[order]


def _equal_to(value: int, order: Ints, values: Ints) -> Ints:
    return order[np.searchsorted(values, value) : np.searchsorted(values, value, "right")]
