"""The prediction, and the choice of the quantile to plan for."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Output, dcc, html, no_update

from components.dashboard.controls import button
from components.dashboard.duration import facts
from components.dashboard.state.case import Case
from components.dashboard.state.commands import bound, command
from components.dashboard.state.document import CaseData
from components.dashboard.state.parts import CASE, DURATION
from components.dashboard.state.tab import Tab
from components.dashboard.what_if import diagram
from components.dashboard.what_if.incident_length import POLICY, USUAL_POLICY
from components.dashboard.what_if.solve_controls import solve
from components.figures.disruption_lengths import end_chart
from components.services.workspace import Workspace
from components.text.labels import sentence
from components.text.problems import summary
from components.text.words import duration
from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.pipeline.clock import with_end
from solver.workflows.duration.estimates import POLICIES

GRAPH, NOTE, PROBLEM = "duration-chart", "duration-note", "duration-problem"
ESTIMATES = bound(POLICY.path, USUAL_POLICY)
CONFIG: Any = {**diagram.CONFIG, "scrollZoom": False}


def layout() -> html.Div:
    graph = dcc.Graph(id=GRAPH, figure=diagram.BLANK, config=CONFIG, responsive=True)
    choice = [
        html.H2("Plan for"),
        dbc.RadioItems(id=ESTIMATES, className="estimates"),
        button("Plan for this end", css="btn-primary", **plan_for_estimate.on_click()),
        html.P(
            "“Still not over”, on the disruption's card, then uses this quantile.", className="hint"
        ),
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
    @app.callback(
        Output(PROBLEM, "children"),
        Output(GRAPH, "figure"),
        Output(ESTIMATES, "options"),
        Output(NOTE, "children"),
        facts.PAGE,
        *(part.input for part in (CASE, facts.KNOWN, POLICY)),
    )
    def predict(page: str, data: CaseData, known: Any, policy: str | None) -> Any:
        if page != DURATION:
            return no_update
        try:
            outlook = facts.read(Case(workspace, data), known).outlook
        except InputError as error:
            return sentence(summary(error)), *[no_update] * 3
        options = [_option(it, outlook.end(it, outlook.now), outlook.start) for it in POLICIES]
        note = f"Still not over at {short_clock(outlook.now)}. " * (outlook.now > outlook.start)
        note += outlook.at(outlook.now).warning or ""
        return None, end_chart(outlook, policy or USUAL_POLICY), options, note


@command
def plan_for_estimate(tab: Tab) -> None:
    _, scenario, index, outlook = facts.read(tab.case, tab.get(facts.KNOWN))
    end = outlook.end(tab.get(POLICY, USUAL_POLICY), outlook.now)
    tab.put_scenario(with_end(scenario, index, end))
    solve(tab)


def _option(policy: str, end: int, start: int) -> dict[str, Any]:
    cells = [html.Span(policy), html.Span(duration(end - start)), html.Strong(short_clock(end))]
    return {"label": cells, "value": policy}
