"""Present: the summary on the whole screen, in four steps. See assets/scripts/present.js."""

from typing import Any

from dash import Dash, Input, Output, dcc, html

from components.dashboard.controls import button, icon_button, pressed, table
from components.dashboard.state.case import Case
from components.dashboard.state.commands import command
from components.dashboard.state.document import CaseData
from components.dashboard.state.parts import CASE, FRAME, LISTED, VIEW, WHAT_IF, Part
from components.dashboard.state.tab import Tab
from components.reports.summary import caveats, figure_table
from components.services.workspace import Result, Workspace
from components.text.headline import sentences
from components.text.labels import sentence
from solver.analysis import key_figures
from solver.jobs import Job
from solver.model.errors import InputError

STATE = Part("presenting")  # the `step`, and the `chart` to go back to
BAR, WORDS, COMPARED, TICK = (f"present-{it}" for it in ("steps", "words", "compared", "tick"))
STEPS = {"Incident": "map", "Plan": "lines", "Playback": "map", "Comparison": "lines"}
"""Each with its chart."""


@command
def present(tab: Tab, step: int) -> None:
    if tab.get(STATE) is None:
        if tab.current_result() is None:
            raise InputError("Solve first: there is no up-to-date plan to present.")
        tab.set(STATE / "chart", tab.get(VIEW / "chart"))
        tab.set(FRAME / "selected", [])
        tab.go_to(WHAT_IF)
    tab.set(STATE / "step", step := min(max(step, 0), len(STEPS) - 1))
    tab.set(VIEW / "chart", list(STEPS.values())[step])
    tab.set(VIEW / "timetable", None)


@command
def stop_presenting(tab: Tab) -> None:
    if (state := tab.get(STATE)) is not None:
        tab.set(VIEW / "chart", state.get("chart"))
        tab.set(STATE, None)


def start_button() -> html.Button:
    return button("Present", "present", "btn-bar", **present.on_click(step=0))


def layout() -> html.Section:
    close = icon_button("close", "Stop presenting", **stop_presenting.on_click())
    head = html.Div([html.Div(id=BAR, className="speeds"), close])
    parts = [head, html.Div(id=WORDS, role="status"), dcc.Interval(TICK, 500, max_intervals=0)]
    return html.Section(parts, id="presenter")


def comparison_layout() -> html.Section:
    return html.Section(id=COMPARED, className="card-like")


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        *(Output(id_, "children") for id_ in (BAR, WORDS, COMPARED)),
        Output(TICK, "max_intervals"),
        STATE.input,
        Input(LISTED, "data"),
        Input(TICK, "n_intervals"),
        CASE.state,
    )
    def show(state: Any, listed: str | None, ticks: int | None, data: CaseData) -> tuple[Any, ...]:
        if state is None or (result := workspace.result(listed)) is None:
            return [], [], [], 0
        result, step = result.reported_as(Case(workspace, data).scenario), state["step"]
        job = workspace.follow_up("overview", listed)
        steps = [
            html.Button(name, **present.on_click(step=at), **pressed(at == step))
            for at, name in enumerate(STEPS)
        ]
        incident, measures, outcome = sentences(*result, key_figures(*result))
        said = [[incident], [measures, outcome], [measures], ["What the plan gains on waiting."]]
        is_busy = step == len(STEPS) - 1 and (job is None or job.is_active)
        return (
            steps,
            list(map(html.P, said[step])),
            _compared(result, job),
            ((ticks or 0) + 1) * is_busy,
        )


def _compared(result: Result, job: Job | None) -> list[Any]:
    if job is None or job.result is None:
        waiting = "Working out what waiting until it is over would mean…"
        return [html.P(sentence(job.problem) if job and job.problem else waiting, className="hint")]
    headings, *rows = figure_table(result, job.result)
    rests_on = html.Ul([html.Li(line) for line in caveats(*result, job.result)])
    return [table(headings, rows), html.Div([html.H2("What this rests on"), rests_on])]
