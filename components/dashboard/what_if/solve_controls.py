"""Solve and Stop, the solver's status, and its options."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, dcc, html, no_update

from components.dashboard import old_state as state
from components.dashboard.controls import button, field, folded, icon, text_box
from components.dashboard.old_state import Entries, Jobs, Settings, TabCase
from components.dashboard.shell import message
from components.dashboard.what_if.settings import problem_with
from components.services.workspace import OPENING_JOB, Workspace
from components.text.status import Status, proof_text, status_of
from solver.jobs import Job, Request
from solver.model.errors import InputError
from solver.model.progress import Engine

SOLVE, STOP, STATUS, TICK = "solve", "stop", "status", "tick"
PROBLEM = "solve-problem"
FAILED = "failed-job"  # its id, for panels that say more about the failure
TIME_LIMIT, ENGINE = "time-limit", "engine"
DEFAULT_LIMIT, LONGEST_LIMIT = 30, 3600
QUICK_TICK, QUEUED_TICK = 150, 750  # milliseconds
ENGINES = {
    "auto": "Automatic",
    "search": "Search only (no bound)",
    "milp": "MILP",
    "textbook": "Textbook MILP (slow)",
}


def layout() -> html.Div:
    return html.Div(
        [
            html.Div(id=STATUS, role="status"),
            button([icon("stop"), "Stop"], STOP, "btn-plain", disabled=True),
            button([icon("play"), "Solve"], SOLVE, "btn-primary"),
            dcc.Store(id=FAILED),
            dcc.Interval(id=TICK, interval=QUICK_TICK, max_intervals=0),
        ],
        className="solving",
    )


def problem_layout() -> html.Div:
    return html.Div(id=PROBLEM, role="alert", className="problem")


def options_layout() -> html.Details:
    kept: dict[str, Any] = {"persistence": state.VERSION, "persistence_type": "session"}
    limit = text_box(TIME_LIMIT, value=DEFAULT_LIMIT, placeholder=str(DEFAULT_LIMIT), **kept)
    engines = [{"label": label, "value": engine} for engine, label in ENGINES.items()]
    return folded(
        "Solver",
        field("Time limit, seconds", limit, "row-field"),
        field("Engine", dbc.Select(id=ENGINE, options=engines, value="auto", size="sm", **kept)),
    )


def register(app: Dash, workspace: Workspace) -> None:
    _register_buttons(app, workspace)

    @app.callback(
        Output(STATUS, "children"),
        Output(PROBLEM, "children"),
        Output(STOP, "disabled"),
        Output(state.SHOWN, "data"),
        Output(TICK, "max_intervals"),
        Output(TICK, "interval"),
        Input(TICK, "n_intervals"),
        Input(state.JOBS, "data"),
        State(state.SHOWN, "data"),
        State(state.LISTED, "data"),
        State(FAILED, "data"),
    )
    def poll(
        ticks: int | None, jobs: Jobs, shown: str | None, listed: str | None, failed: str | None
    ) -> tuple[Any, ...]:
        job, pool = workspace.job(jobs["current"]), workspace.pool.status()
        best = workspace.publish(job) or workspace.publish(workspace.job(jobs["previous"]))
        status = status_of(job, pool)
        if (now_failed := job.id if job and job.state == "failed" else None) != failed:
            state.put(FAILED, now_failed)
        if job and job.is_active and listed != shown:
            best = shown  # a newer plan would cancel the redraw that is under way
        return (
            _status(status, proof_text(job)),
            job.problem if job else pool.problem,
            not _can_stop(job, jobs),
            no_update if best == shown else best,
            # One tick is granted for each answer, so a slow server is never flooded with polls.
            (ticks or 0) + 1 if status.tone == "busy" else 0,
            QUEUED_TICK if job and job.ahead > 1 else QUICK_TICK,
        )


def _register_buttons(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Input(SOLVE, "n_clicks"),
        *(
            State(id_, "data")
            for id_ in (state.CASE, state.DISRUPTIONS, state.SETTINGS, state.JOBS)
        ),
        State(TIME_LIMIT, "value"),
        State(ENGINE, "value"),
        prevent_initial_call=True,
    )
    def solve(
        _: int,
        case: TabCase,
        entries: Entries,
        rest: Settings,
        jobs: Jobs,
        limit: Any,
        engine: Engine,
    ) -> None:
        if problem_with(rest):
            return  # the settings panel is saying what it is
        network = workspace.library.network(case["network"])
        scenario = state.read_scenario(network, entries, rest)
        previous, last = _last_with_plan(workspace, jobs)
        start_from = last.plan if last and last.request.network is network else None
        request = Request(network, scenario, seconds(limit), engine=engine, start_from=start_from)
        job = workspace.pool.submit(request)
        workspace.stop(jobs["current"])
        state.put(state.JOBS, Jobs(current=job, previous=previous))
        message.clear()

    @app.callback(Input(STOP, "n_clicks"), State(state.JOBS, "data"), prevent_initial_call=True)
    def stop(_: int, jobs: Jobs) -> None:
        workspace.stop(jobs["current"])


def _last_with_plan(workspace: Workspace, jobs: Jobs) -> tuple[str | None, Job | None]:
    for job_id in (jobs["current"], jobs["previous"]):
        if (job := workspace.job(job_id)) and job.plan:
            return job_id, job
    return None, None


def _can_stop(job: Job | None, jobs: Jobs) -> bool:
    return job is not None and job.state in ("queued", "running") and jobs["current"] != OPENING_JOB


def seconds(typed: Any) -> float:
    try:
        if 0 < (limit := float(DEFAULT_LIMIT if typed in (None, "") else typed)) <= LONGEST_LIMIT:
            return limit
    except ValueError:
        pass
    raise InputError(f"The time limit is {typed}; use more than 0 and at most {LONGEST_LIMIT} s.")


def _status(status: Status, proof: str = "") -> html.Div:
    bar = html.Div(style={"width": f"{100 * (status.done or 0):.1f}%"})
    return html.Div(
        [
            html.Strong(status.headline),
            html.Span(status.detail),
            html.Div(bar, className="elapsed", hidden=status.done is None),
        ],
        className=f"status {status.tone}",
        title=proof,
    )
