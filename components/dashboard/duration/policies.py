"""Which quantile to plan for: each against the truth, and the least expected passenger cost."""

import hashlib
import json
from typing import Any

from dash import Dash, Input, Output, dcc, html

from components.dashboard.controls import button, explained, text_box
from components.dashboard.duration import estimate, facts
from components.dashboard.shell.job_widget import JobWidget, News, task_report
from components.dashboard.state.commands import bound, command
from components.dashboard.state.parts import WHAT_IF, Part
from components.dashboard.state.tab import AskedJob, Tab
from components.figures.disruption_lengths import cost_chart
from components.services.workspace import Workspace
from components.text import policies
from solver.jobs import Job, Request, Task
from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.workflows.duration.estimates import POLICIES, lasting
from solver.workflows.duration.policies import (
    TRUTH,
    PolicyTrial,
    compare_quantiles,
    recommend_quantile,
)

JOB, AFTER = JobWidget("quantiles"), Part("duration", "cause_after")
RESULTS, WORK, DATED = "quantiles-results", "quantiles-work", "quantiles-dated"
OTHER_FACTS = "other facts"  # the fingerprint of no case
INVITATION = (
    "Each quantile is lived through: plan for it, and plan again whenever it runs out. Compare "
    "takes the scenario's own end as the truth. Recommend tries a thousand likely ends."
)
MEANINGS = {
    "Plans": "How many timetables are issued.",
    "Excess, min": "How long the last plan keeps the line closed after it is clear.",
    "Passenger cost": "Extra generalised minutes of all passengers, the stranded included.",
    "Over usual": "The rise in generalised travel time over an undisturbed day.",
    "Over truth": "The rise in generalised travel time over knowing the end from the start.",
    "Transfers": "More than on an undisturbed day.",
}


def layout() -> html.Section:
    after = text_box(bound(AFTER.path), placeholder="0")
    tools = [
        html.Label(["Cause found after", after, "min"]),
        button("Compare with the truth", **try_quantiles.on_click(against_truth=True)),
        button("Recommend", **try_quantiles.on_click(against_truth=False)),
    ]
    head = [
        html.H2("Which quantile?"),
        html.Span("Out of date", DATED, role="status", className="stale if-outdated"),
        html.Div(JOB.layout("Stop trying"), id=WORK, className="if-current"),
        html.Div(tools, className="trial-tools"),
    ]
    parts = [
        html.Div(head, className="head"),
        html.Div(html.P(INVITATION, className="hint"), RESULTS),
    ]
    return html.Section(parts, className="card-like trials")


def register(app: Dash, workspace: Workspace) -> None:
    JOB.register(app, workspace, task_report(_progress, of_case=False))

    @app.callback(Output(RESULTS, "children"), Input(JOB.news, "data"))
    def show(news: News) -> Any:
        job = JOB.job(workspace, news)
        return _results(job) if job and job.points else html.P(INVITATION, className="hint")

    @app.callback(
        *(Output(id_, "data-made-for") for id_ in (DATED, WORK)),
        *(part.input for part in (JOB.asked, facts.KNOWN, AFTER)),
        Input(JOB.ended, "data"),
    )
    def mark(asked: AskedJob | None, known: Any, after: str | None, _: str) -> tuple[str, str]:
        job = workspace.job(asked["id"]) if asked else None
        own = fingerprint(asked, job, known, after) if asked and job else ""
        return own, "" if job and job.is_active else own


def fingerprint(asked: AskedJob, job: Job, known: Any, after: str | None) -> str:
    """That of the case which the trials were made for, unless what is known has changed."""
    is_same = asked["inputs"] == _digest(known, after if _is_comparison(job) else None)
    return asked["made_for"] if is_same else OTHER_FACTS


@command
def try_quantiles(tab: Tab, against_truth: bool) -> None:
    known, after = tab.get(facts.KNOWN), tab.get(AFTER) if against_truth else None
    network, scenario, index, outlook = facts.read(tab.case, known)
    options = {"facts": outlook.facts, "disruption": index, "model": outlook.model}
    if against_truth:
        options["cause_after"] = _minutes(after)
    task = Task(compare_quantiles if against_truth else recommend_quantile, options, leads=True)
    JOB.start(tab, Request(network, scenario, task=task), inputs=_digest(known, after))


@command
def open_quantile(tab: Tab, policy: str) -> None:
    job = JOB.job_of(tab)
    if job is None or (key := tab.workspace.library.key_of(job.request.network)) is None:
        raise InputError("The server no longer has these plans. Compare again.")
    last = next(each for each in job.points if each.policy == policy).revisions[-1]
    tab.open(key, f"Planned for {policy}", last.scenario, last.plan)
    tab.go_to(WHAT_IF)


def _digest(known: Any, after: str | None) -> str:
    """The user's own model is too long to keep twice."""
    return hashlib.sha256(json.dumps([known or {}, after], sort_keys=True).encode()).hexdigest()


def _is_comparison(job: Job) -> bool:
    return job.request.task is not None and "cause_after" in job.request.task.options


def _progress(job: Job) -> str:
    return f"{len(job.points)} of {len(POLICIES) + _is_comparison(job)}"


def _results(job: Job) -> list[Any]:
    assert job.request.task is not None
    trials = sorted(job.points, key=lambda each: [*POLICIES, TRUTH].index(each.policy))
    own = lasting(job.request.scenario, job.request.task.options["disruption"])
    said, chart = policies.remarks(trials), []
    if _is_comparison(job):
        lead = f"From {short_clock(own.start)}, and truly over at {short_clock(own.end)}."
        table = _table(policies.AGAINST_TRUTH, policies.against_truth(trials), trials, True)
    else:
        lead = policies.advice(trials) if job.state == "done" else "Not all have been tried."
        table = _table(policies.EXPECTED, policies.expected(trials, own.start), trials, False)
        figure: Any = cost_chart(trials, own.start)
        graph = dcc.Graph(
            id="quantiles-chart", figure=figure, config=estimate.CONFIG, responsive=True
        )
        chart = [html.Div(graph, className="canvas")]
    return [html.Div([table, html.P([html.Strong(lead), " ", " ".join(said)])], tabIndex=0), *chart]


def _table(
    headings: tuple[str, ...], rows: policies.Table, trials: list[PolicyTrial], opens: bool
) -> html.Table:
    head = [
        html.Th(explained(each, MEANINGS[each]) if each in MEANINGS else each) for each in headings
    ]
    best = min((each.passenger_cost for each in trials if each.policy != TRUTH), default=None)
    body = []
    for (name, *cells), trial in zip(rows, trials, strict=True):
        opens_it = open_quantile.on_click(policy=trial.policy)
        link = button(name, None, "btn-text", title="Open its last plan", **opens_it)
        first = html.Th(link if opens and trial.revisions else name)
        is_best = trial.revisions and trial.policy != TRUTH and trial.passenger_cost == best
        body.append(html.Tr([first, *map(html.Td, cells)], className="best" if is_best else ""))
    return html.Table([html.Thead(html.Tr(head)), html.Tbody(body)])


def _minutes(typed: str | None) -> int:
    if (text := (typed or "0").strip()).isdecimal() and len(text) < 5 and int(text) <= 1440:
        return int(text)
    raise InputError(f"The cause is found after “{typed}” minutes; write a number from 0 to 1440.")
