"""Sweeps: how flexibility responds to an entry delay, a weight or the threshold.

The controls are in the sidebar. The tab below the chart is there while `JOB` is asked for.
"""

from dataclasses import replace
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, dcc, html, remount

from components.dashboard.controls import button, field, icon, made_for, text_box
from components.dashboard.shell.job_widget import JobWidget, News, task_report
from components.dashboard.state.commands import bound, command
from components.dashboard.state.parts import VIEW, WHAT_IF
from components.dashboard.state.tab import Tab
from components.dashboard.what_if import diagram, solve_controls
from components.figures.sweep import sweep_chart
from components.services.workspace import Workspace
from components.text.words import counted
from solver.analysis.sweeps import Parameter, Sweep, default_sweep
from solver.jobs import Job, Request
from solver.model.errors import InputError
from solver.model.scenario import Scenario

TAB = "sweeps"
JOB = JobWidget("sweep")
PARAMETER, VALUES = ("sweep", "parameter"), ("sweep", "values")
CANVAS, GRAPH, NOTE, DRAWN = "sweep-canvas", "sweep-chart", "sweep-note", "sweep-drawn"
PARAMETERS = {
    "threshold": "Threshold, s",
    "departure_weight": "Departure weight",
    "entry_delay": "Entry delay of the selected train, s",
}


@command
def run_sweep(tab: Tab) -> None:
    network, scenario, result = tab.case.network, tab.case.valid_scenario(), tab.current_result()
    train = next(iter(tab.frame["selected"]), None)
    sweep = read_sweep(tab.get(PARAMETER, "threshold"), tab.get(VALUES), scenario, train)
    # The slots are laid around this plan as it is, so it must answer these very inputs.
    plan = result.plan if result else None
    limit = solve_controls.time_limit(tab)
    JOB.start(tab, Request(network, scenario, limit, start_from=plan, sweep=sweep))
    tab.set(VIEW / "tab", TAB)
    tab.go_to(WHAT_IF)


@command
def close_sweep(tab: Tab) -> None:
    JOB.forget(tab)
    tab.set(VIEW / "tab", None)


def controls() -> list[Any]:
    options = [{"label": label, "value": key} for key, label in PARAMETERS.items()]
    values = text_box(bound(VALUES), placeholder="The usual, or such as 0, 60, 120")
    run = button([icon("play"), "Run sweep"], **run_sweep.on_click())
    return [
        html.P("How the flexible paths respond. The chart opens below.", className="hint"),
        field("Vary", dbc.Select(id=bound(PARAMETER, "threshold"), options=options, size="sm")),
        html.Div(field("Values", values), **run_sweep.on_enter()),
        html.Div(run, className="actions"),
    ]


def layout() -> html.Div:
    close = button("Close sweep", **close_sweep.on_click())
    side = html.Div([JOB.layout("Stop sweep"), html.Div(id=NOTE), close], className="side")
    canvas = html.Div(id=CANVAS, className="canvas")
    return html.Div([side, canvas, dcc.Store(id=DRAWN)], className="beside sweeps")


def register(app: Dash, workspace: Workspace) -> None:
    JOB.register(app, workspace, task_report(_progress))

    @app.callback(
        *(Output(id_, "children") for id_ in (CANVAS, NOTE)),
        Output(DRAWN, "data"),
        Input(JOB.news, "data"),
        State(DRAWN, "data"),
        prevent_initial_call=True,
    )
    def show(news: News, drawn: str | None) -> tuple[Any, ...]:
        job = JOB.job(workspace, news)
        if job is None or job.request.sweep is None:
            return None, None, None
        own = made_for(workspace.fingerprint(job.request.network, job.request.scenario))
        note = html.P("Out of date: it was run for other inputs.", className="if-outdated", **own)
        config: Any = {**diagram.CONFIG, "scrollZoom": False}
        figure = sweep_chart(job.request.sweep, job.points)
        graph = html.Div(dcc.Graph(id=GRAPH, figure=figure, config=config, responsive=True), **own)
        # Each sweep gets a new graph: Plotly trips over a second plot that comes or goes.
        return graph if drawn == job.id else remount(graph), note, job.id


def _progress(job: Job) -> str:
    values = job.request.sweep.values if job.request.sweep else ()
    return f"{len(job.points)} of {counted(len(values), 'value')}"


def read_sweep(parameter: Parameter, typed: str | None, case: Scenario, train: str | None) -> Sweep:
    sweep = default_sweep(parameter, case, train)
    if parameter == "entry_delay" and sweep.train is None:
        raise InputError("Select the train whose entry delay is to vary, then run the sweep again.")
    try:
        values = sorted(set(map(float, (typed or "").replace(",", " ").split())))
    except ValueError:
        raise InputError(f"The sweep's values are “{typed}”; write numbers, as in 0, 60.") from None
    return replace(sweep, values=tuple(values)) if values else sweep
