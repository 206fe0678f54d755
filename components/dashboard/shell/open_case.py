"""Putting a scenario or a plan on display, from within a callback."""

from collections.abc import Mapping
from typing import Any

from components.dashboard import old_state as state
from components.dashboard.old_state import Jobs
from components.dashboard.shell import message
from components.services.workspace import OPENING_JOB, Workspace
from solver.jobs import Request
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario


def show(
    workspace: Workspace,
    jobs: Jobs,
    key: str,
    name: str,
    scenario: Scenario,
    plan: Plan | None = None,
    more: Mapping[str, Any] | None = None,
) -> None:
    """Open a scenario in place of the tab's own. `plan` must have passed the checker.

    `more` has the optional keys of `state.Case`.
    """
    network, opening = workspace.library.network(key), workspace.opening
    job = OPENING_JOB if network is opening.network and scenario == opening.scenario else None
    if plan is not None:
        job = workspace.pool.adopt(Request(network, scenario), plan)
    workspace.stop(jobs["current"])
    state.put(state.SHOWN, None)
    for store, data in state.opened(key, network, name, scenario, job).items():
        state.put(store, {**data, **(more or {})} if store == state.CASE else data)
    message.clear()


def show_plan(
    workspace: Workspace, jobs: Jobs, network: Network, scenario: Scenario, plan: Plan
) -> None:
    """Leaves the tab's scenario alone: a plan for another one is marked as out of date."""
    workspace.stop(jobs["current"])
    job = workspace.pool.adopt(Request(network, scenario), plan)
    state.put(state.JOBS, Jobs(current=job, previous=None))
    message.clear()
