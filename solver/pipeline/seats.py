"""The seat stage after a breakdown: behind the timetable, and ahead of the micro level."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from solver.engines.reporting import Reporter, refuse
from solver.engines.seats.plans import for_alpha, with_seats
from solver.engines.timetable.added.candidates import with_candidates
from solver.engines.timetable.problem.first_problem import first_problem
from solver.model.errors import NoPlanError
from solver.model.network import Network
from solver.model.plan import Ideal, Plan
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import breakdowns, with_rides
from solver.pipeline.check import check_plan
from solver.runtime.budget import MOVES_A_WORK_UNIT, Budget

_SHARE_BEFORE_MICRO = 0.3


def has_seats_to_give(network: Network, scenario: Scenario) -> bool:
    stranded = any(any(at.groups.values()) for at in breakdowns(scenario.disruptions))
    return stranded and any(train.free_seats for train in network.trains.values())


def reschedule_with_seats(
    network: Network, scenario: Scenario, timetable: Callable[..., Plan], **options: Any
) -> Plan:
    """`timetable` plans the trains at a scenario's level. The options are `solver.reschedule`'s."""
    started, on_plan = time.monotonic(), options["on_plan"]
    moves = options["work_limit"] and options["work_limit"] * MOVES_A_WORK_UNIT
    budget = Budget(started + options["time_limit"], moves, options["stop"])

    def checked(plan: Plan) -> Plan:
        refuse(check_plan(network, scenario, plan).violations)
        return replace(plan, seconds=round(time.monotonic() - started, 2))

    def trains(asked: Scenario, stated: Callable[[Plan], Plan], **own: Any) -> Plan:
        own["on_plan"] = on_plan and (lambda plan: on_plan(checked(stated(plan))))
        own["time_limit"] = max(budget.seconds_left, 1e-3)
        return checked(stated(timetable(network, asked, **options | own)))

    def without_seats(plan: Plan) -> Plan:
        return for_alpha(plan, scenario.alpha, Ideal(0))

    if not has_seats_to_give(network, scenario):
        return trains(scenario, without_seats)

    from solver.engines.seats.reschedule import NO_STOPS, SeatStage, first_timetable

    own = {name: options[name] for name in ("seed", "engine", "work_limit", "start_from")}
    if scenario.level == "macro":
        show = on_plan and (lambda plan: on_plan(checked(plan)))
        reporter = Reporter(started, show, options["on_progress"])
        first = first_timetable(network, scenario, budget, reporter, **own)
        plan = checked(SeatStage(scenario, first, reporter, own["seed"]).run(budget).plan)
        if on_plan is not None:
            on_plan(plan)
        return plan

    # The stops are chosen under headways, in a plan that is only a guide and is never shown.
    coarse = scenario.model_copy(update={"level": "macro"})
    reporter = Reporter(started, None, options["on_progress"])
    part = budget if moves else budget.part(_SHARE_BEFORE_MICRO * budget.size)
    with suppress(NoPlanError):
        guide = first_problem(with_candidates(network, coarse), coarse)
        first = first_timetable(network, coarse, part, reporter, guide_from=guide, **own)
        chosen = SeatStage(coarse, first, reporter, own["seed"]).run(part)

        def with_its_seats(plan: Plan) -> Plan:
            plan = replace(plan, status="feasible", bound=None)  # other stops might cost less
            plan = with_seats(scenario, plan, chosen.seats(plan.calls))
            return for_alpha(plan, scenario.alpha, chosen.plan.ideal or Ideal(0))

        return trains(with_rides(scenario, chosen.rides), with_its_seats, start_from=chosen.plan)
    return trains(
        scenario,
        lambda plan: without_seats(replace(plan, status="feasible", notes=(*plan.notes, NO_STOPS))),
    )
