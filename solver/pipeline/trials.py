"""Several solves of one scenario, each started from the best plan so far.

They do what the event graph cannot: try the timetable's own trains first, keep to a pattern, and
price by passengers. Each plan is judged by its true cost. See docs/method/added-trains.md.
"""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from solver.checking.case import Case
from solver.checking.cost import cost_terms
from solver.engines.reporting import refuse
from solver.model.errors import NoPlanError
from solver.model.network import Network
from solver.model.network.call_table import Floats
from solver.model.plan import Plan
from solver.model.progress import Progress
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import breakdown_of
from solver.model.scenario.closures import sides_of
from solver.model.scenario.scenario import has_weight
from solver.model.scenario.trial import trial_of
from solver.pipeline.check import check_plan, passenger_minutes

Steering = Callable[[], dict[str, Any]]
_PRICINGS = {(0.5, 4.0): 1.0, (1.0, 0.0): 1.0, (0.5, 2.0): 0.05, (1.6, 0.0): 0.05}
"""The factors of `passenger_prices`, with their shares. The last live on time that is left over."""
_SHARE_WITHOUT_ADDED = 0.5  # of what another solve gets


def best_of_trials(
    network: Network, scenario: Scenario, solve: Callable[..., Plan], **options: Any
) -> Plan:
    """`solve` takes a network, a scenario and the options of `reschedule`."""
    is_plain = not (
        scenario.measures.adds_trains or has_weight(scenario, "irregular") or scenario.pattern
    )
    if is_plain and not scenario.has_buses and scenario.objective == "trains":
        return solve(network, scenario, **options)
    return _Trials(network, scenario, options).run(solve)


def restated(network: Network, scenario: Scenario, plan: Plan) -> Plan:
    """A timetable, priced by its trains, with its buses and under the scenario's objective."""
    from solver.engines.passengers.bus_plan import plan_buses  # brings in SciPy

    plan = replace(plan, buses=plan_buses(network, scenario, plan))
    if scenario.objective == "trains":
        return plan
    cost = passenger_minutes(network, scenario, plan)
    return replace(plan, objective=cost, status="feasible", bound=None, bound_of="")


class _Trials:
    def __init__(self, network: Network, scenario: Scenario, options: dict[str, Any]) -> None:
        self._network, self._scenario, self._options = network, scenario, options
        self._started, self._judging = time.monotonic(), 0.0
        self._for_passengers = scenario.objective == "passengers"
        self._best: Plan | None = None
        self._free: Plan | None = None  # of the solve whose bound holds
        self._shown: Plan | None = None
        self._is_free = False

    def run(self, solve: Callable[..., Plan]) -> Plan:
        steps, problem = list(self._steps()), None
        for number, (share, steer) in enumerate(steps):
            left = self._started + self._options["time_limit"] - time.monotonic() - self._judging
            stop = self._options["stop"]
            if (self._best and left <= 0) or (number and stop is not None and stop.is_set()):
                break
            if self._best is None and self._free is None and self._is_free:
                break
            steering = steer()
            self._is_free, rest = not steering, sum(share for share, _ in steps[number:])
            options = self._options | {"on_plan": self._offer, "on_progress": self._progress}
            options["time_limit"] = max(left * share / rest - self._judging, left * 0.1, 1e-3)
            options["start_from"] = self._best or options["start_from"]
            try:
                self._take(solve(self._network, trial_of(self._scenario, **steering), **options))
            except NoPlanError as error:
                problem = error
        if self._best is None:
            raise problem or NoPlanError("Stopped before a first plan was found.")
        best = (
            self._best
            if self._for_passengers
            else restated(self._network, self._scenario, self._best)
        )
        return self._show(best)

    def _steps(self) -> Iterator[tuple[float, Steering]]:
        scenario = self._scenario
        given = {"off_pattern": self._off_pattern()} if self._has_pattern else {}
        if scenario.measures.adds_trains and self._is_steerable:
            yield _SHARE_WITHOUT_ADDED, lambda: {"only_pinned": True, **given}
        if given:
            yield 2.0, lambda: given
        yield 0.5 if self._for_passengers or given else 2.0, dict
        if has_weight(scenario, "irregular") and self._is_steerable and not self._for_passengers:
            yield 1.0, lambda: {"off_pattern": self._off_pattern()}
        if self._for_passengers and self._is_steerable:
            yield from ((share, partial(self._priced, *own)) for own, share in _PRICINGS.items())

    @property
    def _is_steerable(self) -> bool:
        """The micro level and the seats have models of their own."""
        return self._scenario.level == "macro" and breakdown_of(self._scenario) is None

    @property
    def _has_pattern(self) -> bool:
        """The free solve then only shows what the pattern costs."""
        return bool(self._scenario.pattern) and self._is_steerable

    def _priced(self, *factors: float) -> dict[str, Any]:
        from solver.engines.passengers.prices import passenger_prices

        assert self._best is not None
        prices = passenger_prices(self._network, self._scenario, self._best, *factors)
        return {"prices": prices, "off_pattern": self._off_pattern()}

    def _off_pattern(self) -> Floats:
        """The price of turning elsewhere than is given or, failing that, than most trains do."""
        network, scenario, calls = self._network, self._scenario, self._network.calls
        side, usual = sides_of(network, scenario.disruptions), calls.station.copy()
        places = defaultdict[int, Counter[int]](Counter)
        if self._best is not None:
            case = Case(network, scenario, self._best)
            for row in case.turns.arriving[case.turns.new & ~case.turns.diverts].tolist():
                if row < len(calls) and not case.is_last[row]:
                    places[side[row]][calls.station[row]] += 1
        for own, counts in places.items():
            usual[side == own] = counts.most_common(1)[0][0]
        is_off = usual != calls.station
        weight = np.array([scenario.weights_for(name).irregular for name in calls.categories])
        price = weight[calls.category][calls.train]
        for line, stations in scenario.pattern.items():
            rows = calls.line[calls.train] == calls.lines.index(line)
            is_off[rows] = ~np.isin(calls.station_ids, stations)[calls.station[rows]]
            price[rows] = np.maximum(price[rows], 10 * scenario.weights.cancel)
        return price * (is_off & (calls.departure >= 0))

    def _take(self, plan: Plan) -> None:
        if self._is_free:
            self._free = plan
            if self._has_pattern and self._best:
                return
        if self._for_passengers:
            is_known = self._best is not None and _is_same(plan, self._best)
            plan = self._best if self._best and is_known else self._judged(plan)
        if self._best is None or plan.objective <= self._best.objective:
            self._best = plan
        if (
            self._for_passengers
            or self._shown is None
            or self._best.objective < self._shown.objective
        ):
            self._show(self._best)

    def _judged(self, plan: Plan) -> Plan:
        from solver.engines.passengers.routes import Planner
        from solver.engines.passengers.usual_day import usual_day

        usual_day(Planner(self._network, self._scenario.passengers))
        began, plan = time.monotonic(), restated(self._network, self._scenario, plan)
        self._judging = time.monotonic() - began
        return plan

    def _offer(self, plan: Plan) -> None:
        """An assignment takes too long to make one for every plan that a solve finds."""
        if self._is_free:
            self._free = plan
        is_spare = self._for_passengers or (self._is_free and self._has_pattern)
        if self._options["on_plan"] is None or (is_spare and self._shown):
            return
        if self._shown is None or plan.objective < self._shown.objective:
            self._show(self._judged(plan) if self._for_passengers else plan)

    def _progress(self, progress: Progress) -> None:
        if (tell := self._options["on_progress"]) is not None:
            bound = self._free.bound if self._free and not self._is_free else progress.bound
            cost = self._shown.objective if self._shown else None
            bound = (
                None if bound is None or cost is None or self._for_passengers else min(bound, cost)
            )
            tell(Progress(time.monotonic() - self._started, progress.activity, cost, bound))

    def _show(self, plan: Plan) -> Plan:
        free = self._free if self._free and self._free.recovery == plan.recovery else None
        plan = replace(plan, notes=(*plan.notes, *self._pattern_notes(plan)))
        if free is None or free.bound is None or self._for_passengers:
            plan = replace(plan, status="feasible", bound=None)
        else:
            proven = free.status == "optimal" and plan.objective <= free.objective
            plan = replace(plan, bound=min(free.bound, plan.objective), bound_of=free.bound_of)
            plan = replace(plan, status="optimal" if proven else "feasible")
        self._shown = plan = replace(plan, seconds=round(time.monotonic() - self._started, 2))
        if plan.buses or self._for_passengers:  # the rest has been checked by its own solve
            refuse(check_plan(self._network, self._scenario, plan).violations)
        if self._options["on_plan"] is not None:
            self._options["on_plan"](plan)
        return plan

    def _pattern_notes(self, plan: Plan) -> Iterator[str]:
        is_regular = self._has_pattern or has_weight(self._scenario, "irregular")
        if self._free is None or self._for_passengers or not is_regular:
            return
        own, free = (
            each.objective - cost_terms(Case(self._network, self._scenario, each))["irregular"]
            for each in (plan, self._free)
        )
        if own - free >= 0.5:
            more = f"{own - free:,.0f} more"
            yield f"Keeping to a pattern costs {more} than the best plan found without one."


def _is_same(one: Plan, other: Plan) -> bool:
    times = ("arrival", "departure", "skipped", "track")
    return all(np.array_equal(getattr(one.calls, at), getattr(other.calls, at)) for at in times)
