"""How a run's time is spread over the blocks of a route.

The timetable says how long a run takes. The train is taken to accelerate, cruise and brake so
that it takes just that long.
"""

import math
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from solver.model.network.layout import Layout, Route
from solver.model.network.network import Network
from solver.model.network.rules import Rules


class BlockLeg(NamedTuple):
    """A train in one block, in seconds."""

    block: str
    planned: int
    least: int
    approach: int
    ahead: tuple[int, ...]  # by track section: the least time from leaving it to the block's end


class Paces:
    """Runs that are alike share their legs, so a periodic timetable is worked out once."""

    def __init__(self, network: Network, rules: Rules, layout: Layout) -> None:
        self.network, self.rules, self.layout = network, rules, layout
        calls = network.calls
        stands = (calls.stop | ((calls.arrival >= 0) & (calls.departure > calls.arrival))).tolist()
        seconds = (calls.arrival[1:] - calls.departure[:-1]).tolist()
        self.manner: list[tuple[int, bool, bool]] = list(
            zip(seconds, stands, stands[1:], strict=False)
        )
        self._known: dict[tuple[str, tuple[int, bool, bool]], tuple[BlockLeg, ...]] = {}

    def routes(self, row: int) -> list[Route]:
        """The routes open to the run that leaves a row of `network.calls`."""
        calls = self.network.calls
        origin, destination = (calls.station_ids[calls.station[at]] for at in (row, row + 1))
        category = calls.categories[calls.category[calls.train[row]]]
        return self.layout.routes_between(origin, destination, category)

    def legs(self, row: int, route: str) -> tuple[BlockLeg, ...]:
        key = route, self.manner[row]
        if key not in self._known:
            self._known[key] = self._legs(self.layout.routes[route], *self.manner[row])
        return self._known[key]

    def _legs(self, route: Route, seconds: int, starts: bool, stops: bool) -> tuple[BlockLeg, ...]:
        rules, lengths = self.rules, [self.layout.block_length(block) for block in route.blocks]
        marks = [0.0, *accumulate(lengths)]
        time_at = _profile(
            marks[-1], seconds, starts / (2 * rules.acceleration), stops / (2 * rules.braking)
        )
        planned = [after - before for before, after in pairwise(map(round, map(time_at, marks)))]
        fastest = seconds - int(rules.supplement_in(seconds))
        slack = seconds - max(fastest, route.running_time or 0)
        legs = []
        for at, spare in enumerate(spread(slack, planned)):
            block, least = route.blocks[at], planned[at] - spare
            approach = self._approach(planned, at, lengths[at], starts)
            ahead = self._ahead(block, marks[at], marks[at + 1], time_at, min(least, planned[at]))
            legs.append(BlockLeg(block, planned[at], least, approach, ahead))
        return tuple(legs)

    def _approach(self, planned: list[int], at: int, length: float, starts: bool) -> int:
        """The time in the block before, or over the braking distance if that is longer."""
        if self.rules.approach_time is not None:
            return self.rules.approach_time
        if at == 0 and starts:
            return 0
        speed = min(length / max(planned[at], 1), _TOP_SPEED)
        return max(planned[at - 1] if at else 0, round(speed / (2 * self.rules.braking)))

    def _ahead(
        self, block: str, start: float, end: float, time_at: Callable[[float], float], least: int
    ) -> tuple[int, ...]:
        if len(self.layout.blocks[block].sections) == 1:
            return (0,)
        layout, whole = self.layout, time_at(end) - time_at(start)
        ends = list(accumulate(layout.sections[at].length for at in layout.blocks[block].sections))
        left = [time_at(end) - time_at(start + (end - start) * at / ends[-1]) for at in ends]
        return tuple(
            max(0, math.floor(least * time / whole + 0.05)) if whole else 0 for time in left
        )


_TOP_SPEED = 100.0  # m/s. A timetable rounded to minutes has runs that take no time at all.


def _profile(
    length: float, seconds: int, starting: float, stopping: float
) -> Callable[[float], float]:
    """Time by distance. `starting` and `stopping` are the seconds lost for each m/s of speed."""
    losses = starting + stopping
    if not losses or not seconds:
        return lambda distance: seconds * distance / length
    # A run that is too quick for these rates is taken to accelerate and brake harder.
    harder = min(1.0, seconds**2 / (4 * losses * length))
    starting, stopping, losses = starting * harder, stopping * harder, losses * harder
    speed = (seconds - math.sqrt(max(0.0, seconds**2 - 4 * losses * length))) / (2 * losses)

    def time_at(distance: float) -> float:
        if distance < starting * speed**2:
            return 2 * math.sqrt(starting * distance)
        if (rest := max(0.0, length - distance)) < stopping * speed**2:
            return seconds - 2 * math.sqrt(stopping * rest)
        return starting * speed + distance / speed

    return time_at


def spread(total: int, weights: Sequence[int]) -> list[int]:
    """Whole shares of `total`, in proportion to `weights`, or equal if those are all 0."""
    marks = [0, *accumulate(weights if any(weights) else [1] * len(weights))]
    return [after - before for before, after in pairwise(total * at // marks[-1] for at in marks)]
