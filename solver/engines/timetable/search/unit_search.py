"""The unit search as the engines see it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from solver.engines.timetable.graph.fleets import Fleets
from solver.engines.timetable.graph.records import (
    FOREVER,
    NONE,
    ORIGIN,
    EventGraph,
    Paths,
    all_steps,
)
from solver.engines.timetable.search.graph_indexes import indexes_of
from solver.engines.timetable.search.initial_state import book_fixed, start_from
from solver.engines.timetable.search.moves import anneal
from solver.engines.timetable.search.proposals import Calling, settle, write_timing
from solver.engines.timetable.search.state import empty_bookings, new_search
from solver.model.network.call_table import Flags, Floats, Ints
from solver.model.scenario.trial import Timing


class UnitSearch:
    """Between moves, every state keeps the track rules. It is a plan once it has no faults."""

    def __init__(self, graph: EventGraph, fleets: Fleets, seed: int) -> None:
        # Units that are already on the railway go first, then the others as they are due.
        starts = graph.events[graph.units]
        self._urgency = np.where(
            starts["kind"] == ORIGIN, FOREVER + starts["planned"], starts["earliest"]
        )
        self._indexes, self._book = indexes_of(graph, fleets), empty_bookings(graph)
        # See `insisting` and `hold`.
        self._indexes = self._indexes._replace(runs=graph.runs.copy(), events=graph.events.copy())
        self._search = new_search(graph, seed)
        self._arrays = self._indexes, self._book, self._search
        self._delay_cost = graph.delay_cost
        self._status = self._search.status[0]
        runs = graph.runs[: graph.open_runs]
        self._status["faults"] = (runs["required"] | runs["reached"]).sum()
        self._all_cancelled = graph.settled_cost + runs["cancel_cost"].sum()
        book_fixed(self._book, graph.fixed_holds, graph.fixed_runs)

    @property
    def faults(self) -> int:
        """Of the current state, which need not be the best."""
        return int(self._status["faults"])

    @property
    def improvements(self) -> int:
        """How often the best state has changed, if only for a plainer one."""
        return int(self._status["improvements"])

    @property
    def effort(self) -> int:
        """Labels so far: a measure of time that does not depend on the machine."""
        return int(self._status["effort"])

    @property
    def cost(self) -> float:
        """Of the current state, or infinite if that is no plan."""
        cost = self._all_cancelled + self._status["cost"] - self._status["ties"]
        return math.inf if self.faults else float(cost)

    @property
    def best_cost(self) -> float | None:
        if self._status["best_faults"]:
            return None
        return float(self._all_cancelled + self._status["best_cost"] - self._status["best_ties"])

    def best_paths(self) -> Paths:
        lengths = self._search.units["best_length"].tolist()
        return [self._search.best_steps[unit, :end].copy() for unit, end in enumerate(lengths)]

    def paths(self) -> Paths:
        lengths = self._search.units["length"].tolist()
        return [self._search.steps[unit, :end].copy() for unit, end in enumerate(lengths)]

    def start_from(self, paths: Paths, certainty: Floats | None = None) -> None:
        """Take over what fits of these paths, the surest first, and route the other units."""
        surest = np.zeros(len(paths)) if certainty is None else -certainty
        order: Ints = np.lexsort((self._urgency, surest)).astype(np.int64)
        first = np.cumsum([0, *map(len, paths)], dtype=np.int64)
        proposed = all_steps(paths)
        start_from(*self._arrays, order, first, proposed)

    def is_worked(self, runs: Ints) -> Flags:
        worked: Flags = self._book.worked_by[runs] != NONE
        return worked

    def leaves_at(self, run: int) -> int:
        """As planned, if it is cancelled."""
        return int(self._search.left_at[run])

    @contextmanager
    def insisting(self, runs: Ints) -> Iterator[None]:
        """Until a unit works these optional runs they are faults, and other units make way."""
        self._require(runs, 1)
        try:
            yield
        finally:
            self._require(runs, -1)

    def _require(self, runs: Ints, change: int) -> None:
        self._indexes.runs["required"][runs] = change > 0
        for unit in self._book.worked_by[runs].tolist():
            if unit == NONE:
                self._status["faults"] += change
            else:
                self._search.units["faults"][unit] -= change

    def follow(self, guide: Floats) -> None:
        """Prefer each connection as far as `guide`, from 0 to 1, says."""
        self._search.guide[:] = guide

    def focus_on(self, runs: Flags | None) -> None:
        """Aim moves only at these runs, or at all."""
        self._search.in_focus[:] = True if runs is None else runs

    def anneal(self, moves: int, heat: float) -> None:
        """`heat` is the rise in cost that is often accepted, in minutes of delay."""
        anneal(*self._arrays, moves, heat * self._delay_cost, NONE, False)

    def tidy(self, moves: int) -> None:
        """Among plans as cheap as the best, look for one with fewer changed turns and tracks."""
        self.start_from(self.best_paths())
        self.anneal(moves, 0.0)

    def propose(self, moves: int, heat: float, run: int = NONE) -> bool:
        """Anneal until a unit has other runs or times than in the best plan, and say if one has."""
        return anneal(*self._arrays, moves, heat * self._delay_cost, run, True)

    def hold(self, events: Ints, earliest: Ints) -> None:
        """It binds those units that are routed from now on."""
        self._indexes.events["earliest"][events] = earliest

    def write_timing(self, calling: Calling, timing: Timing, as_best: bool = False) -> None:
        write_timing(self._indexes, self._search, calling, timing, as_best)

    def settle(self, keep: bool) -> None:
        """Keep the current state as the best, or go back to that. From now on only this keeps."""
        settle(*self._arrays, keep)

    def write_best_timing(self, calling: Calling, timing: Timing) -> None:
        """Into a `timing` without the open runs. The current state must be the best."""
        self._search.units["changed"] = True
        self.write_timing(calling, timing)
        self.settle(keep=True)
