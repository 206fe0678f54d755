"""Keeps the assignment in step with the plan on display and the route choice settings."""

from typing import Any, NamedTuple

from dash import Dash, Input, Output, State, dcc, html

from components.dashboard import old_state as state
from components.dashboard.old_state import Jobs, Settings
from components.dashboard.shell.background_job import BackgroundJob, News
from components.dashboard.what_if import solve_controls
from components.services.workspace import Workspace
from solver.analysis.passengers.results import PassengerImpact
from solver.analysis.passengers.task import assign
from solver.jobs import Job, Request, Task
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario

JOB = BackgroundJob("passengers")
AGAIN = "passengers-again"
_WANTED = "passengers-wanted"


class Assignment(NamedTuple):
    network: Network
    scenario: Scenario
    plan: Plan
    impact: PassengerImpact


def layout() -> html.Div:
    return html.Div([JOB.layout("Stop assigning"), dcc.Store(id=_WANTED)])


def assignment(workspace: Workspace, news: News) -> Assignment | None:
    job = JOB.job(workspace, news)
    if job is None or job.result is None or job.request.task is None:
        return None
    request = job.request
    return Assignment(
        request.network, request.scenario, job.request.task.options["plan"], job.result
    )


def register(app: Dash, workspace: Workspace) -> None:
    JOB.register(app, workspace)
    # Nothing reaches the server while another page is on display. The end of a solve counts too.
    app.clientside_callback(
        f"""(hash, shown, settings, status, before) => {{
            const busy = status?.props?.className?.includes('busy') ?? false;
            const now = JSON.stringify([shown, settings.passengers, busy]);
            const isNew = hash === '{state.PASSENGERS}' && now !== before;
            return isNew ? now : dash_clientside.no_update;
        }}""",
        Output(_WANTED, "data"),
        Input(state.ADDRESS, "hash"),
        Input(state.SHOWN, "data"),
        Input(state.SETTINGS, "data"),
        Input(solve_controls.STATUS, "children"),
        State(_WANTED, "data"),
    )

    @app.callback(
        Input(_WANTED, "data"),
        Input(AGAIN, "n_clicks"),
        *(State(id_, "data") for id_ in (state.SHOWN, state.SETTINGS, state.JOBS, JOB.asked)),
        prevent_initial_call=True,
    )
    def follow(
        _: Any, __: int, shown: str | None, settings: Settings, jobs: Jobs, before: str | None
    ) -> None:
        solve = workspace.job(jobs["current"])
        request = None if solve and solve.is_active else _request(workspace, shown, settings)
        if request is None:
            JOB.forget(workspace, before)
        elif not _is_answered(workspace.job(before), request):
            JOB.start(workspace, request, before)


def _request(workspace: Workspace, shown: str | None, settings: Settings) -> Request | None:
    """The plan is judged under its own scenario, but by the route choice as it now stands."""
    if (result := workspace.result(shown)) is None:
        return None
    try:
        choice = Scenario(passengers=settings.get("passengers", {})).passengers
    except InputError:
        return None  # the settings panel is saying what is wrong
    task = Task(assign, {"plan": result.plan})
    scenario = result.scenario.model_copy(update={"passengers": choice})
    return Request(result.network, scenario, task=task)


def _is_answered(job: Job | None, request: Request) -> bool:
    return job is not None and job.request == request and job.state in ("queued", "running", "done")
