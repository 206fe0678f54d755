"""One change after another, each kept if passengers lose less by it."""

import math

import numpy as np

from solver.engines.timetable import parameters
from solver.engines.timetable.for_passengers.holds import hold_chances
from solver.engines.timetable.for_passengers.timing import calling_of, settled_timing
from solver.engines.timetable.graph.records import DEPARTURE, EventGraph, Paths
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.search.unit_search import UnitSearch
from solver.model.network.call_table import ABSENT, Floats, Ints
from solver.model.scenario.trial import Estimate

_LEAST_GAIN, _LEAST_FEE = 1e-7, 5.0  # passenger minutes
_LEAST_PATIENCE = 200  # proposals
_MOVES_A_TRY, _TRIES, _WARMING = 3, 3, 3.0
_MENDING_HEAT, _MENDING_MOVES, _MENDING_TRIES = 5.0, 8, 4


class Descent:
    """The search's best plan is the one in hand. Only a hold keeps a train back for passengers."""

    def __init__(
        self,
        problem: DecisionProblem,
        graph: EventGraph,
        search: UnitSearch,
        estimate: Estimate,
        seed: int,
    ) -> None:
        self._problem, self._graph, self._search, self._estimate = problem, graph, search, estimate
        self._parameters = settings = parameters.DEFAULT.passengers
        self._random = np.random.default_rng(abs(seed))
        self._kinds = np.cumsum(
            [settings.moves, settings.holds, settings.releases, settings.wishes]
        )
        self._calling, self._timing = calling_of(problem, graph), settled_timing(problem)
        search.write_best_timing(self._calling, self._timing)
        self._holds: dict[int, int] = {}  # by row: until when
        self._fee = max(_LEAST_FEE, settings.hold_fee * estimate.minutes(self._timing))
        self._off_rows = np.flatnonzero(problem.off_pattern)
        self.cost, self._off_pattern = self._current_cost(0), self._current_off_pattern()

        events, calls, runs = graph.events, problem.network.calls, graph.runs[: graph.open_runs]
        leaving = np.flatnonzero(
            (events["kind"] == DEPARTURE) & (events["earliest"] < events["latest"])
        )
        self._leaving = leaving[np.argsort(events["row"][leaving], kind="stable")]
        self._leaving_rows = events["row"][self._leaving]
        chances = hold_chances(problem, self._timing, estimate.bus_stations)
        self._rows = np.intersect1d(self._leaving_rows, np.flatnonzero(chances))
        self._chances = np.cumsum(chances[self._rows])
        optional, firsts = ~runs["required"], [each.first for each in calls.additions]
        self._wishes = [
            np.flatnonzero(optional & np.isin(runs["row"], firsts)),
            np.flatnonzero(optional & ~runs["added"] & np.isin(runs["row"], self._leaving_rows)),
        ]
        self._in_vain = 0

    @property
    def is_stuck(self) -> bool:
        return bool(
            self._in_vain > _LEAST_PATIENCE + self._parameters.patience * self._chances[-1:].sum()
        )

    def step(self) -> None:
        settings, self._in_vain = self._parameters, self._in_vain + 1
        heat = settings.coldest * (settings.hottest / settings.coldest) ** self._random.random()
        match self._drawn(self._kinds):
            case 1 if len(self._rows):
                self._try_hold(self._rows.item(self._drawn(self._chances)), heat)
            case 2 if self._holds:
                row = self._random.choice(list(self._holds)).item()
                self._try_holds(
                    {at: self._holds[at] for at in self._holds.keys() - {row}}, row, heat
                )
            case 3:
                self._judge(self._wish(), self._holds)
            case _:
                self._judge(self._search.propose(_MOVES_A_TRY * _TRIES, heat), self._holds)

    def consider(self, paths: Paths) -> None:
        """Another whole plan. Its holds, if it has any, go uncounted."""
        self._apply(self._holds, {})
        self._search.start_from(paths)
        self._judge(not self._search.faults, {})

    def _try_hold(self, row: int, heat: float) -> None:
        """For a stop where it would pass, for a train or a bus, or to even out the gaps."""
        settings, random, timing = self._parameters, self._random, self._timing
        leaves = timing.departure.item(row)
        if leaves == ABSENT:
            return
        waits = self._estimate.ready_at(timing, self._problem.network.calls.station[row]) - leaves
        own = timing.arrival[row] - leaves
        waits = waits[(waits > 0) & (waits <= settings.longest_hold)]
        if not timing.doors[row]:
            wait = max(1, self._problem.rules.min_dwell + own)
        elif len(waits) and random.random() < settings.connecting_share:
            wait = random.choice(waits) if random.random() < 0.5 else waits.min()
        else:
            wait = 60 * int((settings.longest_hold / 60) ** random.random())
        if leaves + wait <= self._graph.events["latest"][self._events(row)].min():
            self._try_holds(self._holds | {row: int(leaves + wait)}, row, heat + wait / 60)

    def _try_holds(self, holds: dict[int, int], row: int, heat: float) -> None:
        """They differ from those in force at `row`."""
        search, run = self._search, self._graph.events["run"].item(self._events(row)[0])
        self._apply(self._holds, holds)
        for attempt in range(_TRIES):
            is_new = search.propose(_MOVES_A_TRY, heat * _WARMING**attempt, run)
            if is_new := is_new and search.leaves_at(run) >= holds.get(row, 0):
                break
        self._judge(is_new or (row not in holds and not search.faults), holds)

    def _wish(self) -> bool:
        """Have a run worked that is not. Single moves seldom get there on a busy line."""
        search, runs = self._search, self._wishes[self._random.integers(len(self._wishes))]
        if not len(runs := runs[~search.is_worked(runs)]):
            return False
        with search.insisting(self._random.choice(runs, 1)):
            for _ in range(_MENDING_TRIES):
                search.anneal(_MENDING_MOVES, _MENDING_HEAT)
                if not search.faults:
                    search.anneal(_MENDING_MOVES, _MENDING_HEAT / 5)
                    return True
        return False

    def _judge(self, is_plan: bool, holds: dict[int, int]) -> None:
        """Keep the search's state with the `holds` that bind it, or go back. A pattern stands."""
        search, is_better = self._search, False
        if is_plan:
            search.write_timing(self._calling, self._timing)
            off_pattern = self._current_off_pattern()
            cost = self._current_cost(len(holds)) if off_pattern <= self._off_pattern else math.inf
            if is_better := cost < self.cost - _LEAST_GAIN:
                self._in_vain *= cost > self.cost - _LEAST_FEE
                self.cost, self._off_pattern, self._holds = cost, off_pattern, holds
            else:
                search.write_timing(self._calling, self._timing, as_best=True)
        self._apply(holds, self._holds)
        search.settle(keep=is_better)

    def _current_cost(self, holds: int) -> float:
        priced = self._parameters.price_share * self._search.cost
        return self._estimate.minutes(self._timing) + self._fee * holds + priced

    def _current_off_pattern(self) -> float:
        rows, timing = self._off_rows, self._timing
        ends = (timing.arrival[rows] != ABSENT) & (timing.onward[rows] == ABSENT)
        return float(self._problem.off_pattern[rows[ends]].sum())

    def _apply(self, old: dict[int, int], new: dict[int, int]) -> None:
        for row in {row for row, _ in old.items() ^ new.items()}:
            events = self._events(row)
            self._search.hold(
                events, np.maximum(self._graph.events["earliest"][events], new.get(row, 0))
            )

    def _events(self, row: int) -> Ints:
        return self._leaving[slice(*np.searchsorted(self._leaving_rows, [row, row + 1]))]

    def _drawn(self, cumulative: Floats) -> int:
        return int(np.searchsorted(cumulative, self._random.random() * cumulative[-1]))
