"""One moment of decision: what is known by then, what has happened, and what is still open."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.engines.timetable.problem.observed_tracks import in_order_of_entry
from solver.engines.timetable.problem.pin_requirements import (
    PinRequirements,
    calls_of,
    excused_calls,
)
from solver.engines.timetable.problem.shared_tracks import Sharing, sharing
from solver.engines.timetable.problem.station_tracks import StationTracks, entering_units
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Flags, Floats, Ints
from solver.model.network.duty_calls import first_rows
from solver.model.network.rules import Rules
from solver.model.plan import PlanTable
from solver.model.plan.plan import turn_rows
from solver.model.scenario import Scenario, Weights
from solver.model.scenario.breakdown import (
    Failure,
    Ride,
    ScenarioWithRides,
    delay_weights,
    failures_of,
    has_only_breakdowns,
    lost_runs,
)
from solver.model.scenario.closures import (
    Closure,
    Slowdown,
    blocked_track,
    held_departures,
    sections_of,
    slowdowns,
)
from solver.model.scenario.disruptions import Disruption, known_times
from solver.model.scenario.pin_rows import PlacedPin
from solver.model.scenario.running import ARRIVAL, DEPARTURE, Running, binding_pins, running_so_far
from solver.model.scenario.timeline import all_moments, recovery_start
from solver.model.scenario.trial import passengers_of
from solver.rules.headways import line_headways
from solver.rules.minimum_times import least_dwells, least_runs

_UNLIMITED = 2**31
_SERVED_BY_A_SHUTTLE = 0.5  # of what the passengers lose by the train that it stands in for
# Weights too small to show in a cost. With them, a train whose delay is free still does not linger.
_PROMPTNESS, _PROMPTNESS_WHEN_FAILED = 1e-7, 2e-6


@dataclass(frozen=True)
class DecisionProblem:
    """Arrays are by row of `network.calls`; a run has the row of its departure."""

    network: Network
    scenario: Scenario
    rules: Rules
    tracks: StationTracks
    now: int
    earlier: PlanTable  # the plan in force until now
    recovery: int
    keep_decisions: bool = False  # the earlier cancellations and delays stand
    keep_turns: bool = False
    scope: Flags | None = None  # the calls of the trains that may change; all, if none are given
    overstay: bool = False  # units that stand on one track together may stay longer than planned
    left_out: frozenset[int] = frozenset()  # pins that do not bind, but still excuse their trains
    recovery_for_pins: int = 0  # what it was lengthened to, to take in a pinned train
    moved: Flags | None = None  # the calls that observations have given another time or track

    @cached_property
    def known(self) -> tuple[Disruption, ...]:
        foresight = self.scenario.strategy == "foresight"
        return tuple(each for each, time in self._known_times if foresight or time <= self.now)

    @cached_property
    def _known_times(self) -> list[tuple[Disruption, int]]:
        disruptions = self.scenario.disruptions
        return list(zip(disruptions, known_times(disruptions), strict=True))

    @cached_property
    def running(self) -> Running | None:
        return running_so_far(self.network, self.scenario)

    @cached_property
    def seen_leaving(self) -> Flags:
        """The runs that were observed to begin, whatever the rules say."""
        return self.running.departed if self.running else self._among([])

    @cached_property
    def dropped_stops(self) -> Flags:
        return self.running.skipped if self.running else self._among([])

    @cached_property
    def failures(self) -> list[Failure]:
        """Those that are known."""
        return failures_of(self.network, self.known)

    @cached_property
    def slowdowns(self) -> list[Slowdown]:
        return slowdowns(self.network, self.known)

    @cached_property
    def failed_runs(self) -> Flags:
        return self._among([failure.run for failure in self.failures])

    @cached_property
    def failing_runs(self) -> Flags:
        """Those on which a train fails, known or not. The scenario says that they take place."""
        return self._among([at.run for at in failures_of(self.network, self.scenario.disruptions)])

    @cached_property
    def blocked_tracks(self) -> dict[int, Closure]:
        """By failed run."""
        return {
            at.run: blocked_track(self.network, at, self.earlier.line_track.item(at.run))
            for at in self.failures
        }

    @cached_property
    def unitless(self) -> Flags:
        """The runs that the failed units were still to make. Other units may."""
        return lost_runs(self.network, self.failures)

    @cached_property
    def rides(self) -> list[Ride]:
        """Those for the passengers of the failures that are known."""
        if not isinstance(self.scenario, ScenarioWithRides):
            return []
        calls = self.network.calls
        transfers = {calls.station[failure.run + 1] for failure in self.failures}
        return [ride for ride in self.scenario.rides if calls.station[ride.on] in transfers]

    @cached_property
    def boarding_calls(self) -> Flags:
        """The calls still to be left at which stranded passengers get on or off."""
        return self._among([row for ride in self.rides for row in ride[:2]]) & ~self.departed

    @property
    def boarding_dwell(self) -> int:
        return max(self.rules.boarding_dwell, 1)

    @cached_property
    def longest_dwells(self) -> Ints:
        """A train that has yet to enter a blocked section waits for as long as it must."""
        calls, extra = self.network.calls, self.rules.max_extra_dwell
        if extra is None or not has_only_breakdowns(self.scenario):
            return np.full(len(calls), _UNLIMITED)
        planned = calls.departure - calls.arrival
        longest = np.where(~calls.stop & (planned == 0), self.rules.boarding_dwell, planned) + extra
        for failure in self.failures:
            on_it = calls.section == calls.section[failure.run]
            for row in np.flatnonzero(on_it & (calls.departure >= self.first_start)).tolist():
                longest[calls.first[calls.train[row]] : row + 1] = _UNLIMITED
        return np.where(excused_calls(calls, self._all_pins), _UNLIMITED, longest)

    @cached_property
    def first_start(self) -> int:
        return all_moments(self.network, self.scenario)[0]

    @cached_property
    def next_moment(self) -> int | None:
        return next((at for at in all_moments(self.network, self.scenario) if at > self.now), None)

    @cached_property
    def pins(self) -> list[PlacedPin]:
        return [placed for placed in self._all_pins if placed.number not in self.left_out]

    @cached_property
    def pin_requirements(self) -> PinRequirements:
        return PinRequirements(self.network.calls, self.pins)

    @cached_property
    def pinned(self) -> Flags:
        """The calls of the trains that a pin names."""
        return calls_of(self.network.calls, self._all_pins)

    @cached_property
    def excused(self) -> Flags:
        """The calls of the trains that are free of `max_delay`."""
        all_wait = has_only_breakdowns(self.scenario) and self.scenario.measures.retiming
        return self._caught | all_wait

    @cached_property
    def _caught(self) -> Flags:
        """The calls of the trains that are under way, or that a disruption or a pin holds."""
        calls = self.network.calls
        under_way = calls.known_as[self.departed | self.failing_runs]
        caught = np.isin(calls.known_as, [*under_way, *calls.train[list(self._held)]])
        caught |= self.running.forecast_late if self.running else False
        return caught | excused_calls(calls, self._all_pins)

    @cached_property
    def _all_pins(self) -> list[PlacedPin]:
        return binding_pins(self.network, self.scenario)

    @cached_property
    def recovered(self) -> int:
        """Trains planned to start from this time on keep their times."""
        return recovery_start(self.network, self.scenario, self.known, self.now) + self.recovery

    @cached_property
    def may_skip(self) -> Flags:
        """The stops that a train may run through."""
        calls = self.network.calls
        priced = np.array([weights.skip_stop is not None for weights in self._category_weights])
        mid_route = (calls.arrival != ABSENT) & (calls.departure != ABSENT) & ~calls.added
        allowed = priced[calls.category][calls.train] & self.scenario.measures.skipped_stops
        return (allowed & calls.stop & mid_route) | self.dropped_stops

    def weight(self, term: str) -> Floats:
        calls, by_passengers = self.network.calls, has_only_breakdowns(self.scenario)
        if by_passengers and term == "arrival":
            by_train = delay_weights(self.network, self.scenario, self.failures)
            at_the_end = by_train[calls.train] * (calls.departure == ABSENT)
            return at_the_end + np.where(
                np.roll(self.failed_runs, 1), _PROMPTNESS_WHEN_FAILED, _PROMPTNESS
            )
        if by_passengers and term in ("departure", "extra_stop"):
            return np.full(len(calls), _PROMPTNESS * (term == "departure"))
        values = [getattr(weights, term) or 0.0 for weights in self._category_weights]
        by_train = np.array(values, dtype=np.float64)[calls.category] * self._train_weights
        found: Floats = by_train[calls.known_as] + self._price(term)
        if term not in ("arrival", "departure", "extra_stop") or not calls.additions:
            return found
        # An added train is never late, but for a diversion's arrival, which is its train's.
        found[calls.added] = _PROMPTNESS * (term != "extra_stop")
        for each in calls.diversions if term == "arrival" else ():
            found[each.last] = found[each.rejoins]
        return found

    def _price(self, term: str) -> Floats:
        """What a trial adds to a weight."""
        passengers = passengers_of(self.scenario)
        return self._by_row(getattr(passengers.prices, term, None) if passengers else None)

    @cached_property
    def off_pattern(self) -> Floats:
        return self._by_row(getattr(self.scenario, "off_pattern", None))

    def _by_row(self, timetabled: Floats | None) -> Floats:
        given = np.zeros(0) if timetabled is None else timetabled
        return np.pad(given, (0, len(self.network.calls) - len(given)))

    @cached_property
    def cut_cost(self) -> Floats:
        """For a train that ends short at each call. One that is cut twice is charged twice."""
        return self.weight("cut") * (self.network.calls.departure != ABSENT)

    @cached_property
    def added_cost(self) -> Floats:
        """By added run: its own cost, less that of the cancellations which it spares."""
        calls, km = self.network.calls, [section.km for section in self.network.sections]
        cost: Floats = self.weight("added_km") * np.array([*km, 0.0])[calls.section] * calls.added
        if not calls.additions:
            return cost
        price, divert, arrival = self._price("cancel"), *map(self.weight, ("divert", "arrival"))
        missed = (self.weight("cancel") - price) * calls.stop + self._price("missed")
        for kind, first, last, _, leaves, rejoins in calls.additions:
            if kind == "diversion":
                cost[first] += divert[first] + missed[leaves + 1 : rejoins].sum()
                cost[first] -= self.cancel_cost[leaves:rejoins].sum()
                cost[last - 1] += (
                    arrival[last] * (calls.arrival[last] - calls.arrival[rejoins]) / 60
                )
            else:
                cost[first] -= _SERVED_BY_A_SHUTTLE * price[leaves:rejoins].sum()
        return cost

    @cached_property
    def asked_for(self) -> Flags:
        """The first calls of the user's own trains."""
        return self._among(self._asked_rows)

    @cached_property
    def _asked_rows(self) -> list[int]:
        return [first_rows(self.network)[each.train] for each in self.scenario.extra_trains]

    @cached_property
    def _train_weights(self) -> Floats:
        given = self.scenario.train_weights
        return np.array([given.get(train, 1.0) for train in self.network.calls.train_ids])

    @cached_property
    def _category_weights(self) -> list[Weights]:
        return [self.scenario.weights_for(name) for name in self.network.calls.categories]

    @cached_property
    def turn_group(self) -> Ints:
        """By train: an unplanned turn is between two trains of one group."""
        calls = self.network.calls
        groups = {"line": calls.line, "category": calls.category, "any": 0 * calls.line}
        group = groups[self.rules.turn_between]
        is_extra = calls.of_kind("extra")[calls.first[:-1]]
        return np.where(is_extra, group.max() + np.cumsum(is_extra), group)

    @cached_property
    def has_yard(self) -> Flags:
        yards = [station.yard for station in self.network.stations.values()]
        return np.array(yards)[self.network.calls.station]

    @cached_property
    def headways(self) -> Ints:
        """By section."""
        return line_headways(self.network, self.rules)

    @cached_property
    def least_runs(self) -> Ints:
        return least_runs(self.network.calls, self.rules)

    @cached_property
    def least_dwells(self) -> Ints:
        return least_dwells(self.network.calls, self.rules)

    @cached_property
    def run_rows(self) -> Ints:
        """The runs of the event graph: the open ones, and those that must be handed a unit."""
        return np.flatnonzero(self.open_runs | self.handovers)

    @cached_property
    def cancel_cost(self) -> Floats:
        calls = self.network.calls
        minutes = (np.roll(calls.arrival, -1) - calls.departure) / 60
        cost = self.weight("cancel") + self.weight("cancel_minute") * minutes
        cost = (cost + self.cut_cost * (calls.arrival == ABSENT)) * ~calls.added
        return cost * ~self.unitless if has_only_breakdowns(self.scenario) else cost

    @cached_property
    def frozen(self) -> Flags:
        return self.beyond_recovery if self.scope is None else self.beyond_recovery | ~self.scope

    @cached_property
    def beyond_recovery(self) -> Flags:
        calls = self.network.calls
        later = calls.departure[calls.first[:-1]] >= self.recovered
        later[calls.train[self.unitless]] = False
        return later[calls.train] & ~calls.added

    @cached_property
    def arrived(self) -> Flags:
        return (self.earlier.arrival != ABSENT) & (self.earlier.arrival < self.now)

    @cached_property
    def departed(self) -> Flags:
        return (self.earlier.departure != ABSENT) & (self.earlier.departure < self.now)

    @cached_property
    def onward_row(self) -> Ints:
        """Where the earlier plan has each arriving unit leave again."""
        runs_on = (self.earlier.arrival != ABSENT) & (self.earlier.departure != ABSENT)
        return np.where(runs_on, np.arange(len(runs_on)), turn_rows(self.earlier))

    @cached_property
    def present(self) -> Flags:
        """Calls at which a unit has arrived and not yet left."""
        waiting = (self.onward_row == ABSENT) | ~self.departed[self.onward_row]
        return self.arrived & waiting & ~self.frozen

    @cached_property
    def sharing(self) -> Sharing:
        return sharing(self.tracks, self.earlier, self.now, self.moved)

    @cached_property
    def open_runs(self) -> Flags:
        """Runs that are under way or may yet take place."""
        calls, cancelled = self.network.calls, self.earlier.departure == ABSENT
        unfinished = (calls.departure != ABSENT) & ~self.frozen & ~np.roll(self.arrived, -1)
        lapsed = self.keep_decisions | (calls.departure + self.rules.max_delay < self.now)
        lapsed &= ~calls.added
        return unfinished & ~self.lost_runs & ~(cancelled & lapsed & ~self.pinned)

    @cached_property
    def lost_runs(self) -> Flags:
        """Cancelled runs that nothing can bring back."""
        cancelled = (self.network.calls.departure != ABSENT) & (self.earlier.departure == ABSENT)
        # A call has one unit: a train cannot arrive where it has already been restarted.
        lost = np.roll(self.departed, -1) | (self.arrived & ~self.present)
        for _, first, last, _, leaves, rejoins in self.network.calls.additions:
            lost[leaves:rejoins] |= self.departed[first]
            lost[first:last] |= self.departed[leaves:rejoins].any()
        return cancelled & (lost | (self.running.cancelled if self.running else False))

    @cached_property
    def left_track(self) -> Flags:
        """Calls at which the unit that arrived has been shunted away by now."""
        shunted = (self.onward_row == ABSENT) | self.earlier.yard
        return self.arrived & shunted & (self.earlier.arrival + self.rules.shunt_time < self.now)

    @cached_property
    def unused_units(self) -> Ints:
        """The first calls of the trains that were to bring a unit which has not been used yet."""
        calls, settled = self.network.calls, self.departed | (self.frozen & ~self.handovers)
        unused = (~self.frozen & (~calls.added | calls.of_kind("extra")))[calls.first[:-1]]
        unused[calls.next_train[calls.next_train != ABSENT]] = False
        unused[[calls.train_ids.index(at.spare_for) for at in self.failures if at.spare_for]] = True
        used = entering_units(self.earlier)[settled]
        unused[used[used != ABSENT]] = False
        return calls.first[:-1][unused]

    @cached_property
    def spares_left(self) -> Ints:
        """By station."""
        spares = np.array([station.spares for station in self.network.stations.values()])
        used = self.earlier.spare & (self.departed | (self.frozen & ~self.handovers))
        return spares - np.bincount(self.network.calls.station[used], minlength=len(spares))

    @cached_property
    def fetched_from(self) -> Ints:
        """From when a unit may be on its way from the yard to the track that it was given."""
        holds, found = self.sharing.holds, np.full(len(self.network.calls), self.now)
        fetched = holds.arrival_row == ABSENT
        start = self.earlier.departure[holds.departure_row[fetched]] - self.rules.shunt_time
        found[holds.departure_row[fetched]] = np.minimum(start, self.now)
        return found

    @cached_property
    def handovers(self) -> Flags:
        """The first calls of frozen trains whose unit comes out of the disrupted period."""
        calls = self.network.calls
        feeding = (calls.next_train != ABSENT) & ~self.frozen[calls.first[:-1]]
        fed = np.zeros(len(calls), dtype=np.bool_)
        fed[calls.first[calls.next_train[feeding]]] = True
        return fed & self.frozen

    @cached_property
    def arrival_window(self) -> tuple[Ints, Ints]:
        planned = self.network.calls.arrival
        earliest, latest = self._window(planned, self.earlier.arrival, self.arrived)
        earliest = self._as_forecast(earliest, ARRIVAL)
        for _, _, last, _, _, rejoins in self.network.calls.diversions:
            if not (self.arrived[last] or self.frozen[last]):
                earliest[last] = max(earliest[last], planned[rejoins])
                if not self.excused[last]:
                    latest[last] = min(latest[last], planned[rejoins] + self._max_delay)
        if self.running is not None:
            earliest = in_order_of_entry(self.running, self.earlier, self.rules, earliest)
        for failure in self.failures:
            if not self.arrived[row := failure.run + 1]:
                earliest[row] = max(earliest[row], failure.breakdown.end)
        return earliest, latest

    @cached_property
    def departure_window(self) -> tuple[Ints, Ints]:
        planned = self.network.calls.departure
        earliest, latest = self._window(planned, self.earlier.departure, self.departed)
        earliest = self._as_forecast(earliest, DEPARTURE)
        for row, seconds in self._held.items():
            earliest[row] = max(earliest[row], (planned[row] + seconds) * ~self.seen_leaving[row])
        for row, until in self.pin_requirements.holds.items():
            earliest[row] = max(earliest[row], until)
        fixed = self.departed | self.frozen
        for row, asked in zip(self._asked_rows, self.scenario.extra_trains, strict=True):
            latest[row] = latest[row] if fixed[row] else asked.leaves_by
        for row, _, ready in self.rides:
            earliest[row] = max(earliest[row], ready * ~fixed[row])
        if len(self.known) == 1 and not self.pins:  # nothing else could keep it from setting out
            latest[self.failed_runs & (self.earlier.departure == self.now)] = self.now
        for ahead, behind in self.pin_requirements.orders * len(self.pin_requirements.orders):
            if not fixed[behind]:
                earliest[behind] = max(earliest[behind], earliest[ahead] + 1)
            if not fixed[ahead]:
                latest[ahead] = min(latest[ahead], latest[behind] - 1)
        return earliest, latest

    @cached_property
    def fixed_turns(self) -> dict[int, int]:
        """Arrival row to departure row: the turns to come that are pinned, or kept from before."""
        pinned = {
            row: to
            for row, to in self.pin_requirements.turns.items()
            if not (self.departed[to] or self.frozen[row])
        }
        return {
            row: to for row, to in self.kept_turns.items() if to not in pinned.values()
        } | pinned

    @cached_property
    def kept_turns(self) -> dict[int, int]:
        """Arrival row to departure row: earlier short turns that the new disruption spares."""
        if not self.keep_turns:
            return {}
        calls = self.network.calls
        new = [disruption for disruption, time in self._known_times if time == self.now]
        hit = np.isin(calls.section, [at for d in new for at in sections_of(self.network, d)])
        hit[list(held_departures(self.network, new))] = True
        spared = ~np.isin(calls.train, calls.train[hit])
        rows = np.flatnonzero((self.earlier.turns_to != ABSENT) & spared)
        return {
            row: to
            for row, to in zip(rows.tolist(), self.onward_row[rows].tolist(), strict=True)
            if spared[to]
            and not (self.departed[to] or calls.added[row] or calls.added[to])
            and (calls.departure[row] != ABSENT or calls.arrival[to] != ABSENT)
        }

    @cached_property
    def settled_cost(self) -> float:
        """The part of the objective that no decision from now on can change."""
        calls, plan = self.network.calls, self.earlier
        train = np.where(self.onward_row == ABSENT, ABSENT, calls.train[self.onward_row])
        planned_turn = (calls.departure == ABSENT) & (calls.arrival[self.onward_row] == ABSENT)
        planned_turn &= calls.next_train[calls.train] == train
        gone = self.arrived & ~self.present
        waited = ~calls.stop & (calls.arrival == calls.departure) & (plan.departure > plan.arrival)
        lost = (calls.departure != ABSENT) & (plan.departure == ABSENT) & ~self.open_runs
        onward = np.maximum(self.onward_row, 0)
        with_added = calls.added | calls.added[onward]
        runs_on = with_added & (np.roll(calls.station, 1) != np.roll(calls.station, -1)[onward])
        diverts = with_added & (calls.known_as == calls.known_as[onward])
        terms = (
            self.added_cost[np.roll(self.arrived, -1)],
            self.cut_cost[gone & (plan.departure == ABSENT) & ~diverts],
            (self.weight("arrival") * (plan.arrival - calls.arrival).clip(0) / 60)[self.arrived],
            (self.weight("departure") * (plan.departure - calls.departure).clip(0) / 60)[
                self.departed
            ],
            self.cancel_cost[lost],
            self.weight("new_turn")[gone & (plan.turns_to != ABSENT) & ~planned_turn & ~runs_on],
            self.weight("extra_stop")[gone & waited],
            self.weight("skip_stop")[gone & plan.skipped],
            self.weight("spare_unit")[self.departed & plan.spare],
        )
        return float(sum(term.sum() for term in terms))

    @cached_property
    def _held(self) -> dict[int, int]:
        return held_departures(self.network, self.known)

    def _among(self, rows: list[int]) -> Flags:
        found = np.zeros(len(self.network.calls), dtype=np.bool_)
        found[rows] = True
        return found

    def _as_forecast(self, earliest: Ints, event: int) -> Ints:
        return np.maximum(earliest, self.running.forecasts[:, event]) if self.running else earliest

    def _window(self, planned: Ints, earlier: Ints, past: Flags) -> tuple[Ints, Ints]:
        earliest = np.maximum(planned, self.now)
        # Trains free of max_delay can sit out the disruptions and the recovery, and no more.
        patience = self.recovered - self.now + self.rules.max_delay + self._pinned_wait
        latest = np.where(
            self.excused, np.maximum(earliest + patience, earlier), planned + self._max_delay
        )
        # Those that merely wait for a breakdown need less, and wide windows slow the search.
        spared = self.rules.recovery * (self.excused & ~self._caught)
        latest = np.maximum(latest - spared, earlier * self.excused)
        latest = np.where(self._wait > 0, np.maximum(latest, planned + self._wait), latest)
        if self.keep_decisions:
            earliest = np.maximum(earliest, earlier)
        fixed = past | self.frozen
        return np.where(fixed, earlier, earliest), np.where(fixed, earlier, latest)

    @property
    def _max_delay(self) -> int:
        return self.rules.max_delay if self.scenario.measures.retiming else 0

    @cached_property
    def _wait(self) -> Ints:
        """How long after their soonest times the added trains may run, but for diversions."""
        calls = self.network.calls
        wait = max(self.rules.recovery, self.rules.max_delay) * calls.of_kind(
            "empty", "shuttle", "extra"
        )
        for asked in self.scenario.extra_trains:
            wait[calls.train == calls.train_ids.index(asked.train)] += (
                asked.leaves_by - asked.departure
            )
        return wait

    @cached_property
    def _pinned_wait(self) -> int:
        """The longest that a pin holds a train, which those behind it may have to sit out too."""
        planned = self.network.calls.departure
        waits = (
            until - max(planned.item(row), self.now)
            for row, until in self.pin_requirements.holds.items()
        )
        return max([0, *waits])
