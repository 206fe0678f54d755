"""The prediction, and the loop by hand: plan for an estimate, let time pass, and plan again."""

import secrets
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, ctx, dcc, html, no_update, set_props

from components.dashboard import old_state as state
from components.dashboard.controls import button, text_box
from components.dashboard.duration import facts
from components.dashboard.shell import message
from components.dashboard.what_if import diagram, solve_controls
from components.dashboard.what_if.steering.pins import typed_time
from components.figures.disruption_lengths import end_chart
from components.services.workspace import Result, Workspace
from components.text.words import duration
from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.pipeline.clock import advance, with_end
from solver.workflows.duration.estimates import POLICIES, outlook_of

GRAPH, POLICY, NOTE, PROBLEM = (
    f"duration-{part}" for part in ("chart", "policy", "note", "problem")
)
PLAN, LATER, UNTIL, SOLVE_NEXT = (
    f"duration-{part}" for part in ("plan", "later", "until", "solve")
)
CONFIG: Any = {**diagram.CONFIG, "scrollZoom": False}
USUAL_POLICY = "75%"


def layout() -> html.Div:
    graph = dcc.Graph(id=GRAPH, figure=diagram.BLANK, config=CONFIG, responsive=True)
    later = [
        html.Label(["Still not over at", text_box(UNTIL, value="")]),
        button("Plan again", LATER, title="Fix the past, predict again and solve"),
    ]
    choice = [
        html.H2("Plan for"),
        dbc.RadioItems(id=POLICY, value=USUAL_POLICY, className="estimates"),
        button("Plan for this end", PLAN, "btn-primary"),
        html.Div(later, className="later"),
        dcc.Store(id=SOLVE_NEXT),
    ]
    head = html.Div([html.H2("When will it be over?"), html.Span(id=NOTE)], className="head")
    return html.Div(
        [
            html.Section([head, html.Div(graph, className="canvas")], className="card-like"),
            html.Section(choice, className="card-like choice-of-end"),
            html.P(id=PROBLEM, className="hint empty"),
        ],
        className="pair prediction",
    )


def register(app: Dash, workspace: Workspace) -> None:
    app.clientside_callback(
        f"() => document.getElementById('{solve_controls.SOLVE}').click()",
        Input(SOLVE_NEXT, "data"),
        prevent_initial_call=True,
    )

    @app.callback(
        output=[
            Output(PROBLEM, "children"),
            Output(GRAPH, "figure"),
            Output(POLICY, "options"),
            Output(NOTE, "children"),
            Output(UNTIL, "placeholder"),
        ],
        inputs={
            "policy": Input(POLICY, "value"),
            "_": [Input(facts.CHANGED, "data"), *(Input(*each) for each in facts.CONTROLS)],
        },
        state={"values": facts.KNOWN},
    )
    def predict(policy: str, _: Any, values: list[Any]) -> list[Any]:
        try:
            _, scenario, index, outlook = facts.read(workspace, values)
        except InputError as error:
            said = message.summary(error)
            return [f"{said[:1].upper()}{said[1:]}.", *[no_update] * 4]
        ends = {each: outlook.end(each, outlook.now) for each in POLICIES}
        options = [_option(each, end, outlook.start) for each, end in ends.items()]
        note = f"Still not over at {short_clock(outlook.now)}. " * (outlook.now > outlook.start)
        note += outlook.at(outlook.now).warning or ""
        until = short_clock(scenario.disruptions[index].end)
        return [None, end_chart(outlook, policy), options, note, until]

    @app.callback(
        inputs={"_": [Input(PLAN, "n_clicks"), Input(LATER, "n_clicks"), Input(UNTIL, "n_submit")]},
        state={
            "typed": [State(POLICY, "value"), State(UNTIL, "value"), State(state.SHOWN, "data")],
            "values": facts.KNOWN,
        },
        prevent_initial_call=True,
    )
    def plan(_: Any, typed: list[Any], values: list[Any]) -> None:
        (policy, until, shown), known = typed, facts.read(workspace, values)
        _, scenario, index, outlook = known
        if ctx.triggered_id != PLAN:
            scenario = _still_not_over(known, workspace.result(shown), until)
            outlook = outlook_of(outlook.model, scenario, index, outlook.facts)
        given = with_end(scenario, index, outlook.end(policy, outlook.now)).to_dict()
        state.put(state.DISRUPTIONS, given.pop("disruptions"))
        state.put(state.SETTINGS, values[-1] | given)
        state.put(SOLVE_NEXT, secrets.token_hex(4))
        set_props(UNTIL, {"value": ""})


def _still_not_over(
    known: facts.DurationInputs, result: Result | None, until: str | None
) -> Scenario:
    if result is None or not result.answers(known.scenario):
        raise InputError("Solve first: time passes under an up-to-date plan.")
    end = known.scenario.disruptions[known.disruption].end
    later = advance(*result, typed_time(until) if until else end)
    if later.past is None or not known.outlook.start <= later.past.until <= end:
        span = f"{short_clock(known.outlook.now)} to {short_clock(end)}"
        raise InputError(f"Choose a time from {span}, when this plan reopens the line.")
    return later


def _option(policy: str, end: int, start: int) -> dict[str, Any]:
    cells = [html.Span(policy), html.Span(duration(end - start)), html.Strong(short_clock(end))]
    return {"label": cells, "value": policy}
