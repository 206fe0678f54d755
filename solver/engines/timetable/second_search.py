"""The second core searches too, for as long as the bound is far off and rises slowly."""

import math
import time
from collections.abc import Callable, Iterator
from functools import cached_property

from solver.engines.timetable import parameters
from solver.engines.timetable.ddd.branch_and_bound import BranchAndBound
from solver.engines.timetable.graph.records import Paths
from solver.engines.timetable.heuristics import Bursts, Heuristics
from solver.runtime.highs import PROOF_TOLERANCE


class SecondSearch:
    """It goes its own way, unless it falls far behind the `first`, which takes its gains.

    Each thread reads only what the other has published whole.
    """

    def __init__(
        self,
        tree: BranchAndBound,
        first: Heuristics,
        make: Callable[[parameters.ScheduleParameters], Heuristics],
    ) -> None:
        self._tree, self._first, self._make = tree, first, make
        self._parameters = parameters.DEFAULT.second_search
        self._bounding, self._bound, self._improvements = 0.0, tree.bound, 0
        self._cost, self._gained_at = math.inf, -math.inf
        self.best: tuple[float, Paths] | None = None
        self.rival: tuple[float, Paths] | None = None  # the engine's best

    @property
    def is_in_vain(self) -> bool:
        """Whether there is a plan that no search has bettered for long."""
        is_same = self._cost - PROOF_TOLERANCE <= self._tree.known_cost < math.inf
        return is_same and time.monotonic() > self._gained_at + self._parameters.in_vain

    def turn(self, seconds: float) -> Iterator[None]:
        """After a step of the relaxation that took `seconds`. It pauses after each burst."""
        settings, cost, bound = self._parameters, self._tree.known_cost, self._tree.bound
        gain, self._bound = bound - self._bound, bound
        self._bounding += seconds
        if cost < self._cost - PROOF_TOLERANCE:
            self._cost, self._gained_at = cost, time.monotonic()
        if self._bounding < settings.head_start or self.is_in_vain:
            return
        is_slow = gain * settings.patience < (cost - bound) * seconds
        is_far_off = self.rival is not None and bound < cost * (1 - settings.far_off)
        if not (is_slow and is_far_off):
            return
        until = time.monotonic() + seconds * settings.share
        while time.monotonic() < until:
            self._burst()
            yield

    def _burst(self) -> None:
        (own, bursts), first = self._own, self._first
        own.deadline, own.bound, own.relaxed = first.deadline, first.bound, first.relaxed
        assert self.rival is not None
        cost, paths = self.rival
        if (reached := own.search.best_cost) is None or reached > cost * self._parameters.behind:
            own.offered = paths
        next(bursts)
        if own.search.improvements != self._improvements and own.search.best_cost is not None:
            self._improvements = own.search.improvements
            self.best = own.search.best_cost, own.search.best_paths()
            first.offered = self.best[1]

    @cached_property
    def _own(self) -> tuple[Heuristics, Bursts]:
        own = self._make(self._parameters.schedule)
        return own, own.bursts()
