"""Several solves of one scenario, each started from the best plan so far.

They do what the event graph cannot: try the timetable's own trains first, keep to a pattern, and
price by passengers. Each plan is judged by its true cost. See docs/method/added-trains.md.
"""

import itertools
import math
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
# For passengers, in seconds. The first solve is short, as nothing is shown before it is judged.
_FIRST_SOLVE, _SHORTEST_SOLVE, _SOLVE_A_JUDGING = 1.2, 0.8, 1.3
_SHARE_BEFORE_PRICES = 0.2  # of the time that is left, for each other solve
_PRICINGS_IN_VAIN = 10  # in a row, after which it ends


def best_of_trials(
    network: Network, scenario: Scenario, solve: Callable[..., Plan], **options: Any
) -> Plan:
    """`solve` takes a network, a scenario and the options of `reschedule`."""
    is_plain = not (
        scenario.measures.adds_trains or has_weight(scenario, "irregular") or scenario.pattern
    )
    if is_plain and not scenario.has_buses and scenario.objective == "trains":
        return solve(network, scenario, **options)
    return _Trials(network, scenario, solve, options).run()


def restated(network: Network, scenario: Scenario, plan: Plan) -> Plan:
    """A timetable, priced by its trains, with its buses and under the scenario's objective."""
    from solver.engines.passengers.bus_plan import plan_buses  # brings in SciPy

    plan = replace(plan, buses=plan_buses(network, scenario, plan))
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
        self._started, self._judging = time.monotonic(), 0.0
        self._for_passengers = scenario.objective == "passengers"
        self._best: Plan | None = None
        self._free: Plan | None = None  # of the solve whose bound holds
        self._shown: Plan | None = None
        self._problem: NoPlanError | None = None

    def run(self) -> Plan:
        steps = list(self._steps())
        for number, (share, steer) in enumerate(steps):
            if number and self._is_over(0.0):
                break
            seconds = self._left * share / sum(at for at, _ in steps[number:])
            if self._is_hurried:
                most = math.inf if number else _FIRST_SOLVE
                seconds = min(_SHARE_BEFORE_PRICES * self._left, most)
            self._try(steering := steer(), seconds)
            if not steering and self._best is None and self._free is None:
                break
        if self._best is None:
            raise self._problem or NoPlanError("Stopped before a first plan was found.")
        if not self._for_passengers:
            return self._show(restated(self._network, self._scenario, self._best))
        if self._is_steerable:
            self._try_prices()
        return self._show(self._best)

    def _steps(self) -> Iterator[tuple[float, Steering]]:
        scenario = self._scenario
        given = {"off_pattern": self._off_pattern()} if self._has_pattern else {}
        if (scenario.measures.adds_trains and self._is_steerable) or self._is_hurried:
            yield 1.0, lambda: {"only_pinned": True, **given}
        if given:
            yield 2.0, lambda: given
        yield 0.5 if given else 2.0, dict
        if has_weight(scenario, "irregular") and self._is_steerable and not self._for_passengers:
            yield 1.0, lambda: {"off_pattern": self._off_pattern()}

    @property
    def _is_hurried(self) -> bool:
        """The solves before those for passengers are short, unless one has found no plan."""
        by_clock = self._options["work_limit"] is None
        is_stuck = self._problem is not None and self._best is None
        return self._for_passengers and self._is_steerable and by_clock and not is_stuck

    def _try_prices(self) -> None:
        """Under a work limit each solve has all of it, so then only the first few are made."""
        from solver.engines.passengers.prices import FIRST_FACTORS, PassengerPricing

        pricing, in_vain = PassengerPricing(self._network, self._scenario, self._options["seed"]), 0
        by_work = self._options["work_limit"] is not None
        for _ in FIRST_FACTORS if by_work else itertools.count():
            seconds = max(_SHORTEST_SOLVE, _SOLVE_A_JUDGING * self._judging)
            if in_vain == _PRICINGS_IN_VAIN or self._is_over(seconds / 2):
                return
            if by_work or self._left < 1.5 * seconds + self._judging:
                seconds = self._left
            assert self._best is not None
            before, prices = self._best.objective, pricing.next_prices(self._best)
            self._try({"prices": prices, "off_pattern": self._off_pattern()}, seconds)
            in_vain += 1
            if self._best.objective < before:
                pricing.keep()
                in_vain = 0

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
        """The seconds for solving, as the last plan has still to be judged."""
        end: float = self._started + self._options["time_limit"] - self._judging
        return end - time.monotonic()

    def _is_over(self, needed: float) -> bool:
        stop = self._options["stop"]
        return (self._best is not None and self._left <= needed) or (
            stop is not None and stop.is_set()
        )

    @property
    def _is_steerable(self) -> bool:
        """The micro level and the seats have models of their own."""
        return self._scenario.level == "macro" and breakdown_of(self._scenario) is None

    @property
    def _has_pattern(self) -> bool:
        """The free solve then only shows what the pattern costs."""
        return bool(self._scenario.pattern) and self._is_steerable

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

    def _take(self, is_free: bool, plan: Plan) -> None:
        if is_free:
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

    def _offer(self, is_free: bool, plan: Plan) -> None:
        """An assignment takes too long to make one for every plan that a solve finds."""
        if is_free:
            self._free = plan
        is_spare = self._for_passengers or (is_free and self._has_pattern)
        if self._options["on_plan"] is None or (is_spare and self._shown):
            return
        if self._is_hurried:
            return  # a rough plan takes longest to judge
        if self._shown is None or plan.objective < self._shown.objective:
            self._show(self._judged(plan) if self._for_passengers else plan)

    def _progress(self, is_free: bool, progress: Progress) -> None:
        if (tell := self._options["on_progress"]) is not None:
            bound = self._free.bound if self._free and not is_free else progress.bound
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
