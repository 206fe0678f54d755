"""The unit search as the engines see it."""

import numpy as np

from solver.model.call_table import Floats, Ints
from solver.timetable.budget import is_over
from solver.timetable.graph.records import FOREVER, ORIGIN, EventGraph, Paths, all_steps
from solver.timetable.search.moves import anneal
from solver.timetable.search.railway import railway_of
from solver.timetable.search.starting import book_fixed, start_from
from solver.timetable.search.state import empty_bookings, new_search

_LARGE_GRAPH, _MOVES_ON_A_LARGE_GRAPH = 20_000, 10  # links, moves


class UnitSearch:
    """Every state keeps the track rules. It is a plan once it has no faults."""

    def __init__(self, graph: EventGraph, seed: int) -> None:
        # Units that are already on the railway go first, then the others as they are due.
        starts = graph.events[graph.units]
        self._urgency = np.where(
            starts["kind"] == ORIGIN, FOREVER + starts["planned"], starts["earliest"]
        )
        self._rail, self._book = railway_of(graph), empty_bookings(graph)
        self._search = new_search(graph, seed)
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
    def best_cost(self) -> float | None:
        """The cost of the best plan, give or take its tie-breaks."""
        if self._status["best_faults"]:
            return None
        return float(self._all_cancelled + self._status["best_cost"])

    def best_paths(self) -> Paths:
        lengths = self._search.units["best_length"].tolist()
        return [self._search.best_steps[unit, :end].copy() for unit, end in enumerate(lengths)]

    def start_from(self, paths: Paths, certainty: Floats | None = None) -> None:
        """Take over what fits of these paths, the surest first, and route the other units."""
        surest = np.zeros(len(paths)) if certainty is None else -certainty
        order: Ints = np.lexsort((self._urgency, surest)).astype(np.int64)
        first = np.cumsum([0, *map(len, paths)], dtype=np.int64)
        proposed = all_steps(paths)
        start_from(self._rail, self._book, self._search, order, first, proposed)

    def follow(self, guide: Floats) -> None:
        """Prefer each connection as far as `guide`, from 0 to 1, says."""
        self._search.guide[:] = guide

    def anneal(self, moves: int, heat: float) -> None:
        """`heat` is the rise in cost that is often accepted, in minutes of delay."""
        heat *= float(self._status["scale"])
        # On a large graph a move can take many milliseconds, and a stop must not wait for all.
        at_once = _MOVES_ON_A_LARGE_GRAPH if len(self._rail.links) > _LARGE_GRAPH else moves
        for made in range(0, moves, at_once):
            if made and is_over():
                break
            anneal(self._rail, self._book, self._search, min(at_once, moves - made), heat)

    def tidy(self, moves: int) -> None:
        """Among plans as cheap as the best, look for one with fewer changed turns and tracks."""
        self.start_from(self.best_paths())
        self.anneal(moves, 0.0)
