"""On the train card: cancellations and changed turns, and the cost of deciding otherwise."""

from typing import Any

from dash import Dash, Input, State, dcc, html

from components.dashboard import old_state as state
from components.dashboard.old_state import Jobs, Settings
from components.dashboard.shell import open_case
from components.dashboard.shell.background_job import BackgroundJob
from components.dashboard.what_if import solve_controls
from components.dashboard.what_if.steering.actions import ButtonAction, action, chain
from components.dashboard.what_if.steering.pins import pins_in, put_pins
from components.services.workspace import Result, Workspace
from components.text.words import counted
from solver.analysis.explanations.alternatives import Alternative, price_alternatives
from solver.analysis.explanations.decisions import ExplainedChoice, Proposal
from solver.jobs import Job, Request, Task
from solver.model.errors import InputError

PRICE, ADOPT = "steer-price", "steer-adopt"
JOB = BackgroundJob("alternatives")


def layout() -> list[Any]:
    return [JOB.layout(), dcc.Store(id=PRICE), dcc.Store(id=ADOPT)]


def is_about(job: Job | None, result: Result | None, train: str) -> bool:
    options = job.request.task.options if job and job.request.task else {}
    return result is not None and options.get("plan") is result.plan and options["train"] == train


def sections(
    decisions: list[ExplainedChoice], train: str, job: Job | None, can_pin: bool
) -> list[Any]:
    """`job` is this train's and this plan's, if there is one."""
    found: dict[Proposal, Any] = {
        each.proposal: (index, each) for index, each in enumerate(job.points if job else ())
    }
    is_busy = job is not None and job.is_active
    parts: list[Any] = []
    for text, links, proposals in decisions:
        parts += [html.H3(text), chain(links)]
        parts += [
            _priced(*found[each]) if each in found else _waiting(each)
            for each in proposals
            if each in found or is_busy
        ]
    count = sum(len(decision.proposals) for decision in decisions)
    if can_pin and not is_busy and count > len(found):
        why = f"Solve with each of {counted(count, 'alternative')} pinned"
        label = "What would the alternative cost?"
        parts.append(action(label, PRICE, train, "btn btn-sm btn-plain", title=why))
    return parts


def register(app: Dash, workspace: Workspace) -> None:
    JOB.register(app, workspace, lambda job: counted(len(job.points), "alternative"))

    @app.callback(
        Input(PRICE, "data"),
        State(state.LISTED, "data"),
        State(solve_controls.TIME_LIMIT, "value"),
        State(JOB.asked, "data"),
        prevent_initial_call=True,
    )
    def price(asked: ButtonAction, shown: str | None, limit: Any, before: str | None) -> None:
        if result := workspace.result(shown):
            options = {"plan": result.plan, "train": asked["value"]}
            task = Task(price_alternatives, options | {"time_limit": solve_controls.seconds(limit)})
            JOB.start(workspace, Request(result.network, result.scenario, task=task), before)

    @app.callback(
        Input(ADOPT, "data"),
        *(State(store, "data") for store in (JOB.asked, state.SETTINGS, state.JOBS)),
        prevent_initial_call=True,
    )
    def adopt(asked: ButtonAction, job_id: str | None, settings: Settings, jobs: Jobs) -> None:
        if (job := workspace.job(job_id)) is None:
            raise InputError("The server has forgotten that alternative; ask for its cost again.")
        chosen: Alternative = job.points[asked["value"]]
        assert chosen.plan is not None
        put_pins(settings, chosen.proposal.applied_to(pins_in(settings)))
        open_case.show_plan(workspace, jobs, job.request.network, chosen.scenario, chosen.plan)
        workspace.stop(job_id)


def _waiting(proposal: Proposal) -> html.Div:
    return html.Div([html.P(proposal.text), html.Small("Solving…")], className="alternative")


def _priced(index: int, alternative: Alternative) -> html.Div:
    verdict: list[Any] = [html.Strong(alternative.verdict)]
    if alternative.plan is not None:
        why = "Set the pin, and show its plan"
        verdict.append(action("Adopt", ADOPT, index, "btn btn-sm btn-plain", title=why))
    return html.Div(
        [html.P(alternative.proposal.text), html.Div(verdict), html.Small(alternative.detail)],
        className="alternative" + " impossible" * (alternative.plan is None),
    )
