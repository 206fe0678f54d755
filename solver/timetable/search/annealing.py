"""The search's schedule: short cycles of cooling, from fresh starts and from the best plan."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from solver.timetable.graph.records import Paths
from solver.timetable.ladder.proof import Advice
from solver.timetable.search.unit_search import UnitSearch

MOVES_A_BURST = 50
_HOTTEST, _COLD = (40.0, 15.0, 80.0), 2.0  # in minutes of delay
# Cycles start short, to keep up with the ladder while it still changes its mind.
_FIRST_BURSTS, _GROWTH, _MOST_BURSTS = 4, 1.15, 80
_TIDYING_BURSTS = 2


def cycles(
    search: UnitSearch, undisturbed: Paths, take_advice: Callable[[], Advice | None]
) -> Iterator[None]:
    """Never ends, and pauses after each burst of moves."""
    bursts = float(_FIRST_BURSTS)
    for cycle in itertools.count():
        best_before = search.best_cost
        advice = take_advice() if cycle % 2 else None
        if advice is not None:
            search.follow(advice.guide)
            search.start_from(advice.paths, advice.certainty)
        elif cycle % 6 == 5:
            search.start_from(undisturbed)
        elif cycle and search.best_cost is not None:
            search.start_from(search.best_paths())
        for heat in np.geomspace(_HOTTEST[cycle // 2 % len(_HOTTEST)], _COLD, round(bursts)):
            search.anneal(MOVES_A_BURST, heat)
            yield
        if search.best_cost != best_before:
            search.tidy(_TIDYING_BURSTS * MOVES_A_BURST)
        bursts = min(_MOST_BURSTS, bursts * _GROWTH)
