"""The pins that make sense for a train, or at one of its calls."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from solver.checking.planned_calls import PlannedCalls
from solver.checking.row_order import in_timetable_order
from solver.model.clock import LAST_HOUR, short_clock
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.plan import Plan
from solver.model.plan.added_trains import with_added
from solver.model.scenario import Scenario
from solver.model.scenario.closures import closures
from solver.model.scenario.pins import (
    CancelPin,
    DivertPin,
    HoldPin,
    KeepPin,
    OrderPin,
    Pin,
    SetBackPin,
    TrackPin,
    TurnPin,
)
from solver.model.scenario.timeline import all_moments, open_moments

MOST_TRAINS = 3
LONGEST_LAYOVER = 2 * 3600
HOLD_MINUTES = (2, 5, 10)


class PinChoice(NamedTuple):
    label: str
    pin: Pin


class PinChoices:
    """It leaves out what the rules or the past forbid outright; a solve finds the rest."""

    def __init__(self, network: Network, scenario: Scenario, plan: Plan | None) -> None:
        self._scenario, self._calls = scenario, network.calls
        self._rail = PlannedCalls(network, network.rules.overridden_by(scenario.rules))
        self._times = in_timetable_order(network, plan) if plan else network.calls
        # Without a disruption or a clock, the pins themselves say from when the plan may change.
        moments = scenario.model_copy(update={"pins": ()})
        first_start = min(all_moments(network, moments), default=0)
        self._now = min(open_moments(network, moments), default=0)
        leaves = np.maximum(self._times.departure, self._calls.departure)
        is_over = (self._calls.departure < first_start) | (leaves < self._now)
        self._open: Flags = ~self._rail.is_last & ~is_over
        diversions = with_added(network, plan).calls.diversions
        self._bypassed = {row for at in diversions for row in range(at.leaves + 1, at.rejoins + 1)}
        self._is_blocked = np.zeros_like(is_over)
        for closure in closures(network, scenario.disruptions):
            in_time = (closure.start <= leaves) & (self._calls.departure < closure.end)
            self._is_blocked |= in_time & (self._calls.section == closure.section)

    def for_train(self, rows: range) -> list[PinChoice]:
        train, runs = self._rail.train(rows.start), self._open[rows.start : rows.stop - 1]
        choices = [PinChoice("Keep", KeepPin(train=train))] if runs.any() else []
        if runs.all() and self._scenario.measures.cancelling:
            choices.append(PinChoice("Cancel", CancelPin(train=train)))
        measures, hit = self._scenario.measures, self._is_blocked[rows.start : rows.stop - 1] & runs
        if hit.any() and measures.diversions:
            choices.append(PinChoice("Divert", DivertPin(train=train)))
        if hit.any() and measures.setting_back and not runs[0]:
            choices.append(PinChoice("Set back", SetBackPin(train=train)))
        return choices

    def at_call(self, row: int, rows: range) -> dict[str, list[PinChoice]]:
        groups = {
            "Turn into": self._turns(row),
            "Hold until": self._holds(row),
            "Use track": self._tracks(row),
            "Go before": self._orders(row),
            "Cancel": self._cuts(row, rows),
        }
        return {title: found for title, group in groups.items() if (found := list(group))}

    def _at(self, row: int) -> dict[str, Any]:
        return {"train": self._rail.train(row), "station": self._rail.station(row)}

    def _others_at(self, row: int) -> Ints:
        calls = self._calls
        here = (calls.station == calls.station[row]) & (calls.train != calls.train[row])
        return np.flatnonzero(here & self._open)

    def _can_end(self, row: int) -> bool:
        """Whether it comes in, and has not yet gone on."""
        rail = self._rail
        comes = not rail.is_first[row] and row not in self._bypassed
        return bool(comes and (self._open[row] or rail.is_last[row]))

    def _turns(self, row: int) -> Iterator[PinChoice]:
        rail, calls, measures = self._rail, self._calls, self._scenario.measures
        if not self._can_end(row):
            return
        others, train = self._others_at(row), calls.train[row]
        is_short = ~(rail.is_last[row] & rail.is_first[others])
        allowed = np.where(is_short, measures.short_turning, measures.terminal_turns)
        allowed &= self._may_turn(row) & (rail.heads_to[others] == rail.came_from[row])
        if (between := rail.rules.turn_between) != "any":
            group = calls.line if between == "line" else calls.category
            allowed &= group[calls.train[others]] == group[train]
        allowed |= ~is_short & (calls.train[others] == calls.next_train[train])
        wait = calls.departure[others] - calls.arrival[row] - rail.rules.turn_time
        allowed &= (wait >= -rail.rules.max_delay) & (wait <= LONGEST_LAYOVER)
        for other in self._soonest(others[allowed]):
            into = rail.train(other)
            label = f"{into} · {short_clock(calls.departure.item(other))[:5]}"
            yield PinChoice(label, TurnPin(**self._at(row), into=into))

    def _may_turn(self, row: int) -> bool:
        rail, calls = self._rail, self._calls
        listed = self._scenario.turn_stations.get(
            calls.categories[calls.category[calls.train[row]]]
        )
        is_listed = listed is None or rail.station(row) in listed
        return bool(is_listed and rail.allows_turns[row] and rail.platforms[row])

    def _soonest(self, rows: Ints) -> list[int]:
        return sorted(rows.tolist(), key=self._calls.departure.item)[:MOST_TRAINS]

    def _holds(self, row: int) -> Iterator[PinChoice]:
        if self._open[row] and self._scenario.measures.retiming:
            leaves = max(self._times.departure.item(row), self._calls.departure.item(row))
            for minutes in HOLD_MINUTES:
                until = short_clock(min(leaves // 60 + minutes, LAST_HOUR * 60) * 60)
                yield PinChoice(until, HoldPin.model_validate({**self._at(row), "until": until}))

    def _tracks(self, row: int) -> Iterator[PinChoice]:
        rail = self._rail
        comes = max(self._times.arrival[row], self._calls.arrival[row])
        if not (self._open[row] if rail.is_first[row] else comes >= self._now):
            return
        turns = (self._times.arrival[row] == ABSENT) != (self._times.departure[row] == ABSENT)
        most = rail.platforms[row] if self._calls.stop[row] or turns else rail.station_tracks[row]
        tracks = [
            track
            for track in range(1, most + 1)
            if not rail.directional[row] or track % 2 == rail.odd_side[row]
        ]
        for track in tracks if len(tracks) > 1 else ():
            yield PinChoice(str(track), TrackPin(**self._at(row), track=track))

    def _orders(self, row: int) -> Iterator[PinChoice]:
        """The trains that now go ahead of it onto its next section, and could wait for it."""
        rail, due, leaves = self._rail, self._calls.departure, self._times.departure
        if not (self._open[row] and self._scenario.measures.reordering):
            return
        others = self._others_at(row)
        others = others[(rail.heads_to[others] == rail.heads_to[row]) & (leaves[others] != ABSENT)]
        ahead = leaves[others] <= max(leaves[row], due[row])
        others = others[ahead & (due[others] + rail.rules.max_delay > due[row])]
        for other in sorted(others.tolist(), key=leaves.item, reverse=True)[:MOST_TRAINS]:
            label = f"{rail.train(other)} · {short_clock(leaves.item(other))[:5]}"
            yield PinChoice(label, OrderPin(**self._at(row), before=rail.train(other)))

    def _cuts(self, row: int, rows: range) -> Iterator[PinChoice]:
        rail, train = self._rail, self._rail.train(row)
        if not (rail.mid_route[row] and self._open[row] and self._scenario.measures.cancelling):
            return
        first, here, last = map(rail.station, (rows[0], row, rows[-1]))
        turns = self._may_turn(row) and self._scenario.measures.short_turning
        if turns and self._open[rows[0]] and first != here:
            yield PinChoice("up to here", CancelPin(train=train, between=(first, here)))
        if (turns or rail.has_yard[row]) and last != here:
            yield PinChoice("from here on", CancelPin(train=train, between=(here, last)))
