"""The Passengers page: what the plan on display means for those who travel."""

from typing import Any

from dash import Dash, Input, Output, html

from components.dashboard.passengers import charts, job, lists, summary, tools
from components.dashboard.shell.job_widget import News
from components.dashboard.state.parts import NETWORK
from components.services.workspace import Workspace

ROOT, EMPTY = "passenger-page", "passenger-empty"
PANELS = (summary, lists)
"""Each has `OUTPUTS`, and `contents(assignment)` to fill them."""
WAITING = {
    "empty": "Passengers are assigned to a finished plan. Press Solve, or wait for it to end.",
    "working": "Finding every passenger's route…",
    "ended": "The passengers were not assigned. Press Assign again.",
    "ready": "",
}


def layout(workspace: Workspace) -> html.Div:
    waiting = html.P(WAITING["empty"], id=EMPTY, className="hint empty")
    return html.Div(
        [summary.layout(*tools.layout()), charts.layout(), lists.layout(), waiting],
        id=ROOT,
        className="is-empty",
    )


def register(app: Dash, workspace: Workspace) -> None:
    for panel in (job, charts, lists):
        panel.register(app, workspace)

    @app.callback(
        Output(ROOT, "className"),
        Output(EMPTY, "children"),
        Output(summary.DATED, "data-made-for"),
        Output(tools.WEIGH, "disabled"),
        *(output for panel in PANELS for output in panel.OUTPUTS),
        Input(job.JOB.news, "data"),
        NETWORK.input,
    )
    def show(news: News, key: str) -> tuple[Any, ...]:
        last = job.JOB.job(workspace, news)
        if last is not None and last.request.network is not workspace.library.network(key):
            last = news = None
        found = job.assignment(last)
        phase = "ready" if found else "empty" if not news else "ended" if news[2] else "working"
        contents = (content for panel in PANELS for content in panel.contents(found))
        made_for = workspace.fingerprint(found.network, found.scenario) if found else ""
        return f"is-{phase}", WAITING[phase], made_for, found is None, *contents
