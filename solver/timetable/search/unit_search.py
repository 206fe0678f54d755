"""The unit search as the engines see it."""

import numpy as np

from solver.model.call_table import Floats, Ints
from solver.timetable.graph.records import NONE, ORIGIN, STEP, EventGraph, Paths
from solver.timetable.search.moves import anneal
from solver.timetable.search.starting import book_fixed, start_from
from solver.timetable.search.state import empty_bookings, new_search, railway_of


class UnitSearch:
    """Every state keeps the track rules. It is a plan once it has no faults."""

    def __init__(self, graph: EventGraph, seed: int) -> None:
        self.graph = graph
        self._rail, self._book = railway_of(graph), empty_bookings(graph)
        self._search = new_search(graph, seed)
        self._status = self._search.status[0]
        runs = graph.runs[: graph.open_runs]
        self._status["faults"] = runs["required"].sum()
        self._all_cancelled = graph.settled_cost + runs["cancel_cost"].sum()
        book_fixed(self._book, graph.fixed_holds, graph.fixed_runs)

    @property
    def moves(self) -> int:
        return int(self._status["moves"])

    @property
    def best_cost(self) -> float | None:
        """The cost of the best plan, give or take its tie-breaks."""
        if self._status["best_faults"]:
            return None
        return float(self._all_cancelled + self._status["best_cost"])

    @property
    def cost(self) -> float | None:
        """The cost of the state that the search is in, if that is a plan."""
        return None if self._status["faults"] else float(self._all_cancelled + self._status["cost"])

    def best_paths(self) -> Paths:
        lengths = self._search.units["best_length"].tolist()
        return [self._search.best_steps[unit, :end].copy() for unit, end in enumerate(lengths)]

    def paths(self) -> Paths:
        lengths = self._search.units["length"].tolist()
        return [self._search.steps[unit, :end].copy() for unit, end in enumerate(lengths)]

    def start_from(self, paths: Paths, certainty: Floats | None = None) -> None:
        """Take over what fits of these paths, the surest first, and route the other units."""
        starts = self.graph.events[self.graph.units]
        planned = [self._first_departure(start) for start in starts]
        surest = np.zeros(len(paths)) if certainty is None else -certainty
        order: Ints = np.lexsort((planned, starts["kind"] == ORIGIN, surest)).astype(np.int64)
        first = np.cumsum([0, *map(len, paths)], dtype=np.int64)
        proposed = np.concatenate([np.empty(0, STEP), *paths])
        start_from(self._rail, self._book, self._search, order, first, proposed)

    def _first_departure(self, start: np.void) -> int:
        if start["kind"] != ORIGIN:
            return int(start["earliest"])
        head = self.graph.links["head"][start["end_link"] - 1]
        return 0 if head == NONE else int(self.graph.events["planned"][head])

    def follow(self, guide: Floats) -> None:
        """Prefer each connection as far as `guide`, from 0 to 1, says."""
        self._search.guide[:] = guide

    def anneal(self, moves: int, heat: float) -> None:
        """`heat` is the rise in cost that is often accepted, in minutes of delay."""
        anneal(self._rail, self._book, self._search, moves, heat * float(self._status["scale"]))
