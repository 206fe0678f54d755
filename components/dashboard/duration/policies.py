"""Which quantile to plan for: each against the truth, and the least expected passenger cost."""

from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html

from components.dashboard import old_state as state
from components.dashboard.controls import button, explained, text_box
from components.dashboard.duration import estimate, facts
from components.dashboard.old_state import Jobs, TabCase
from components.dashboard.shell import message, open_case
from components.dashboard.shell.background_job import BackgroundJob, News
from components.figures.disruption_lengths import cost_chart
from components.services.workspace import Workspace
from components.text import policies
from solver.jobs import Job, Request, Task
from solver.jobs.job import TaskFunction
from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.workflows.duration.estimates import POLICIES, lasting
from solver.workflows.duration.policies import (
    TRUTH,
    PolicyTrial,
    compare_quantiles,
    recommend_quantile,
)

JOB = BackgroundJob("quantiles")
COMPARE, RECOMMEND, AFTER, RESULTS = (
    f"quantiles-{part}" for part in ("compare", "recommend", "cause-after", "results")
)
FUNCTIONS: dict[str, TaskFunction] = {COMPARE: compare_quantiles, RECOMMEND: recommend_quantile}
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
    head = [
        html.H2("Which quantile?"),
        JOB.layout("Stop trying"),
        html.Div(className="spacer"),
        html.Label(["Cause found after", text_box(AFTER, placeholder="0"), "min"]),
        button("Compare with the truth", COMPARE),
        button("Recommend", RECOMMEND),
    ]
    parts = [html.Div(head, className="head"), html.Div(id=RESULTS)]
    return html.Section(parts, className="card-like trials")


def register(app: Dash, workspace: Workspace) -> None:
    JOB.register(app, workspace, _progress)

    @app.callback(
        inputs={"_": [Input(COMPARE, "n_clicks"), Input(RECOMMEND, "n_clicks")]},
        state={"own": [State(AFTER, "value"), State(JOB.asked, "data")], "values": facts.KNOWN},
        prevent_initial_call=True,
    )
    def start(_: Any, own: list[Any], values: list[Any]) -> None:
        network, scenario, index, outlook = facts.read(workspace, values)
        options = {"facts": outlook.facts, "disruption": index, "model": outlook.model}
        if ctx.triggered_id == COMPARE:
            options["cause_after"] = _minutes(own[0])
        task = Task(FUNCTIONS[ctx.triggered_id], options, leads=True)
        JOB.start(workspace, Request(network, scenario, task=task), own[1])
        message.clear()

    @app.callback(Output(RESULTS, "children"), Input(JOB.news, "data"))
    def show(news: News) -> Any:
        job = JOB.job(workspace, news)
        return _results(job) if job and job.points else html.P(INVITATION, className="hint")

    @app.callback(
        Input({"trial": ALL}, "n_clicks"),
        *(State(store, "data") for store in (JOB.news, state.CASE, state.JOBS)),
        prevent_initial_call=True,
    )
    def open_plan(_: list[int], news: News, case: TabCase, jobs: Jobs) -> None:
        if state.was_clicked() and (job := JOB.job(workspace, news)):
            trial = next(each for each in job.points if each.policy == ctx.triggered_id["trial"])
            key = workspace.library.key_of(job.request.network) or case["network"]
            last = trial.revisions[-1]
            open_case.show(
                workspace, jobs, key, f"Planned for {trial.policy}", last.scenario, last.plan
            )
            state.go_to(state.WHAT_IF)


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
    return [html.Div([table, html.P([html.Strong(lead), " ", " ".join(said)])]), *chart]


def _table(
    headings: tuple[str, ...], rows: policies.Table, trials: list[PolicyTrial], opens: bool
) -> html.Table:
    head = [
        html.Th(explained(each, MEANINGS[each]) if each in MEANINGS else each) for each in headings
    ]
    best = min((each.passenger_cost for each in trials if each.policy != TRUTH), default=None)
    body = []
    for (name, *cells), trial in zip(rows, trials, strict=True):
        link = button(name, {"trial": name}, "btn-text", title="Open its last plan")
        first = html.Th(link if opens and trial.revisions else name)
        is_best = trial.revisions and trial.policy != TRUTH and trial.passenger_cost == best
        body.append(html.Tr([first, *map(html.Td, cells)], className="best" if is_best else ""))
    return html.Table([html.Thead(html.Tr(head)), html.Tbody(body)])


def _minutes(typed: str | None) -> int:
    if (text := (typed or "0").strip()).isdecimal() and len(text) < 5 and int(text) <= 1440:
        return int(text)
    raise InputError(f"The cause is found after “{typed}” minutes; write a number from 0 to 1440.")
