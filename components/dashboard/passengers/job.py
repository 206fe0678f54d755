"""Keeps the assignment in step with the plan on display and the route choice settings."""

from typing import Any, NamedTuple

from dash import Dash, Input, Output, dcc, html

from components.dashboard.shell.job_widget import JobWidget, task_report
from components.dashboard.state.commands import command
from components.dashboard.state.parts import ADDRESS, PASSENGERS, SHOWN, SOLVING, Part
from components.dashboard.state.tab import AskedJob, Tab, best_plan
from components.dashboard.what_if import solve_controls
from components.services.workspace import Workspace
from solver.engines.passengers.results import PassengerImpact
from solver.engines.passengers.task import assign
from solver.jobs import Job, Request, Task
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario

JOB, CHOICE = JobWidget("passengers"), Part("case", "settings", "passengers")
_WANTED = "passengers-wanted"


class Assignment(NamedTuple):
    network: Network
    scenario: Scenario
    plan: Plan
    impact: PassengerImpact


def layout() -> html.Div:
    return html.Div([JOB.layout("Stop assigning"), dcc.Store(id=_WANTED)])


def assignment(job: Job | None) -> Assignment | None:
    if job is None or job.result is None or job.request.task is None:
        return None
    request = job.request
    return Assignment(
        request.network, request.scenario, job.request.task.options["plan"], job.result
    )


def register(app: Dash, workspace: Workspace) -> None:
    JOB.register(app, workspace, task_report())
    assign_passengers.on_change(app, Input(_WANTED, "data"))

    @app.callback(
        Output(_WANTED, "data"),
        Input(ADDRESS, "hash"),
        Input(SHOWN, "data"),
        Input(solve_controls.JOB.ended, "data"),
        CHOICE.input,
    )
    def want(page: str, *inputs: Any) -> Any:
        """Nothing is assigned while another page is on display."""
        return inputs if page == PASSENGERS else None


@command
def assign_passengers(tab: Tab, _: Any = None) -> None:
    """Unless that is done or under way for this plan and this route choice."""
    request = _request(tab.workspace, tab.get(SOLVING), tab.get(CHOICE, {}))
    if request is None:
        JOB.forget(tab)
    elif not _is_answered(JOB.job_of(tab), request):
        JOB.start(tab, request)


def _request(workspace: Workspace, asked: AskedJob | None, chosen: Any) -> Request | None:
    """A finished plan is judged under its own scenario, by the route choice as it now stands."""
    solve = workspace.job(asked["id"]) if asked else None
    result = workspace.result(best_plan(workspace, asked))
    if result is None or (solve and solve.is_active):
        return None
    try:
        choice = Scenario(passengers=chosen).passengers
    except InputError:
        return None  # the settings panel is saying what is wrong
    task = Task(assign, {"plan": result.plan})
    scenario = result.scenario.model_copy(update={"passengers": choice})
    return Request(result.network, scenario, task=task)


def _is_answered(job: Job | None, request: Request) -> bool:
    return job is not None and job.request == request and job.state in ("queued", "running", "done")
