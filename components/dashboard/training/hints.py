"""Asking the optimiser for a hint, which belongs to the attempt that asked."""

from contextlib import suppress
from typing import Any

from dash import Dash, Input, Output, html

from components.dashboard.controls import button
from components.dashboard.shell.job_widget import JobWidget, task_report
from components.dashboard.state.commands import command
from components.dashboard.state.tab import AskedJob, Tab
from components.dashboard.training import shared
from components.dashboard.training.shared import DrillMoment
from components.services.classroom import DrillSession
from components.services.workspace import Workspace
from components.text.words import minute
from solver.model.errors import InputError
from solver.workflows.training.attempt import Hint
from solver.workflows.training.marking import HINT_POINTS
from solver.workflows.training.orders import order_text

ASK, WORK, TEXT = "hint-ask", "hint-work", "hint-text"
JOB = JobWidget("hint")
HINTED = 3
"""A hint has the most urgent orders, and at most this many."""


def button_layout() -> html.Button:
    label, why = f"Hint, −{HINT_POINTS} points", "Pause, and ask the optimiser"
    return button(label, ASK, title=why, hidden=True, **ask_hint.on_click())


def layout() -> list[html.Div]:
    return [html.Div(JOB.layout(), id=WORK, hidden=True), html.Div(id=TEXT, role="status")]


def register(app: Dash, workspace: Workspace) -> None:
    JOB.register(app, workspace, task_report(of_case=False))
    take_hint.on_change(app, Input(JOB.ended, "data"))

    @app.callback(
        Output(ASK, "hidden"),
        Output(WORK, "hidden"),
        Output(TEXT, "children"),
        Input(shared.MOMENT, "data"),
        JOB.asked.input,
    )
    def show(moment: DrillMoment | None, asked: AskedJob | None) -> Any:
        if moment is None:
            return True, True, []
        is_own = asked is not None and asked["inputs"] == moment["key"]
        return not moment["news"], not is_own, _latest(workspace.classroom.session(moment["key"]))


@command
def ask_hint(tab: Tab) -> None:
    if session := shared.change(tab, shared.paused):
        JOB.start(tab, tab.workspace.classroom.hint_request(session), inputs=session.saved.key)


@command
def take_hint(tab: Tab, ended: str) -> None:
    """Only a hint that arrives costs points."""
    job = JOB.job_of(tab)
    if not (job and job.id == ended and job.state == "done" and job.request.task):
        return
    urgent = sorted(job.result, key=lambda order: order.withdraw)[:HINTED]
    hint, key = Hint(job.request.task.options["now"], tuple(urgent)), tab.get(JOB.asked / "inputs")
    with suppress(InputError):  # its class has been deleted
        tab.workspace.classroom.change(key, lambda session, _: session.attempt.hinted(hint))
    JOB.forget(tab)
    shared.look_again(tab)


def _latest(session: DrillSession) -> list[Any]:
    if not (hints := session.attempt.hints):
        return []
    items = [html.Li(order_text(session.network, order)) for order in hints[-1].orders]
    advice = html.Ul(items) if items else html.P("The optimiser would change nothing.")
    return [html.Strong(f"Hint {len(hints)}, at {minute(hints[-1].at)}"), advice]
