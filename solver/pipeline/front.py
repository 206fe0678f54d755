"""The trade-off between passengers saved and train delay, for any scenario with a breakdown."""

import time
from collections.abc import Callable
from dataclasses import replace

from solver.checking import plan_cost
from solver.engines.reporting import Reporter, refuse
from solver.engines.seats.pareto_front import Tracing, front_of, hull
from solver.engines.seats.reschedule import first_timetable, goal_solver
from solver.model.errors import InputError, NoPlanError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.plan.pareto_front import Front
from solver.model.progress import StopSignal
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import breakdown_of
from solver.model.scenario.scenario import with_infrastructure
from solver.model.scenario.timeline import open_moments
from solver.model.scenario.validation import validate_scenario
from solver.pipeline.check import check_plan
from solver.pipeline.clock import validate_past
from solver.pipeline.reschedule import reschedule, warm_up
from solver.pipeline.seats import has_seats_to_give
from solver.runtime.budget import Budget

_ALPHAS = (1.0, 0.0, 0.5, 0.75, 0.25, 0.9)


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

    With several moments of decision, or with any stage after the timetable, a few values of `alpha`
    are solved instead. That front is not proven, and has no usual practice.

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
    network = with_infrastructure(network, scenario)
    if breakdown_of(scenario) is None:
        raise InputError("the scenario has no breakdown; add one")
    validate_past(network, scenario)
    warm_up()
    budget = Budget(time.monotonic() + time_limit, stop=stop)

    def checked(front: Front) -> Front:
        for alpha, plan in (*((at.alpha, at.plan) for at in front.points), (1.0, front.usual)):
            if plan is not None:
                case = scenario.model_copy(update={"alpha": alpha})
                refuse(check_plan(network, case, plan).violations)
        return front

    def report(front: Front) -> None:
        if on_point is not None:
            on_point(checked(front))

    has_stages = scenario.level == "micro" or scenario.flexibility or scenario.resources
    if has_stages or len(open_moments(network, scenario)) > 1:
        return checked(_sampled(network, scenario, budget, seed, report))
    options = {"seed": seed, "engine": "auto", "work_limit": None, "start_from": None}
    silent = Reporter(time.monotonic(), None, None)
    first, [(problem, table)] = first_timetable(network, scenario, budget, silent, **options)
    given = () if scenario.past is None else scenario.past.reassigned
    if (solver := goal_solver(problem, table, given, budget, seed)) is None:
        return checked(front_of([first]))
    return checked(Tracing(scenario, first, solver).run(budget, report))


def _sampled(
    network: Network, scenario: Scenario, budget: Budget, seed: int, report: Callable[[Front], None]
) -> Front:
    plans: list[Plan] = []
    alphas = _ALPHAS if has_seats_to_give(network, scenario) else _ALPHAS[:1]
    for done, alpha in enumerate(alphas):
        if plans and budget.is_over:
            break
        case = scenario.model_copy(update={"alpha": alpha})
        limit = max(budget.seconds_left / min(len(alphas) - done, 4), 1e-3)
        try:
            plan = reschedule(network, case, time_limit=limit, seed=seed, stop=budget.stop)
        except NoPlanError:
            if plans:
                continue
            raise
        plan = replace(plan, ideal=None, status="feasible", bound=None)
        plans.append(replace(plan, objective=plan_cost(network, case, plan)))
        report(front_of(hull(plans)))
    return front_of(hull(plans))
