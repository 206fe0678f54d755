"""Every plan that some `alpha` makes the best, found by halving the front where it is widest."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

from solver.engines.seats.dispatcher import SeatSolution
from solver.engines.seats.model import TOLERANCE, Goal
from solver.engines.seats.objectives import LEAST_DELAY, Objectives
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.plan import Ideal
from solver.model.plan.pareto_front import Front, FrontPoint
from solver.model.progress import StopSignal
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import LEAST_SCALE
from solver.model.scenario.closures import validate_scenario
from solver.runtime.budget import Budget

Edge = tuple[int, int, float, float]


def pareto_front(
    network: Network,
    scenario: Scenario,
    *,
    time_limit: float = 60.0,
    seed: int = 0,
    on_point: Callable[[Front], None] | None = None,
    stop: StopSignal | None = None,
) -> Front:
    """Passengers saved against train delay after a breakdown, beside the usual practice.

    Args:
        network: The railway and its planned timetable.
        scenario: It has a breakdown. Its own `alpha` plays no part.
        time_limit: Seconds, which the solves share.
        seed: Seeds the random choices.
        on_point: Gets the front so far after each solve.
        stop: Such as a `threading.Event`. Setting it ends the work early.
    """
    if not time_limit > 0:
        raise InputError(f"the time limit is {time_limit}; use more than 0 seconds")
    validate_scenario(network, scenario)
    objectives = Objectives(
        network, scenario, Budget(time.monotonic() + time_limit, stop=stop), seed
    )
    return _Tracing(objectives, on_point).run()


class _Tracing:
    def __init__(self, objectives: Objectives, on_point: Callable[[Front], None] | None) -> None:
        self._objectives, self._solver, self._on_point = objectives, objectives.solver, on_point
        self._proven: dict[Edge, bool] = {}
        self._ends_proven = self._usual_proven = False

    def run(self) -> Front:
        objectives = self._objectives
        objectives.start()
        least, at_least = objectives.required(LEAST_DELAY, 0.15)
        most, is_most = objectives.most_saved(0.15)
        self._report()
        proofs = [at_least.is_proven, is_most, objectives.most_at(least, 0.15).is_proven]
        self._report()
        self._ends_proven = objectives.solve(Goal(least_saved=most), 0.3).is_proven and all(proofs)
        self._report()
        self._usual_proven = objectives.solve(objectives.usual, 0.3).is_proven
        while not objectives.budget.is_over and (edges := self._open_edges()):
            self._report()
            left, right = max(edges, key=lambda edge: edge[1].saved - edge[0].saved)
            answer = objectives.solve(
                Goal(price=_slope(left, right)), 0.3 if len(edges) > 1 else 0.6
            )
            self._proven[_edge(left, right)] = answer.is_proven
        return self._front()

    def _open_edges(self) -> list[tuple[SeatSolution, SeatSolution]]:
        """Those not yet tried; failing that, those that ran out of time."""
        edges = [
            at for at in pairwise(_hull(self._solver.solutions)) if not self._proven.get(_edge(*at))
        ]
        fresh = [at for at in edges if _edge(*at) not in self._proven]
        return fresh or (
            edges if self._objectives.budget.seconds_left > 3 and self._solver.ran_out else []
        )

    def _report(self) -> None:
        if self._on_point is not None:
            self._on_point(self._front())

    def _front(self) -> Front:
        hull, plan_builder = _hull(self._solver.solutions), self._objectives.plan_builder
        ideal = Ideal(hull[-1].saved, round(hull[0].delay, 2))
        switches = [0.0, *(_alpha(_slope(*edge), ideal) for edge in pairwise(hull)), 1.0]
        proofs = [True, *(self._proven.get(_edge(*edge), False) for edge in pairwise(hull)), True]
        points = []
        for at, solution in enumerate(hull):
            low, high = switches[at : at + 2]
            alpha = 1.0 if solution is hull[-1] else 0.0 if at == 0 else _within(low, high)
            is_proven = self._ends_proven and (alpha in (0, 1) or all(proofs[at : at + 2]))
            plan = plan_builder.plan(solution, alpha, ideal, None, is_proven)
            points.append(
                FrontPoint(solution.saved, round(solution.delay, 2), alpha, (low, high), plan)
            )
        best = self._solver.best(self._objectives.usual)
        usual = best and plan_builder.plain(best)
        usual = usual and replace(usual, notes=(*usual.notes, _USUAL))
        return Front(tuple(points), usual, self._ends_proven and self._usual_proven and all(proofs))


_USUAL = "This is the usual practice: the first trains stop for every group."


def _hull(solutions: Sequence[SeatSolution]) -> list[SeatSolution]:
    """The corners of the lower convex hull, from the least delay on."""
    by_saved: dict[int, SeatSolution] = {}
    latest_first = solutions[::-1]
    for solution in sorted(latest_first, key=lambda at: (at.saved, round(at.delay, 6))):
        by_saved.setdefault(solution.saved, solution)
    hull: list[SeatSolution] = []
    for solution in by_saved.values():
        while hull and hull[-1].delay >= solution.delay - 1e-6:
            hull.pop()
        while len(hull) > 1 and not _is_below(hull[-1], hull[-2], solution):
            hull.pop()
        hull.append(solution)
    return hull


def _is_below(middle: SeatSolution, left: SeatSolution, right: SeatSolution) -> bool:
    on_line = left.delay + _slope(left, right) * (middle.saved - left.saved)
    return middle.delay < on_line - TOLERANCE / 2


def _slope(left: SeatSolution, right: SeatSolution) -> float:
    return (right.delay - left.delay) / (right.saved - left.saved)


def _edge(left: SeatSolution, right: SeatSolution) -> Edge:
    return left.saved, right.saved, round(left.delay, 4), round(right.delay, 4)


def _alpha(price: float, ideal: Ideal) -> float:
    """The weight that puts this price on a passenger."""
    return price / (price + max(ideal.delay or 0.0, LEAST_SCALE) / ideal.saved)


def _within(low: float, high: float) -> float:
    """A number with few digits, strictly between the two."""
    middle = (low + high) / 2
    return next(
        (at for digits in range(1, 9) if low < (at := round(middle, digits)) < high), middle
    )
