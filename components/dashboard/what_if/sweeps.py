"""The Sweeps tab: how flexibility responds to an entry delay, a weight or the threshold."""

from dataclasses import replace
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, dcc, html, no_update, remount

from components.dashboard import old_state as state
from components.dashboard.controls import button, field, icon, text_box
from components.dashboard.old_state import Entries, Settings, TabCase
from components.dashboard.shell import message
from components.dashboard.what_if import diagram, solve_controls
from components.dashboard.what_if.settings import problem_with
from components.figures.sweep import sweep_chart
from components.services.workspace import Workspace
from components.text.status import sweep_status
from solver.analysis.sweeps import Parameter, Sweep, default_sweep
from solver.jobs import Request
from solver.model.errors import InputError
from solver.model.scenario import Scenario

TAB = "sweeps"
PARAMETER, VALUES, RUN, STOP = "sweep-parameter", "sweep-values", "sweep-run", "sweep-stop"
CANVAS, GRAPH, STATUS, TICK = "sweep-canvas", "sweep-chart", "sweep-status", "sweep-tick"
JOB = "sweep-job"  # its id, and the scenario that was open
DRAWN = "sweep-drawn"  # the job and the number of its points that the chart has
PARAMETERS = {
    "entry_delay": "Entry delay of the selected train, s",
    "departure_weight": "Departure weight",
    "threshold": "Threshold, s",
}


def layout() -> html.Div:
    options = [{"label": label, "value": key} for key, label in PARAMETERS.items()]
    buttons = [
        button([icon("play"), "Run sweep"], RUN, "btn-primary"),
        button([icon("stop"), "Stop sweep"], STOP, disabled=True),
    ]
    side = [
        field("Vary", dbc.Select(id=PARAMETER, options=options, value="threshold", size="sm")),
        field("Values", text_box(VALUES, placeholder="The usual range, or such as 0, 60, 120")),
        html.Div(buttons, className="actions"),
        html.P(id=STATUS, role="status"),
    ]
    unseen = [dcc.Store(id=JOB), dcc.Store(id=DRAWN), dcc.Interval(TICK, 250, max_intervals=0)]
    return html.Div(
        [html.Div(side, className="side"), html.Div(id=CANVAS, className="canvas"), *unseen],
        className="beside sweeps",
    )


def read_sweep(parameter: Parameter, typed: str | None, case: Scenario, train: str | None) -> Sweep:
    sweep = default_sweep(parameter, case, train)
    if parameter == "entry_delay" and sweep.train is None:
        raise InputError("Select the train whose entry delay is to vary, then run the sweep again.")
    try:
        values = sorted(set(map(float, (typed or "").replace(",", " ").split())))
    except ValueError:
        raise InputError(f"The sweep's values are “{typed}”; write numbers, as in 0, 60.") from None
    return replace(sweep, values=tuple(values)) if values else sweep


def register(app: Dash, workspace: Workspace) -> None:
    _register_buttons(app, workspace)

    @app.callback(
        Output(CANVAS, "children"),
        Output(DRAWN, "data"),
        Output(STATUS, "children"),
        Output(STOP, "disabled"),
        Output(TICK, "max_intervals"),
        Input(TICK, "n_intervals"),
        Input(JOB, "data"),
        Input(state.CASE, "data"),
        State(DRAWN, "data"),
        prevent_initial_call=True,
    )
    def poll(
        ticks: int | None, asked: list[str] | None, case: TabCase, drawn: Any
    ) -> tuple[Any, ...]:
        if asked and asked[1] != case["opened"]:
            workspace.stop(asked[0])
        job = workspace.job(asked[0]) if asked and asked[1] == case["opened"] else None
        if job is None or job.request.sweep is None:
            return None, None, "", True, 0
        now = [job.id, len(job.points)]
        return (
            no_update
            if now == drawn
            else _graph(sweep_chart(job.request.sweep, job.points), now, drawn),
            now,
            sweep_status(job),
            job.state not in ("queued", "running"),
            (ticks or 0) + 1 if job.is_active else 0,
        )


def _graph(figure: Any, now: list[Any], drawn: list[Any] | None) -> Any:
    """Each sweep gets a new one: Plotly trips over a second plot that comes or goes."""
    config: Any = {**diagram.CONFIG, "scrollZoom": False}
    graph = dcc.Graph(id=GRAPH, figure=figure, config=config, responsive=True)
    return graph if drawn and drawn[0] == now[0] else remount(graph)


def _register_buttons(app: Dash, workspace: Workspace) -> None:
    stores = (state.CASE, state.DISRUPTIONS, state.SETTINGS, state.SHOWN, state.FRAME, JOB)

    @app.callback(
        inputs={"_": Input(RUN, "n_clicks")},
        state={
            "typed": [
                State(id_, "value") for id_ in (PARAMETER, VALUES, solve_controls.TIME_LIMIT)
            ],
            "kept": [State(id_, "data") for id_ in stores],
        },
        prevent_initial_call=True,
    )
    def run(
        _: int, typed: list[Any], kept: tuple[TabCase, Entries, Settings, Any, Any, Any]
    ) -> None:
        (parameter, values, limit), (case, entries, settings, shown, frame, before) = typed, kept
        if problem_with(settings):
            return  # the settings panel is saying what it is
        network = workspace.library.network(case["network"])
        scenario = state.read_scenario(network, entries, settings)
        sweep = read_sweep(parameter, values, scenario, next(iter(frame["selected"]), None))
        result = workspace.result(shown)
        # The slots are laid around this plan as it is, so it must answer these very inputs.
        fits = result and result.network is network and result.answers(scenario)
        plan = result.plan if result and fits else None
        request = Request(
            network, scenario, solve_controls.seconds(limit), start_from=plan, sweep=sweep
        )
        workspace.stop(before and before[0])
        state.put(JOB, [workspace.pool.submit(request), case["opened"]])
        message.clear()

    @app.callback(Input(STOP, "n_clicks"), State(JOB, "data"), prevent_initial_call=True)
    def stop(_: int, asked: list[str] | None) -> None:
        workspace.stop(asked[0] if asked else None)
