"""The seat stage: from a timetable that ignores the stranded passengers to one that serves them."""

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from solver.checking import plan_cost
from solver.engines.reporting import Reporter
from solver.engines.seats.milp import Goal
from solver.engines.seats.plans import for_alpha, with_gap, with_seats
from solver.engines.seats.seat_assignment import Seating
from solver.engines.seats.solve_goal import LEAST_DELAY, MOST_SAVED, GoalSolver, SeatSolution
from solver.engines.seats.timetables import Timetable, decided, repaired
from solver.engines.timetable.last_resort import NOTE as LAST_RESORT
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.reporting import is_estimated
from solver.engines.timetable.reschedule import TimetableResult, reschedule_timetable
from solver.model.network import Network
from solver.model.plan import Ideal, NamedReassignment, Plan, PlanTable
from solver.model.plan.added_trains import without_unused
from solver.model.progress import Progress, StopSignal
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import Ride, passenger_price, with_rides
from solver.runtime.budget import Budget

PROVISIONAL = "This is only a timetable so far: the stranded passengers have no seats yet."
NO_STOPS = "No plan was found with stops for the stranded passengers; raise the time limit."
_SHARE_FOR_A_TIMETABLE, _LONGEST_TIMETABLE = 0.35, 30.0
_SECONDS_TO_A_PROVISIONAL_PLAN = 2.0


class SeatResult(NamedTuple):
    """`seats` gives those of any other plan with these `rides`, such as one at micro level."""

    plan: Plan
    rides: list[Ride]
    seats: Callable[[PlanTable], Iterable[NamedReassignment]]


def first_timetable(
    network: Network, scenario: Scenario, budget: Budget, reporter: Reporter, **options: Any
) -> TimetableResult:
    """It gets a share of the time, or as much as a first plan takes."""
    share = min(_SHARE_FOR_A_TIMETABLE * budget.seconds_left, _LONGEST_TIMETABLE)
    deadline, plans = math.inf if budget.moves else time.monotonic() + share, list[Plan]()

    def show(plan: Plan) -> None:
        if LAST_RESORT not in plan.notes:
            plans[:] = [plan]
        if reporter.seconds > _SECONDS_TO_A_PROVISIONAL_PLAN:
            notes = (PROVISIONAL, *plan.notes)
            reporter.send_plan(replace(plan, status="feasible", notes=notes))

    def tell(progress: Progress) -> None:
        reporter.send_progress(progress.activity, lambda: None)

    stop = _Either(budget.stop, lambda: bool(plans) and time.monotonic() > deadline)
    limit = max(budget.seconds_left, 1e-3)
    return reschedule_timetable(
        network, scenario, time_limit=limit, on_plan=show, on_progress=tell, stop=stop, **options
    )


class _Either(NamedTuple):
    stop: StopSignal | None
    has_had_its_share: Callable[[], bool]

    def is_set(self) -> bool:
        return (self.stop is not None and self.stop.is_set()) or self.has_had_its_share()


def goal_solver(
    problem: DecisionProblem,
    start: PlanTable,
    given: Iterable[NamedReassignment],
    budget: Budget,
    seed: int,
    is_stale: bool = False,
) -> GoalSolver | None:
    """With first solutions at both ends. `start` `is_stale` if it follows another earlier plan."""
    seating, first = Seating(problem, given), None
    rides = [offer.ride(problem, problem.earlier) for offer in seating.aboard]
    # Those who are aboard are set down where they were promised, unless no plan allows it.
    for kept in [rides, []] if rides else [[]]:
        asked = replace(problem, scenario=with_rides(problem.scenario, kept))
        first = first or _timetable(asked, start, budget, seed, is_stale or bool(kept))
    if first is None:
        return None
    solver = GoalSolver(first, seating, seed)
    solver.seat_the_most(budget.part(_SHARE_FOR_A_TIMETABLE * budget.size))
    return solver


def _timetable(
    problem: DecisionProblem, start: PlanTable, budget: Budget, seed: int, is_new: bool
) -> Timetable | None:
    found = None if is_new else repaired(problem, start, seed, budget)
    share = _SHARE_FOR_A_TIMETABLE
    return found or decided(problem, start, seed, budget.part(0.7 * budget.size), share)


def plain(scenario: Scenario, first: Plan, solver: GoalSolver, solution: SeatSolution) -> Plan:
    """It answers no `alpha` in particular, and costs what its trains do."""
    cost, recovery = max(round(solution.delay, 2), 0.0), solver.problem.recovery
    notes = [note for note in first.notes if note != LAST_RESORT or cost >= first.objective]
    longer = [f"The recovery was lengthened to {recovery / 60:g} minutes."]
    plan = replace(
        first,
        calls=without_unused(solution.plan),
        objective=cost,
        status="feasible",
        bound=first.bound and min(first.bound, cost),
        recovery=recovery,
        notes=(*notes, *longer * (recovery > first.recovery)),
    )
    plan = with_seats(scenario, plan, solver.seating.named(solution.seats))
    if is_estimated(scenario):
        cost = plan_cost(solver.problem.network, scenario, replace(plan, ideal=None))
    return replace(plan, objective=cost)


class SeatStage:
    """Goes through the moments of decision again, knowing only what was known at each."""

    def __init__(
        self, scenario: Scenario, first: TimetableResult, reporter: Reporter, seed: int
    ) -> None:
        self._scenario, self._alpha, self._reporter, self._seed = (
            scenario,
            scenario.alpha,
            reporter,
            seed,
        )
        self._first, self._decisions = first
        self._activity, self._shown = "Choosing stops and seats", math.inf

    def run(self, budget: Budget) -> SeatResult:
        past, (problem, _) = self._scenario.past, self._decisions[0]
        given, earlier, recovery = () if past is None else past.reassigned, problem.earlier, 0
        for place, (problem, table) in enumerate(self._decisions):
            if not problem.failures:
                earlier = table
                continue
            is_stale, left = not _is_same(earlier, problem.earlier), len(self._decisions) - place
            problem = replace(problem, earlier=earlier, recovery=max(recovery, problem.recovery))
            part = budget.part(budget.size / (left if budget.moves is None else 1))
            if (solver := goal_solver(problem, table, given, part, self._seed, is_stale)) is None:
                return self._without_stops()
            if is_stale:
                self._first = replace(self._first, status="feasible", bound=None)
            elif left == 1 and self._first.bound is not None:
                solver.bounds[LEAST_DELAY] = self._first.bound
            solver.tick = lambda: self._tick(solver, left == 1)  # noqa: B023
            is_proven, best = self._choose(solver, part)
            earlier, recovery = best.plan, solver.problem.recovery
            given = solver.seating.named(best.seats)
        assert solver is not None
        seating, rides = solver.seating, [at.ride(problem, earlier) for at in best.seats]
        plan = self._plan(solver, is_proven)
        return SeatResult(plan, rides, lambda other: seating.named(seating.seats_in(other)))

    def _choose(self, solver: GoalSolver, budget: Budget) -> tuple[bool, SeatSolution]:
        """The two aims by themselves, as far as `alpha` needs them, and then together."""
        goals = []
        for goal, activity, is_needed in (
            (MOST_SAVED, "Seeking the most passengers", self._alpha > 0),
            (LEAST_DELAY, "Seeking the least delay", self._alpha < 1),
            (None, "Choosing stops and seats", True),
        ):
            if is_needed:
                self._activity = activity
                goals.append(goal or self._target(solver)[0])
                solver.tick()
                solver.solve(goals[-1:], budget.part(budget.size / 4) if goal else budget)
        target, _, best = self._target(solver)
        return not any(map(solver.gap, (*goals[:-1], target))), best

    def _target(self, solver: GoalSolver) -> tuple[Goal, Ideal, SeatSolution]:
        """As far as the solutions so far tell."""
        most, least = solver.best(MOST_SAVED), solver.best(LEAST_DELAY)
        assert most is not None and least is not None
        ideal = Ideal(most.saved, None if self._alpha == 1 else round(least.delay, 2))
        goal = {
            0.0: MOST_SAVED._replace(most_delay=least.delay),
            1.0: Goal(least_saved=most.saved),
        }.get(self._alpha, Goal(price=passenger_price(self._alpha, ideal)))
        return goal, ideal, solver.best(goal) or least

    def _plan(self, solver: GoalSolver, is_proven: bool = False) -> Plan:
        goal, ideal, best = self._target(solver)
        plan = for_alpha(plain(self._scenario, self._first, solver, best), self._alpha, ideal)
        if self._first.status == "optimal":
            plan = with_gap(plan, solver.gap(goal if self._alpha else LEAST_DELAY), is_proven)
        return replace(plan, seconds=round(self._reporter.seconds, 2))

    def _without_stops(self) -> SeatResult:
        seating = Seating(self._decisions[-1][0], ())
        plan = replace(self._first, status="feasible", notes=(*self._first.notes, NO_STOPS))
        plan = with_seats(self._scenario, plan, seating.named(seating.seats_in(plan.calls)))
        plan = for_alpha(plan, self._alpha, Ideal(0))
        return SeatResult(plan, [], lambda other: seating.named(seating.seats_in(other)))

    def _tick(self, solver: GoalSolver, is_last: bool) -> None:
        """Whatever is being sought, the plan on display is the best so far for `alpha`."""
        reporter, began = self._reporter, self._reporter.seconds
        if not (reporter.has_listeners and reporter.plan_is_due):
            return
        plan = self._plan(solver) if is_last else None
        if plan is not None and plan.objective != self._shown:
            self._shown = plan.objective
            reporter.send_plan(plan)
        reporter.send_progress(self._activity, lambda: plan)
        reporter.pause_plans(reporter.seconds - began)


def _is_same(one: PlanTable, other: PlanTable) -> bool:
    fields = ("arrival", "departure", "track", "line_track", "turns_to")
    return all((getattr(one, field) == getattr(other, field)).all() for field in fields)
