"""The three phases of a disruption, measured at the turning stations as in Ghaemi (2018), 4.3.5."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solver.analysis.railway_figures import back_to_timetable
from solver.checking.movements import Movements
from solver.model.network import Network
from solver.model.network.call_table import Flags
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.scenario.closures import sections_of
from solver.model.scenario.disruptions import Delay, Disruption
from solver.model.scenario.validation import validate_scenario

PHASE_NAMES = ("First transition", "Stable", "Second transition")


@dataclass(frozen=True)
class Phases:
    """`disruption` is an index in the scenario's. Times are seconds after midnight, in order.

    `caught` are the trains that set the first transition, and `recovering` the second.
    """

    disruption: int
    start: int
    stable_from: int
    stable_until: int
    end: int
    caught: tuple[str, ...]
    recovering: tuple[str, ...]

    @property
    def spans(self) -> tuple[tuple[int, int], ...]:
        """The start and end of each of `PHASE_NAMES`."""
        times = (self.start, self.stable_from, self.stable_until, self.end)
        return tuple(pairwise(times))

    @property
    def lengths(self) -> tuple[int, ...]:
        return tuple(end - start for start, end in self.spans)


def phases(network: Network, scenario: Scenario, plan: Plan) -> list[Phases]:
    """The phases of the bathtub curve, for each disruption of the line. A delay has none.

    Args:
        network: The railway and its planned timetable.
        scenario: The disruptions, with the rules and weights in force.
        plan: A plan for that network.
    """
    validate_scenario(network, scenario)
    moves = Movements(network, network.rules.overridden_by(scenario.rules), plan)
    return [
        _Measurement(moves, disruption).phases(index)
        for index, disruption in enumerate(scenario.disruptions)
        if not isinstance(disruption, Delay)
    ]


def back_to_plan(network: Network, plan: Plan) -> int | None:
    return back_to_timetable(Movements(network, network.rules, plan))


class _Measurement:
    """Calls are rows of the timetable."""

    def __init__(self, moves: Movements, disruption: Disruption) -> None:
        self._moves, self._start, self._end = moves, disruption.start, disruption.end
        planned = moves.planned
        self._inside = np.isin(planned.section, sections_of(moves.network, disruption))
        self._due = self._inside & (planned.departure < self._end)
        self._turns = self._short_turns()
        edges = planned.station[self._inside | np.roll(self._inside, 1)]
        turning = planned.station[[arriving for arriving, _ in self._turns]]
        self._at_turning_station = np.isin(planned.station, [*edges, *turning])

    def phases(self, index: int) -> Phases:
        caught = [turn for turn in self._turns if self._was_committed(turn[0])]
        recovering = self._recovery_services()
        settled = max([self._start, *(time for turn in caught for time in self._effects(*turn))])
        resumed = min(map(self._sets_off, recovering), default=max(self._end, settled))
        resumed = max(resumed, self._start)
        return Phases(
            disruption=index,
            start=self._start,
            stable_from=min(settled, resumed),
            stable_until=resumed,
            end=max(map(self._gets_across, recovering), default=resumed),
            caught=tuple(self._moves.train(arriving) for arriving, _ in caught),
            recovering=tuple(map(self._moves.train, recovering)),
        )

    def _short_turns(self) -> list[tuple[int, int]]:
        """Those at either end of a cancelled stretch that was to pass the disruption.

        A unit that is shut in, and leaves over the disrupted line, only sits it out.
        """
        moves = self._moves
        stretch = np.cumsum(~moves.cancelled)
        shut_out = moves.cancelled & self._due & (moves.planned.departure >= self._start)
        cut = moves.cancelled & np.isin(stretch, stretch[shut_out])
        return [
            (arriving, departing)
            for arriving, departing in moves.turns.where(moves.turns.short)
            if (cut[arriving] or cut[departing - 1]) and not self._inside[departing]
        ]

    def _was_committed(self, arriving: int) -> bool:
        """Whether the train had left its last stop before this call when the disruption began."""
        moves, row = self._moves, arriving - 1
        while moves.arrives[row] and not moves.planned.stop[row]:
            row -= 1
        return bool(moves.actual.departure[row] < self._start)

    def _effects(self, arriving: int, departing: int) -> Iterator[int]:
        """The turn's departure, and the arrivals at turning stations that it makes late."""
        moves = self._moves
        came, left = moves.actual.arrival[arriving], int(moves.actual.departure[departing])
        yield left
        due, free = moves.planned.arrival, left + moves.platform_headway[arriving]
        here = moves.planned.station == moves.planned.station[arriving]
        delayed = here & (due >= came) & (due < free)
        if moves.departure_delay[departing] > 0:
            delayed |= self._onward(departing) & self._at_turning_station
        yield from moves.actual.arrival[delayed & (moves.arrival_delay > 0)].tolist()

    def _recovery_services(self) -> list[int]:
        """The first run of each train that was due through in the disruption, and goes after it."""
        moves = self._moves
        rows = np.flatnonzero(self._due & (moves.actual.departure >= self._end))
        rows = rows[np.unique(moves.planned.train[rows], return_index=True)[1]]
        return sorted(rows.tolist(), key=lambda row: moves.actual.departure[row])

    def _sets_off(self, row: int) -> int:
        """Its departure from where it last stood."""
        actual = self._moves.actual
        while actual.arrival[row] == actual.departure[row]:
            row -= 1
        return int(actual.departure[row])

    def _gets_across(self, row: int) -> int:
        reached = self._onward(row) & self._at_turning_station
        return int(self._moves.actual.arrival[reached].max())

    def _onward(self, row: int) -> Flags:
        """The calls that the train makes after this one, until it ends."""
        reached = np.zeros_like(self._inside)
        reached[row + 1 : row + 1 + int(np.argmin(self._moves.departs[row:]))] = True
        return reached
