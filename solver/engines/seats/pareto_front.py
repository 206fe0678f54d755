"""Every plan that some `alpha` makes the best, found by solving for the slopes between them."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from solver.engines.seats.milp import TOLERANCE, Goal
from solver.engines.seats.plans import for_alpha, saved_by, with_gap
from solver.engines.seats.reschedule import plain
from solver.engines.seats.solve_goal import LEAST_DELAY, MOST_SAVED, GoalSolver
from solver.model.plan import Ideal, Plan
from solver.model.plan.pareto_front import Front, FrontPoint
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import LEAST_SCALE
from solver.runtime.budget import Budget

_USUAL = "This is the usual practice: the first trains stop for every group."


class Tracing:
    """`first` is the timetable that `solver` started from."""

    def __init__(self, scenario: Scenario, first: Plan, solver: GoalSolver) -> None:
        self._scenario, self._first, self._solver = scenario, first, solver
        if first.bound is not None:
            solver.bounds[LEAST_DELAY] = first.bound

    def run(self, budget: Budget, report: Callable[[Front], None]) -> Front:
        solver, tried = self._solver, set[Goal]()
        solver.is_wanted = self._is_below_the_front

        def solve(goals: list[Goal], share: float) -> bool:
            """Whether it ran out of time."""
            report(self._front())
            solver.solve(goals, part := budget.part(share * budget.size))
            tried.update(goals)
            return part.is_over

        solve([MOST_SAVED], 0.15)
        solve([LEAST_DELAY], 0.15)
        solver.try_stops(solver.usual.offers, solver.solutions[0].plan, budget)
        wants_more = False
        while not budget.is_over:
            goals = list(filter(solver.gap, self._goals()))
            goals = [at for at in goals if at not in tried] or goals * wants_more
            # The usual practice comes last, as its many conflicts would only burden the others.
            goals = goals or list(filter(solver.gap, {solver.usual} - tried))
            if not goals:
                break
            wants_more = solve(goals, 0.4) and budget.seconds_left > 3
        return self._front()

    def _plans(self) -> list[Plan]:
        solver = self._solver
        return hull(plain(self._scenario, self._first, solver, at) for at in solver.solutions)

    def _is_below_the_front(self, delay: float, saved: int) -> bool:
        corners = np.array([(saved_by(plan), plan.objective) for plan in self._plans()])
        return (
            delay
            < np.interp(saved, corners[:, 0], corners[:, 1], right=np.inf).item() - 2 * TOLERANCE
        )

    def _goals(self) -> list[Goal]:
        """The steepest edge first, as that takes longest."""
        return [Goal(price=_slope(*edge)) for edge in pairwise(self._plans())][::-1]

    def _front(self) -> Front:
        solver, front = self._solver, front_of(self._plans())
        goals = (MOST_SAVED, LEAST_DELAY, *self._goals())
        is_proven = self._first.status == "optimal" and not any(map(solver.gap, goals))
        points = tuple(
            at._replace(plan=with_gap(at.plan, 0, True)) if is_proven else at for at in front.points
        )
        best = solver.best(solver.usual)
        usual = best and plain(self._scenario, self._first, solver, best)
        usual = usual and replace(usual, notes=(*usual.notes, _USUAL))
        return Front(points, usual, is_proven and not solver.gap(solver.usual))


def front_of(plans: list[Plan]) -> Front:
    """From the corners of a `hull`, which state only what their trains cost."""
    ideal = Ideal(saved_by(plans[-1]), plans[0].objective)
    switches = [0.0, *(_alpha(_slope(*edge), ideal) for edge in pairwise(plans)), 1.0]
    points = []
    for plan, (low, high) in zip(plans, pairwise(switches), strict=True):
        alpha = 1.0 if plan is plans[-1] else 0.0 if plan is plans[0] else _within(low, high)
        stated = for_alpha(plan, alpha, ideal)
        points.append(FrontPoint(saved_by(plan), plan.objective, alpha, (low, high), stated))
    return Front(tuple(points))


def hull(plans: Iterable[Plan]) -> list[Plan]:
    """The corners of the lower convex hull, from the least delay on."""
    by_saved: dict[int, Plan] = {}
    for plan in sorted(plans, key=lambda at: (saved_by(at), at.objective)):
        by_saved.setdefault(saved_by(plan), plan)
    corners: list[Plan] = []
    for plan in by_saved.values():
        while corners and corners[-1].objective >= plan.objective:
            corners.pop()
        while len(corners) > 1 and not _is_below(corners[-1], corners[-2], plan):
            corners.pop()
        corners.append(plan)
    return corners


def _is_below(middle: Plan, left: Plan, right: Plan) -> bool:
    on_line = left.objective + _slope(left, right) * (saved_by(middle) - saved_by(left))
    return middle.objective < on_line - TOLERANCE / 2


def _slope(left: Plan, right: Plan) -> float:
    return (right.objective - left.objective) / (saved_by(right) - saved_by(left))


def _alpha(price: float, ideal: Ideal) -> float:
    """The weight that puts this price on a passenger."""
    return price / (price + max(ideal.delay or 0.0, LEAST_SCALE) / ideal.saved)


def _within(low: float, high: float) -> float:
    """A number with few digits, strictly between the two."""
    middle = (low + high) / 2
    return next(
        (at for digits in range(1, 9) if low < (at := round(middle, digits)) < high), middle
    )
