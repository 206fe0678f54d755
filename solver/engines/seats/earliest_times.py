"""The earliest times that a growing set of arcs allows."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable

from solver.engines.seats.problem import Arc, BreakdownProblem


class Timing:
    """It starts from the planned times. `onward` gives the arcs that leave an event for good."""

    def __init__(self, problem: BreakdownProblem, onward: Callable[[int], Iterable[Arc]]) -> None:
        self._problem, self._onward = problem, onward
        self.times = list(problem.planned)
        self._added: defaultdict[int, list[Arc]] = defaultdict(list)

    def add(self, arcs: Iterable[Arc]) -> set[int] | None:
        """The events that had to move; or `None`, with nothing changed, if the arcs cannot hold."""
        before: dict[int, int] = {}
        added = []
        for arc in arcs:
            self._added[arc.tail].append(arc)
            added.append(arc)
            if not self._push(arc, before):
                for event, time in before.items():
                    self.times[event] = time
                for undone in added:
                    self._added[undone.tail].pop()
                return None
        return set(before)

    def _push(self, new: Arc, before: dict[int, int]) -> bool:
        """The largest push goes first, so that an event moves only once."""
        times, fixed = self.times, self._problem.fixed
        wanted = times[new.tail] + new.gap
        pushes = [(times[new.head] - wanted, new.head, wanted)]
        while pushes:
            _, event, time = heapq.heappop(pushes)
            if time <= times[event]:
                continue
            if fixed[event] or event == new.tail:
                return False
            before.setdefault(event, times[event])
            times[event] = time
            for _, head, gap in (*self._onward(event), *self._added.get(event, ())):
                if time + gap > times[head]:
                    heapq.heappush(pushes, (times[head] - time - gap, head, time + gap))
        return True
