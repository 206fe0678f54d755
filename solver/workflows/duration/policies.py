"""Which quantile to plan for: against one true length, and over all that are likely."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from solver.jobs import Request, Task, WorkerPool
from solver.jobs.batches import run_batch
from solver.model.errors import NoPlanError
from solver.model.network import Network
from solver.model.network.call_table import Floats
from solver.model.progress import StopSignal
from solver.model.scenario import Scenario
from solver.model.scenario.validation import validate_scenario
from solver.workflows.duration.estimates import POLICIES, EndEstimate, Outlook, lasting, outlook_of
from solver.workflows.duration.files import read_duration_model
from solver.workflows.duration.model import DurationModel, Facts
from solver.workflows.duration.replan import Revision, follow

TRUTH = "Truth"
SAMPLES, HORIZON = 1000, 6 * 60
"""A sampled length counts for at most `HORIZON` minutes from now, the paper's period of study."""
SOLVE_SECONDS = 5.0


class PolicyTrial(NamedTuple):
    """One policy, lived through. It has its `revisions`, or else a `problem`.

    The other figures are for the true length, or are means over the sampled ones. `excess` is the
    minutes by which the last estimate outlasts the disruption.
    """

    policy: str
    revisions: tuple[Revision, ...] = ()
    passenger_cost: float = np.inf
    plans: float = 0.0
    excess: float = 0.0
    problem: str | None = None


def compare_quantiles(
    network: Network,
    scenario: Scenario,
    facts: Facts = Facts(),  # noqa: B008 (a tuple)
    *,
    disruption: int = 0,
    cause_after: float = 0.0,
    model: DurationModel | None = None,
    **running: Any,
) -> list[PolicyTrial]:
    """What each policy costs against one true length, and last what knowing the truth costs.

    Args:
        network: The railway and its planned timetable.
        scenario: The disruption's end in it is the truth.
        facts: What is known of the disruption, such as its cause.
        disruption: The index, from 0, of the disruption whose length is uncertain.
        cause_after: The minutes after its start at which the cause in `facts` is found.
        model: By default, the one that ships with Turnback.
        **running: `time_limit`, `seed` and `work_limit` for each solve, as in `reschedule`; a
            `pool`; a `stop`; and `on_point`, which gets each policy's result as it comes.
    """
    outlook = outlook_of(model or read_duration_model(), scenario, disruption, facts, cause_after)
    end = lasting(scenario, disruption).end
    chains = {policy: outlook.estimates(policy, end) for policy in POLICIES}
    chains[TRUTH] = [EndEstimate(outlook.now, end)]
    return _run(network, scenario, disruption, chains, np.array([end]), **running)


def recommend_quantile(
    network: Network,
    scenario: Scenario,
    facts: Facts = Facts(),  # noqa: B008 (a tuple)
    *,
    disruption: int = 0,
    model: DurationModel | None = None,
    **running: Any,
) -> list[PolicyTrial]:
    """Each policy over many true lengths, the least expected passenger cost first.

    A policy's estimates do not depend on the true length, which only says which is the last. So one
    chain of plans serves every sample.

    Args:
        network: The railway and its planned timetable.
        scenario: The disruptions, with the rules and weights in force.
        facts: What is known of the disruption, such as its cause.
        disruption: The index, from 0, of the disruption whose length is uncertain.
        model: By default, the one that ships with Turnback.
        **running: As in `compare_quantiles`.
    """
    outlook = outlook_of(model or read_duration_model(), scenario, disruption, facts)
    ends = sampled_ends(outlook)
    chains = {policy: outlook.estimates(policy, int(ends.max())) for policy in POLICIES}
    trials = _run(network, scenario, disruption, chains, ends, **running)
    return sorted(trials, key=lambda trial: (trial.passenger_cost, trial.plans))


def sampled_ends(outlook: Outlook) -> Floats:
    """One from each of `SAMPLES` equally likely ranges, which is steadier than random draws."""
    lengths = outlook.at(outlook.now)
    minutes = [lengths.quantile((number + 0.5) / SAMPLES) for number in range(SAMPLES)]
    return np.minimum(outlook.start + np.ceil(60 * np.array(minutes)), outlook.now + 60 * HORIZON)


def judged(policy: str, revisions: tuple[Revision, ...], true_ends: Floats) -> PolicyTrial:
    """Under each true end, the plan that stands is the last that was made before it."""
    moments, ends = np.array([each.estimate[:2] for each in revisions]).T
    last = np.maximum(np.searchsorted(moments, true_ends) - 1, 0)
    costs = np.array([each.impact.cost if each.impact else np.nan for each in revisions])
    excess = np.maximum(ends[last] - true_ends, 0).mean() / 60
    return PolicyTrial(
        policy, revisions, float(costs[last].mean()), float(last.mean() + 1), float(excess)
    )


def _run(
    network: Network,
    scenario: Scenario,
    disruption: int,
    chains: Mapping[str, list[EndEstimate]],
    true_ends: Floats,
    *,
    time_limit: float = SOLVE_SECONDS,
    seed: int = 0,
    work_limit: int | None = None,
    pool: WorkerPool | None = None,
    on_point: Callable[[PolicyTrial], None] | None = None,
    stop: StopSignal | None = None,
) -> list[PolicyTrial]:
    """`time_limit` is for each solve. A policy without a plan does not end the others."""
    # What passengers notice is the macroscopic timetable.
    scenario = scenario.model_copy(update={"level": "macro", "flexibility": None, "resources": ()})
    validate_scenario(network, scenario)
    shared = {"time_limit": time_limit, "seed": seed, "work_limit": work_limit}
    shared |= {"disruption": disruption, "assess_all": len(true_ends) > 1}
    options = {policy: {**shared, "estimates": chain} for policy, chain in chains.items()}
    trials = {}
    for policy, revisions, problem in _followed(network, scenario, options, pool, stop):
        trials[policy] = (
            PolicyTrial(policy, problem=problem)
            if problem
            else judged(policy, tuple(revisions), true_ends)
        )
        if on_point is not None:
            on_point(trials[policy])
    return [trials[policy] for policy in chains if policy in trials]


def _followed(
    network: Network,
    scenario: Scenario,
    options: Mapping[str, dict[str, Any]],
    pool: WorkerPool | None,
    stop: StopSignal | None,
) -> Iterator[tuple[str, list[Revision], str | None]]:
    """The shortest chains first, so that there is soon something to see."""
    policies = sorted(options, key=lambda policy: len(options[policy]["estimates"]))
    if pool is not None:
        tasks = {policy: Task(follow, options[policy]) for policy in policies}
        requests = {policy: Request(network, scenario, task=task) for policy, task in tasks.items()}
        for policy, job in run_batch(pool, requests, stop):
            yield policy, job.result, job.problem
        return
    for policy in policies:
        try:
            found, problem = follow(network, scenario, stop=stop, **options[policy]), None
        except NoPlanError as error:
            found, problem = [], str(error)
        if stop is not None and stop.is_set():
            return
        yield policy, found, problem
