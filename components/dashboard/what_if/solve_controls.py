"""Solve and Stop, the solver's status, and its options."""

from functools import partial
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, html

from components.dashboard.controls import button, field, icon, made_for, text_box
from components.dashboard.shell.job_widget import JobWidget, Report
from components.dashboard.state.commands import bound, command
from components.dashboard.state.parts import LISTED, SHOWN, Part
from components.dashboard.state.tab import AskedJob, Tab, best_plan
from components.services.workspace import Workspace
from components.text.labels import sentence, with_labels
from components.text.status import Status, proof_text, status_of
from solver.jobs import Job, Request
from solver.model.errors import InputError

SOLVE, PROBLEM = "solve", "solve-problem"
JOB = JobWidget("solve", news=SHOWN)
OPTIONS = Part("solver")
LIMIT_AT, ENGINE_AT = OPTIONS / "time_limit", OPTIONS / "engine"
DEFAULT_LIMIT, LONGEST_LIMIT = 30, 3600
ENGINES = {
    "auto": "Automatic",
    "search": "Search only (no bound)",
    "milp": "MILP",
    "textbook": "Textbook MILP (slow)",
}


def solve_button() -> html.Button:
    return button([icon("play"), "Solve"], SOLVE, "btn-primary", **solve.on_click())


def layout() -> html.Div:
    return JOB.layout(css="solving")


def problem_layout() -> html.Div:
    return html.Div(id=PROBLEM, role="alert")


def options_layout() -> list[Any]:
    limit = text_box(bound(LIMIT_AT), placeholder=str(DEFAULT_LIMIT))
    engines = [{"label": label, "value": engine} for engine, label in ENGINES.items()]
    return [
        field("Time limit, seconds", limit, "row-field"),
        field("Engine", dbc.Select(id=bound(ENGINE_AT, "auto"), options=engines, size="sm")),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    JOB.register(app, workspace, partial(report, workspace), drawn=LISTED)

    @app.callback(Output(PROBLEM, "children"), Input(JOB.ended, "data"), JOB.asked.input)
    def show_problem(_: str | None, asked: AskedJob | None) -> html.Div | None:
        if asked is None or (job := workspace.job(asked["id"])) is None or not job.problem:
            return None
        problem = sentence(with_labels(job.problem, job.request.network))
        return html.Div(problem, className="problem if-current", **made_for(asked["made_for"]))


@command
def solve(tab: Tab) -> None:
    if tab.case.scenario is None:
        return  # the sidebar is saying what it is
    network, last = tab.case.network, tab.result()
    request = Request(
        network,
        tab.case.valid_scenario(),
        time_limit(tab),
        engine=tab.get(ENGINE_AT, "auto"),
        start_from=last.plan if last and last.network is network else None,
    )
    asked: AskedJob = tab.get(JOB.asked, {})
    has_plan = (job := JOB.job_of(tab)) is not None and job.plan is not None
    JOB.start(tab, request, previous=asked.get("id" if has_plan else "previous"))


def report(workspace: Workspace, asked: AskedJob | None, job: Job | None) -> Report:
    """That there is no plan is said only for as long as the case is the same."""
    status = status_of(job, workspace.pool.status())
    shown: Any = _status(status, proof_text(job))
    if asked is not None and job is not None and not job.is_active and job.plan is None:
        own, since = made_for(asked["made_for"]), Status("idle", "Not solved yet", "")
        shown = [
            html.Div(shown, className="if-current", **own),
            html.Div(_status(since), className="if-outdated", **own),
        ]
    return Report(best_plan(workspace, asked), shown, status.tone == "busy")


def time_limit(tab: Tab) -> float:
    typed = tab.get(LIMIT_AT, DEFAULT_LIMIT)
    try:
        if 0 < (limit := float(typed)) <= LONGEST_LIMIT:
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
