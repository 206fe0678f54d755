"""Solves the cases of a study, in this process or on a pool's workers."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from solver.analysis.comparison import priced_like
from solver.analysis.figures import key_figures
from solver.checking import plan_cost
from solver.jobs import Request, WorkerPool
from solver.jobs.runs import Solved, solve_all
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.progress import StopSignal
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import known_times
from solver.model.scenario.equivalence import same_meaning
from solver.pipeline.check import check_plan
from solver.workflows.studies.cases import design_study
from solver.workflows.studies.study import CaseResult, Study, StudyKind, Variant

PATIENCE = 3
"""A case that runs out of time is tried once more, for this many times as long."""
_OUT_OF_TIME = "in the time allowed"


def run_study(
    network: Network,
    scenario: Scenario,
    kind: StudyKind,
    *,
    disruption: int = 0,
    time_limit: float = 30.0,
    seed: int = 0,
    plan: Plan | None = None,
    start_from: Plan | None = None,
    pool: WorkerPool | None = None,
    on_point: Callable[[CaseResult], None] | None = None,
    stop: StopSignal | None = None,
) -> list[CaseResult]:
    """Solve variants of a scenario, and give the results in the order of the cases.

    A case without a plan does not end the study.

    Args:
        network: The railway and its planned timetable.
        scenario: The scenario to vary.
        kind: "strategies", "baselines", "weights", "timing" or "infrastructure".
        disruption: The index, from 0, of the one whose start and length a "timing" study varies.
        time_limit: Seconds, which the cases share. Only second tries go beyond it.
        seed: Seeds the random choices.
        plan: A plan for this very scenario. If it is optimal, that case is not solved again.
        start_from: Without `plan`, the first case starts from this one.
        pool: Workers from `open_pool`. Without it, the solves run in this process.
        on_point: Gets each result as it comes, and again if it is bettered.
        stop: Such as a `threading.Event`. Once it is set, the results so far are returned.
    """
    if not 0 < time_limit < math.inf:
        raise InputError(f"the time limit is {time_limit}; use more than 0 seconds")
    study = design_study(network, scenario, kind, disruption)
    run = _Run(network, study, pool, on_point, stop)
    first, *rest = (case.key for case in study.cases)
    unsolved = [] if plan and run.adopts(scenario, plan) else [first]
    turns = len(unsolved) + math.ceil(len(rest) / (pool.workers if pool else 1))
    request = Request(network, scenario, time_limit / max(turns, 1), seed)
    run.solve(unsolved, replace(request, start_from=plan or start_from))
    # One strategy must not learn from the other's plan, and a queue is nothing like a good plan.
    is_akin = kind in ("weights", "timing", "infrastructure") and first in run.results
    run.solve(rest, replace(request, start_from=run.results[first].plan if is_akin else None))
    run.share_plans()
    return [run.results[case.key] for case in study.cases if case.key in run.results]


class _Run:
    def __init__(
        self,
        network: Network,
        study: Study,
        pool: WorkerPool | None,
        on_point: Callable[[CaseResult], None] | None,
        stop: StopSignal | None,
    ) -> None:
        self._network, self._study, self._pool = network, study, pool
        self._on_point, self._stop = on_point, stop
        self._cases = {case.key: case for case in study.cases}
        self.results: dict[str, CaseResult] = {}

    def adopts(self, scenario: Scenario, plan: Plan) -> bool:
        """Take the plan for the first case, if that is `scenario` and the plan is its best."""
        case = self._study.cases[0]
        fits = plan.status == "optimal" and same_meaning(scenario, case.variants[0].scenario)
        if fits := fits and check_plan(self._network, scenario, plan).ok:
            self._report(case.key, case.variants[0], plan)
        return fits

    def solve(self, keys: list[str], request: Request) -> None:
        """Each variant has its try. If the last runs out of time, it gets a longer one."""
        untried = {key: list(self._cases[key].variants) for key in keys}
        slow = {}
        while variants := {key: left.pop(0) for key, left in untried.items() if left}:
            failed = self._try(variants, request)
            untried = {key: untried[key] for key in failed}
            for key in (key for key in failed if not untried[key]):
                if _OUT_OF_TIME in failed[key]:
                    slow[key] = variants[key]
                else:
                    self._report(key, variants[key], problem=failed[key])
        longer = replace(request, time_limit=PATIENCE * request.time_limit)
        for key, problem in self._try(slow, longer).items():
            self._report(key, slow[key], problem=problem)

    def share_plans(self) -> None:
        """A case that is not proven takes another's plan, if that keeps its rules and is cheaper.

        Short solves would otherwise put bumps in a curve that the railway does not have.
        """
        found = [result.plan for result in self.results.values() if result.plan]
        for result in list(self.results.values()):
            if result.plan and not result.is_proven and _is_one_decision(result.scenario):
                better = _cheaper(self._network, result.scenario, result.plan, found)
                if plan := next(better, None):
                    self._report(result.key, Variant(result.scenario, result.note), plan)

    def _try(self, variants: Mapping[str, Variant], request: Request) -> dict[str, str]:
        """Reports the plans, and gives back the problems."""
        requests = {key: replace(request, scenario=own.scenario) for key, own in variants.items()}
        problems = {}

        def note(solved: Solved) -> None:
            if solved.plan is not None:
                self._report(solved.name, variants[solved.name], solved.plan)
            elif not self._is_stopped():
                problems[solved.name] = solved.problem or "The solve ended without a plan."

        if requests and not self._is_stopped():
            solve_all(self._pool, requests, on_solved=note, stop=self._stop)
        return problems

    def _is_stopped(self) -> bool:
        return self._stop is not None and self._stop.is_set()

    def _report(
        self, key: str, variant: Variant, plan: Plan | None = None, problem: str | None = None
    ) -> None:
        priced = priced_like(variant.scenario, self._study.scenario)
        figures = key_figures(self._network, priced, plan) if plan else None
        self.results[key] = CaseResult(key, self._cases[key].name, *variant, plan, figures, problem)
        if self._on_point is not None:
            self._on_point(self.results[key])


def _is_one_decision(scenario: Scenario) -> bool:
    """Otherwise, choosing a plan by how it ends would be hindsight."""
    starts = set(known_times(scenario.disruptions))
    return len(starts) == 1 or scenario.strategy == "foresight"


def _cheaper(network: Network, scenario: Scenario, own: Plan, others: list[Plan]) -> Iterator[Plan]:
    """The cheapest first. A plan below the bound is outside the model that the bound is of."""
    fitting = [plan for plan in others if plan.recovery <= own.recovery]
    costs = [(plan_cost(network, scenario, plan), plan) for plan in fitting]
    for cost, plan in sorted(costs, key=lambda pair: pair[0]):
        if cost < own.objective:
            bound = own.bound if own.bound is not None and own.bound <= cost else None
            taken = replace(
                plan,
                objective=cost,
                status="feasible",
                bound=bound,
                bound_of=own.bound_of,
                recovery=own.recovery,
                notes=own.notes,
            )
            if check_plan(network, scenario, taken).ok:
                yield taken
