"""Several solves of one scenario, each started from the best plan so far.

They do what the event graph cannot: try the timetable's own trains first, and keep to a pattern.
Each plan is judged by its true cost. See docs/method/added-trains.md.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from solver.checking.case import Case
from solver.checking.cost import cost_terms
from solver.engines.reporting import refuse
from solver.model.errors import NoPlanError
from solver.model.network import Network
from solver.model.plan import BusTrip, Plan
from solver.model.progress import Progress
from solver.model.scenario import Scenario
from solver.model.scenario.scenario import has_weight
from solver.model.scenario.trial import is_steerable, trial_of
from solver.pipeline.check import check_plan, passenger_minutes
from solver.pipeline.pattern import off_pattern

Steering = Callable[[], dict[str, Any]]


def best_of_trials(
    network: Network, scenario: Scenario, solve: Callable[..., Plan], **options: Any
) -> Plan:
    """`solve` takes a network, a scenario and the options of `reschedule`."""
    is_plain = not (
        scenario.measures.adds_trains or has_weight(scenario, "irregular") or scenario.pattern
    )
    if is_plain and not scenario.has_buses:
        return solve(network, scenario, **options)
    return _Trials(network, scenario, solve, options).run()


def restated(
    network: Network, scenario: Scenario, plan: Plan, buses: tuple[BusTrip, ...] | None = None
) -> Plan:
    """A timetable, priced by its trains, with buses and under the scenario's objective."""
    from solver.engines.passengers.bus_plan import plan_buses  # brings in SciPy

    plan = replace(plan, buses=plan_buses(network, scenario, plan) if buses is None else buses)
    if scenario.objective == "trains":
        return plan
    cost = passenger_minutes(network, scenario, plan)
    return replace(plan, objective=cost, status="feasible", bound=None, bound_of="")


class _Trials:
    def __init__(
        self,
        network: Network,
        scenario: Scenario,
        solve: Callable[..., Plan],
        options: dict[str, Any],
    ) -> None:
        self._solve = solve
        self._network, self._scenario, self._options = network, scenario, options
        self._started = time.monotonic()
        self._best: Plan | None = None
        self._free: Plan | None = None  # of the solve whose bound holds
        self._shown: Plan | None = None
        self._problem: NoPlanError | None = None

    def run(self) -> Plan:
        steps = list(self._steps())
        for number, (share, steer) in enumerate(steps):
            if number and self._is_over:
                break
            self._try(steering := steer(), self._left * share / sum(at for at, _ in steps[number:]))
            if not steering and self._best is None and self._free is None:
                break
        if self._best is None:
            raise self._problem or NoPlanError("Stopped before a first plan was found.")
        return self._show(restated(self._network, self._scenario, self._best))

    def _steps(self) -> Iterator[tuple[float, Steering]]:
        scenario = self._scenario
        given = self._pattern() if self._has_pattern else {}
        if scenario.measures.adds_trains and is_steerable(scenario):
            yield 1.0, lambda: {"only_pinned": True, **given}
        if given:
            yield 2.0, lambda: given
        yield 0.5 if given else 2.0, dict
        if has_weight(scenario, "irregular") and is_steerable(scenario):
            yield 1.0, self._pattern

    def _pattern(self) -> dict[str, Any]:
        return {"off_pattern": off_pattern(self._network, self._scenario, self._best)}

    def _try(self, steering: dict[str, Any], seconds: float) -> None:
        is_free = not steering
        options = self._options | {
            "on_plan": partial(self._offer, is_free),
            "on_progress": partial(self._progress, is_free),
            "time_limit": max(seconds, 1e-3),
            "start_from": self._best or self._options["start_from"],
        }
        try:
            plan = self._solve(self._network, trial_of(self._scenario, **steering), **options)
        except NoPlanError as error:
            self._problem = error
        else:
            self._take(is_free, plan)

    @property
    def _left(self) -> float:
        return float(self._started + self._options["time_limit"] - time.monotonic())

    @property
    def _is_over(self) -> bool:
        stop = self._options["stop"]
        return (self._best is not None and self._left <= 0) or (stop is not None and stop.is_set())

    @property
    def _has_pattern(self) -> bool:
        """The free solve then only shows what the pattern costs."""
        return bool(self._scenario.pattern) and is_steerable(self._scenario)

    def _take(self, is_free: bool, plan: Plan) -> None:
        if is_free:
            self._free = plan
            if self._has_pattern and self._best:
                return
        if self._best is None or plan.objective <= self._best.objective:
            self._best = plan
        if self._shown is None or self._best.objective < self._shown.objective:
            self._show(self._best)

    def _offer(self, is_free: bool, plan: Plan) -> None:
        if is_free:
            self._free = plan
        if self._options["on_plan"] is None or (is_free and self._has_pattern and self._shown):
            return
        if self._shown is None or plan.objective < self._shown.objective:
            self._show(plan)

    def _progress(self, is_free: bool, progress: Progress) -> None:
        if (tell := self._options["on_progress"]) is not None:
            bound = self._free.bound if self._free and not is_free else progress.bound
            cost = self._shown.objective if self._shown else None
            bound = None if bound is None or cost is None else min(bound, cost)
            tell(Progress(time.monotonic() - self._started, progress.activity, cost, bound))

    def _show(self, plan: Plan) -> Plan:
        free = self._free if self._free and self._free.recovery == plan.recovery else None
        plan = replace(plan, notes=(*plan.notes, *self._pattern_notes(plan)))
        if free is None or free.bound is None:
            plan = replace(plan, status="feasible", bound=None)
        else:
            proven = free.status == "optimal" and plan.objective <= free.objective
            plan = replace(plan, bound=min(free.bound, plan.objective), bound_of=free.bound_of)
            plan = replace(plan, status="optimal" if proven else "feasible")
        self._shown = plan = replace(plan, seconds=round(time.monotonic() - self._started, 2))
        if plan.buses:  # the rest has been checked by its own solve
            refuse(check_plan(self._network, self._scenario, plan).violations)
        if self._options["on_plan"] is not None:
            self._options["on_plan"](plan)
        return plan

    def _pattern_notes(self, plan: Plan) -> Iterator[str]:
        is_regular = self._has_pattern or has_weight(self._scenario, "irregular")
        if self._free is None or not is_regular:
            return
        own, free = (
            each.objective - cost_terms(Case(self._network, self._scenario, each))["irregular"]
            for each in (plan, self._free)
        )
        if own - free >= 0.5:
            more = f"{own - free:,.0f} more"
            yield f"Keeping to a pattern costs {more} than the best plan found without one."
