"""The running so far: the plan in force, or else the timetable, corrected by what was observed.

Times that nobody has observed are estimated. docs/method/live.md says how.
"""

import heapq
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.plan import PlanTable
from solver.model.plan.plan import planned_table, turn_rows
from solver.model.scenario.closures import closures
from solver.model.scenario.facing_trains import facing_trains
from solver.model.scenario.observed import observed_row
from solver.model.scenario.packed_plan import plan_in_force
from solver.model.scenario.pin_rows import PlacedPin, place_pins
from solver.model.scenario.pins import AddedPin, CancelPin, KeepPin, TrackPin, TurnPin
from solver.model.scenario.scenario import Scenario

ARRIVAL, DEPARTURE = 0, 1
LATE_FROM = 180
"""Seconds. A train that is less late is not spoken of as late."""
_KEPT = 4


@dataclass(frozen=True, eq=False)
class Running:
    """Arrays are by row of `network.calls`. What `table` has before the `clock` has happened.

    From there on it only carries the delays forward, and may break any rule.
    """

    network: Network
    clock: int
    table: PlanTable  # a track is absent where only the timetable says what the train does
    forecasts: Ints  # a column of earliest arrivals, and one of departures
    cancelled: Flags  # the runs that the operator has given up
    skipped: Flags
    put_away: Flags  # the calls at which that leaves a unit, with or without a yard
    moved: Flags  # the calls that differ from the plan in force
    settled: int  # when the recovery starts to count

    @cached_property
    def arrived(self) -> Flags:
        return (self.table.arrival != ABSENT) & (self.table.arrival < self.clock)

    @cached_property
    def departed(self) -> Flags:
        return (self.table.departure != ABSENT) & (self.table.departure < self.clock)

    @cached_property
    def forecast_late(self) -> Flags:
        """The calls of the trains that are forecast to be late. No `max_delay` applies to them."""
        calls = self.network.calls
        late = (self.forecasts > np.column_stack([calls.arrival, calls.departure])).any(axis=1)
        return np.isin(calls.known_as, calls.known_as[late])

    @cached_property
    def facing(self) -> Flags:
        """See `facing_trains`."""
        return facing_trains(self.network, self.table, self.clock)

    def has_overtaken(self, placed: PlacedPin) -> bool:
        """Whether it is too late for a pin to be kept or broken."""
        _, pin, row, other = placed
        if isinstance(pin, KeepPin):
            gone = (self.table.departure == ABSENT) & np.roll(self.departed, -1)
            return bool((self.cancelled | gone)[row:other].any())
        if isinstance(pin, CancelPin):
            return bool(self.departed[row:other].any())
        if isinstance(pin, AddedPin):
            return bool(self.arrived[other] or self.cancelled[row:other].any())
        over = self.departed | self.cancelled
        if isinstance(pin, TurnPin):
            onward = turn_rows(self.table)[row]
            has_gone = self.departed[row] or (onward != ABSENT and self.departed[onward])
            return bool(has_gone or over[other] or self.arrived[other] or self.cancelled[row - 1])
        return bool(over[[row, other]].any() or (isinstance(pin, TrackPin) and self.arrived[row]))


def running_so_far(network: Network, scenario: Scenario) -> Running | None:
    """`None`, unless the scenario has a time `now` or something `observed`."""
    if not scenario.is_observed:
        return None
    key = scenario.clock, scenario.observed, scenario.past, scenario.disruptions, scenario.pins
    known: list[tuple[object, Running]] = network.derived.setdefault(__name__, [])
    if (running := next((found for own, found in known if own == key), None)) is None:
        running = _Estimate(network, scenario).running()
        known[:] = [(key, running), *known[: _KEPT - 1]]
    return running


def followed_plan(network: Network, scenario: Scenario) -> PlanTable | None:
    """What the trains have done up to the clock, if there is one."""
    if (running := running_so_far(network, scenario)) is not None:
        return running.table
    return None if scenario.past is None else plan_in_force(network, scenario.past)


def binding_pins(network: Network, scenario: Scenario) -> list[PlacedPin]:
    """All but those that the observed running has overtaken."""
    pins, running = place_pins(network, scenario.pins), running_so_far(network, scenario)
    return [placed for placed in pins if running is None or not running.has_overtaken(placed)]


class _Estimate:
    """An event is an index in a flat array, in which each row has an arrival and a departure."""

    def __init__(self, network: Network, scenario: Scenario) -> None:
        self._network, self._scenario, self._calls = network, scenario, network.calls
        self._clock, past = scenario.clock or 0, scenario.past
        self._base = planned_table(self._calls) if past is None else plan_in_force(network, past)
        self._seen = np.full(2 * len(self._calls), ABSENT)
        self._cancelled, self._skipped, self._restored = np.zeros((3, len(self._calls)), np.bool_)
        self._read_observations()
        self._before = np.column_stack([self._base.arrival, self._base.departure]).ravel()
        self._times = self._before.copy()
        # By train: the event up to which its observations say where it has been.
        self._vouched = np.full(len(self._calls.train_ids), ABSENT)

    def running(self) -> Running:
        calls, base = self._calls, self._base
        for train in np.unique(calls.train[np.flatnonzero(self._seen != ABSENT) // 2]).tolist():
            self._follow_observations(train)
        self._cancel()
        self._wait_for_closed_lines()
        onward = turn_rows(base)
        lapsed = self._pass_delays_on(onward)
        arrival, departure = self._times.reshape(-1, 2).T.copy()
        starts = (arrival == ABSENT) & (departure != ABSENT)
        ends = (arrival != ABSENT) & (departure == ABSENT)
        table = replace(
            base,
            arrival=arrival,
            departure=departure,
            turns_to=np.where(lapsed, ABSENT, base.turns_to),
            yard=base.yard & ~lapsed,
            skipped=(self._skipped | (base.skipped & ~self._restored)) & ~starts & ~ends
            & (arrival != ABSENT),
            unit_of=np.where(starts, base.unit_of, ABSENT),
            spare=base.spare & starts,
            routing=None,
        )  # fmt: skip
        moved = lapsed | (arrival != base.arrival) | (departure != base.departure)
        moved[onward[lapsed]] = True
        to_come = self._times >= self._clock
        return Running(
            self._network,
            self._clock,
            table,
            forecasts=np.where(to_come, self._seen, ABSENT).reshape(-1, 2),
            cancelled=self._cancelled,
            skipped=self._skipped,
            put_away=self._cancelled | (lapsed & ends & (arrival < self._clock)),
            moved=moved,
            settled=self._settled(to_come),
        )

    def _read_observations(self) -> None:
        calls = self._calls
        for seen in self._scenario.observed:
            row = observed_row(self._network, seen)
            for event, time in enumerate((seen.arrival, seen.departure), start=2 * row):
                if time is not None:
                    self._seen[event] = time
            self._skipped[row] |= seen.skipped
            end = row + 1 if seen.station else calls.first[calls.train[row] + 1] - 1
            self._cancelled[row:end] |= seen.cancelled

    def _events(self, train: int) -> Ints:
        """Those that take place."""
        events = np.arange(*(2 * self._calls.first[train : train + 2]))
        return events[self._times[events] != ABSENT]

    def _follow_observations(self, train: int) -> None:
        rows = slice(*self._calls.first[train : train + 2])
        own = slice(2 * rows.start, 2 * rows.stop)
        has_happened = (self._seen[own] != ABSENT) & (self._seen[own] < self._clock)
        if (has_happened & (self._times[own] == ABSENT)).any():  # the plan was not followed
            planned = np.column_stack([self._calls.arrival[rows], self._calls.departure[rows]])
            self._times[own], self._restored[rows] = planned.ravel(), True
        events = self._events(train)
        for part in np.split(events, np.flatnonzero(np.diff(events) > 1) + 1):
            if (self._seen[part] != ABSENT).any():
                self._times[part], vouched = estimated_times(
                    self._times[part], self._seen[part], self._clock
                )
                if vouched != ABSENT:
                    self._vouched[train] = part[vouched]

    def _cancel(self) -> None:
        """A train that nobody has seen is taken to have obeyed its pin."""
        calls, leaves = self._calls, self._times[DEPARTURE::2]
        for _, pin, row, other in place_pins(self._network, self._scenario.pins):
            is_unseen = self._vouched[calls.train[row]] == ABSENT
            if isinstance(pin, CancelPin) and is_unseen and ABSENT < leaves[row] < self._clock:
                self._cancelled[row:other] = True
        rows = np.arange(len(calls))
        self._cancelled &= (2 * rows + DEPARTURE > self._vouched[calls.train]) | (leaves == ABSENT)
        gone = 2 * rows[self._cancelled] + DEPARTURE
        self._times[gone] = self._times[gone + 1] = ABSENT

    def _wait_for_closed_lines(self) -> None:
        calls, leaves = self._calls, self._times[DEPARTURE::2]
        closed = closures(self._network, self._scenario.disruptions)
        shut = [at for at in closed if at.closes_every_track(self._network)]
        while waiting := [
            (leaves[row], row, closure.end)
            for closure in shut
            for row in np.flatnonzero(calls.section == closure.section).tolist()
            if closure.start <= leaves[row] < min(closure.end, self._clock)
            and 2 * row + DEPARTURE > self._vouched[calls.train[row]]
        ]:
            _, row, until = min(waiting)
            self._hold(row, until)

    def _hold(self, row: int, until: int) -> int:
        """Puts off a departure and all that follows it. Returns the row where the train ends."""
        events = self._events(self._calls.train[row])
        events = events[events > 2 * row]
        part = events[events - events[0] == np.arange(len(events))]
        self._times[part] += until - self._times[part[0]]
        return int(part[-1]) // 2

    def _pass_delays_on(self, onward: Ints) -> Flags:
        """No train is taken to have left before its unit came. Returns the turns that lapse."""
        arrives, leaves = self._times[ARRIVAL::2], self._times[DEPARTURE::2]
        ends, starts = (arrives != ABSENT) & (leaves == ABSENT), (arrives == ABSENT)
        lapsed = (onward != ABSENT) & ~(ends & (starts & (leaves != ABSENT))[onward])
        turns = np.flatnonzero((onward != ABSENT) & ~lapsed & (leaves[onward] < arrives))
        queue = sorted(zip(arrives[turns].tolist(), turns.tolist(), strict=True))
        turn_time = self._network.rules.overridden_by(self._scenario.rules).turn_time
        while queue:
            start = onward.item(row := heapq.heappop(queue)[1])
            if start == ABSENT or lapsed[row] or leaves[start] >= arrives[row]:
                continue
            was_seen = self._vouched[self._calls.train[start]] >= 2 * start + DEPARTURE
            if was_seen or leaves[start] >= self._clock:
                lapsed[row] = True
            else:
                usual = self._base.departure[start] - self._base.arrival[row]
                end = self._hold(start, arrives[row] + min(usual, turn_time))
                heapq.heappush(queue, (arrives.item(end), end))
        return lapsed

    def _settled(self, to_come: Flags) -> int:
        """A changed train counts like a delay that becomes known when it is due to start."""
        calls = self._calls
        late = np.where(self._before == ABSENT, 0, self._times - self._before) * to_come
        is_news = (late > 0).reshape(-1, 2).any(axis=1) | self._cancelled | self._skipped
        is_news = (is_news | (self._vouched[calls.train] != ABSENT)) & ~calls.added
        start = np.maximum(calls.departure[calls.first[calls.train]], self._clock)
        return int((start + late.reshape(-1, 2).max(axis=1))[is_news].max(initial=self._clock))


def estimated_times(expected: Ints, seen: Ints, clock: int) -> tuple[Ints, int]:
    """The times of a train's consecutive events, and the last that its observations vouch for.

    Between two observations the delay grows evenly, and after the last it stays. A forecast says
    something of the past only if it is for an event that was due, or follows a fact.
    """
    is_fact, places = (seen != ABSENT) & (seen < clock), np.arange(len(seen))
    late = np.maximum(seen - expected, 0)
    anchors = places[is_fact].tolist()
    vouched = anchors[-1] if anchors else ABSENT
    ahead = places[(seen != ABSENT) & (places > vouched)]
    if len(ahead) and (anchors or expected[ahead[0]] < clock):
        anchors.append(ahead.item(0))
    along = expected + places / 1000  # an arrival and a departure may have one time
    points = [0, *anchors] if anchors[:1] != [0] else anchors
    delay = np.interp(along, along[points], late[points] * np.isin(points, anchors))
    delay[ahead] = np.maximum(delay[ahead], late[ahead])
    first_open = ahead[0] if len(ahead) else len(seen)
    delay[first_open:] = np.maximum.accumulate(delay[first_open:])
    times = expected + np.round(delay).astype(np.int64)
    passes = places[1:][(np.diff(expected) == 0) & (seen[1:] == ABSENT) & (seen[:-1] == ABSENT)]
    times[passes] = times[passes - 1]  # or rounding would make a stop of one
    # An early train has been early before, though no more than it takes.
    latest = np.minimum.accumulate(np.where(is_fact, seen, times.max() + clock)[::-1])[::-1]
    times = np.where(is_fact, seen, np.minimum(times, latest))
    if len(ahead):
        vouched = max(vouched, places[times < clock].max(initial=ABSENT))
    return times, int(vouched)
