"""On the train card: cancellations and changed turns, and the cost of deciding otherwise."""

from typing import Any

from dash import html

from components.dashboard.controls import button, made_for
from components.dashboard.shell.job_widget import JobWidget
from components.dashboard.state.commands import command
from components.dashboard.state.tab import Tab
from components.dashboard.what_if import solve_controls
from components.dashboard.what_if.steering.causes import chain
from components.dashboard.what_if.steering.pin_prices import remember_plan
from components.services.workspace import Result
from components.text.labels import with_labels
from components.text.words import counted
from solver.analysis.explanations.alternatives import Alternative, price_alternatives
from solver.analysis.explanations.decisions import ExplainedChoice, Proposal
from solver.jobs import Job, Request, Task
from solver.model.errors import InputError

JOB = JobWidget("alternatives")
SOLVE_FIRST = "Solve first: an alternative is priced against an up-to-date plan."


@command
def price_alternatives_of(tab: Tab, train: str) -> None:
    if (result := tab.current_result()) is None:
        raise InputError(SOLVE_FIRST)
    options = {"plan": result.plan, "train": train, "time_limit": solve_controls.time_limit(tab)}
    JOB.start(tab, Request(result.network, result.scenario, task=Task(price_alternatives, options)))


@command
def adopt_alternative(tab: Tab, job_id: str, index: int) -> None:
    if (job := JOB.job_of(tab)) is None or job.id != job_id:
        raise InputError("The server has forgotten that alternative; ask for its cost again.")
    if tab.get(JOB.asked / "made_for") != tab.case.fingerprint:
        raise InputError(SOLVE_FIRST)
    chosen: Alternative = job.points[index]
    assert chosen.plan is not None
    remember_plan(tab)
    tab.put_pins(chosen.scenario.pins)
    tab.show_plan(Result(job.request.network, chosen.scenario, chosen.plan))
    tab.workspace.stop(job_id)


def is_about(job: Job | None, result: Result | None, train: str) -> bool:
    options = job.request.task.options if job and job.request.task else {}
    return result is not None and options.get("plan") is result.plan and options["train"] == train


def sections(
    decisions: list[ExplainedChoice], train: str, job: Job | None, fingerprint: str | None
) -> list[Any]:
    """`job` is this train's and this plan's, if there is one.

    Prices show while the case has the plan's `fingerprint`. Without one, none is offered.
    """
    own = made_for(fingerprint or "")
    found = {at.proposal: _priced(job, index) for index, at in enumerate(job.points)} if job else {}
    is_busy = job is not None and job.is_active
    parts: list[Any] = []
    for text, links, proposals in decisions:
        prices = [
            found.get(each) or _waiting(each) for each in proposals if each in found or is_busy
        ]
        parts += [html.H3(text), chain(links), html.Div(prices, className="if-current", **own)]
    count = sum(len(decision.proposals) for decision in decisions)
    if fingerprint and not is_busy and count > len(found):
        why = f"Solve with each of {counted(count, 'alternative')} pinned"
        asks = {"title": why, **price_alternatives_of.on_click(train=train), **own}
        parts.append(button("What would the alternative cost?", css="btn-plain if-current", **asks))
    if fingerprint and count:
        hint = "Solve again, to see what an alternative would cost."
        parts.append(html.P(hint, className="hint if-outdated", **own))
    return parts


def _waiting(proposal: Proposal) -> html.Div:
    return html.Div([html.P(proposal.text), html.Small("Solving…")], className="alternative")


def _priced(job: Job, index: int) -> html.Div:
    alternative: Alternative = job.points[index]
    detail = with_labels(alternative.detail, job.request.network)
    verdict: list[Any] = [html.Strong(alternative.verdict)]
    if alternative.plan is not None:
        why = "Set the pin, and show its plan"
        adopts = adopt_alternative.on_click(job_id=job.id, index=index)
        verdict.append(button("Adopt", title=why, **adopts))
    return html.Div(
        [html.P(alternative.proposal.text), html.Div(verdict), html.Small(detail)],
        className="alternative" + " impossible" * (alternative.plan is None),
    )
